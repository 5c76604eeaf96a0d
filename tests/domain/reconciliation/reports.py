"""Small books, notices and CCP reports for the tests of reconciliation."""

EVE, EFFECTIVE, NEXT = "2024-03-01", "2024-03-04", "2024-03-05"
JUNE = "2024-06-21"
ISIN = "NL0000000008"


def occ(number="OCC-1", day=EFFECTIVE, symbol="XYZ", **terms):
    head = {"venue": "OCC", "number": number, "effective_date": day, "symbols": symbol}
    return toml(head | terms)


def european(venue="EURONEXT", symbol="XYZ", **terms):
    head = {"venue": venue, "number": "CA1", "effective_date": EFFECTIVE, "symbols": symbol}
    return toml(head | {"isin": ISIN} | terms)


def toml(terms):
    return "".join(f'"{key}" = "{value}"\n' for key, value in terms.items())


SPLIT = occ(contract_multiplier=2, strike_divisor=2, deliverable="100 XYZ")
REVERSE_SPLIT = occ(new_symbol="XYZ1", deliverable="10 XYZ")


def series(text):
    """`XYZ 50` is a June call, and `XYZ` a June future."""
    symbol, _, strike = text.partition(" ")
    return f"{symbol},{'call' if strike else 'future'},{JUNE},{strike}"


def row(text):
    """`HOUSE XYZ 50 3/0`, with any further cells after `|`. `M2:HOUSE` is not member M1's."""
    text, *more = text.split("|")
    holder, *name, position = text.split()
    member, _, account = holder.rpartition(":")
    return ",".join([member or "M1", account, series(" ".join(name)), *position.split("/"), *more])


def hold(desk, *positions, venue="OCC", unheld=()):
    names = {" ".join(position.split()[1:-1]) for position in positions} | set(unheld)
    terms = "XYZ,100,USD" if venue == "OCC" else f"{ISIN},100,EUR"
    desk.book("contracts", *(f"2024-01-02,{venue},{series(name)},{terms}" for name in names))
    desk.book("positions", *(f"2024-02-01,{row(position)}" for position in positions))


def trade(desk, day, id, side, quantity, name, account="HOUSE"):
    desk.book("trades", f"{day},{id},M1,{account},{series(name)},{side},{quantity},1")


def report(desk, *rows, day=EFFECTIVE, more=""):
    header = ",".join(
        filter(None, ["date,member,account,symbol,kind,expiry,strike,long,short", more])
    )
    return desk.file("\n".join([header, *(f"{day},{row(one)}" for one in rows), ""]))


def brief(breaks):
    """Each as `ACCOUNT SYMBOL STRIKE OURS THEIRS CAUSE ACTION`."""
    return [
        " ".join(
            filter(
                None,
                [
                    *(one.account, one.symbol, one.strike and f"{one.strike.normalize():f}"),
                    *(f"{one.long}/{one.short}", f"{one.ccp_long}/{one.ccp_short}"),
                    *(one.cause, one.action),
                ],
            )
        )
        for one in breaks
    ]


def found(desk, *rows, **options):
    return brief(desk.reconcile(report(desk, *rows, **options)).breaks)
