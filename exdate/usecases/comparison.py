"""Gathering from the ledger what one day's comparison needs. Nothing here writes."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from datetime import date
from functools import cache, partial
from itertools import chain
from typing import TYPE_CHECKING, cast

from adapters.calendars import CALENDAR
from adapters.store import books as store
from adapters.store import log
from adapters.store.mapper import kinds_of
from domain.actions.lookalikes import lookalike
from domain.books.postings import Postings
from domain.books.restatement import Decision, Restatement, news_of
from domain.events import Event, Homes, shelf_of
from domain.instruments.catalogue import Catalogue
from domain.instruments.events import AdjustmentsScheduled, SeriesChanged
from domain.instruments.series import SeriesId, SeriesName
from domain.links import Links
from domain.positions.accounts import Holdings
from domain.reconciliation.class_history import Course, Plans
from domain.reconciliation.comparison import Compared, MemberBook, Unmatched, compare
from domain.reconciliation.coverage import Scope, coverage
from domain.reconciliation.diagnosis import InSuspense
from domain.reconciliation.names import Directory
from domain.reconciliation.reference_data import ReferenceData, Unapplied
from domain.reconciliation.report import Lines, ListedStatement, Statement, lines_of
from domain.reconciliation.shares import venues_in_shares
from exdate.usecases.actions import Assessment, all_actions, find_action
from exdate.usecases.session import Progress
from projections import breaks, history, holdings, tables
from projections.view import Filter, View, chunks, every_member

if TYPE_CHECKING:
    from adapters.reports.coded_statements import CodedStatement


_SYMBOLS_A_READ = 200


def compare_day(
    view: View, statements: Sequence[Statement], scope: Scope, progress: Progress
) -> Compared:
    """As of the view's date."""
    day = _Day(view, statements, scope, progress)
    if isinstance(statements[0], ListedStatement):
        return day.row_by_row(cast("Sequence[ListedStatement]", statements))
    return day.joined(cast("Sequence[CodedStatement]", statements))


class _Day:
    """The catalogue and the directory are filled with what each way of comparing needs."""

    def __init__(
        self, view: View, statements: Sequence[Statement], scope: Scope, progress: Progress
    ) -> None:
        self._view, self._statements, self._progress = view, statements, progress
        self._store, self._books = store.Books(view), _reference_data(view)
        changes = (one.course.catalogue.changes() for one in self._books.unapplied)
        self._directory = Directory(CALENDAR, (one.after for one in chain.from_iterable(changes)))
        self._ours, self._unit = holdings.members(view), scope.unit
        self._coverage = cache(partial(coverage, statements, scope, self._directory, self._ours))

    def row_by_row(self, statements: Sequence[ListedStatement]) -> Compared:
        changes = _standing(self._view, SeriesChanged).rows(SeriesChanged)
        self._books.catalogue.record(changes)
        for terms in (change.after for change in changes):
            self._directory.add(terms.venue, terms.market, *terms.name[:3])
        members = self._members(partial(breaks.held_by, self._view), partial(lines_of, statements))
        series = [stated for one in statements for stated in one.series.values()]
        return self._compared(Unmatched(members, series))

    def joined(self, statements: Sequence["CodedStatement"]) -> Compared:
        from adapters.reports.joining import Join
        from adapters.store import held
        from exdate.usecases.break_doubts import LedgerDoubts
        from projections import columns

        series, classes = columns.series(self._view)
        for venue, market, symbol, kind, expiry in classes:
            self._directory.add(venue, market, symbol, kind, expiry)
        covered, done = self._coverage(), 0
        in_shares = venues_in_shares(self._directory.venues, self._unit)
        join = Join(
            statements, self._directory, covered, series, self._books.instruments(), in_shares
        )
        symbols = series.select("series", "symbol")
        doubts = LedgerDoubts(self._view, self._books, self._directory.markets, symbols)
        del series
        for names, rows in held.positions(self._view, covered):
            join.add(names, rows, doubts)
            self._progress("Matching", done := done + len(names), len(covered))
        plain = join.finish()
        self._load(join.whole_symbols, join.symbols, join.series)
        members = self._members(join.holdings, join.lines)
        return self._compared(Unmatched(members, join.reported(), join.agreed, plain))

    def _load(self, whole: set[str], others: set[str], series: Collection[SeriesId]) -> None:
        """Every series of some symbols' instruments, and of other symbols only those named."""
        whole, others = (
            {tied for symbol in symbols for tied in self._books.links.group(symbol)}
            for symbols in (whole, others)
        )
        for symbols in chunks(sorted(whole | others, key=shelf_of), _SYMBOLS_A_READ):
            for batch in self._store.postings(symbols, "", SeriesChanged).of(SeriesChanged):
                self._books.catalogue.record(
                    row for row in batch.rows if batch.symbol in whole or row.series in series
                )

    def _members(
        self, held_by: Callable[[str], Holdings], reported: Callable[[str], Mapping[str, Lines]]
    ) -> Iterator[MemberBook]:
        recall, names = partial(_recall, self._store, self._books.catalogue.homes), self._coverage()
        in_suspense = set(self._view.connection.scalars(every_member(tables.suspense)))
        for done, name in enumerate(names):
            self._progress("Comparing", done, len(names))
            rows = holdings.suspense(self._view, Filter(member=name)) if name in in_suspense else ()
            suspended = [
                InSuspense(
                    row.account,
                    SeriesName._make((row.symbol, row.kind, row.expiry, row.strike, 0, "", None)),
                    f"{row.detail} ({row.file}, line {row.line})",
                )
                for row in rows
                if row.expiry and row.type in ("positions", "trades")
            ]
            yield MemberBook(name, held_by(name), reported(name), partial(recall, name), suspended)

    def _compared(self, unmatched: Unmatched) -> Compared:
        covered = self._coverage()
        compared = compare(
            self._books, self._directory, self._statements, covered, unmatched, self._unit
        )
        if strangers := sorted(covered.keys() - set(self._ours)):
            compared.caveats.append(
                f"the books have no positions of {', '.join(strangers[:5])}"
                f"{' and others' if strangers[5:] else ''}: --mapping can rename a report's members"
            )
        return compared


def _recall(
    books: store.Books,
    homes: Homes,
    member: str,
    symbols: Collection[str],
    since: date,
    kinds: tuple[type[Event], ...],
) -> Postings:
    postings = books.postings(symbols, member, *kinds, since=since)
    return postings.since(dict.fromkeys(symbols, since), homes)


def _reference_data(view: View) -> ReferenceData:
    """With a catalogue that is still empty."""
    action = cache(partial(find_action, view))
    links, due, pending = Links(view.linked("symbol")), defaultdict(list), []
    for one in all_actions(view, open_only=True):
        is_due = one.effective_date is not None and one.effective_date <= view.as_of
        for symbol in one.symbols if is_due else ():
            due[symbol].append(one.id)
        # Amended terms that put an applied action off take it back from this day's books.
        for decision in (
            Assessment(view, one).restatement.decisions if is_due or one.in_books else ()
        ):
            pending.append((one.id, decision))
            for symbol in decision.news.symbols:
                links.add(symbol, min(decision.news.symbols))

    def repeats(one: str, other: str) -> bool:
        finding = lookalike(action(one), action(other))
        return finding is not None and finding.blocks

    unapplied = list(_unapplied(view, links, pending))
    return ReferenceData(
        view.as_of, Catalogue(CALENDAR), links, _plans(view), unapplied, due, repeats
    )


def _standing(view: View, kind: type[Event]) -> Postings:
    return Postings.of_events(log.read(view.connection, history.sequences_of(view, kinds_of(kind))))


def _plans(view: View) -> Plans:
    plans: Plans = {}
    for batch in _standing(view, AdjustmentsScheduled).of(AdjustmentsScheduled):
        if rows := [row for row in batch.rows if row.date <= view.as_of]:
            plans.setdefault(view.notices.first(batch.action), []).extend(rows)
    return {
        action: sorted(plan, key=lambda row: (row.date, row.turn)) for action, plan in plans.items()
    }


def _unapplied(
    view: View, links: Links, pending: list[tuple[str, Decision]]
) -> Iterator[Unapplied]:
    """Each action by itself, and then each with all that come before it in its instrument."""
    chains = defaultdict(list)
    for action, decision in pending:
        if decision.news.since <= view.as_of:
            chains[links.group(min(decision.news.symbols))].append((action, decision))
    for symbols, queue in chains.items():
        for action, decision in queue:
            yield Unapplied((action,), symbols, _course(view, decision))
        for length in range(2, len(queue) + 1):
            actions = tuple(dict.fromkeys(action for action, _ in queue[:length]))
            news = news_of(links, (fact for _, one in queue[:length] for fact in one.news.facts))
            (together,) = Restatement(store.Books(view), news).decisions
            yield Unapplied(actions, symbols, _course(view, together))


def _course(view: View, decision: Decision) -> Course:
    days = decision.days
    return Course(decision.news.since, days.instrument.catalogue, days.effects).until(view.as_of)
