"""What a user can say about a file that the file does not say itself."""

from pathlib import Path
from typing import Literal

from attrs import frozen

DateOrder = Literal["dmy", "mdy"]
DecimalMark = Literal["point", "comma"]


@frozen
class ReadOptions:
    encoding: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    sheet: str | None = None
    mapping: Path | None = None
