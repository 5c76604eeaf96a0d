"""Recording restatements, and saying what they did."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from adapters.store.journal import Journal
from domain.books.outcomes import Suspended
from domain.books.restatement import Decision, Restatement
from domain.events import AnyBatch, counted
from domain.instruments import events as instruments
from domain.positions.member_positions import MemberPositions

_OBJECTIONS = instruments.NoticeContradicted, instruments.AdjustmentsQuestioned


class Bookkeeper:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._rows: Counter[tuple[type[AnyBatch], bool]] = Counter()
        self._doubts: list[str] = []
        self.restated: list[str] = []
        self.contradicted: set[str] = set()
        """The actions against which the books have something new to say."""

    def record(
        self, restatement: Restatement, progress: Callable[[int, int], None] | None = None
    ) -> None:
        summary, moved = _Summary(restatement), dict[str, MemberPositions]()
        self.append(restatement.facts)
        self.append(map(summary.note, restatement.instrument_events))
        for done, decision in enumerate(restatement.member_decisions()):
            self.append(map(summary.note, decision.events))
            moved |= decision.moved()
            if progress:
                progress(done, len(restatement.members))
        self._journal.keep(moved)
        self._journal.forget()
        self.restated += filter(None, map(summary.in_words, restatement.decisions))

    def append(self, events: Iterable[AnyBatch]) -> None:
        for event in events:
            self._journal.append(event)
            self._rows[type(event), bool(event.reverses)] += len(event.rows)
            if event.reverses:
                continue
            if isinstance(event, _OBJECTIONS):
                self.contradicted |= {event.action for row in event.rows if row.finding.blocks}
            elif isinstance(event, instruments.SeriesListed | instruments.SeriesSelfListed):
                self._doubts += filter(None, (row.working for row in event.rows))

    def rows(self, kind: type[AnyBatch], *, reversals: bool = False) -> int:
        return sum(
            count
            for (event, reverses), count in self._rows.items()
            if issubclass(event, kind) and reverses == reversals
        )

    @property
    def warnings(self) -> list[str]:
        first, rest = self._doubts[:1], self._doubts[1:]
        more = f" (and {counted(len(rest), 'more series')} like it)" if rest else ""
        return [f"{doubt}{more}. If rows mean that series, it now counts twice" for doubt in first]


class _Summary:
    """What one restatement did to the past, by symbol."""

    def __init__(self, restatement: Restatement) -> None:
        self._homes = restatement.homes
        self._reversed, self._recorded = Counter[str](), Counter[str]()
        self._actions: dict[str, set[str]] = defaultdict(set)
        self._released: dict[str, set[tuple[str, Suspended]]] = defaultdict(set)

    def note(self, event: AnyBatch) -> AnyBatch:
        for symbol in event.symbols if event.action else ():
            self._actions[symbol].add(event.action)
        symbols = event.symbols_of_rows(self._homes)
        if isinstance(event, instruments.RowsSuspended):
            # A row that is suspended again, for another reason, has not come out.
            for row, symbol in zip(event.rows, symbols, strict=True):
                rows, key = self._released[symbol], (event.member, row._replace(reason=""))
                (rows.add if event.reverses else rows.discard)(key)
        elif not isinstance(event, instruments.SharesAdjusted):
            counts = symbols if event.symbols[1:] else {event.symbol: len(event.rows)}
            (self._reversed if event.reverses else self._recorded).update(counts)
        return event

    def in_words(self, decision: Decision) -> str:
        """Nothing, if it only added to the books."""
        news = decision.news
        undone = sum(self._reversed[symbol] for symbol in news.symbols)
        recorded = sum(self._recorded[symbol] for symbol in news.symbols)
        released = sum(len(self._released[symbol]) for symbol in news.symbols)
        actions = {action for symbol in news.symbols for action in self._actions[symbol]}
        others = sorted(actions - {batch.action for batch in news.facts})
        if not (undone or others or released):
            return ""
        through = f", through {', '.join(others)}" if others else ""
        freed = f", {counted(released, 'row')} out of suspense" if released else ""
        return (
            f"{'/'.join(sorted(news.symbols))} from {news.since}{through}: "
            f"{counted(undone, 'outcome')} reversed, {recorded:,} recorded{freed}"
        )
