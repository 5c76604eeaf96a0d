"""NSE's circulars: a few labelled terms, the method in set words, and perhaps an annexure."""

from decimal import Decimal
from fractions import Fraction

from adapters.notices.reader import Clause, Hit, Label, Layout, Phrase, Sheet, Zone
from domain.calendar import DAY, month_of
from domain.errors import InputError

TITLE = (
    r"(?:<kind:kinds> -? )?adjustment (?:of|in|to) futures? (?:and|&) options? contracts? "
    r"(?:in|of|on) (?:the )?(?:security )?(?:<named:symbol>(?!\s(?:[a-z]+\s){0,5}(?:limited|ltd)))?"
)
EVENTS = {
    "scheme": r"scheme of arrange\w+|de~merger|merger|amalgamation",
    "rights_issue": r"rights",
    "reverse_split": r"consolidation",
    "bonus_issue": r"bonus",
    "split": r"split|sub~division",
    "special_dividend": r"dividends?",
}
SHAPES = {
    "symbol": r"(?!<date>|expiry\b)(?=\d*[a-z])(?-i:[A-Z\d]++(?>(?:[&-][A-Z\d]++)*))",
    "kind": r"(?:(?:stock|face value|interim|final|special|extra~ordinary) )*"
    rf"(?:{'|'.join(EVENTS.values())})(?: issue)?",
    "kinds": r"<kind>(?: (?:and|&|\+|,) <kind>)*",
    "name": r"[^\n:\0]{2,80}?(?= [\n\0])",
    "rs": r"(?:(?:rs|re|inr)\.?|₹)?\s?",
    "whole": r"\d{1,3}(?![\d.,]?\d)",
    "each": r"(?: /-)?(?: (?:per (?:equity )?share|each))?",
    "factor": r"adjustment factor\*?",
    "lot": r"(?:adjusted |revised |new )+(?:market )?lot(?: size)?\*?",
    "later": r"(?:shall|will|would) be (?:provided|intimated|notified|informed)",
    "expiry": r"(?:<month>|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*",
    "expiries": r"<expiry>(?: (?:,|&|and) <expiry>)*",
    "onwards": r"(?:and )?onwards?",
}
_ON_TOP = {"bonus_issue", "rights_issue"}
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"


class Circular(Sheet):
    def begin(self) -> None:
        self._ratios: dict[str, Hit] = {}
        self._kinds: list[str] = []
        self._mentions: list[Hit] = []
        self._lots: list[Hit] = []
        self._workings: list[Hit] = []
        if self.first(r"ref\w*\.? no\.? (?:ncl|nsccl|nse)/cmpt"):
            raise InputError(
                "it is the clearing house's circular on positions, which takes its figures from "
                "the exchange's: add that one, whose number begins NSE/FAOP"
            )
        if not (title := self.first(TITLE)):
            raise InputError("it is a circular of NSE's, but no adjustment of contracts")
        if title["kind"]:
            self.kind(title)

    def kind(self, hit: Hit) -> None:
        self.state("event", self.layout.event(hit["kind"]), hit.line())

    def number(self, hit: Hit) -> None:
        self.state("number", f"NSE-FAOP-{hit['serial']}", hit.line())

    def cites(self, hit: Hit) -> None:
        self.extend("replaces", [f"NSE-FAOP-{hit['serial']}"], hit.line())

    def symbol(self, hit: Hit) -> None:
        if hit["named"]:
            self.state("symbols", hit["named"], hit.line("named"))

    def ratio_label(self, hit: Hit) -> None:
        self._kinds.append(self.layout.event(hit["kind"]))

    def ratio(self, hit: Hit) -> None:
        """Labels may all come before their values, so each ratio takes the next label's kind."""
        kind = self.layout.event(hit["kind"]) or (self._kinds.pop(0) if self._kinds else "")
        first = self._ratios.setdefault(kind, hit)
        if _quotient(first) != _quotient(hit):
            raise ValueError(f"line {first.line()} gives another ratio")

    def mention(self, hit: Hit) -> None:
        self._mentions.append(hit)

    def working(self, hit: Hit) -> None:
        """As `(1+2)/2 = 1.5`."""
        self._workings.append(hit)

    def lot(self, hit: Hit) -> None:
        self._lots.append(hit)

    def strike(self, hit: Hit) -> None:
        self.symbol(hit)
        self.state(f"strike.{hit.number('old')}", hit.number("new"), hit.line("old"))

    def finish(self) -> None:
        self._share_counts()
        for hit in self._mentions:
            if _quotient(hit) not in map(_quotient, self._ratios.values()):
                self.doubt(hit.start, "the circular's terms do not have this ratio")
        for hit in self._workings:
            total = Fraction(hit.number("a")) + Fraction(hit.number("b") if hit["b"] else 0)
            if abs(total - Fraction(hit.number("adjustment_factor") * hit.number("c"))) > 0.001:
                self.doubt(hit.start, "this working does not give its own result")
        if self.get("special_dividend") and not self.get("event"):
            self.state("event", "special_dividend", self.line("special_dividend"))
        if self.get("symbols"):
            self._state_lots()
        table = self.first(r"optstk|(?:old|existing) strike(?: price)? (?:revised|new|adjusted)")
        if table and not any(term.name == "strike" for term in self.stated.values()):
            message = "the annexure's layout is not known, so its strikes are not checked"
            self.warn("table_damaged", table.line(), message)
        if self.get("event") == "scheme":
            message = "contracts expire early under such a scheme, and that is not covered"
            self.lack("event", message, self.line("event"), code="unsupported_event")

    def _share_counts(self) -> None:
        """A:B is A new shares on B held for a bonus or rights, and A for B otherwise."""
        ratios = {kind or self.get("event"): hit for kind, hit in self._ratios.items()}
        old, new, line = Decimal(1), Decimal(1), None
        for kind, hit in ratios.items():
            a, b, line = hit.number("a"), hit.number("b"), hit.line()
            if kind not in EVENTS or (kind == "reverse_split" and a > b) or not (a and b):
                self.doubt(hit.start, "it is not clear which way this ratio goes")
                return
            self.state("event", self.get("event") or kind, line)
            old, new = old * b, new * (a + b if kind in _ON_TOP else a)
        if ratios:
            is_on_top = ratios.keys() <= _ON_TOP
            self.state("old_shares", old, line)
            self.state(*("extra_shares", new - old) if is_on_top else ("new_shares", new), line)

    def _state_lots(self) -> None:
        """A lot from a month onwards is for every month not named, so none may be left out."""
        day, symbol = self.get("effective_date"), self.get("symbols")[0]
        coming = [month_of(day.replace(day=15) + 30 * DAY * n) for n in range(12)] if day else []
        named, rest = set(), []
        for hit in self._lots:
            months = [self._month(one, coming) for one in self.find("<expiry>", *_span(hit))]
            if hit["onwards"] or not months:
                rest += [(hit, month) for month in months[-1:]]
                months[-1:] = [""]
            for month in months:
                named.add(month)
                self.state(f"lot.{symbol}.{month}", hit.number("size"), hit.line("size"))
        for hit, month in rest:
            if gap := [one for one in coming[1:] if one < month and one not in named]:
                self.doubt(hit.start, f"no lot is given for {gap[0]}, which comes before this")
        if named and "" not in named:
            self.doubt(self._lots[-1].start, "no lot is given for the later expiries")

    def _month(self, hit: Hit, coming: list[str]) -> str:
        """A month without its year is the next of that name."""
        if dated := self.first("<month:month>", hit.start, hit.end):
            return dated.months("month")[0]
        number = _MONTHS.split().index(hit.text[:3].lower()) + 1
        return next((month for month in coming if int(month[5:]) == number), "")


def _span(hit: Hit) -> tuple[int, int]:
    return hit.groups["when"][1:] if hit["when"] else (hit.end, hit.end)


def _quotient(hit: Hit) -> Fraction:
    return Fraction(hit.number("a")) / (Fraction(hit.number("b")) or 1)


_RATIO = Phrase(r"(?:<kind:kind> -? )?<a:number>\s?:\s?<b:number>", Circular.ratio)
_LATER = Phrase(r"<later>|refer(?: to)? annexure~\d?|n\.?a\.?|not applicable|no change")
_LOT_BY_EXPIRY = r"<when:expiries> (?:expiry|expiries|contracts)? <onwards:onwards>?"
LABELS = (
    Label(
        r"download ref(?:erence)?\.? no\.?",
        (Phrase(r"nse / faop / <serial:number>", Circular.number),),
        zone=Zone.PROSE,
    ),
    Label(r"circular ref\.? no\.?", (Phrase(r"\d+ / \d+"),), zone=Zone.PROSE),
    Label(r"(?<![a-z-][ -])date", (Phrase("<issue_date:date>"),), zone=Zone.PROSE),
    Label(r"company name|name of the company", (Phrase("<company:name>"),)),
    Label(r"symbol", (Phrase("<named:symbol>", Circular.symbol),), "symbols"),
    Label(r"type of corporate action", (Phrase("<kind:kinds>", Circular.kind),), "event"),
    Label(
        r"(?<!the\s)(?:<kind:kind> )?(?<!the\s)ratio(?! is)",
        (_RATIO,),
        "adjustment_factor",
        repeats=True,
        then=Circular.ratio_label,
    ),
    Label(
        r"(?<!\sto\s|\son\s|the\s)(?:ex~date(?: (?:&|and|/) effective date)?|effective date)",
        (Phrase("<effective_date:date>"),),
        "effective_date",
    ),
    Label(r"(?:old |new )?face value", (Phrase("<rs><number><each>"),), zone=None),
    Label(
        r"dividend(?: amount)?(?: per share)?",
        (Phrase(r"<rs><special_dividend:number><each>"),),
        zone=None,
    ),
    Label(r"issue price", (Phrase(r"<rs><subscription_price:number><each>"),), zone=None),
    Label(r"<factor>", (Phrase(r"<adjustment_factor:number>(?!\.\s[a-z])"), _LATER), zone=None),
    Label(
        r"<lot>",
        (
            Phrase(rf"(?:for )?{_LOT_BY_EXPIRY} -? <size:number>", Circular.lot),
            Phrase(rf"<size:number>(?: \(?(?:for|from) {_LOT_BY_EXPIRY}\)?)?", Circular.lot),
            _LATER,
        ),
        repeats=True,
        zone=None,
    ),
    Label(r"(?:revised )?quantity freeze(?: limit)?\*?", (Phrase("<number>"), _LATER), zone=None),
    Label(r"revised (?:options? )?strike prices?\*?", (_LATER,), zone=None),
    Label(r"adjustments? for (?:options?|futures?) contracts?"),
    Label(r"(?:\d\.\s?)?(?:strike price|market lot|futures? (?:base )?price)"),
)
PHRASES = (
    Phrase(TITLE, Circular.symbol, zone=Zone.PROSE),
    Phrase(
        r"(?:in continuation (?:to|of)|further to|in partial modification (?:to|of)) ... "
        r"(?:nse / faop /|download (?:ref\.? )?no\.?) <serial:number>",
        Circular.cites,
    ),
    Phrase(
        r"(?:\d+ )?optstk <named:symbol> <date> (?:[cp][ea] )?<old:number> (?:[cp][ea] )?"
        r"<new:number>",
        Circular.strike,
        zone=Zone.TERMS,
    ),
    Phrase(
        r"\( <a:whole> (?:\+ <b:whole> \))? / <c:whole> \)? = <adjustment_factor:number>",
        Circular.working,
    ),
    Phrase(r"in the case of <named:symbol>, the adjustment", Circular.symbol),
    Phrase(
        r"(?:\(<cum_price:number> - <number>\) / <cum_price:number> ="
        r"|factor in this case (?:is|would be)) <adjustment_factor:number>"
    ),
    Phrase(r"issue price of (?:the rights(?: \(s\))? )?<rs><subscription_price:number><each>"),
    Phrase(r"\(a \+ b\) / b|\(? a / b \)?|of a b"),
    Phrase(r"since the <kind:kind> ratio is <a:number>\s?:\s?<b:number>", Circular.ratio),
    Phrase(r"in the (?:ratio|proportion) (?:of )?<a:number>\s?:\s?<b:number>", Circular.mention),
    Phrase(
        rf"(?:market lot for )?{_LOT_BY_EXPIRY} (?:will have a )?<lot> of <size:number>",
        Circular.lot,
    ),
    Clause(r"<lot> (?:would|will|shall) be <size:number>", Circular.lot),
    Phrase(
        r"(?:amount|value) of (?:the )?dividend,? i\.?e\.?,?\s?<rs><special_dividend:number><each>"
    ),
    Phrase(r"dividend ... (?:would|will|shall) be deducted from all(?: the)? cum~dividend strike"),
    Phrase(
        r"(?:underlying )?clos(?:e|ing) price on (?:the )?last cum~date(?: \(p\))? =? <rs>"
        r"<cum_price:number>"
    ),
    Clause(r"(?:changes ... effective|available for trading) from <effective_date:date>"),
    Phrase(r"ex~date (?:as|for the <kind> is) <effective_date:date>"),
    Phrase(r"(?:before trading|of the futures contracts) on <effective_date:date>"),
    Phrase(r"(?:would|will|shall) be notified on <date>"),
    Phrase(r"(?:shall be )?rounded (?:off )?to the nearest (?:tick size|integer)"),
    Phrase(r"(?:is given in|in) annexure~\d"),
    Phrase(r"annexure~\d?|members are advised|methodology for position", zone=Zone.PROSE),
    Phrase(r"for and on behalf of|toll free no", zone=Zone.MARGIN),
)

LAYOUT = Layout(
    "NSE",
    marks=r"ref\w*\.? no\W{0,3}(?:nse ?/ ?faop|(?:ncl|nsccl|nse)/cmpt)\b",
    labels=LABELS,
    phrases=PHRASES,
    events=EVENTS,
    shapes=SHAPES,
    furniture=r"regd\.? office ?:.{0,90}?400 ?051|you are on page \d ?of \d",
    sheet=Circular,
)
recognises, read = LAYOUT.recognises, LAYOUT.read
