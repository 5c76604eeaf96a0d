"""The Instrument aggregate: a contract class, with its series and the actions applied to it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Self

from attrs import Factory, evolve, frozen

from domain.books.facts import Listing, Meaning, Price, SeriesFact, Settlement
from domain.books.postings import without
from domain.calendar import Calendar
from domain.errors import InputError
from domain.events import AnyBatch, Event
from domain.instruments import events
from domain.instruments.catalogue import Catalogue
from domain.instruments.effects import Effect
from domain.instruments.listing import DayListing, why_unknown
from domain.instruments.prices import Prices
from domain.instruments.roots import departure
from domain.instruments.same_day import adjusted
from domain.instruments.series import SeriesName

Mention = tuple[date, SeriesName]
"""A row named this series on this day."""
Refusals = list[tuple[SeriesFact, str]]
"""Rows that cannot be booked, each with the reason."""


@frozen
class Instrument:
    catalogue: Catalogue
    plans: Mapping[str, tuple[events.Scheduled, ...]] = Factory(dict)
    """Those of the applied actions, by their ids."""

    @classmethod
    def unlisted(cls, calendar: Calendar) -> Self:
        return cls(Catalogue(calendar))

    def evolve(self, event: Event) -> Self:
        match event:
            case events.SeriesChanged(reverses=0):
                catalogue = self.catalogue.copy()
                catalogue.record(event.rows)
                return evolve(self, catalogue=catalogue)
            case events.SeriesChanged():
                kept = without(self.catalogue.changes(), event.rows)
                return evolve(self, catalogue=self.catalogue.only(kept))
            case events.AdjustmentsScheduled():
                plan = self.plans.get(event.action, ())
                plan = without(plan, event.rows) if event.reverses else plan + event.rows
                plans = {**self.plans, event.action: tuple(sorted(plan, key=lambda row: row[:2]))}
                return evolve(self, plans={action: one for action, one in plans.items() if one})
            case events.NamesSettled():
                catalogue = self.catalogue.copy()
                catalogue.settlements |= {row.series: row for row in event.rows}
                return evolve(self, catalogue=catalogue)
        return self

    def adjust(self, day: date, prices: Prices) -> tuple[list[AnyBatch], list[Effect]]:
        """Take the day's actions. The effects are for whoever holds the series."""
        plans = {
            action: rows
            for action, plan in self.plans.items()
            if (rows := [row for row in plan if row.date == day])
        }
        adjustment = adjusted(self.catalogue, day, plans, prices)
        return adjustment.outcomes.events(), adjustment.effects

    def list_series(
        self, day: date, contracts: Sequence[Listing], named: Iterable[SeriesName]
    ) -> tuple[list[AnyBatch], Refusals]:
        """Those of a contracts file, and then those that other rows name."""
        unknown = [name for name in named if not self.catalogue.meant(name, day)]
        if not contracts and not unknown:
            return [], []
        listing = DayListing(self.catalogue.copy(), self.schedule, day)
        refusals: Refusals = [*listing.list_contracts(contracts)]
        listing.list_named(unknown)
        return listing.outcomes.events(), refusals

    def settle(
        self, mentions: Iterable[Mention], meaning: Meaning, reason: str
    ) -> list[events.NamesSettled]:
        """Say what retired names mean, from the day on which each was retired."""
        catalogue, rows = self.catalogue, dict[SeriesName, Settlement]()
        for day, name in sorted(mentions, key=lambda mention: mention[0], reverse=True):
            retired = catalogue.retirement(name, day)
            if meaning == "adjusted" and (retired is None or retired.after.closed):
                raise InputError(
                    f"the books have no adjusted series for {name} to be: correct its row, or "
                    "load its contract"
                )
            day, name = (retired.date, retired.before.name) if retired else (day, name.bare)
            if not (retired and name in rows):
                rows[name] = Settlement(day, name, meaning, reason)
        return events.NamesSettled("", "", tuple(rows.values())).filed({})

    def is_in_doubt(self, mention: Mention) -> bool:
        """Whether a row that waits in suspense does so for a name that an action has taken."""
        day, name = mention
        is_over = all(exact.expiry < day for exact in self.catalogue.spelled_out(name, day))
        if is_over or self.catalogue.named(name, day):
            return False
        earlier = (row for row in self.schedule if row.date <= day)
        return bool(self.catalogue.retirement(name, day) or departure(earlier, name))

    def doubtful_series(self) -> Iterator[Mention]:
        lives = self.catalogue.lives.values()
        return ((life[0].date, life[0].after.name) for life in lives if life[-1].after.doubt)

    def refused_prices(self, day: date, prices: Prices) -> Refusals:
        rows: Sequence[Price] = prices.by_date.get(day, ())
        booked = prices.on(self.catalogue, day) if rows else {}
        refusals: Refusals = []
        for row in rows if len(booked) < len(rows) else ():
            found = self.catalogue.meant(row.series, day)
            if len(found) != 1:
                refusals.append((row, self.why_unknown(row.series, day)))
            elif found[0] not in booked:
                reason = "another row, which spells the expiry otherwise, gives another price"
                refusals.append((row, reason))
        return refusals

    def why_unknown(self, name: SeriesName, day: date) -> str:
        return why_unknown(self.catalogue, self.schedule, name, day)

    @property
    def schedule(self) -> list[events.Scheduled]:
        return [row for plan in self.plans.values() for row in plan]

    def before(self, day: date) -> Self:
        """As it stood when the day began."""
        if self.catalogue.last_day < day:
            return self
        earlier = (change for change in self.catalogue.changes() if change.date < day)
        return evolve(self, catalogue=self.catalogue.only(earlier))

    def as_events(self) -> list[AnyBatch]:
        """The fewest events that fold to it: for a snapshot, and to join classes that are tied."""
        return [
            events.SeriesListed("", "", tuple(self.catalogue.changes())),
            events.NamesSettled("", "", tuple(self.catalogue.settlements.values())),
            *(
                events.AdjustmentsScheduled("", "", plan, action=action)
                for action, plan in self.plans.items()
            ),
        ]
