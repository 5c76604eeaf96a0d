"""Reading a file of contracts, positions, trades, orders, prices or dividends."""

from itertools import chain
from pathlib import Path

from attrs import frozen

from adapters.files.delimited import open_delimited
from adapters.files.header import HeaderFinder
from adapters.files.mapping import read_mapping
from adapters.files.options import ReadOptions
from adapters.files.records import RecordReader
from adapters.files.source import Progress, Source
from adapters.files.table import Remarks
from adapters.files.workbook import is_workbook, open_workbook
from domain.facts import Fact, FileKind


@frozen
class FactFile:
    name: str
    sha256: str
    rows: list[Fact]
    warnings: list[str]


def read_facts(
    kind: FileKind,
    path: Path,
    options: ReadOptions,
    *,
    name: str | None = None,
    progress: Progress | None = None,
) -> FactFile:
    """Every row of the file, or an InputError with every problem in it."""
    source = Source(path, name)
    remarks = Remarks(source.name)
    finder = HeaderFinder(kind, read_mapping(options.mapping))
    if is_workbook(source):
        table = open_workbook(source, options.sheet, finder, remarks)
    else:
        encoding = source.encoding(options.encoding, remarks.warn)
        table = open_delimited(source, encoding, finder, remarks)
    reader = RecordReader(kind, table, finder.mapping, options, remarks)
    rows = list(chain.from_iterable(reader.batches(progress)))
    return FactFile(source.name, source.sha256(), rows, remarks.warnings)
