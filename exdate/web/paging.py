"""A page of an answer, and the cursor of the next.

A cursor holds the date and the sequence of the first page, so that later writes move no row.
"""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Callable, Iterable
from datetime import date
from itertools import islice
from typing import Annotated, Any, NamedTuple

import msgspec

from domain.errors import InputError
from exdate.usecases.session import Session
from exdate.web.asking import Cut, Paged
from projections.view import View

_Count = Annotated[int, msgspec.Meta(ge=0, lt=2**40)]
_Name = Annotated[str, msgspec.Meta(pattern=r"\A[^\x00]*\Z")]


class Start(NamedTuple):
    """Where a listing can begin without reading what comes before."""

    holder: tuple[_Name, _Name] | None = None
    after: _Count = 0


class Listing(NamedTuple):
    row: Any
    """The named tuple whose fields are the columns."""
    rows: Callable[[View, Start], Iterable[Any]]
    start_of: Callable[[Any], Start] = lambda row: Start()
    """The latest start from which a row is reached."""


class Page(NamedTuple):
    rows: list[Any]
    cursor: str | None
    as_of: date
    sequence: int


class _Cursor(NamedTuple):
    listing: str
    as_of: date
    last_day: date
    sequence: _Count
    start: Start
    skip: _Count


def page_of(session: Session, listing: Listing, asked: Paged, size: int) -> Page:
    size = asked.limit or size
    at = _decoded(asked.cursor, listing) if asked.cursor else None
    start, skip = (at.start, at.skip) if at else (Start(), 0)
    with session.reading(*((at.as_of, at.sequence) if at else cut_of(asked))) as view:
        view.last_day = at.last_day if at else view.last_day
        rows = list(islice(listing.rows(view, start), skip, skip + size + 1))
    if len(rows) <= size:
        return Page(rows, None, view.as_of, view.sequence)
    following = listing.start_of(rows.pop())
    passed = sum(listing.start_of(row) == following for row in rows)
    passed += skip if following == start else 0
    cut = view.as_of, view.last_day, view.sequence
    cursor = _Cursor(listing.row.__name__, *cut, following, passed)
    return Page(rows, _encoded(cursor), view.as_of, view.sequence)


def cut_of(asked: Paged) -> tuple[str | None, str | None]:
    return (asked.as_of, asked.known_at) if isinstance(asked, Cut) else (None, None)


def _encoded(cursor: _Cursor) -> str:
    return urlsafe_b64encode(msgspec.json.encode(cursor)).decode().rstrip("=")


def _decoded(text: str, listing: Listing) -> _Cursor:
    try:
        cursor = msgspec.json.decode(urlsafe_b64decode(f"{text}=="), type=_Cursor)
    except (ValueError, msgspec.DecodeError):
        cursor = None
    if cursor is None or cursor.listing != listing.row.__name__:
        raise InputError("cursor: it is not one that this listing gave. Begin again without it")
    return cursor
