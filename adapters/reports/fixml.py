"""FIXML position reports (PosRpt), streamed."""

import re
from collections.abc import Iterator
from xml.parsers import expat

from attrs import define

from adapters import limits
from adapters.files.source import Progress, Source
from adapters.files.table import Remarks
from adapters.reports.messages import Attributes, Message, Requests, check_count

_DECLARATION = re.compile(r"<\?xml\s[^>]*\?>")
_CODE_PAGE = re.compile(rb"""\s*<\?xml\s[^>]*encoding=["'](?!utf|(?:us-)?ascii)([\w-]+)""", re.I)
_TRUNCATED = "the XML stops before its end: the report is truncated"


def declared_code_page(head: bytes) -> str | None:
    """A declaration of Unicode or ASCII often outlives a saving in another encoding."""
    declared = _CODE_PAGE.match(head)
    return declared[1].decode() if declared else None


def fixml_messages(
    source: Source, encoding: str, remarks: Remarks, progress: Progress | None
) -> Iterator[Message]:
    """The file is parsed inside an element of our own.

    So it may hold one document after another, and it can never define an entity.
    """
    reader = _Reader(source, remarks)
    reader.feed("<file>")
    rest = ""
    for block in source.text(encoding, progress):
        whole, end, rest = (rest + block).rpartition(">")
        reader.feed(_DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), whole + end))
        yield from reader.take()
        reader.check_backlog(len(rest))
    reader.finish(rest)
    yield from reader.take()


@define
class _Batch:
    line: int
    depth: int
    stated: str | None
    found: int = 0


class _Reader:
    def __init__(self, source: Source, remarks: Remarks) -> None:
        self._source = source
        self._remarks = remarks
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._fed = 0
        self._path: list[str] = []
        self._batches: list[_Batch] = []
        self._message: Message | None = None
        self._message_depth = 0
        self._done: list[Message] = []
        self._requests = Requests()
        self._is_report = False

    def feed(self, text: str, *, is_last: bool = False) -> None:
        content = text.encode()
        self._fed += len(content)
        try:
            self._parser.Parse(content, is_last)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or truncated: {expat.ErrorString(error.code)}"
            if "<!DOCTYPE" in text or "<!ENTITY" in text:
                cause = "the XML has a DOCTYPE, and entities are never expanded: remove it"
            raise self._source.refusal(cause, error.lineno) from None

    def take(self) -> list[Message]:
        done, self._done = self._done, []
        return done

    def check_backlog(self, unfed: int) -> None:
        if unfed + self._fed - self._parser.CurrentByteIndex > limits.LINE_CHARACTERS:
            cause = f"a tag is longer than the limit of {limits.LINE_CHARACTERS:,} characters"
            raise self._source.refusal(cause, self._parser.CurrentLineNumber)

    def finish(self, rest: str) -> None:
        if len(self._path) > 1 or "<" in rest:
            raise self._source.refusal(_TRUNCATED, self._parser.CurrentLineNumber)
        self.feed("</file>", is_last=True)
        if not self._is_report:
            raise self._source.refusal("the XML holds no FIXML position report (PosRpt)")
        self._requests.check(self._remarks)

    def _start(self, tag: str, attributes: Attributes) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        depth = len(self._path)
        self._path.append(tag)
        if depth > limits.XML_DEPTH:
            cause = f"the XML is nested deeper than the limit of {limits.XML_DEPTH}"
            raise self._source.refusal(cause, self._parser.CurrentLineNumber)
        if (message := self._message) is None or tag == "PosRpt":
            self._start_outer(tag, attributes, depth)
        elif depth == self._message_depth + 1:
            if tag == "Pty":
                message.parties.append((attributes, []))
            elif tag == "Qty":
                message.quantities.append(attributes)
            elif tag == "Instrmt":
                message.instrument = attributes
        elif tag == "Sub" and depth == self._message_depth + 2 and self._path[-2] == "Pty":
            message.parties[-1][1].append(attributes)

    def _start_outer(self, tag: str, attributes: Attributes, depth: int) -> None:
        line = self._parser.CurrentLineNumber
        if self._message:
            raise self._source.refusal("a position report starts inside another", line)
        if self._batches and depth == self._batches[-1].depth + 1:
            # Other messages count towards the total; headers and unknown elements do not.
            self._batches[-1].found += tag.endswith(("Rpt", "Ack"))
        if tag == "Batch":
            self._batches.append(_Batch(line, depth, attributes.get("TotMsg")))
            self._is_report |= attributes.get("TotMsg") == "0"
        elif tag == "PosRpt":
            self._message, self._message_depth = Message(line, attributes), depth
            self._is_report = True
            self._requests.found += 1
            self._requests.announce(attributes.get("ReqID", ""), attributes.get("TotRpts", ""))

    def _end(self, _: str) -> None:
        tag = self._path.pop()
        if tag == "PosRpt" and self._message:
            self._done.append(self._message)
            self._message = None
        elif tag == "Batch" and not self._message:
            batch = self._batches.pop()
            if batch.stated is not None:
                check_count(batch.stated, batch.found, batch.line, self._remarks)
