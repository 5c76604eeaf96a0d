"""The audit trail, which is also the index by which an aggregate's events are found."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date, datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, bindparam, exists, or_, select

from projections import tables
from projections.holdings import members_with
from projections.rows import HistoryEntry
from projections.view import Filter, View, chunks

_entry = tables.history.c
_IDS_A_QUERY = 10_000


def history(
    view: View, chosen: Filter, action: str | None = None, after: int = 0
) -> Iterator[HistoryEntry]:
    """A symbol's history is that of every symbol tied to it, and of the actions that name one."""
    conditions: list[ColumnElement[bool]] = [
        _entry.sequence.between(after + 1, view.sequence),
        or_(_entry.date <= view.last_day, _entry.date.is_(None)),
    ]
    if chosen.member is not None:
        conditions.append(_entry.member == chosen.member)
    elif chosen.account is not None:
        conditions.append(_entry.member.in_(members_with(view, chosen.account)))
    if action is not None:
        conditions.append(_entry.action.in_(view.notices.group(action)))
    if chosen.symbol is not None:
        symbols = view.symbols.group(chosen.symbol)
        named = [view.notices.group(number) for _, number in view.linked("contract", symbols)]
        of_action = _entry.action.in_(frozenset[str]().union(*named)) & (_entry.symbol == "")
        conditions.append(or_(_entry.symbol.in_(symbols), of_action))
    columns = (_entry[name] for name in HistoryEntry._fields)
    query = select(*columns).where(*conditions).order_by(_entry.sequence)
    for sequence, recorded_at, day, user, event, number, detail in view.stream(query):
        action_id = number and view.notices.first(number)
        when = datetime.fromisoformat(recorded_at)
        yield HistoryEntry(sequence, when, day, user, event, action_id, detail)


def last_sequence(connection: Connection, until: datetime | None = None) -> int:
    query = select(_entry.sequence).order_by(_entry.sequence.desc()).limit(1)
    if until is not None:
        query = query.where(_entry.recorded_at <= until.isoformat(timespec="microseconds"))
    return connection.scalar(query) or 0


def end_of_whole_command(connection: Connection, sequence: int) -> int:
    """The sequence itself, or if it is inside a command, the last one before that command."""
    begun = connection.scalar(select(_entry.command).where(_entry.sequence == sequence + 1))
    return sequence if begun is None else begun - 1


def recorded_at(connection: Connection, sequence: int) -> datetime | None:
    when = connection.scalar(select(_entry.recorded_at).where(_entry.sequence == sequence))
    return datetime.fromisoformat(when) if when else None


def _index(*conditions: ColumnElement[bool]) -> Select[Any]:
    known = _entry.sequence <= bindparam("known")
    return select(_entry.member, _entry.sequence).where(known, *conditions)


# Built once: a load runs them for every instrument that it touches.
_OF_SYMBOLS = _entry.symbol.in_(bindparam("symbols", expanding=True))
_OF_MEMBERS = _entry.member.in_(bindparam("members", expanding=True))
_OF_KINDS = _entry.kind.in_(bindparam("kinds", expanding=True))
_SINCE = _entry.last_date >= bindparam("since")
_BY_DATE = _index(_OF_SYMBOLS, _OF_MEMBERS, _SINCE)
_BY_KIND = _index(_OF_KINDS, _OF_SYMBOLS, _OF_MEMBERS)
_BY_KIND_AND_DATE = _index(_OF_KINDS, _OF_SYMBOLS, _OF_MEMBERS, _SINCE)


def stream_sequences(
    view: View,
    symbols: Collection[str],
    members: Collection[str],
    *,
    since: date | None = None,
    kinds: Collection[str] | None = None,
) -> dict[str, list[int]]:
    """By member: the events that have rows from a date on, or are of some kinds, or both."""
    query = _BY_DATE if kinds is None else _BY_KIND if since is None else _BY_KIND_AND_DATE
    values = {"known": view.sequence, "symbols": list(symbols), "since": since or date.min}
    found: dict[str, list[int]] = {}
    for chunk in chunks(members, _IDS_A_QUERY):
        bound = values | {"members": chunk, "kinds": list(kinds or ())}
        for member, sequence in view.connection.execute(query, bound):
            found.setdefault(member, []).append(sequence)
    return found


def members_of(view: View, symbols: Collection[str]) -> set[str]:
    query = select(_entry.member).distinct().where(_entry.symbol.in_(symbols), _entry.member != "")
    return set(view.connection.scalars(query))


def has_suspended(view: View, symbols: Collection[str], since: date) -> bool:
    found = exists().where(
        _entry.kind == "RowsSuspended", _entry.symbol.in_(symbols), _entry.last_date >= since
    )
    return bool(view.connection.scalar(select(found)))


def sequences_of(
    view: View, kinds: Collection[str], actions: Collection[str] | None = None
) -> list[int]:
    query = select(_entry.sequence).where(_entry.kind.in_(kinds), _entry.sequence <= view.sequence)
    if actions is not None:
        query = query.where(_entry.action.in_(actions))
    return list(view.connection.scalars(query))


def latest_by_action(view: View, kinds: Collection[str]) -> dict[str, str]:
    """The last event of these kinds in each action, by the action's id."""
    query = select(_entry.action, _entry.kind).where(_entry.kind.in_(kinds))
    known = query.where(_entry.sequence <= view.sequence)
    rows = view.connection.execute(known.order_by(_entry.sequence))
    return {view.notices.first(action): kind for action, kind in rows}


def trade_sequences(view: View, trade_ids: Iterable[str]) -> dict[int, str]:
    """The events that mention any of these trades, each with its kind."""
    known, found = tables.trade_ids.c, set[int]()
    ids = sorted(trade_ids)
    for chunk in chunks(ids, _IDS_A_QUERY):
        in_range = known.trade_id.between(chunk[0], chunk[-1])
        if view.connection.scalar(select(exists().where(in_range))):
            query = select(known.sequence).distinct().where(known.trade_id.in_(chunk))
            found.update(view.connection.scalars(query))
    return {
        sequence: kind
        for chunk in chunks(found, _IDS_A_QUERY)
        for sequence, kind in view.connection.execute(
            select(_entry.sequence, _entry.kind).where(_entry.sequence.in_(chunk))
        )
    }
