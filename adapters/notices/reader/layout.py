"""What a venue's notices look like, and the matching of that against one notice."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from attrs import frozen

from adapters.notices.lines import Line, Prose
from adapters.notices.reader.remainder import check_remainder
from adapters.notices.reader.rows import Label, Phrase, Wording
from adapters.notices.reader.sheet import Hit, Sheet
from adapters.notices.reader.text import CLAIMED, Text
from domain.actions.terms import Reading

_BEFORE_VALUE = re.compile(rf"(?>(?:[\s{CLAIMED}:,;+]|[.-](?!\d))*)")
_COLON = re.compile(r"(?:\(s\))? ?:", re.IGNORECASE)


@frozen
class Layout(Wording):
    labels: Sequence[Label] = ()
    phrases: Sequence[Phrase] = ()
    """Matched after the labels and their values. An earlier phrase goes before a later one."""
    heading: str = ""
    """Where the notice begins. What lies before it is a menu or a forwarding note."""
    furniture: str = ""
    """A plain regular expression for page headers and footers, which can fall anywhere."""
    mend: Callable[[str], str] = str
    """Repairs a line, where conversions of this venue's notices damage it in a known way."""
    sheet: type[Sheet] = Sheet
    then: Sequence[Callable[[Any], None]] = ()
    """What is done with the sheet at the end, in turn."""

    def recognises(self, lines: Sequence[Line]) -> bool:
        return bool(re.search(self.marks, Prose(lines).text, re.IGNORECASE))

    def read(self, lines: Sequence[Line]) -> Reading:
        mended = [line._replace(text=self.mend(line.text)) for line in lines]
        sheet = self.sheet(self, Text(mended, self.furniture))
        sheet.state("venue", self.venue, None)
        heading = sheet.first(self.heading) if self.heading else None
        start = heading.start if heading else 0
        sheet.text.start_sentence(start)
        sheet.start = start
        sheet.begin()
        hits = [*self._labelled(sheet, start), *self._phrased(sheet, start)]
        sheet.hits = sorted(hits, key=lambda hit: hit.start)
        _end_sentences(sheet)
        for hit in sheet.hits:
            _handle(sheet, hit)
        sheet.finish()
        for step in self.then:
            step(sheet)
        sheet.text.claim(sorted(sheet.accounted))
        check_remainder(sheet)
        return sheet.reading()

    def _labelled(self, sheet: Sheet, start: int) -> Iterator[Hit]:
        """A conversion may put several labels before their values, which are then read in turn."""
        text, labels = sheet.text, self._labels(sheet, start)
        text.claim([(hit.start, hit.end) for hit in labels])
        text.claim([(hit.start - 1, hit.start) for hit in labels if hit.start], "\n")
        position = 0
        for hit in labels:
            text.start_sentence(hit.start)
            yield hit
            assert isinstance(hit.row, Label)
            values = list(self._values(sheet, hit.row, position := max(position, hit.end)))
            text.claim([span for value in values for span in _claimed(value)])
            if hit.row.term and not values:
                _no_value(sheet, hit, hit.row.term, _value_start(text, position))
            position = values[-1].end if values else position
            yield from values

    def _labels(self, sheet: Sheet, start: int) -> list[Hit]:
        """Of two that overlap, the one that starts first is meant, and then the longer."""
        text = sheet.text.unclaimed
        found = [
            (match.start(), (_COLON.match(text, match.end()) or match).end(), row, match)
            for row in self.labels
            for match in self.pattern(row.template).finditer(text, start)
        ]
        starts = {each[0] for each in found}
        labels: list[Hit] = []
        for begin, end, row, match in sorted(found, key=lambda each: (each[0], -each[1])):
            if labels and begin < labels[-1].end:
                continue
            is_bare = text[end - 1] != ":"
            rows = row.values[: 1 if row.term and text[end + 1 : end + 2].isalpha() else None]
            leads_on = (row.term and end + 1 in starts) or self._value(sheet, rows, end + 1)
            if not is_bare or (leads_on and not (row.term and text[begin].islower())):
                labels.append(Hit(row, begin, end, sheet.hit(row, match).groups, (), sheet))
        return labels

    def _value(self, sheet: Sheet, rows: Sequence[Phrase], start: int) -> Hit | None:
        """The first form that fits without passing over words, or else the first that fits."""
        text = sheet.text.unclaimed
        matches = ((row, self.pattern(row.template).match(text, start)) for row in rows)
        hits = [sheet.hit(row, match) for row, match in matches if match and match[0]]
        return min(hits, key=lambda hit: sum(end - at for at, end in hit.gaps), default=None)

    def _values(self, sheet: Sheet, label: Label, position: int) -> Iterator[Hit]:
        """A label that may do without a value does not look for one beyond the next label."""
        text, may_skip = sheet.text, bool(label.term)
        while True:
            start = _value_start(text, position)
            if not may_skip and CLAIMED in text.unclaimed[position:start]:
                return
            if not (found := self._value(sheet, label.values, start)):
                return
            yield found
            position, may_skip = found.end, False
            if not label.repeats or (isinstance(found.row, Phrase) and found.row.is_last):
                return

    def _phrased(self, sheet: Sheet, start: int) -> Iterator[Hit]:
        for row in self.phrases:
            matches = self.pattern(row.template).finditer(sheet.text.unclaimed, start)
            hits = [sheet.hit(row, match) for match in matches if match[0]]
            sheet.text.claim([span for hit in hits for span in _claimed(hit)])
            yield from hits


def _value_start(text: Text, position: int) -> int:
    skipped = _BEFORE_VALUE.match(text.unclaimed, position)
    return skipped.end() if skipped else position


def _claimed(hit: Hit) -> list[tuple[int, int]]:
    edges = [hit.start, *(edge for gap in sorted(hit.gaps) for edge in gap), hit.end]
    return list(zip(edges[::2], edges[1::2], strict=True))


def _no_value(sheet: Sheet, label: Hit, term: str, start: int) -> None:
    text = sheet.text
    is_there = start < len(text.source) and CLAIMED not in text.unclaimed[label.end : start]
    found = f'is not understood in "{text.quote(start)}"' if is_there else "is missing"
    message = f"the value of {label.text.rstrip(': ')} {found}: --set {term}=VALUE"
    sheet.block("unreadable_term", text.line(start) if is_there else label.line(), message, term)


def _end_sentences(sheet: Sheet) -> None:
    """A value has no full stop, so a new line with a capital ends it."""
    text = sheet.text
    for hit in sheet.hits:
        after = hit.end + 1
        if re.match(r"[A-Z][a-z]", text.unclaimed[after : after + 2]) and (
            text.line(after) != text.line(hit.end - 1)
        ):
            text.start_sentence(after)


def _handle(sheet: Sheet, hit: Hit) -> None:
    for name in hit.groups:
        if name in sheet.keys:
            sheet.state_token(name, hit, name)
    for key, value in hit.row.says.items() if isinstance(hit.row, Phrase) else ():
        sheet.state(key, value, hit.line())
    try:
        if hit.row.then:
            hit.row.then(sheet, hit)
    except ValueError as error:
        sheet.doubt(hit.start, str(error))
