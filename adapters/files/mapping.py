"""The mapping file, which fits a firm's own names to Exdate's."""

import tomllib
from datetime import date, time
from pathlib import Path
from typing import Any

from attrs import Factory, frozen

from adapters import limits
from adapters.files.columns import COLUMNS, title_key
from adapters.files.decoding import decode
from adapters.files.source import Source
from adapters.files.table import Cell, Remarks

IGNORE = "ignore"
_SECTIONS = ("columns", "constants", "accounts", "members")
_NAMES = frozenset(column.name for columns in COLUMNS.values() for column in columns)


@frozen
class Mapping:
    columns: dict[str, str] = Factory(dict)
    """From the key of a title to a column's name, or to `IGNORE`."""
    constants: dict[str, Cell] = Factory(dict)
    accounts: dict[str, str] = Factory(dict)
    members: dict[str, str] = Factory(dict)


def read_mapping(path: Path | None) -> Mapping:
    if path is None:
        return Mapping()
    source = Source(path, limit=limits.MAPPING_BYTES)
    try:
        document = tomllib.loads(decode(b"".join(source.blocks()), source.name))
    except (ValueError, RecursionError) as error:
        raise source.refusal(f"the mapping file is not valid TOML: {error}") from None
    remarks = Remarks(source.name)
    for section, entries in document.items():
        if section not in _SECTIONS or not isinstance(entries, dict):
            remarks.problem(f"{section!r} is not one of the sections [{'], ['.join(_SECTIONS)}]")
    remarks.refuse_if_faulty()
    mapping = Mapping(
        _columns(_names(document, "columns", remarks), remarks),
        _constants(document.get("constants", {}), remarks),
        _names(document, "accounts", remarks),
        _names(document, "members", remarks),
    )
    remarks.refuse_if_faulty()
    return mapping


def _names(document: dict[str, Any], section: str, remarks: Remarks) -> dict[str, str]:
    names = {}
    for theirs, ours in document.get(section, {}).items():
        if isinstance(ours, str) and ours.strip() and ours.isprintable():
            names[theirs.strip()] = ours.strip()
        else:
            remarks.problem(f'[{section}] {theirs}: write both names in quotes, as "A.1" = "B"')
    return names


def _columns(entries: dict[str, str], remarks: Remarks) -> dict[str, str]:
    columns = {}
    for left, right in entries.items():
        if right in _NAMES or right == IGNORE:
            columns[title_key(left)] = right
        elif left in _NAMES:
            columns[title_key(right)] = left
        else:
            remarks.problem(f"[columns] {left}: {_no_column(right)}")
    return columns


def _constants(entries: dict[str, Any], remarks: Remarks) -> dict[str, Cell]:
    constants: dict[str, Cell] = {}
    for name, value in entries.items():
        if name not in _NAMES:
            remarks.problem(f"[constants]: {_no_column(name)}")
        elif isinstance(value, str | int | float | date | time) and "\x00" not in str(value):
            constants[name] = value if isinstance(value, float) else str(value)
        else:
            remarks.problem(f"[constants] {name}: give one text, number or date")
    return constants


def _no_column(name: str) -> str:
    return f"Exdate has no column {name!r}. Its columns are {', '.join(sorted(_NAMES))}"
