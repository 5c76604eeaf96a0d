"""Events to JSON and back. The names here are part of the ledger's format: none may change."""

from datetime import date
from functools import cache
from typing import Any, NamedTuple, get_args

import msgspec
from attrs import asdict, frozen

from adapters.store import older
from domain.access import events as access
from domain.actions import events as actions
from domain.actions import steps
from domain.actions.steps import Premises
from domain.books import close_of_day
from domain.books.unloading import FileUnloaded
from domain.errors import LedgerError
from domain.events import Batch, Event
from domain.instruments import events as instruments
from domain.positions import events as positions
from domain.reconciliation import events as reconciliation

TOPICS: dict[str, type[Event]] = {
    "NoticeFiled.1": actions.NoticeFiled,
    "CorporateActionAnnounced.1": actions.CorporateActionAnnounced,
    "TermsAmended.1": actions.TermsAmended,
    "FindingAccepted.1": actions.FindingAccepted,
    "CorporateActionApproved.1": actions.CorporateActionApproved,
    "CorporateActionApplied.1": actions.CorporateActionApplied,
    "CorporateActionWithdrawn.1": actions.CorporateActionWithdrawn,
    "NoticeDetached.1": actions.NoticeDetached,
    "CorporateActionReversed.1": actions.CorporateActionReversed,
    "ContractsReported.1": instruments.ContractsReported,
    "PricesReported.1": instruments.PricesReported,
    "DividendsReported.1": instruments.DividendsReported,
    "AdjustmentsScheduled.1": instruments.AdjustmentsScheduled,
    "AdjustmentsQuestioned.1": instruments.AdjustmentsQuestioned,
    "NamesSettled.1": instruments.NamesSettled,
    "RulesReapplied.1": instruments.RulesReapplied,
    "SharesAdjusted.1": instruments.SharesAdjusted,
    "SeriesConfirmed.1": instruments.SeriesConfirmed,
    "SeriesListed.1": instruments.SeriesListed,
    "SeriesSelfListed.1": instruments.SeriesSelfListed,
    "ContractRedesignated.1": instruments.ContractRedesignated,
    "StrikesAdjusted.1": instruments.StrikesAdjusted,
    "LotSizesAdjusted.1": instruments.LotSizesAdjusted,
    "DeliverableChanged.1": instruments.DeliverableChanged,
    "CashInLieuPriced.1": instruments.CashInLieuPriced,
    "ReferencePricesAdjusted.1": instruments.ReferencePricesAdjusted,
    "DividendsAdjusted.1": instruments.DividendsAdjusted,
    "ExpiriesMoved.1": instruments.ExpiriesMoved,
    "ClassSplitOff.1": instruments.ClassSplitOff,
    "SeriesMerged.1": instruments.SeriesMerged,
    "SeriesClosedOut.1": instruments.SeriesClosedOut,
    "RowsSuspended.1": instruments.RowsSuspended,
    "NoticeContradicted.1": instruments.NoticeContradicted,
    "BalancesReported.1": positions.BalancesReported,
    "TradesReported.1": positions.TradesReported,
    "OrdersReported.1": positions.OrdersReported,
    "TradeCorrected.1": positions.TradeCorrected,
    "CorrectionMatched.1": positions.CorrectionMatched,
    "CorrectionSetAside.1": positions.CorrectionSetAside,
    "FileUnloaded.1": FileUnloaded,
    "PositionsTakenOn.1": positions.PositionsTakenOn,
    "TradesBooked.1": positions.TradesBooked,
    "PositionsMultiplied.1": positions.PositionsMultiplied,
    "PositionsSplitOff.1": positions.PositionsSplitOff,
    "PositionsMerged.1": positions.PositionsMerged,
    "PositionsClosedOut.1": positions.PositionsClosedOut,
    "EqualisationBooked.1": positions.EqualisationBooked,
    "VariationMarginBooked.1": positions.VariationMarginBooked,
    "CloseOutBooked.1": positions.CloseOutBooked,
    "OrdersBooked.1": positions.OrdersBooked,
    "OrdersCancelled.1": positions.OrdersCancelled,
    "ExercisesBooked.1": positions.ExercisesBooked,
    "ReportReconciled.1": reconciliation.ReportReconciled,
    "BreaksFound.1": older.BreaksInRows,
    "BreaksFound.2": reconciliation.BreaksFound,
    "BreakCommented.1": reconciliation.BreakCommented,
    "BreakAssigned.1": close_of_day.BreakAssigned,
    "FileTaken.1": close_of_day.FileTaken,
    "FolderRun.1": close_of_day.FolderRun,
    "DaySignedOff.1": close_of_day.DaySignedOff,
    "UserAdded.1": access.UserAdded,
    "UserRevoked.1": access.UserRevoked,
    "FourEyesSwitched.1": access.FourEyesSwitched,
}
_TOPIC_OF = {kind: topic for topic, kind in TOPICS.items()}
_KINDS: dict[tuple[type[Event], ...], tuple[str, ...]] = {}
_STEPS = {step.__name__: step for step in get_args(steps.AnyStep)}


class _StoredRow(NamedTuple):
    """`Scheduled`, with each step under its name, as the JSON of one does not tell which it is."""

    date: date
    turn: int
    venue: str
    isin: str
    selection: steps.Selection
    steps: tuple[dict[str, Any], ...]
    premises: Premises = Premises()


@frozen
class _StoredSchedule(Batch[_StoredRow]):
    pass


def kinds_of(*bases: type[Event]) -> tuple[str, ...]:
    """What the history calls the events of these classes."""
    if bases not in _KINDS:
        _KINDS[bases] = tuple(kind.__name__ for kind in TOPICS.values() if issubclass(kind, bases))
    return _KINDS[bases]


def encode(event: Event) -> tuple[str, bytes]:
    topic = _TOPIC_OF[type(event)]
    if isinstance(event, instruments.AdjustmentsScheduled):
        rows = (
            _StoredRow(
                *row[:5], tuple({type(one).__name__: one} for one in row.steps), row.premises
            )
            for row in event.rows
        )
        event = _recast(event, _StoredSchedule, tuple(rows))
    return topic, msgspec.json.encode(event)


def decode(topic: str, state: bytes | msgspec.Raw) -> Event:
    if topic not in TOPICS:
        raise LedgerError(f"the ledger has an event {topic}, from a newer release. Upgrade Exdate")
    event = _decoder(topic).decode(state)
    if isinstance(event, older.BreaksInRows):
        return event.upgraded()
    if not isinstance(event, _StoredSchedule):
        return event
    rows = (
        instruments.Scheduled(*row[:5], tuple(map(_read_step, row.steps)), row.premises)
        for row in event.rows
    )
    return _recast(event, instruments.AdjustmentsScheduled, tuple(rows))


@cache
def _decoder(topic: str) -> msgspec.json.Decoder[Event]:
    kind = TOPICS[topic]
    is_schedule = kind is instruments.AdjustmentsScheduled
    return msgspec.json.Decoder(_StoredSchedule if is_schedule else kind)


def _read_step(stored: dict[str, Any]) -> Any:
    ((name, fields),) = stored.items()
    if name not in _STEPS:
        raise LedgerError(f"the ledger has a step {name}, from a newer release. Upgrade Exdate")
    return msgspec.convert(fields, _STEPS[name])


def _recast(event: Batch[Any], kind: type[Batch[Any]], rows: tuple[Any, ...]) -> Event:
    fields: dict[str, Any] = asdict(event, recurse=False) | {"rows": rows}
    return kind(**fields)
