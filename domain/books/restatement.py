"""Every change of the books takes this one way: new facts in, outcomes decided again from there."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from datetime import date
from functools import reduce
from operator import attrgetter, itemgetter
from typing import Protocol

from attrs import evolve, frozen

from domain.books.postings import Postings
from domain.books.timeline import InstrumentDays, MemberDays, instrument_days
from domain.calendar import DAY
from domain.events import AnyBatch, Event, date_of, shelf_of
from domain.instruments import chains, effects
from domain.instruments import events as instruments
from domain.instruments.instrument import Instrument, Mention
from domain.instruments.prices import LONGEST_CLOSURE
from domain.instruments.series import SeriesId, SeriesName
from domain.links import Links
from domain.positions import events as positions
from domain.positions.accounts import Accounts
from domain.positions.member_positions import MemberPositions

MEMBER_FACTS = positions.BalancesReported, positions.TradesReported, positions.OrdersReported
_mention = attrgetter("date", "series")


class Books(Protocol):
    """The ledger as it stood at one event."""

    def instruments(self, tied: Sequence[frozenset[str]]) -> list[Instrument]:
        """One for each set of symbols that actions have tied together."""

    def positions(
        self, members: Sequence[str], shelves: Sequence[int]
    ) -> Iterator[dict[int, MemberPositions]]:
        """For each member in turn. Without orders, which are read when an action needs them."""

    def postings(
        self, symbols: Collection[str], member: str, *kinds: type[Event], since: date = ...
    ) -> Postings:
        """The events with a row in these symbols from that day on. Without a member, their own."""

    def members(self, symbols: Collection[str], *kinds: type[Event], since: date = ...) -> set[str]:
        """Those that have such events."""


@frozen
class News:
    """What has changed for one instrument, from the day `since` on."""

    symbols: frozenset[str]
    since: date
    facts: tuple[AnyBatch, ...] = ()
    """The instrument's own, which are yet to be recorded."""
    mentions: Set[Mention] | None = None
    """If the news only adds prices or members' rows: the series that those rows name."""


@frozen
class Decision:
    news: News
    days: InstrumentDays
    recorded: Postings
    """What stood from that day on."""
    homes: Mapping[int, str]
    events: list[AnyBatch]
    """What must be recorded for the decision to stand."""

    def is_touched_by(self, action: str) -> bool:
        outcomes = (one for one in self.days.outcomes if not isinstance(one, _OF_THE_SHARE))
        return action in {one.action for one in outcomes} | {
            one.action for one in self.days.effects
        }

    def questions(self, changed: Collection[str], cause: str) -> Iterator[AnyBatch]:
        """For other actions, whose start has moved with the `changed` one, which is the news."""
        plans = [
            one for one in self.news.facts if isinstance(one, instruments.AdjustmentsScheduled)
        ]
        old = [row for one in plans if one.reverses for row in one.rows]
        new = [row for one in plans if not one.reverses for row in one.rows]
        link = chains.ChangedLink(old, new, cause)
        before = chains.starts_of(self.recorded.batches.values())
        after = chains.starts_of(self.days.outcomes)
        for action, plan in self.days.instrument.plans.items():
            found = link.questions(plan, before.get(action, {}), after.get(action, {}))
            if (
                action not in changed
                and plan[-1].date >= self.news.since
                and (rows := tuple(found))
            ):
                symbol = plan[0].selection.symbol
                yield instruments.AdjustmentsQuestioned(symbol, "", rows, action=action)


@frozen
class MemberDecision:
    outcomes: list[AnyBatch]
    """All that holds from the first day on."""
    events: list[AnyBatch]
    """What must be recorded for that to stand."""
    shelves: Mapping[int, MemberPositions]
    """The aggregates, without those events."""
    opening: MemberPositions
    """What the outcomes start from."""

    def moved(self) -> dict[str, MemberPositions]:
        """Those that the events change, as they are afterwards, by their ids."""
        after: dict[str, MemberPositions] = {}
        for event in self.events:
            if isinstance(event, positions.PositionsMoved):
                stream, before = event.aggregate, self.shelves[shelf_of(event.symbols[0])]
                after[stream] = after.get(stream, before).evolve(event)
        return after


_OF_THE_SHARE = instruments.SharesAdjusted
_HARMLESS = instruments.SeriesSelfListed, instruments.RowsSuspended


class Restatement:
    """What news does to some instruments and their holders. It reads, and writes nothing.

    Where rows only add to an instrument, the other members' positions are left alone.
    """

    def __init__(self, books: Books, news: Sequence[News], members: Collection[str] = ()) -> None:
        """`members` are those whose rows are the news."""
        self._books, self._members = books, set(members)
        self.since = {symbol: one.since for one in news for symbol in one.symbols}
        self._first_day = min(self.since.values(), default=date.max)
        self._meant: dict[Mention, list[SeriesId]] = {}
        self.decisions = self._decide_instruments(news)
        self.homes = {series: at for one in self.decisions for series, at in one.homes.items()}
        self.effects = [effect for one in self.decisions for effect in one.days.effects]
        self.instruments = {
            symbol: one.days.instrument for one in self.decisions for symbol in one.news.symbols
        }

    @property
    def members(self) -> list[str]:
        return sorted(self._members)

    @property
    def facts(self) -> list[AnyBatch]:
        return [fact for one in self.decisions for fact in one.news.facts]

    @property
    def instrument_events(self) -> list[AnyBatch]:
        return [event for one in self.decisions for event in one.events]

    def events(self, member: str | None = None) -> Iterator[AnyBatch]:
        """The outcomes to record: the instruments', and all members' or one's."""
        yield from self.instrument_events
        for decision in self.member_decisions(member):
            yield from decision.events

    def member_decisions(self, chosen: str | None = None) -> Iterator[MemberDecision]:
        """One member at a time, so that memory does not grow with their number."""
        days = MemberDays(self.instruments, self.effects, self._meant)
        members = [one for one in self.members if chosen in (None, one)]
        loaded = self._books.positions(members, sorted(set(map(shelf_of, self.since))))
        for member, shelves in zip(members, loaded, strict=True):
            recorded = self._books.postings(self.since, member, since=self._first_day)
            recorded = recorded.since(self.since, self.homes)
            opening = self._opening(member, shelves, recorded)
            outcomes = days.outcomes(opening, recorded)
            events = list(recorded.restated(outcomes, self.homes))
            yield MemberDecision(outcomes, events, shelves, opening)

    def _opening(
        self, member: str, shelves: Mapping[int, MemberPositions], recorded: Postings
    ) -> MemberPositions:
        """The member's positions and orders as they were before all that is decided again."""
        holdings = reduce(Accounts.joined, (one.holdings for one in shelves.values()))
        undoing: list[AnyBatch] = [
            evolve(batch, reverses=-1) for batch in recorded.of(positions.PositionsMoved)
        ]
        if any(isinstance(effect, effects.Cancel) for effect in self.effects):
            orders = self._books.postings(self.since, member, positions.OrdersChanged)
            resting = (
                order
                for order in orders.rows(positions.OrdersChanged)
                if order.date < self.since.get(self.homes.get(order.series, ""), date.min)
            )
            in_turn = sorted(resting, key=attrgetter("date", "turn"))
            undoing.append(positions.OrdersBooked("", member, tuple(in_turn)))
        return reduce(MemberPositions.evolve, undoing, MemberPositions(member, holdings))

    def _decide_instruments(self, news: Sequence[News]) -> list[Decision]:
        books = self._books
        loaded = books.instruments([one.symbols for one in news])
        decided: dict[frozenset[str], Decision] = {}
        unsettled = []
        for one, instrument in zip(news, loaded, strict=True):
            if self._only_adds_rows(one, instrument):
                days = InstrumentDays(instrument, [], [])
                decided[one.symbols] = Decision(
                    one, days, Postings(), instrument.catalogue.homes, []
                )
            else:
                unsettled.append((one, instrument))
        own = _by_symbol(self._own_postings(unsettled))
        inputs = {}
        for one, instrument in unsettled:
            batches = {at: batch for name in one.symbols for at, batch in own.get(name, {}).items()}
            inputs[one.symbols] = one, instrument, Postings(dict(sorted(batches.items())))
            if one.mentions is not None:
                decision = _decide(*inputs[one.symbols], one.mentions, relists=True)
                if self._leaves_others_alone(decision):
                    decided[one.symbols] = decision
        rest = [symbols for symbols in inputs if symbols not in decided]
        mentions = self._all_mentions({symbol for symbols in rest for symbol in symbols})
        for symbols in rest:
            named = {mention for symbol in symbols for mention in mentions.get(symbol, ())}
            decided[symbols] = _decide(*inputs[symbols], named)
        if acted_on := [name for one in rest if decided[one].days.effects for name in one]:
            self._members |= books.members(acted_on)
        return [decided[one.symbols] for one in news]

    def _only_adds_rows(self, news: News, instrument: Instrument) -> bool:
        """As on most days: the rows name series that it has, and no action has come since."""
        if news.facts or news.mentions is None:
            return False
        if any(row.date >= news.since for row in instrument.schedule):
            return False
        meant = {(day, name): instrument.catalogue.meant(name, day) for day, name in news.mentions}
        if not all(meant.values()):
            return False
        self._meant |= meant
        return True

    def _own_postings(self, unsettled: Sequence[tuple[News, Instrument]]) -> Postings:
        """From the first day on, and before it the prices that an action may start from."""
        symbols = [symbol for news, _ in unsettled for symbol in news.symbols]
        first_day = min((news.since for news, _ in unsettled), default=date.max)
        recent = self._books.postings(symbols, "", since=first_day) if symbols else Postings()
        facts = (fact for news, _ in unsettled for fact in news.facts)
        is_scheduled = any(isinstance(fact, instruments.AdjustmentsScheduled) for fact in facts)
        if not (is_scheduled or any(instrument.plans for _, instrument in unsettled)):
            return recent
        eve = first_day - min(LONGEST_CLOSURE, first_day - date.min)
        prices = self._books.postings(symbols, "", instruments.PricesReported, since=eve)
        return Postings({**recent.batches, **prices.batches})

    def _leaves_others_alone(self, decision: Decision) -> bool:
        news, changes = decision.news, decision.events
        if any(event.reverses or not isinstance(event, _HARMLESS) for event in changes):
            return False
        if news.facts and any(isinstance(one, effects.Pay) for one in decision.days.effects):
            return False
        if not any(isinstance(event, instruments.SeriesSelfListed) for event in changes):
            return True
        if decision.days.effects:
            return False
        return not self._books.members(news.symbols, instruments.RowsSuspended, since=news.since)

    def _all_mentions(self, symbols: set[str]) -> dict[str, set[Mention]]:
        """By symbol. Every member with something in these days is then decided again."""
        if not symbols:
            return {}
        since, found = min(self.since[symbol] for symbol in symbols), set[Mention]()
        members = self._books.members(symbols, since=since)
        self._members |= members
        for member in members:
            facts = self._books.postings(symbols, member, *MEMBER_FACTS, since=since)
            found |= mentions_in(facts.batches.values())
        return mentions_by_symbol(found)


def news_of(links: Links, facts: Iterable[AnyBatch], *, rest_stands: bool = False) -> list[News]:
    """By instrument. Members' facts are recorded already, and the instruments' own are not.

    With `rest_stands`, they are rows that only add to what members and prices have said.
    """
    since: dict[str, date] = {}
    own: dict[str, list[AnyBatch]] = {}
    mentions, upset = set[Mention](), set[str]()
    for batch in facts:
        if batch.reverses or not rest_stands:
            upset.update(batch.symbols)
        if batch.member:
            mentions.update(_mentions(batch))
        else:
            own.setdefault(batch.symbol, []).append(batch)
            since[batch.symbol] = min(since.get(batch.symbol, date.max), *map(date_of, batch.rows))
    named = mentions_by_symbol(mentions)
    for symbol, found in named.items():
        since[symbol] = min(since.get(symbol, date.max), min(map(itemgetter(0), found)))
    return [
        News(
            symbols,
            min(since.get(symbol, date.max) for symbol in symbols),
            tuple(batch for symbol in sorted(symbols) for batch in own.get(symbol, ())),
            None if symbols & upset else set().union(*(named.get(one, ()) for one in symbols)),
        )
        for symbols in sorted(set(map(links.group, since)), key=min)
    ]


def mentions_in(batches: Collection[AnyBatch]) -> set[Mention]:
    return set[Mention]().union(*map(_mentions, batches))


def _mentions(batch: AnyBatch) -> Iterable[Mention]:
    """An adjustment row lists no series, so it mentions its class by one that has expired."""
    if not isinstance(batch, positions.TradesReported):
        return map(_mention, batch.rows)
    return [
        (row.date, row.series)
        if row.type != "adjustment"
        else (row.date, SeriesName(row.series.symbol, "future", row.date - DAY))
        for row in batch.rows
    ]


def mentions_by_symbol(mentions: set[Mention]) -> dict[str, set[Mention]]:
    grouped: dict[str, set[Mention]] = {}
    for mention in mentions:
        grouped.setdefault(mention[1].symbol, set()).add(mention)
    return grouped


def _decide(
    news: News, instrument: Instrument, own: Postings, mentions: Set[Mention], relists: bool = False
) -> Decision:
    """With `relists`, the series that have listed themselves stand in for the rows behind them."""
    own, old_homes = own.plus(news.facts), instrument.catalogue.homes
    recorded = own.since(dict.fromkeys(news.symbols, news.since), old_homes)
    if relists and (changes := recorded.rows(instruments.SeriesSelfListed)):
        mentions = mentions | {
            (one.date, one.after.name._replace(spelling="osi")) for one in changes
        }
    opening = reduce(Instrument.evolve, news.facts, instrument).before(news.since)
    days = instrument_days(opening, news.since, own, mentions)
    homes = days.instrument.catalogue.homes
    homes = homes if homes is old_homes else old_homes | homes
    return Decision(news, days, recorded, homes, list(recorded.restated(days.outcomes, homes)))


def _by_symbol(postings: Postings) -> dict[str, dict[int, AnyBatch]]:
    grouped: dict[str, dict[int, AnyBatch]] = {}
    for sequence, batch in postings.batches.items():
        grouped.setdefault(batch.symbol, {})[sequence] = batch
    return grouped
