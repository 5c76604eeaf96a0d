"""A break, its cause, and what to do about it."""

from typing import Literal, NamedTuple, get_args

from domain.instruments.series import SeriesId, SeriesName

Cause = Literal[
    "action_not_applied",
    "ccp_not_adjusted",
    "applied_twice",
    "strike_rounding",
    "terms_differ",
    "trade_timing",
    "wrong_account",
    "gross_differs",
    "quantity_differs",
    "missing_at_ccp",
    "missing_in_ledger",
]
CAUSES: tuple[Cause, ...] = get_args(Cause)

NO_VENUE = ""
"""The venue of a reported series that nothing places."""

_NEXT_STEPS: dict[Cause, str] = {
    "action_not_applied": "Review it with `exdate notice show {action}`, then `exdate apply "
    "{action}`, and reconcile again.",
    "ccp_not_adjusted": "Check the effective date of {action}, and that our balances before it "
    "were unadjusted. Then ask the CCP for an adjusted report.",
    "applied_twice": "If the ledger has {action} under two numbers, withdraw one. If not, send "
    "the breaks to the CCP.",
    "strike_rounding": "Check the published strikes of {action}. Amend the terms, or tell the CCP.",
    "terms_differ": "Check the contract's terms with the venue, and look for a missing notice.",
    "trade_timing": "Check the dates of the trades named. The next report should agree.",
    "wrong_account": "Have the position moved, by correcting our trade or at the CCP.",
    "gross_differs": "Check the trades' open and close flags, or ask the CCP to net the position.",
    "quantity_differs": "Compare the trades with the CCP's. `exdate explain` lists ours.",
    "missing_at_ccp": "Check that the report is whole, and look for a missing notice or trade.",
    "missing_in_ledger": "Load the missing contract, trade or notice. See `exdate suspense`.",
}


class Diagnosis(NamedTuple):
    """What a break is about, and why. Many accounts share one. Format 1 stores it as a row."""

    venue: str
    series: SeriesId | None
    """None if the books do not have it."""
    name: SeriesName
    ccp_name: SeriesName | None
    """If the CCP has the position under another name."""
    cause: Cause
    action: str
    detail: str


class Break(NamedTuple):
    """One member's."""

    account: str
    diagnosis: Diagnosis
    long: int
    short: int
    ccp_long: int
    ccp_short: int


def next_step(cause: Cause, action: str) -> str:
    return _NEXT_STEPS[cause].format(action=action)
