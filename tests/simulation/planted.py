"""Bugs that the simulation must catch. Each is patched into the running product, and out again.

Most take out the rule that prevents one fault of guessed names, or of actions that meet.
"""

from contextlib import ExitStack, contextmanager
from datetime import timedelta
from decimal import Decimal
from functools import partial
from pkgutil import resolve_name
from unittest.mock import patch

from attrs import evolve
from msgspec.structs import replace

from domain.instruments.deliverable import Deliverable


def _wrap(target, replacement):
    """The replacement gets the original as its first argument."""

    def plant():
        original = resolve_name(target)
        if isinstance(original, property):
            return patch(target, property(partial(replacement, original.fget)))
        return patch(target, lambda *given, **named: replacement(original, *given, **named))

    return plant


def _gives(target, result):
    return _wrap(target, lambda *_, **__: result)


def together(*bugs):
    @contextmanager
    def plant():
        with ExitStack() as stack:
            for bug in bugs:
                stack.enter_context(bug())
            yield

    return plant


def _for_five_days(original, catalogue, name, day):
    retired = original(catalogue, name, day)
    return retired if retired and day - retired.date <= timedelta(days=5) else None


def _any_new_root_frees(original, retired):
    return original(retired) or retired.before.name.symbol != retired.after.name.symbol


def _by_the_calendar(original, prices, catalogue, effective, _):
    return original(prices, catalogue, effective, effective)


def _as_renamed(original, adjustment, action, plan, _=()):
    return original(adjustment, action, plan, list(adjustment.chosen))


def _all_cash_since(original, instrument, series, since):
    at_exercise = instrument.catalogue.terms(series, since).deliverable
    cash = [part for part in at_exercise.components if part.kind == "cash"]
    for day, before, after, taken in original(instrument, series, since):
        rest = [part for part in before.components if part.kind != "cash"]
        yield day, Deliverable.of(*rest, *cash), after, taken


def _one_cent_more(original, *given):
    payment = original(*given)
    return evolve(payment, amount=payment.amount and payment.amount + Decimal("0.01"))


def _always_open(original, before, trade):
    return original(before, trade._replace(open_close=trade.open_close or "open"))


_IN = "domain.instruments"
_RETIREMENT, _ADJUSTMENT = f"{_IN}.catalogue.Retirement", f"{_IN}.adjustment.DayAdjustment"

NAMES = {
    "a retired name is forgotten after five days": _wrap(
        f"{_IN}.catalogue.Catalogue.retirement", _for_five_days
    ),
    "a held series relists under its old ticker": _wrap(
        f"{_RETIREMENT}.frees_name", _any_new_root_frees
    ),
    "a new series lists itself under an old ticker": _gives(f"{_IN}.roots._vacated", None),
    "a row under an old root is not shown": _gives(f"{_IN}.listing._listed_anew", ""),
    "a closed-out series is listed again": _wrap(
        f"{_RETIREMENT}.ends_series", lambda original, one: original(one) and not one.after.closed
    ),
    "a first row ignores a cash merger": _gives(f"{_IN}.roots._adjusted", None),
    "a contracts row revives an old expiry": _wrap(
        f"{_RETIREMENT}.ends_series", lambda _, one: one.after.closed
    ),
    "a first row revives an old expiry": _gives(f"{_IN}.roots._expiring", None),
    "assumed terms pass for stated ones": _wrap(
        f"{_IN}.listing.standard_terms",
        lambda original, *given: replace(original(*given), assumed=False),
    ),
    "the terms that a row states are dropped": _gives(
        f"{_IN}.series.SeriesTerms.agrees_with", True
    ),
    "a size does not choose the version": _gives(f"{_IN}.catalogue.Catalogue.versions_of", {}),
    "a month is never a Saturday": together(
        _gives(f"{_IN}.catalogue.weekend_twin", None), _gives(f"{_IN}.listing.weekend_twin", None)
    ),
    "a contract without a market is taken for Amsterdam's": _gives(
        f"{_IN}.listing._market", "XAMS"
    ),
    "a notice's last session is ignored": _wrap(f"{_IN}.prices.Prices.cum", _by_the_calendar),
    "a typed cum price is not checked": _gives(f"{_IN}.premises.against_cum_price", None),
}
MEETINGS = {
    "series are chosen after the day's other actions": _wrap(f"{_ADJUSTMENT}.take", _as_renamed),
    "a day's actions go by number, whatever they follow": _wrap(
        f"{_IN}.same_day._in_order", lambda _, preferred, __: list(dict.fromkeys(preferred))
    ),
    "an unknown order is not questioned": _gives(f"{_IN}.same_day._object_to_order", None),
    "a day's second action uses the first's cum price": _gives(
        f"{_ADJUSTMENT}._carry_prices", None
    ),
    "a chain is not checked when its first link changes": _gives(
        f"{_IN}.chains.ChangedLink.questions", ()
    ),
    "a ticker's next owner adjusts a series that delivers cash": _wrap(
        f"{_IN}.selecting._on_this_company", lambda _, named, *__: named
    ),
    "a basket's share gets no warning": _gives("exdate.usecases.actions.unnamed_classes", []),
    "cash added after an exercise counts as cash in lieu": _wrap(
        "domain.positions.deliveries._later_baskets", _all_cash_since
    ),
    "cash in lieu is lost with a new ticker": _wrap(
        "domain.positions.deliveries._sizes", lambda *_: object()
    ),
    "cash in lieu is lost with its series' expiry": _wrap(
        f"{_IN}.selecting._is_open", lambda _, terms, day: terms.is_live(day)
    ),
    "a dividend future ignores actions before its listing": _gives(
        f"{_IN}.underlying.Underlying.ratios", []
    ),
}
BOOKKEEPING = {
    "a late row never restates other accounts": _gives(
        "domain.books.restatement.Restatement._leaves_others_alone", True
    ),
    "a day's trades are booked in their order of arrival": _wrap(
        "domain.books.timeline._of_trades", lambda _, trade: trade.date
    ),
    "a trade does not close the opposite side first": _wrap(
        "domain.positions.member_positions._after_trade", _always_open
    ),
    "variation margin is a cent out": _wrap(f"{_IN}.prices._per_contract", _one_cent_more),
    "--known-at sees later events": _wrap(
        "exdate.usecases.session._cut",
        lambda original, connection, _, head: original(connection, head, head),
    ),
}
BUGS = NAMES | MEETINGS | BOOKKEEPING
