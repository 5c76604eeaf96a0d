"""The files that the books are made of, as a user would write them."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path

_SERIES = "symbol,kind,expiry,strike"
CONTRACTS = f"date,venue,{_SERIES},underlying,multiplier,currency"
POSITIONS = f"date,member,account,{_SERIES},long,short"
TRADES = f"date,trade_id,member,account,{_SERIES},side,quantity,price"


def write_csv(path: Path, header: str, rows: Iterable[str]) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.write(f"{header}\n")
        file.writelines(f"{row}\n" for row in rows)
    return path


def write_split(folder: Path, number: str, symbol: str, day: date) -> Path:
    """The terms of a 2-for-1 split."""
    path = folder / f"{number}.toml"
    path.write_text(
        f'venue = "OCC"\nnumber = "{number}"\neffective_date = "{day}"\nsymbols = "{symbol}"\n'
        f'contract_multiplier = "2"\nstrike_divisor = "2"\ndeliverable = "100 {symbol}"\n',
        encoding="utf-8",
    )
    return path
