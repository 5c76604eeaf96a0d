"""The types of what `Ledger` returns. Read their fields by name: later releases may add more."""

from exdate.usecases.breaks import Break, BreakCause
from exdate.usecases.reconciling import Reconciliation, ReconciliationRun
from exdate.usecases.results import (
    Action,
    ActionDetail,
    Applied,
    Awaiting,
    Change,
    Exported,
    Finding,
    LifeEvent,
    Loaded,
    Notice,
    Replayed,
    Status,
    Term,
    Verification,
    Version,
)
from projections.breaks import Comment
from projections.rows import (
    Cash,
    Contract,
    Delivery,
    Edsp,
    HistoryEntry,
    Order,
    Position,
    Suspended,
)

__all__ = [
    "Action",
    "ActionDetail",
    "Applied",
    "Awaiting",
    "Break",
    "BreakCause",
    "Cash",
    "Change",
    "Comment",
    "Contract",
    "Delivery",
    "Edsp",
    "Exported",
    "Finding",
    "HistoryEntry",
    "LifeEvent",
    "Loaded",
    "Notice",
    "Order",
    "Position",
    "Reconciliation",
    "ReconciliationRun",
    "Replayed",
    "Status",
    "Suspended",
    "Term",
    "Verification",
    "Version",
]
