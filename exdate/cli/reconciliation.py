"""Commands that compare the books with the clearing house's, and follow the breaks."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from adapters.files import writing
from adapters.files.options import ReadOptions
from domain.errors import InputError
from domain.events import counted, first_few
from exdate.cli import reading_options as reading
from exdate.cli.front import Front, KnownAt, Member, command
from exdate.cli.queries import Account, Symbol

if TYPE_CHECKING:
    from projections.rows.results import ReconciliationRun

app = typer.Typer()

_RECONCILE_HELP = """Compare positions with the clearing house's report. Exits 1 with breaks.

A report is CSV, Excel, FIXML or FIX. It is compared for the members and venues that it has rows
of. The run is recorded, and changes no position. --output FILE.xlsx writes a report to send on.

\b
Columns: date, member, account, SERIES, long, short [multiplier, deliverable]

With --contracts the files are the clearing house's list of series, and our contracts' terms are
compared. Against a list dated after today, the ready actions count as applied.

\b
Columns: date, SERIES [multiplier, deliverable, underlying, cusip, currency, venue]
"""


@command(app, "reconcile", summary=_RECONCILE_HELP)
def _reconcile(
    front: Front,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    as_of: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="The close of this day. Default: the report's own date."),
    ] = None,
    member: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Cover this member, not the report's. Repeatable."),
    ] = None,
    venue: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Cover this venue, not the report's. Repeatable."),
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Cover every member and venue in the ledger.")
    ] = False,
    contracts: Annotated[
        bool, typer.Option("--contracts", help="Compare contracts with a list of series.")
    ] = False,
    unit: Annotated[
        str | None,
        typer.Option(metavar="shares|contracts", help="What the report counts. Default: detected."),
    ] = None,
    encoding: reading.Encoding = None,
    date_order: reading.DateOrder = None,
    decimal: reading.DecimalMark = None,
    sheet: reading.Sheet = None,
    mapping: reading.Mapping = None,
) -> None:
    from exdate.usecases.reconciliation import reconcile
    from exdate.usecases.session import collector_paused
    from projections.rows.results import Break

    options = reading.read_options(encoding, date_order, decimal, sheet, mapping)
    if contracts:
        if member:
            raise InputError("contracts belong to no member: leave out --member")
        _reconcile_contracts(front, files, options, as_of, venue or (), everything)
        return
    with collector_paused():
        result = reconcile(
            front.session,
            files,
            options,
            as_of=as_of,
            members=member or (),
            venues=venue or (),
            everything=everything,
            unit=unit,
        )
        has_breaks = any(run.breaks for run in result.runs)
        if front.output and front.output.suffix.lower() == ".xlsx":
            with writing.replacing(front.output) as file:
                writing.write_xlsx(result.sheets(), file)
        elif front.written_as == "csv":
            with front.text_output() as out:
                result.write_csv(out)
        elif has_breaks or not front.is_for_reading:
            hidden = ["first_seen", "closed_on", "comments"]
            hidden += [] if result.runs[1:] else ["last_seen"]
            front.emit_rows(Break, result.breaks(), hide=hidden)
    front.say(*(f"Warning: {warning}" for warning in result.warnings))
    front.say(*chain.from_iterable(map(_summary, result.runs)))
    if has_breaks:
        raise typer.Exit(1)


def _reconcile_contracts(
    front: Front,
    files: list[Path],
    options: ReadOptions,
    as_of: str | None,
    venues: Sequence[str],
    everything: bool,
) -> None:
    from exdate.usecases.contract_check import reconcile_contracts, summary
    from projections.rows.results import ContractDifference

    check = reconcile_contracts(
        front.session, files, options, as_of=as_of, venues=venues, everything=everything
    )
    if check.differences or not front.is_for_reading:
        front.emit_rows(ContractDifference, check.differences)
    front.say(*(f"Warning: {warning}" for warning in check.warnings), *summary(check))
    if check.differences:
        raise typer.Exit(1)


def _summary(run: "ReconciliationRun") -> Iterator[str]:
    venues = f"at {first_few(run.venues)}" if run.venues else "at no venue that the books know"
    yield (
        f"As of {run.date}, covered {first_few(run.members)} {venues}: "
        f"{counted(run.positions, 'position')} of ours against {counted(run.ccp_rows, 'row')} "
        f"of {first_few(run.files)}."
    )
    new = f", {run.opened:,} of them new" if run.breaks and run.recorded else ""
    closed = f" Closed: {counted(run.closed, 'break')}." if run.closed else ""
    yield f"{run.verdict}{new}.{closed}"
    for cause, action, count, next_step in run.causes:
        yield f"  {count:,} {cause}{f' ({action})' if action else ''}. {next_step}"
    if not run.recorded:
        yield "This report is already reconciled, with the same result: nothing changed."


@command(app, "breaks")
def _breaks(
    front: Front,
    closed: Annotated[bool, typer.Option("--all", help="Show closed breaks too.")] = False,
    as_of: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="By the runs up to this day. Default: all runs."),
    ] = None,
    known_at: KnownAt = None,
    symbol: Symbol = None,
    member: Member = None,
    account: Account = None,
) -> None:
    """Open breaks, with their age and comments."""
    from exdate.usecases import breaks, queries
    from exdate.usecases.session import collector_paused
    from projections import breaks as recorded
    from projections.rows.results import Break

    chosen = queries.chosen(symbol, member, account)
    with collector_paused(), front.session.reading(as_of, known_at) as view:
        rows = breaks.breaks(view, chosen, closed=closed)
        first = next(rows, None)
        gaps = breaks.uncovered(view, member)
        if first is not None or not front.is_for_reading:
            front.emit_rows(Break, () if first is None else chain([first], rows))
        elif not recorded.runs(view, member):
            front.say("Nothing has been reconciled yet: see `exdate reconcile --help`.")
        elif gaps:
            front.say("No break is open in what was compared.")
        else:
            front.say("No breaks." if closed else "No open breaks. --all shows closed ones too.")
    front.say(*(f"Warning: {gap}" for gap in gaps))


@command(app, "comment")
def _comment(
    front: Front,
    id: Annotated[str, typer.Argument(metavar="ID", help="As `exdate breaks` shows it.")],
    text: Annotated[str, typer.Argument(metavar="TEXT")],
) -> None:
    """Add a comment to a break. It stays with the break from run to run."""
    from exdate.usecases import breaks
    from projections.rows.results import Break

    front.emit_rows(Break, [breaks.comment(front.session, id, text)])
