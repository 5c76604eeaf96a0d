"""The options that say how to read a data file."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from adapters.files.options import ReadOptions


class _DateOrder(StrEnum):
    dmy = "dmy"
    mdy = "mdy"


class _DecimalMark(StrEnum):
    point = "point"
    comma = "comma"


Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="For text that is not Unicode. Default: Windows-1252."),
]
DateOrder = Annotated[_DateOrder | None, typer.Option(help="Settles dates such as 03/04/2024.")]
DecimalMark = Annotated[_DecimalMark | None, typer.Option(help="Settles numbers such as 1,200.")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
Mapping = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help='A TOML file of your own names: "Folio" = "account" under [columns], "0042" = "HOUSE" '
        'under [accounts], member = "M1" under [constants].',
    ),
]


def read_options(
    encoding: str | None, date_order: Any, decimal: Any, sheet: str | None, mapping: Path | None
) -> "ReadOptions":
    from adapters.files.options import ReadOptions

    order, mark = (choice and choice.value for choice in (date_order, decimal))
    return ReadOptions(encoding, order, mark, sheet, mapping)
