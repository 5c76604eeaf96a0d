"""The parts of a notice: its labelled fields and its attachment, without the page furniture."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from adapters.notices.euronext.words import Words
from adapters.notices.lines import Line

NOTICE_NUMBER = r"(?<![a-z0-9])CA(?:\d{6}[a-z]{2,3}\d{0,2}|/\d{4}/\d{1,4}(?:/[a-z]{1,3})?)\b"
_STYLE = r"(?:(?:weekly|daily|monthly|flex|mini|american|european|standard)(?:[ -]style)? )"
KINDS = {
    "dividend_futures": r"(?:single )?(?:stock )?dividend futures?",
    "futures": rf"{_STYLE}?(?:(?:single|universal) )?stock futures?",
    "options": rf"{_STYLE}{{0,2}}(?:(?:individual|single) )?(?:(?:equity|stock) )?options?",
}
"""By the name of the key that lists such classes."""
HEADER_LABELS = {
    "contracts": r"contracts?(?: codes?)?|contract\(s\)|products?",
    "company": r"company(?: name)?|issuer",
    "isin": r"(?:old |current )?isin(?: codes?)?",
    "event": r"corporate (?:action|event)(?: type)?",
    "reference": r"references?|reference\(s\)",
    "details": r"details?|background|description",
    "conditions": r"conditions?",
}
_LABELS = {
    "adjustments": r"(?:contract )?adjustments?",
    **KINDS,
    "all_futures": r"futures?",
    "orders": r"(?:outstanding |open )?orders",
    "clause": r"cum[ -]event price|(?:adjustment )?ratio|(?:adjusted |new )?lot sizes?|positions"
    r"|(?:exercise|strike) prices?|equali[sz]ation(?: payments?)?|variation margin"
    r"|new contracts?|re-? ?designation|(?:daily )?settlement prices?|package|underlying",
    **HEADER_LABELS,
}
_ANY_LABEL = "|".join(f"(?P<{name}>{pattern})" for name, pattern in _LABELS.items())
_LABEL = re.compile(rf"(?<![\w-])(?:{_ANY_LABEL}) ?:", re.I)
_BARE_LABEL = re.compile(_ANY_LABEL, re.I)
_HEADINGS = ("adjustments", "options", "all_futures", "orders")
_RUNS_INTO_LABEL = re.compile(r"\b(?:the|following|these|old|new|current) $|\( ?$", re.I)

_LATEX = re.compile(r"\\(?:text\w{0,2}|math\w{2,4}|[dt]?frac|left|right|[,;! ])|[{}]|\$\$", re.I)
_LATEX_TIMES = re.compile(r"\\(?:times|cdot)", re.I)
TERM_WORDS = re.compile(
    r"\b(?:ratio|lots?|contract sizes?|strikes?|exercise[ds]?|positions?|multipl\w+|divided"
    r"|open interest|cancell?ed|expir\w+|maturit\w+|equali[sz]\w+|re-? ?designat\w+|deliver\w+"
    r"|(?:un)?adjust\w+|o-? ?class|edsp|settled|withdrawn|postponed"
    r"|(?:reference|settlement) price)\b",
    re.I,
)
"""Words that mark a sentence as one about contracts' terms, wherever it stands."""
_FOOTER = re.compile(
    r"(?:the present notice and|this (?:notice|publication) is (?:only |solely )?(?:provided )?"
    r"for information).{0,2500}?rights reserved\.?",
    re.I,
)
_CONTACTS = re.compile(r"for further information.{0,500}@[\w.-]++", re.I)
_FURNITURE = re.compile(
    r"\bcorporate action notice\b(?![.,;:])|\bpage \d{1,3}(?: ?(?:of|/) ?\d{1,3})?\b"
    r"|\b\d{1,2} of \d{1,2}(?= corporate action notice|$)"
    r"|(?:©|\(c\)) ?\d{4},? euronext n\.v\.[ -]*+(?:all rights reserved\.?)?|\| ?\d{1,2}\b",
    re.I,
)
CLOSING = re.compile(
    r"\b(?:pursuant to|corporate actions? policy|for (?:further|more) information|disclaimer"
    r"|the present notice|information purposes|members should)\b",
    re.I,
)
_ATTACHMENT = re.compile(
    r"(?<!the )(?<!\bin )(?<!\ban )(?<!see )(?<!this )\b(?:attachment|annex|appendix)\b", re.I
)
_HEADING_REACH = 400


class Field(NamedTuple):
    name: str
    """Empty for what comes before the first label."""
    label: Words
    value: Words

    @property
    def line(self) -> int | None:
        return self.label.line_at()


def words_of(lines: Sequence[Line]) -> Words:
    has_colons = any(re.search(r"(?:company|issuer) ?:", line.text, re.I) for line in lines)
    words = Words.of([Line(line.number, _plain(line, has_colons)) for line in lines])
    for block in (_FOOTER, _CONTACTS):
        found = block.finditer(words.text)
        words = words.cut(match.span() for match in found if not _holds_terms(match[0]))
    return words.without(_FURNITURE)


def _holds_terms(text: str) -> bool:
    return bool(TERM_WORDS.search(text) or re.search(NOTICE_NUMBER, text, re.I))


def _plain(line: Line, has_colons: bool) -> str:
    """LaTeX goes, and a label that has a cell or a line to itself gets its colon."""
    text = _LATEX.sub(" ", _LATEX_TIMES.sub(" x ", line.text))
    first, tab, rest = text.partition("\t")
    label = _BARE_LABEL.fullmatch(first.strip())
    is_field = label and label.lastgroup in (*HEADER_LABELS, *_HEADINGS)
    stands_apart = "\t" not in rest.strip() if tab else not has_colons
    return f"{first}:{tab}{rest}" if is_field and stands_apart else text


def split_attachment(words: Words, first_table: int | None) -> tuple[Words, Words]:
    """The attachment begins at its heading, or failing that at its first table."""
    end = len(words.text) if first_table is None else first_table
    headings = list(_ATTACHMENT.finditer(words.text, max(end - _HEADING_REACH, 0), end))
    start = headings[-1].start() if headings else end
    return words.part(0, start), words.part(start)


def fields_of(body: Words) -> Iterator[Field]:
    labels = list(_labels(body.text))
    yield Field("", Words(()), body.part(0, labels[0].start() if labels else None))
    for label, following in pairwise([*labels, None]):
        if label:
            value = body.part(label.end(), following.start() if following else None)
            yield Field(label.lastgroup or "", body.part(*label.span()), value)


def _labels(text: str) -> Iterator[re.Match[str]]:
    """A second ISIN or list of contracts, or one among the clauses, is part of a sentence."""
    seen: set[str | None] = set()
    for label in filter(_stands_alone, _LABEL.finditer(text)):
        name = label.lastgroup
        if name not in ("isin", "contracts") or not seen & {name, "adjustments", "clause"}:
            yield label
        seen.add(name)


def _stands_alone(label: re.Match[str]) -> bool:
    """`the following adjustments:` is part of a sentence."""
    return not _RUNS_INTO_LABEL.search(label.string[max(label.start() - 12, 0) : label.start()])


def sentences_of(words: Words) -> Iterator[Words]:
    ends = re.finditer(
        r"(?<!\b[a-z]\.[a-z])(?<!\bno)(?<!\binc)(?<!\bltd)\.(?= |$)", words.text, re.I
    )
    for start, end in pairwise([0, *(stop.end() for stop in ends), len(words.text)]):
        sentence = words.part(start, end)
        if re.search(r"\w", sentence.text):
            yield sentence
