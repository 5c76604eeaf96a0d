"""Rows as CSV files, and actions as terms files."""

from decimal import Decimal

from tests.simulation.facts import Name

_HOLDER = "member", "account"
_DEAL = *_HOLDER, "side", "quantity", "price"
_COLUMNS = {
    "contracts": ("venue", "underlying", "multiplier", "currency", "deliverable"),
    "positions": (*_HOLDER, "long", "short"),
    "trades": ("trade_id", *_DEAL, "open_close", "type", "time"),
    "orders": ("order_id", *_DEAL, "status"),
    "prices": ("price",),
}


def csv(rows):
    columns = ("date", *Name._fields, *_COLUMNS[rows[0].file])
    lines = [columns, *([_cells(row)[column] for column in columns] for row in rows)]
    return "".join(",".join(map(_text, line)) + "\n" for line in lines)


def _cells(row):
    cells = vars(row) | row.name._asdict() | {"trade_id": row.id, "order_id": row.id}
    cells["deliverable"] = f"{_text(row.shares)} {row.underlying}"
    if row.spelling == "month":
        cells["expiry"] = f"{row.name.expiry:%Y-%m}"
    if row.spelling == "osi":
        symbol, kind, expiry, strike, _ = row.name
        osi = f"{symbol}{expiry:%y%m%d}{kind[0].upper()}{int(strike * 1000):08}"
        cells |= dict.fromkeys(Name._fields) | {"symbol": osi}
    return cells


def _text(value):
    return "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)


def terms(action):
    stated = {"venue": action.venue, "effective_date": action.date}
    stated["symbols"] = ",".join(action.symbols)
    stated |= _occ_terms(action) if action.venue == "OCC" else _ratio_terms(action)
    return {key: _text(value) for key, value in stated.items() if value}


def _occ_terms(action):
    return {
        "new_symbol": action.renames.get(action.symbols[0]),
        "new_underlying": action.new_underlying,
        "deliverable": f"{_text(action.shares)} {action.ticker}",
        "contract_multiplier": action.factor,
        "strike_divisor": action.divisor,
        "strike_reduction": action.reduction,
        "multiplier": action.multiplier,
    }


def _ratio_terms(action):
    stated = {"ratio": action.ratio, "new_isin": action.new_underlying}
    stated |= {f"new_symbol.{old}": new for old, new in action.renames.items()}
    if action.venue == "EURONEXT":
        stated |= {"position_factor": action.factor, "o_classes": ",".join(action.o_classes)}
        for symbol, o_class in action.o_classes.items():
            stated |= {f"o_class.{symbol}": o_class, f"standard_lot.{symbol}": 100}
        if action.unadjusted:
            stated |= {f"unadjusted.{one}": f"{action.unadjusted:%Y-%m}" for one in action.symbols}
    return stated


def toml(stated):
    return "".join(f'"{key}" = "{value}"\n' for key, value in stated.items() if value)
