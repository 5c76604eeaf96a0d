"""What a Eurex page says of the whole action: its title, dates, products and ISINs."""

import re
from contextlib import suppress
from datetime import timedelta

from adapters.notices.eurex.results import Results
from adapters.notices.reader import Hit, event
from domain.errors import InputError

HEADING = (
    r"(?:corporate actions?|trade|(?:release|issue) date|published(?: on)?|\A) \|? <issued:date>"
    r"|xeur\s?:"
)
_TITLE = (
    r"(?>(?:[|:-]|xeur|eurex\s?:|adjust\w+ results?|correction|update|the company|\s)*)"
    r"(?:(?!<event>)<company:name>\s?(?=:|-\s|\bhas\b|\b(?:<event>)))?"
)
_PART = r"\(<one:digits>(?:/<all:digits>)?\)|part <one:digits>(?: (?:of|/) <all:digits>)?"
_NAMED = (
    r"(?:futures?|options?)(?: contracts?)?(?: on\s[^()\0:\n]{1,60}?)? "
    r"\((?:[a-z\s]{1,25}:)? <named:codes>\)"
    r"|(?<!new\s)(?:futures?|options?|products?|contracts?)(?: contracts?)?(?: codes?"
    r"| ids?)?\s?: <named:codes>"
)
_SOON = timedelta(days=90)
_LONGEST_TITLE = 90


class Page(Results):
    def begin(self) -> None:
        super().begin()
        self._columns: list[str] = []
        self._has_names = False
        self._packages: list[Hit] = []
        self._days: list[Hit] = []
        self._claims: list[Hit] = []
        heading, source = self.first(HEADING), self.text.source
        if heading and heading["issued"]:
            self.state_token("issue_date", heading, "issued")
        title = self.first(_TITLE, heading.end if heading else 0)
        start = end = title.end if title else 0
        while end < start + _LONGEST_TITLE and self.text.line(end) == self.text.line(start):
            end += 1
        self.text.start_sentence(end)
        # A title's own words come first: the narrative may mention other events in passing.
        if kind := self.layout.event(source[start : max(end, start + 45)]) or self.layout.event(
            source[self.start :]
        ):
            self.state("event", kind, self.text.line(start))
        if title and title["company"].strip() and not self.layout.event(title["company"]):
            self.state("company", title["company"], title.line("company"))
            self.text.mask(title["company"])
        if part := self.first(_PART, start, end + 1):
            self.state("part", (int(part["one"]),), part.line())
            if part["all"]:
                self.state("parts", part["all"], part.line())

    def finish(self) -> None:
        if not (self.rows or self.get("ratio") or self.get("event")):
            raise InputError(
                "it names no corporate action, R-factor or adjusted contract, so it is not an "
                "adjustment. If it is one, enter its terms in a terms file"
            )
        end = self.footer_at or len(self.text.source)
        for hit in self.find(_NAMED, self.start, end):
            self.name(codes := hit.codes("named"), hit)
            if hit.text.lower().startswith("fut") and not self.options.intersection(codes):
                self.name(codes, hit, are_futures=True)
        for hit in self._claims if self.get("method") == "close_out" else ():
            for each in self._products(hit) if hit["subject"] else ():
                self.name(each.codes("named"), each)
        for hit in self._packages:
            try:
                event.package(self, hit)
            except ValueError as error:
                self.doubt(hit.start, str(error))
        if self.get("method") == "close_out":
            for hit in [*self.find(r"offer price (?:of|is|from <money> to) <price:money>")][-1:]:
                self.state("offer_price", hit.number("price"), hit.line("price"))
        elif not self._packages:
            event.read_figures(self, self.start, end)
        super().finish()
        for hit in self._claims:
            if not self._is_borne_out(hit):
                self.doubt(hit.end - 1, "no term bears this out")
        self._effective_date(end)
        mention = self.first(rf"{self.layout.events['isin_change']}|old isin", self.start, end)
        if mention and not self.get("new_isin") and not self.is_faulted("new_isin"):
            message = "the ISIN changes, but the new one was not found: --set new_isin=ISIN"
            self.block("missing_term", mention.line(), message, "new_isin")

    def effective(self, hit: Hit) -> None:
        self._days.append(hit)

    def restated(self, hit: Hit) -> None:
        self._claims.append(hit)

    def _is_borne_out(self, hit: Hit) -> bool:
        """Prose may say what the terms do: a new underlying, or the end of an idle product."""
        if "subject" not in hit.groups:
            return bool(
                self.get("new_isin") or self.get("package") or self.get("event") == "share_offer"
            )
        codes = [code for each in self._products(hit) for code in each.codes("named")]
        are_idle = codes and all(self.get(f"open_interest.{code}") is False for code in codes)
        return bool(are_idle) or self.get("method") == "close_out"

    def _products(self, hit: Hit) -> list[Hit]:
        """Not the company, as in `futures on ABC`."""
        span, source = hit.groups["subject"][1:], self.text.source.lower()
        named = self.find("<named:codes>", *span)
        return [*self.find(r"\(<named:codes>\)", *span)] or [
            each for each in named if not source.endswith(" on ", 0, each.start)
        ]

    def package(self, hit: Hit) -> None:
        self._packages.append(hit)

    def _effective_date(self, end: int) -> None:
        """The page's own date stands in, unless it names a later day in words unknown here."""
        for hit in self._days:
            self.state_token("effective_date", hit, "day")
        if self._days or not (issued := self.get("issue_date")):
            return
        self.state("effective_date", issued, self.line("issue_date"))
        taken = f"the notice gives no effective date, so its own date, {issued}, is taken"
        way_out = "--set effective_date=YYYY-MM-DD"
        for hit in self.find(
            "<paid><date>(?: (?:to|until|and|-) <date>)?|<day:date>", self.start, end
        ):
            with suppress(InputError):
                if hit["day"] and issued < hit.day("day") <= issued + _SOON:
                    message = f"{taken}, but it also names {hit.text}: {way_out}"
                    self.block("date_assumed", hit.line(), message, "effective_date")
                    return
        message = f"{taken}. If it came out on the evening before, {way_out}"
        self.warn("date_assumed", self.line("issue_date"), message, "effective_date")

    def idle(self, hit: Hit) -> None:
        """Whole products without open interest. A position of ours in one will stop the action."""
        span = hit.groups["subject"][1:]
        if any(each["part"] for each in self.find("<codes>|<part:narrow>", *span)):
            raise ValueError("it leaves only some series unadjusted")
        for each in self._products(hit):
            self.name(each.codes("named"), each)
            for code in each.codes("named"):
                self.state(f"open_interest.{code}", False, hit.line())
        self.is_idle = True

    def isin_columns(self, hit: Hit) -> None:
        words = re.sub(r"(?i)(?:code|\bid|name) (?:old|new)(?: ?/ ?new)?", "", hit.text).lower()
        ages = re.findall(r"old|current|new", words)
        kinds = re.findall(r"underlying|product(?=[ -]?isin)|(?<=isin of the )product", words)
        if len(ages) == 2 * len(kinds) or not kinds:
            kinds = [kind for kind in kinds or ["underlying"] for _ in range(2)]
        if len(ages) != len(kinds) or "new" in ages[::2] or {*ages[1::2]} != {"new"}:
            raise ValueError("its columns are not old and new ISINs in turn")
        self._has_names = "name" in hit.text.lower()
        self._columns = [
            ("new_isin" if age == "new" else "isin") if kind == "underlying" else ""
            for age, kind in zip(ages, kinds, strict=True)
        ]

    def isin_row(self, hit: Hit) -> None:
        has_names = any(end > start + 1 for start, end in hit.gaps)
        if len(isins := hit["isins"].split()) != len(self._columns) or has_names > self._has_names:
            raise ValueError("these ISINs do not fit the columns of a table")
        self.rename(hit)
        for key, isin in zip(self._columns, self.find("<isin>", hit.start, hit.end), strict=True):
            # A dividend future's underlying is an index of Eurex's own, with an ISIN in XC.
            if key and not isin.text.upper().startswith("XC"):
                self.state_checked(key, isin.text, isin.line())
        self.known.update(isins)

    def rename(self, hit: Hit) -> None:
        self.name(hit.codes("product"), hit)
        if hit["renamed"] not in ("", hit["product"]):
            self.state(f"new_symbol.{hit['product']}", hit["renamed"], hit.line())
