"""One day's corporate actions, taken step by step through the catalogue before the open."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from msgspec.structs import replace

from domain.actions import steps
from domain.actions.findings import Finding, blocking
from domain.books.outcomes import Contradiction
from domain.books.postings import Outcomes
from domain.calendar import DAY, month_of
from domain.instruments import effects, events, premises
from domain.instruments.catalogue import Catalogue
from domain.instruments.listing import summary
from domain.instruments.prices import (
    Prices,
    close_out,
    doubt_about,
    equalisation,
    variation_margin,
)
from domain.instruments.selecting import FOLLOWED_AFTER_EXPIRY, select
from domain.instruments.series import FUTURES, DividendRatio, SeriesId, SeriesTerms
from domain.instruments.term_changes import (
    change_terms,
    renamed,
    scaled_basket,
    shown,
    with_lot,
)
from domain.instruments.underlying import share_changes
from domain.numbers import decimal_of, plain

Plan = Sequence[events.Scheduled]


class DayAdjustment:
    """Drafts the changes of series into a catalogue, and gathers the outcomes and the effects."""

    def __init__(self, catalogue: Catalogue, day: date, prices: Prices) -> None:
        self.catalogue, self._day, self._prices = catalogue.copy(), day, prices
        self.outcomes, self.effects = Outcomes(), list[effects.Effect]()
        self.chosen: dict[str, dict[SeriesId, SeriesTerms]] = {}
        """By action: its series, as it left them."""
        self._at_close = {one: catalogue.terms(one, day - DAY) for one in sorted(catalogue.lives)}
        self._margined: dict[SeriesId, tuple[str, steps.ScaleReferencePrices]] = {}
        self._carried: dict[SeriesId, Decimal] = {}
        self._kept_apart: set[SeriesId] = set()
        self._action = ""
        self._line: int | None = None
        self._last_session = day
        self._before: dict[SeriesId, SeriesTerms] = {}
        self._said: set[tuple[str, Finding]] = set()

    def take(self, action: str, plan: Plan, follows: Iterable[str] = ()) -> None:
        """Its series are those of the previous close, but for what the actions it follows did."""
        self._action, candidates = action, dict(self._at_close)
        for earlier in follows:
            candidates |= self.chosen[earlier]
        for step in (step for row in plan for step in row.steps):
            if isinstance(step, steps.CancelOrders):
                self._last_session = min(self._last_session, step.last_session)
        selected = [(row, self._select(candidates, row, plan)) for row in plan]
        self._before = {series: self._terms(series) for _, chosen in selected for series in chosen}
        self._check_premises(selected)
        for row, chosen in selected:
            self._take_steps(row, chosen)
        self._carry_prices(selected)
        self.chosen[action] = {series: self._terms(series) for series in self._before}
        changes = share_changes(selected, self._before, self.chosen[action])
        self.outcomes.extend(events.SharesAdjusted, changes, action)

    def finish(self) -> None:
        """Variation margin comes last: it is on the opening position, under its final name."""
        self._line = None
        for action, chosen in reversed(self.chosen.items()):
            self._action = action
            self._merge_twins(chosen)
        settlements = self._prices.on(self.catalogue, self._day) if self._margined else {}
        due: dict[tuple[str, int | None], dict[SeriesId, effects.Payment]] = {}
        for series, (action, step) in self._margined.items():
            due.setdefault((action, step.line), {})[series] = variation_margin(
                self._terms(series),
                settlements.get(series),
                step.cash_rounding,
                self._carried.get(series),
            )
        for (action, line), payments in due.items():
            self.effects.append(effects.Pay(self._day, action, line, "variation_margin", payments))

    def object(self, action: str, series: SeriesId, finding: Finding) -> None:
        if (action, finding) not in self._said:
            self._said.add((action, finding))
            row = Contradiction(self._day, "", series, finding)
            self.outcomes.add(events.NoticeContradicted, row, action)

    def _select(
        self, candidates: dict[SeriesId, SeriesTerms], row: events.Scheduled, plan: Plan
    ) -> list[SeriesId]:
        chosen, findings = select(candidates, row, plan)
        for series, finding in findings.items():
            self._contradict(series, finding)
        return [series for series in chosen if not self._terms(series).closed]

    def _check_premises(self, selected: list[tuple[events.Scheduled, list[SeriesId]]]) -> None:
        doubts = []
        for series, given in {one: row.premises for row, some in selected for one in some}.items():
            terms = self._before[series]
            self._contradict(series, premises.against_deliverable(given, terms))
            if given.cum_price is None or not terms.is_live(self._day):
                continue
            if (price := self._cum.get(series, self._recent.get(series))) is not None:
                doubts.append((series, premises.against_cum_price(given, terms, price)))
        self._contradict(*next((one for one in doubts if one[1]), (0, None)))

    def _take_steps(self, row: events.Scheduled, chosen: list[SeriesId]) -> None:
        taken = row.steps
        live = [series for series in chosen if self._before[series].is_live(self._day)]
        for step in taken:
            if concerned := chosen if isinstance(step, FOLLOWED_AFTER_EXPIRY) else live:
                self._line = step.line
                self._take(step, concerned)
        for series in live:
            basket = scaled_basket(taken, self._before[series], self._terms(series))
            self._contradict(series, basket)
        for series in chosen:
            cash = premises.against_cash(
                row.premises, taken, self._before[series], self._terms(series)
            )
            self._contradict(series, cash)

    def _carry_prices(self, selected: list[tuple[events.Scheduled, list[SeriesId]]]) -> None:
        """A second action on the same day starts from the option prices that this one implies."""
        ratios = {
            series: step.ratio.exact
            for row, chosen in selected
            for step in row.steps
            if isinstance(step, steps.ScaleStrikes | steps.Equalise)
            for series in chosen
        }
        for series in ratios.keys() & self._cum.keys():
            if self._terms(series).name.kind not in FUTURES:
                self._cum[series] = decimal_of(Fraction(self._cum[series]) * ratios[series])

    def _take(self, step: steps.Step, chosen: list[SeriesId]) -> None:
        match step:
            case steps.MultiplyPositions():
                if step.factor != 1:
                    self.effects.append(
                        effects.Multiply(*self._cause, frozenset(chosen), step.factor)
                    )
            case steps.CancelOrders():
                self.effects.append(
                    effects.Cancel(*self._cause, frozenset(chosen), step.last_session)
                )
            case steps.ExpectNoPositions():
                self._expect_no_positions(step, chosen)
            case steps.ScaleReferencePrices():
                self._scale_reference_prices(step, chosen)
            case steps.ScaleDividends():
                self._scale_dividends(step, chosen)
            case steps.Equalise():
                self._equalise(step, chosen)
            case steps.SplitOffClass():
                self._split_off(step, chosen)
            case steps.CloseOut():
                self._close_out(step, chosen)
            case _:
                if isinstance(step, steps.ScaleStrikes) and step.keeps_apart:
                    self._kept_apart.update(chosen)
                for series in chosen:
                    change = change_terms(step, self._terms(series))
                    self._change(change.event, series, change.after, change.working)
                    self._contradict(series, change.finding)

    def _expect_no_positions(self, step: steps.ExpectNoPositions, chosen: list[SeriesId]) -> None:
        findings = {
            series: blocking(
                step.code, step.line, f"we hold {self._before[series].name}, but {step.because}"
            )
            for series in chosen
        }
        self.effects.append(effects.Forbid(*self._cause, findings))

    def _scale_reference_prices(
        self, step: steps.ScaleReferencePrices, chosen: list[SeriesId]
    ) -> None:
        published = {month: (old, new) for month, old, new in step.published}
        for series in chosen:
            terms = self._terms(series)
            if terms.name.kind not in FUTURES:
                continue
            old, new = published.get(month_of(terms.name.expiry), (self._cum.get(series), None))
            if (loaded := self._cum.get(series, old)) != old:
                message = (
                    f"the notice gives {old} as the last cum price of {self._before[series].name}, "
                    f"but the price loaded for that session is {loaded}"
                )
                self._contradict(series, blocking("price_differs", step.line, message))
            working = "waiting for the last cum settlement price"
            if old is not None:
                if new is None:
                    new = step.rounding(Fraction(old - step.less) * step.ratio.exact)
                sum_ = f"− {plain(step.less)}" if step.less else shown(step.ratio)
                working = f"{plain(old)} {sum_} = {plain(new)}"
                if step.carries_value:
                    lot = self._before[series].multiplier
                    self._carried[series] = self._carried.get(series, old * lot) - step.less * lot
                self._cum[series] = new
            after = replace(terms, reference_price=new)
            self._change(events.ReferencePricesAdjusted, series, after, working)
            self._margined[series] = self._action, step

    def _scale_dividends(self, step: steps.ScaleDividends, chosen: list[SeriesId]) -> None:
        working = f"dividends that go ex by {self._day} count × {plain(step.ratio)}"
        for series in chosen:
            terms = self._terms(series)
            ratios = (*terms.dividend_ratios, DividendRatio(self._day, step.ratio))
            after = replace(terms, dividend_ratios=ratios)
            self._change(events.DividendsAdjusted, series, after, working)

    def _equalise(self, step: steps.Equalise, chosen: list[SeriesId]) -> None:
        payments = {}
        for series in chosen:
            price = self._cum.get(series)
            if payment := equalisation(step, self._before[series], self._terms(series), price):
                payments[series] = payment
                self._contradict(series, doubt_about(step, self._terms(series), payment, price))
        if payments:
            self.effects.append(effects.Pay(*self._cause, "equalisation", payments))

    def _split_off(self, step: steps.SplitOffClass, chosen: list[SeriesId]) -> None:
        children = {}
        for series in chosen:
            terms = self._terms(series)
            excess = terms.multiplier - step.standard_lot
            if excess <= 0:
                continue
            if step.whole_lot:
                self._change(events.ContractRedesignated, series, renamed(terms, step.symbol))
                continue
            working = f"{plain(terms.multiplier)} = {plain(step.standard_lot)} + {plain(excess)}"
            standard = with_lot(terms, step.standard_lot)
            self._change(events.LotSizesAdjusted, series, standard, working)
            born = renamed(with_lot(terms, excess), step.symbol)
            child = children[series] = self.catalogue.new_id(born)
            self._change(events.ClassSplitOff, child, born, working, related=series)
            self._before[child] = born
            if series in self._margined:
                self._margined[child] = self._margined[series]
        if children:
            self.effects.append(effects.SplitOff(*self._cause, children))

    def _close_out(self, step: steps.CloseOut, chosen: list[SeriesId]) -> None:
        payments = {}
        for series in chosen:
            terms = self._terms(series)
            payments[series] = close_out(step, terms, self._cum.get(series))
            self._change(events.SeriesClosedOut, series, replace(terms, closed=True))
        self.effects.append(effects.Pay(*self._cause, "close_out", payments))
        self.effects.append(effects.Close(*self._cause, frozenset(chosen)))

    def _merge_twins(self, chosen: Iterable[SeriesId]) -> None:
        """Series that end up with the same name and terms are one to the clearing house."""
        merged, touched = {}, set[SeriesId]().union(*self.chosen.values())
        for name in dict.fromkeys(self._terms(series).name for series in chosen):
            # One that no action touched survives, since its orders are still open.
            found = self.catalogue.named(name, self._day)
            namesakes = sorted(found, key=lambda series: (series in touched, series))
            for twin in namesakes[1:]:
                survivor = namesakes[0]
                ours, theirs = self._terms(survivor), self._terms(twin)
                if twin in self._kept_apart:
                    old = max(self._at_close[one].name.strike or Decimal(0) for one in namesakes)
                    message = (
                        f"two series would be {name}, and the venue moves one of them: see its "
                        f"table, and --set strike.{plain(old)}=STRIKE"
                    )
                    self._contradict(twin, blocking("name_collision", None, message))
                elif ours.is_fungible_with(theirs):
                    merged[twin] = survivor
                    after = replace(theirs, closed=True)
                    self._change(events.SeriesMerged, twin, after, related=survivor)
                else:
                    message = f"two series would be {name}: {summary(ours)}; and {summary(theirs)}"
                    self._contradict(twin, blocking("name_collision", None, message))
        if merged:
            self.effects.append(effects.Merge(*self._cause, merged))

    @cached_property
    def _cum(self) -> dict[SeriesId, Decimal]:
        return self._prices.cum(self.catalogue, self._day, self._last_session)

    @cached_property
    def _recent(self) -> dict[SeriesId, Decimal]:
        return self._prices.recent(self.catalogue, self._day)

    @property
    def _cause(self) -> tuple[date, str, int | None]:
        return self._day, self._action, self._line

    def _terms(self, series: SeriesId) -> SeriesTerms:
        return self.catalogue.terms(series, self._day)

    def _change(
        self,
        event: type[events.SeriesChanged],
        series: SeriesId,
        after: SeriesTerms,
        working: str = "",
        related: SeriesId | None = None,
    ) -> None:
        if change := self.catalogue.change(series, self._day, after):
            change = change._replace(working=working, line=self._line, related=related)
            self.catalogue.record((change,))
            self.outcomes.add(event, change, self._action)

    def _contradict(self, series: SeriesId, finding: Finding | None) -> None:
        if finding:
            self.object(self._action, series, finding)
