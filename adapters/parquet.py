"""Rows as Parquet files, and a folder of them that appears whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

from domain.errors import InputError, Problem

Kind = Literal["text", "integer", "decimal", "date", "time"]
"""Decimals and dates are given as text, and so never pass through a float."""
Batch = Sequence[Sequence[Any]]
"""The rows that are held in memory at once. Each batch becomes a row group."""

_DECIMAL_DIGITS = 38
"""The most that Spark, Trino and DuckDB read as a decimal."""


class Parquet:
    def __init__(self) -> None:
        try:
            import pyarrow
            import pyarrow.parquet
        except ImportError:
            raise InputError('export needs the parquet extra: pip install ".[parquet]"') from None
        self._arrow = pyarrow

    def write(
        self, path: Path, columns: Mapping[str, Kind], batches: Iterable[Batch], places: int = 0
    ) -> int:
        """Gives the number of rows. A decimal with more than `places` is an error, not rounded."""
        arrow, count = self._arrow, 0
        types = {
            "text": arrow.string(),
            "integer": arrow.int64(),
            "decimal": arrow.decimal128(_DECIMAL_DIGITS, places),
            "date": arrow.date32(),
            "time": arrow.timestamp("us", tz="UTC"),
        }
        schema = arrow.schema([(name, types[kind]) for name, kind in columns.items()])
        given = [
            types["text" if kind in ("decimal", "date") else kind] for kind in columns.values()
        ]
        with path.open("xb") as file:
            with arrow.parquet.ParquetWriter(file, schema, compression="zstd") as writer:
                for rows in filter(None, batches):
                    arrays = list(map(arrow.array, zip(*rows, strict=True), given))
                    writer.write_table(arrow.table(arrays, schema.names).cast(schema))
                    count += len(rows)
            file.flush()
            os.fsync(file.fileno())
        return count


@contextmanager
def filling(folder: Path) -> Iterator[Path]:
    """A draft whose files go to a new or empty folder, unless the block raises."""
    try:
        exists = folder.exists()
        if exists and (not folder.is_dir() or any(folder.glob("[!.]*"))):
            raise InputError(Problem("it is in use: name a new or empty folder", str(folder)))
        # A folder that exists may be a mount point or the working directory, so it is kept.
        draft = (folder if exists else folder.parent) / f".exdate-{os.urandom(6).hex()}.part"
        draft.mkdir()
        try:
            yield draft
            if exists:
                for file in sorted(draft.iterdir()):
                    file.rename(folder / file.name)
            else:
                draft.rename(folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    except OSError as error:
        is_missing = isinstance(error, FileNotFoundError)
        cause = "its parent folder does not exist" if is_missing else error.strerror or error
        raise InputError(Problem(f"it cannot be written: {cause}", str(folder))) from None
