"""Terms files and a small book for the scenarios. 2024-03-18 is a Monday."""

CALL = "call,2024-12-20"
ISIN = "NL0000235190"
OTHER_ISIN = "NL0000009165"


def occ(number, day, symbol="XYZ", **terms):
    return _terms("OCC", f"OCC-{number}", day, symbol, terms)


def euronext(number, day, symbol="ABC", **terms):
    return _terms("EURONEXT", number, day, symbol, {"isin": ISIN} | terms)


def split(number, day, factor, **more):
    terms = {"contract_multiplier": factor, "strike_divisor": factor, "deliverable": "100 XYZ"}
    return occ(number, day, **terms, **more)


def reverse_split(number, day, deliverable, **more):
    return occ(number, day, new_symbol="XYZ1", deliverable=deliverable, **more)


def _terms(venue, number, day, symbol, terms):
    heading = {"venue": venue, "number": number, "effective_date": day, "symbols": symbol}
    return "".join(f'{key} = "{value}"\n' for key, value in (heading | terms).items())


def hold(desk, *positions, symbol="XYZ", day="2024-03-01"):
    """List a call at each strike, and take on (strike, long, short) in account A."""
    at_occ = symbol.startswith("X")
    terms = f"{symbol},100,USD" if at_occ else f"{ISIN},100,EUR"
    venue = "OCC" if at_occ else "EURONEXT"
    desk.book("contracts", *(f"{day},{venue},{symbol},{CALL},{k},{terms}" for k, _, _ in positions))
    return desk.book(
        "positions", *(f"{day},M1,A,{symbol},{CALL},{k},{n},{m}" for k, n, m in positions)
    )


def trade(day, trade_id, side, quantity, strike, symbol="XYZ", account="A"):
    return f"{day},{trade_id},M1,{account},{symbol},{CALL},{strike},{side},{quantity},1.50"
