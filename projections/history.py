"""The audit trail, which is also the index by which an aggregate's events are found."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Select, bindparam, exists, or_, select

from domain.events import Source, shelf_of
from projections import prepared, tables
from projections.holdings import members_with
from projections.rows.queries import HistoryEntry
from projections.view import Filter, View, chunks

_entry = tables.history.c
_IDS_A_QUERY = 10_000
_LAST = select(_entry.sequence).order_by(_entry.sequence.desc()).limit(1)
_LAST_UNTIL = _LAST.where(_entry.recorded_at <= bindparam("until"))
_RECORDED_AT = select(_entry.recorded_at).where(_entry.sequence == bindparam("sequence"))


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
        listed = "," + _entry.symbol + ","
        has_one = or_(*(listed.contains(f",{one},", autoescape=True) for one in symbols))
        conditions.append(or_(_entry.shelf.in_(view.shelves(chosen.symbol)) & has_one, of_action))
    columns = (_entry[name] for name in HistoryEntry._fields)
    query = select(*columns).where(*conditions).order_by(_entry.sequence)
    for sequence, recorded_at, day, user, event, number, detail in view.stream(query):
        action_id = number and view.notices.first(number)
        when = datetime.fromisoformat(recorded_at)
        yield HistoryEntry(sequence, when, day, user, event, action_id, detail)


def last_sequence(connection: Connection, until: datetime | None = None) -> int:
    if until is None:
        return prepared.scalar(connection, _LAST) or 0
    moment = until.isoformat(timespec="microseconds")
    return prepared.scalar(connection, _LAST_UNTIL, until=moment) or 0


def end_of_whole_command(connection: Connection, sequence: int) -> int:
    """The sequence itself, or if it is inside a command, the last one before that command."""
    begun = connection.scalar(select(_entry.command).where(_entry.sequence == sequence + 1))
    return sequence if begun is None else begun - 1


def recorded_at(connection: Connection, sequence: int) -> datetime | None:
    when = prepared.scalar(connection, _RECORDED_AT, sequence=sequence)
    return datetime.fromisoformat(when) if when else None


def _known(*conditions: ColumnElement[bool]) -> Select[Any]:
    found = _entry.sequence, _entry.symbol, _entry.member, _entry.stream
    return select(*found).where(_entry.sequence <= bindparam("known"), *conditions)


# Built once: a load runs them for every member and shelf.
_ON_SHELVES = _entry.shelf.in_(bindparam("shelves", expanding=True))
_SINCE = _entry.last_date >= bindparam("since")
_OF_MEMBER = _entry.member == bindparam("member")
_OF_KINDS = _entry.kind.in_(bindparam("kinds", expanding=True))
_POSTED = {
    (False, False): _known(_ON_SHELVES, _SINCE, _entry.member != ""),
    (False, True): _known(_ON_SHELVES, _SINCE, _entry.member != "", _OF_KINDS),
    (True, False): _known(_ON_SHELVES, _SINCE, _OF_MEMBER),
    (True, True): _known(_ON_SHELVES, _SINCE, _OF_MEMBER, _OF_KINDS),
}
_STREAMS = _known(
    _entry.stream.in_(bindparam("streams", expanding=True)), _entry.sequence > bindparam("after")
)
_KINDS = _known(_OF_KINDS)
_IN_ACTIONS = _known(_OF_KINDS, _entry.action.in_(bindparam("actions", expanding=True)))
_trade = tables.trade_ids.c
_ANY_TRADE = select(exists().where(_trade.trade_id.between(bindparam("first"), bindparam("last"))))
_TRADES = select(_trade.trade_id, _trade.sequence, _entry.kind).where(
    _trade.trade_id.in_(bindparam("ids", expanding=True)), _entry.sequence == _trade.sequence
)


def posted(
    view: View, symbols: Collection[str], member: str | None, kinds: Collection[str], since: date
) -> dict[int, str]:
    """The events with a row in these symbols from a day on, each with its member.

    The empty member has an instrument's own events, and None stands for all the others.
    """
    wanted = set(symbols)
    query, shelves = _POSTED[member is not None, bool(kinds)], list(set(map(shelf_of, wanted)))
    of_kinds = {"kinds": list(kinds)} if kinds else {}
    rows = view.rows(query, since=since.isoformat(), member=member, shelves=shelves, **of_kinds)
    return {at: holder for at, names, holder, _ in rows if not wanted.isdisjoint(names.split(","))}


def in_streams(view: View, after: Mapping[str, int]) -> dict[str, list[int]]:
    """For each aggregate, the events that change it after the sequence given."""
    found: dict[str, list[int]] = {stream: [] for stream in after}
    for chunk in chunks(after, _IDS_A_QUERY):
        least = min(map(after.__getitem__, chunk))
        for sequence, _, _, stream in view.rows(_STREAMS, streams=chunk, after=least):
            if sequence > after[stream]:
                found[stream].append(sequence)
    return found


class FileEvent(NamedTuple):
    sequence: int
    user: str
    kind: str
    symbol: str
    member: str
    date: date | None
    is_reversal: bool


def files(view: View) -> list[Source]:
    """All that rows have been booked from."""
    table = tables.files.c
    query = select(table.name, table.sha256).distinct().where(table.sequence <= view.sequence)
    return sorted(map(Source._make, view.connection.execute(query)))


def of_file(view: View, sha256: str, after: int) -> list[FileEvent]:
    """The events that hold a file's rows."""
    table = tables.files.c
    columns = (*(_entry[name] for name in FileEvent._fields[:-1]), _entry.kind != _entry.event)
    query = select(*columns).where(table.sha256 == sha256, table.sequence == _entry.sequence)
    found = view.connection.execute(query.where(table.sequence.between(after + 1, view.sequence)))
    return list(map(FileEvent._make, found))


def instrument_symbols(view: View, kinds: Collection[str]) -> list[str]:
    """Those that have an event of these kinds."""
    known = _entry.sequence <= view.sequence, _entry.kind.in_(kinds)
    query = select(_entry.symbol).distinct().where(*known)
    return sorted({one for names in view.connection.scalars(query) for one in names.split(",")})


def sequences_of(
    view: View, kinds: Collection[str], actions: Collection[str] | None = None
) -> list[int]:
    if actions is None:
        return [row[0] for row in view.rows(_KINDS, kinds=list(kinds))]
    return [row[0] for row in view.rows(_IN_ACTIONS, kinds=list(kinds), actions=list(actions))]


def latest_by_action(view: View, kinds: Collection[str]) -> dict[str, str]:
    """The last event of these kinds in each action, by the action's id."""
    query = select(_entry.action, _entry.kind).where(_entry.kind.in_(kinds))
    known = query.where(_entry.sequence <= view.sequence)
    rows = view.connection.execute(known.order_by(_entry.sequence))
    return {view.notices.first(action): kind for action, kind in rows}


def actions_after(view: View, kinds: Collection[str]) -> list[str]:
    """Those with such an event that is dated after the view's date."""
    later = _entry.kind.in_(kinds), _entry.last_date > view.as_of, _entry.sequence <= view.sequence
    return list(view.connection.scalars(select(_entry.action).distinct().where(*later)))


def trade_mentions(view: View, ids: Sequence[str]) -> list[tuple[str, int, str]]:
    """For sorted ids: each that the ledger knows, with an event that mentions it, and its kind."""
    if not prepared.scalar(view.connection, _ANY_TRADE, first=ids[0], last=ids[-1]):
        return []
    return view.rows(_TRADES, ids=list(ids))
