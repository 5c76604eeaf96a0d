"""The labels of a memo's fields, found whatever the case and wrapping."""

from collections.abc import Iterator
from typing import NamedTuple

from adapters.notices.figures import DATE
from adapters.notices.lines import Prose
from adapters.notices.occ.text import ROOT, Cursor, pattern

_COLON = r"(?:\(s\))? ?:"
# A table sets a label against its value with no colon. Then the value must follow at once.
_BEFORE_FIGURE = rf"(?:{_COLON}|(?= (?:\.?\d|no change|unchanged)))"
_BEFORE_DATE = rf"(?:{_COLON}|(?= (?:{DATE}|\?\?)))"
_BEFORE_ROOT = rf"(?:{_COLON}|(?= {ROOT} (?:changes to|remains|becomes) ))"
_BEFORE_CUSIP = rf"(?:{_COLON}|(?= (?:\w+ ?(?:\(new\))? ?: ?)?\d\w{{7}}\d\b))"
_NEW = r"(?:(?:new|adjusted) )?"

_LABELS = {
    "other": r"(?:record|payable|payment|meeting|settlement|(?<!new )(?<!existing )expiration)"
    r" date ?:|(?:sub-)?category ?: ?contract adjustment|(?:cash|delayed) settlement ?:",
    "subject": r"subject ?:",
    "new_expiry": rf"new expiration(?: dates?)?{_BEFORE_DATE}",
    "old_expiry": r"existing expirations?(?: dates?)? ?:",
    "effective_date": rf"effective date{_BEFORE_DATE}|ex[- ]?(?:distribution |dividend )?date ?:",
    "date": r"date ?:",
    "new_symbols": rf"new (?:adjusted )?(?:option |futures? )?symbols?{_COLON}",
    "option_symbols": rf"(?:adjusted )?(?:flex )?options? (?:root )?symbols?{_BEFORE_ROOT}",
    "futures_symbols": rf"(?:adjusted )?futures? symbols?{_BEFORE_ROOT}",
    "underlying": rf"underlying (?:security|symbol){_BEFORE_ROOT}",
    "contracts": rf"(?:contracts? multiplier|number of contracts){_BEFORE_FIGURE}",
    "divisor": rf"(?:strike(?: price)?|(?:settlement )?price) divisor{_BEFORE_FIGURE}",
    "strikes": rf"(?:strike|settlement) prices?(?:{_COLON}|(?= no change| unchanged))",
    "multiplier": rf"{_NEW}multiplier{_BEFORE_FIGURE}",
    "deliverable": rf"{_NEW}deliverables?(?: per contract(?: ?:|(?= (?:[\d$]|settlement)))| ?:)"
    r"|new deliverable(?= [\d$].{0,200}? per contract ?:)",
    "allocation": r"settlement allocations?(?: ?:|(?= \w+ ?: ?\d))",
    "settlement": r"settlement ?:",
    "cusip": rf"(?:new )?cusips?(?: numbers?)?{_BEFORE_CUSIP}",
    "table": r"old strikes?(?: prices?)?\b(?= new\b| \d)|old new strike strike\b",
    "formula": rf"(?:(?<=follows: )|(?<=pricing )|(?=\w{{0,6}}\d))(?={ROOT} ?= ?[\w.($])",
    "heading": r"contract adjustments?(?:[-: ]{1,3}(?:options?|futures?)\b(?! symbol))?"
    r"(?=:? (?:\w+ ){0,3}\w+ ?:| effective date| ?$"
    r"| (?!(?:is|was|will|has|for|and|of|to|in)\b).{0,300}? effective date ?:)",
}
_LABEL = pattern(
    r"(?<![\w.$])(?:" + "|".join(f"(?P<{kind}>{label})" for kind, label in _LABELS.items()) + ")"
)
_WORDS_OF_A_SUBJECT = ("heading", "settlement")


class Field(NamedTuple):
    kind: str
    """Empty for the text before the first label."""
    label: str
    line: int
    value: Cursor
    """All the text up to the next label."""


def fields_of(prose: Prose) -> Iterator[Field]:
    kind, label, line, start = "", "", 1, 0
    for match in _LABEL.finditer(prose.text):
        found = match.lastgroup or ""
        if found == "other" or (kind == "subject" and found in _WORDS_OF_A_SUBJECT):
            continue
        yield Field(kind, label, line, Cursor(prose, start, match.start()))
        kind, label, line, start = found, match[0], prose.line_at(match.start()), match.end()
    yield Field(kind, label, line, Cursor(prose, start, len(prose.text)))
