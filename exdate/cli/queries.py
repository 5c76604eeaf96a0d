"""Commands that ask the books a question."""

import sys
from contextlib import nullcontext
from itertools import chain
from typing import Annotated

import typer

from adapters.files.writing import replacing
from exdate.cli.front import AsOf, Front, KnownAt, Member, command
from exdate.usecases import queries
from projections import holdings
from projections.rows.queries import Position
from projections.view import Filter, View

app = typer.Typer()

Symbol = Annotated[str | None, typer.Option(metavar="SYMBOL", help="Only this contract symbol.")]
Account = Annotated[str | None, typer.Option(metavar="NAME", help="Only this account.")]
Expiry = Annotated[str | None, typer.Option(metavar="DATE", help="A date or a month.")]
Strike = Annotated[str | None, typer.Option(metavar="PRICE")]
Kind = Annotated[str | None, typer.Option(help="call, put, future or dividend_future.")]
Version = Annotated[int | None, typer.Option(metavar="N", help="At Eurex.")]


def _register(name: str, query: queries.Query) -> None:
    @command(app, name, summary=query.summary, fixml=name == "positions")
    def run(
        front: Front,
        as_of: AsOf = None,
        known_at: KnownAt = None,
        symbol: Symbol = None,
        member: Member = None,
        account: Account = None,
    ) -> None:
        with front.session.reading(as_of, known_at) as view:
            chosen = queries.chosen(symbol, member, account)
            if front.format == "fixml":
                _emit_fixml(front, view, chosen)
                return
            is_bulk = (name, front.written_as, chosen) == ("positions", "csv", Filter())
            if is_bulk and holdings.is_large(view):
                _emit_all_positions(front, view)
                return
            rows = iter(query.run(view, chosen))
            first = next(rows, None)
            if first is None and front.is_for_reading:
                hint = "" if as_of or name not in _OF_LIVE_SERIES else _EXPIRED_HINT
                front.say(f"No rows as of {view.as_of}.{hint}")
            front.emit_rows(query.row, () if first is None else chain([first], rows))


def _emit_all_positions(front: Front, view: View) -> None:
    from adapters.files.frame_writing import write_frames
    from adapters.store import held

    with front.text_output() as out:
        write_frames(Position._fields, held.listing(view), out)


def _emit_fixml(front: Front, view: View, chosen: Filter) -> None:
    from exdate.usecases.position_report import write_positions

    with nullcontext(sys.stdout.buffer) if front.output is None else replacing(front.output) as out:
        write_positions(view, chosen, out)


_OF_LIVE_SERIES = ("contracts", "positions")
_EXPIRED_HINT = " Expired series are left out: --as-of DATE shows an earlier day."

for _name, _query in queries.QUERIES.items():
    _register(_name, _query)


@command(app, "explain")
def _explain(
    front: Front,
    account: Annotated[str, typer.Option(metavar="NAME", help="The account.")],
    symbol: Annotated[
        str, typer.Option(metavar="SYMBOL", help="Its present or an earlier one, or an OSI symbol.")
    ],
    expiry: Expiry = None,
    strike: Strike = None,
    kind: Kind = None,
    version: Version = None,
    member: Member = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
) -> None:
    """Tell how a position came to be, through every rename."""
    from exdate.usecases.life_story import explain, wanted
    from projections.rows.results import LifeEvent

    series = wanted(symbol, kind, expiry, strike, version)
    with front.session.reading(as_of, known_at) as view:
        life = explain(view, account, series, member)
    if front.is_for_reading:
        from exdate.cli.stories import print_life

        print_life(life)
    else:
        front.emit_rows(LifeEvent, life)
