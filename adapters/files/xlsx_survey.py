"""A look through an xlsx file's XML, for what the workbook library would hide or die of.

The library holds a sheet as a full rectangle, gives errors and uncalculated formulas as empty
cells, and drops the format that shows the number 7 as 007.
"""

import posixpath
import re
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat
from zipfile import ZipFile

from adapters import limits
from adapters.files.source import Source

_FILLED = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_CELL = re.compile(rb"<(?:\w+:)?c(\s[^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ATTRIBUTE = re.compile(rb'(\w+)="([^"]*)"')
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_REFERENCE = re.compile(rb"([A-Z]{1,3})(\d{1,9})")


class XlsxSurvey:
    def __init__(self, archive: ZipFile, source: Source) -> None:
        self._archive = archive
        self._source = source
        limit = limits.unpacked_limit(source.size)
        if sum(member.file_size for member in archive.infolist()) > limit:
            raise source.refusal(
                f"it unpacks to more than the limit of {limit // limits.MIB:,} MiB"
            )
        if "xl/workbook.xml" not in archive.namelist():
            raise source.refusal("it is a zip file but no xlsx workbook: save it as xlsx or CSV")
        self._parts = self._sheet_parts()
        self._paddings = self._padded_styles()

    def shown_texts(self, sheet: str) -> dict[int, dict[int, str]]:
        """By row and column from zero: what cells show, where the library gives something else."""
        texts: dict[int, dict[int, str]] = {}
        height = width = 0
        for block in self._blocks(self._parts[sheet]):
            if filled := _FILLED.findall(block):
                letters, rows = zip(*filled, strict=True)
                height = max(height, *map(int, set(rows)))
                width = max(width, *(_column(each) + 1 for each in set(letters)))
            if height * width > limits.SHEET_CELLS:
                raise self._source.refusal(
                    f"the sheet {sheet!r} spans more than the limit of {limits.SHEET_CELLS:,}"
                    " cells: clear any stray cell far from the table, or save it as CSV"
                )
            if self._paddings or b't="e"' in block or _FORMULA.search(block):
                for row, column, text in self._shown(block):
                    texts.setdefault(row, {})[column] = text
        return texts

    def _shown(self, block: bytes) -> Iterator[tuple[int, int, str]]:
        for head, body in _CELL.findall(block):
            attributes = dict(_ATTRIBUTE.findall(head))
            kind, found = attributes.get(b"t", b"n"), _VALUE.search(body)
            value = found[1].decode(errors="replace") if found else ""
            padding = self._paddings.get(attributes.get(b"s", b"0"))
            if kind == b"e" or (kind == b"n" and not value and _FORMULA.search(body)):
                text = value or "#ERROR!"
            elif kind == b"n" and padding and value.isdigit():
                text = value.zfill(padding)
            else:
                continue
            if place := _REFERENCE.fullmatch(attributes.get(b"r", b"")):
                yield int(place[2]) - 1, _column(place[1]), text

    def _blocks(self, part: str) -> Iterator[bytes]:
        """Blocks that part no cell."""
        rest = b""
        with self._archive.open(part) as stream:
            while block := stream.read(limits.MIB):
                whole, end, rest = (rest + block).rpartition(b"row>")
                if len(rest) > limits.SHEET_ROW_BYTES:
                    limit = limits.SHEET_ROW_BYTES // limits.MIB
                    raise self._source.refusal(f"a row is larger than the limit of {limit} MiB")
                yield whole + end
        yield rest

    def _sheet_parts(self) -> dict[str, str]:
        targets = {
            attributes["Id"]: posixpath.join("/xl", attributes["Target"]).lstrip("/")
            for tag, attributes in self._elements("xl/_rels/workbook.xml.rels")
            if tag == "Relationship"
        }
        return {
            attributes["name"]: targets[value]
            for tag, attributes in self._elements("xl/workbook.xml")
            for key, value in attributes.items()
            if tag == "sheet" and key.endswith(":id")
        }

    def _padded_styles(self) -> dict[bytes, int]:
        """The styles whose format is a run of zeros, with the length of the run."""
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        widths: dict[str, int] = {}
        formats: list[str] = []
        for tag, attributes in self._elements("xl/styles.xml"):
            if tag == "numFmt" and re.fullmatch("0{2,40}", attributes.get("formatCode", "")):
                widths[attributes["numFmtId"]] = len(attributes["formatCode"])
            elif tag == "cellXfs":
                formats.clear()
            elif tag == "xf":
                formats.append(attributes.get("numFmtId", ""))
        return {b"%d" % style: widths[each] for style, each in enumerate(formats) if each in widths}

    def _elements(self, part: str) -> list[tuple[str, dict[str, str]]]:
        def refuse_doctype(*_: Any) -> None:
            raise self._source.refusal("its XML has a DOCTYPE, and entities are never expanded")

        elements: list[tuple[str, dict[str, str]]] = []
        parser = expat.ParserCreate()
        parser.StartDoctypeDeclHandler = refuse_doctype
        parser.StartElementHandler = lambda tag, at: elements.append((tag.split(":")[-1], at))
        with self._archive.open(part) as stream:
            parser.ParseFile(stream)
        return elements


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
