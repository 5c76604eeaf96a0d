"""Events of an instrument, which is a contract class with all its series, and of its underlying."""

from collections.abc import Iterable
from datetime import date
from operator import attrgetter
from typing import ClassVar, NamedTuple, Self

from attrs import evolve, frozen

from domain.actions.steps import Premises, Selection, Step
from domain.books.facts import Dividend, Listing, Price, Settlement
from domain.books.outcomes import Contradiction, SeriesChange, ShareChange, Suspended
from domain.events import Batch, Event, Homes, Row, Subject, instrument_id, underlying_id


class Scheduled(NamedTuple):
    """One adjustment of an applied action's plan."""

    date: date
    turn: int
    venue: str
    isin: str
    selection: Selection
    steps: tuple[Step, ...]
    premises: Premises = Premises()


@frozen
class Facts(Batch[Row]):
    """Rows as users gave them."""

    is_fact: ClassVar[bool] = True

    def symbols_of_rows(self, homes: Homes) -> Iterable[str]:
        return map(attrgetter("series.symbol"), self.rows)


@frozen
class ContractsReported(Facts[Listing]):
    noun: ClassVar[str] = "contract"


@frozen
class PricesReported(Facts[Price]):
    noun: ClassVar[str] = "price"


@frozen
class DividendsReported(Facts[Dividend]):
    """Its `symbol` is the underlying."""

    noun: ClassVar[str] = "dividend"
    changes_state: ClassVar[bool] = True

    def symbols_of_rows(self, homes: Homes) -> Iterable[str]:
        return (row.underlying for row in self.rows)

    @property
    def aggregate(self) -> str:
        return underlying_id(self.symbol)


@frozen
class SharesAdjusted(Batch[ShareChange]):
    noun: ClassVar[str] = "underlying"
    changes_state: ClassVar[bool] = True

    def symbols_of_rows(self, homes: Homes) -> Iterable[str]:
        return (row.symbol for row in self.rows)

    def filed(self, homes: Homes) -> list[Self]:
        return [evolve(self, symbol=row.symbol, rows=(row,)) for row in self.rows]

    @property
    def aggregate(self) -> str:
        return underlying_id(self.rows[0].underlying)


@frozen
class AdjustmentsScheduled(Facts[Scheduled]):
    noun: ClassVar[str] = "adjustment"
    changes_state: ClassVar[bool] = True

    def symbols_of_rows(self, homes: Homes) -> Iterable[str]:
        return (row.selection.symbol for row in self.rows)


@frozen
class AdjustmentsQuestioned(Facts[Contradiction]):
    """What an applied action started from has changed since."""

    noun: ClassVar[str] = "finding"

    def symbols_of_rows(self, homes: Homes) -> Iterable[str]:
        return (self.symbol for _ in self.rows)


@frozen
class NamesSettled(Facts[Settlement]):
    noun: ClassVar[str] = "name"
    changes_state: ClassVar[bool] = True

    @property
    def detail(self) -> str:
        first = self.rows[0]
        return f"{super().detail}, as {first.meaning}: {first.reason}"


@frozen
class RulesReapplied(Event):
    """A person had the instrument's outcomes decided again, by the rules of the day."""

    changes_state: ClassVar[bool] = False

    symbol: str
    reason: str

    @property
    def aggregate(self) -> str:
        return instrument_id(self.symbol)

    @property
    def subject(self) -> Subject:
        return Subject(self.symbol)

    @property
    def detail(self) -> str:
        return f"{self.symbol}: {self.reason}"


@frozen
class SeriesChanged(Batch[SeriesChange]):
    noun: ClassVar[str] = "series"
    changes_state: ClassVar[bool] = True


@frozen
class SeriesListed(SeriesChanged):
    pass


@frozen
class SeriesSelfListed(SeriesChanged):
    """A row named a series that no contracts file has, and its terms follow from its class."""


@frozen
class SeriesConfirmed(SeriesChanged):
    """A contracts file has stated a series that was assumed or in doubt."""


@frozen
class ContractRedesignated(SeriesChanged):
    """A new symbol, version, underlying or CUSIP."""


@frozen
class StrikesAdjusted(SeriesChanged):
    pass


@frozen
class LotSizesAdjusted(SeriesChanged):
    pass


@frozen
class DeliverableChanged(SeriesChanged):
    pass


@frozen
class CashInLieuPriced(SeriesChanged):
    pass


@frozen
class ReferencePricesAdjusted(SeriesChanged):
    pass


@frozen
class DividendsAdjusted(SeriesChanged):
    pass


@frozen
class ExpiriesMoved(SeriesChanged):
    pass


@frozen
class ClassSplitOff(SeriesChanged):
    pass


@frozen
class SeriesMerged(SeriesChanged):
    pass


@frozen
class SeriesClosedOut(SeriesChanged):
    pass


@frozen
class RowsSuspended(Batch[Suspended]):
    def symbols_of_rows(self, homes: Homes) -> Iterable[str]:
        return (row.name.symbol if row.name else "" for row in self.rows)


@frozen
class NoticeContradicted(Batch[Contradiction]):
    noun: ClassVar[str] = "finding"
