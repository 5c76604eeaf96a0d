"""Python before 3.11.5, which Debian 12 has, gives a possessive group the wrong match."""

import re
from pathlib import Path

import adapters

POSSESSIVE_GROUP = re.compile(r"(?<!\\)\)(?:[*+?]|\{+[\d,]+\}+)\+")


def test_groups_are_atomic_and_never_possessive():
    assert POSSESSIVE_GROUP.search(r"(?:,\d){0,5}+")
    files = Path(adapters.__file__).parent.rglob("*.py")
    assert [one.name for one in files if POSSESSIVE_GROUP.search(one.read_text("utf-8"))] == []
