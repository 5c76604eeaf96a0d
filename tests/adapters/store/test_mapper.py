"""Each event is filled in from its own annotations, so that a new one is covered as it is added."""

from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import count
from types import NoneType, UnionType
from typing import Literal, Union, get_args, get_origin, get_type_hints

import attrs
import pytest

from adapters.store import chain, mapper
from adapters.store.head import GENESIS
from domain.actions.steps import AnyStep, Step
from domain.events import Batch, Event, Recorded
from domain.reconciliation.break_table import BreakRow, BreakTable

NOW = datetime(2025, 11, 17, 7, 30, 0, 123456, tzinfo=UTC)
PLAIN = {
    str: lambda n: f"Ø×{n}",
    int: lambda n: 2**62 + n,
    bool: lambda n: True,
    bytes: lambda n: bytes(range(256)),
    Decimal: lambda n: Decimal(f"{n}.12345678901234567890"),
    date: lambda n: date.fromordinal(739_000 + n),
    datetime: lambda n: NOW,
}


def sample(kind, numbers, *, sparse):
    """A value of the type. A sparse one is None wherever it may be."""
    origin, parts = get_origin(kind), get_args(kind)
    if kind in PLAIN:
        return PLAIN[kind](next(numbers))
    if kind is BreakTable:
        return BreakTable.of([sample(BreakRow, numbers, sparse=sparse)])
    if origin is Literal:
        return parts[-1]
    if origin in (Union, UnionType):
        return None if sparse and NoneType in parts else sample(parts[0], numbers, sparse=sparse)
    if origin in (tuple, frozenset, list):
        parts = get_args(AnyStep) if parts == (Step, ...) else parts
        return origin(sample(part, numbers, sparse=sparse) for part in parts if part is not ...)
    if origin is dict:
        return dict([[sample(part, numbers, sparse=sparse) for part in parts]])
    hints = get_type_hints(kind)
    if issubclass(kind, Batch):
        (row,) = get_args(kind.__orig_bases__[0])
        hints["rows"] = tuple[row, ...]
    names = [one.name for one in attrs.fields(kind) if one.init] if attrs.has(kind) else hints
    return kind(**{name: sample(hints[name], numbers, sparse=sparse) for name in names})


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("topic", [one for one in mapper.TOPICS if one != "BreaksFound.1"])
def test_an_event_comes_back_with_every_value_type_and_decimal(topic, sparse):
    recorded = Recorded(7, 5, NOW, "analyst", sample(mapper.TOPICS[topic], count(1), sparse=sparse))
    stored = chain.seal(recorded, GENESIS)
    assert stored.topic == topic
    assert repr(chain.unseal(stored, GENESIS).event) == repr(recorded.event)
    assert chain.unseal(stored) == recorded


def test_breaks_that_were_stored_in_rows_are_read_as_columns():
    stored = b"""{"run": 4, "date": "2024-03-18", "member": "M1",
        "diagnoses": [["OCC", 9, ["XYZ", "call", "2024-06-21", "25.00", 0, ""],
            ["XYZ", "call", "2024-06-21", "50", 0, ""], "ccp_not_adjusted", "OCC-1", "why"]],
        "rows": [["A", 0, 2, 0, 1, 0, "", null], ["B", 0, 0, 6, 0, 3, "B2-1", "2024-03-15"]]}"""
    series = "OCC", 9, "XYZ", "call", "2024-06-21", "25.00", 0, "XYZ 2024-06-21 50 call"
    diagnosis = *series, "ccp_not_adjusted", "OCC-1", "why"
    assert list(mapper.decode("BreaksFound.1", stored).breaks(5).rows()) == [
        ("A", *diagnosis, 2, 0, 1, 0, "B5-1", "2024-03-18"),
        ("B", *diagnosis, 0, 6, 0, 3, "B2-1", "2024-03-15"),
    ]


def test_every_event_that_can_be_recorded_has_a_name_in_the_ledger():
    def leaves(kind):
        below = [leaf for one in kind.__subclasses__() for leaf in leaves(one)]
        return below or [kind.__name__]

    # attrs leaves behind a first, childless copy of each class that it gives slots.
    bases = {base.__name__ for kind in mapper.TOPICS.values() for base in kind.__mro__}
    assert {name for name in leaves(Event) if name[0] != "_"} <= bases
