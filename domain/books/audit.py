"""Which of a restatement's events mend a figure, and which only reword one."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from datetime import date

from attrs import evolve
from msgspec.structs import replace

from domain.books.outcomes import (
    Cash,
    Contradiction,
    Movement,
    SeriesChange,
    ShareChange,
    Suspended,
)
from domain.events import AnyBatch, Homes


def substantial(
    events: Iterable[AnyBatch], homes: Homes, dividend_futures: Mapping[str, date]
) -> list[AnyBatch]:
    """The rows that change what the books say, apart from wording.

    `dividend_futures` gives the last day on which one was listed, by underlying. Only one that was
    listed after an action needs the share to remember that action.
    """
    events = list(events)
    balance = Counter[Hashable]()
    for event in events:
        for row in event.rows:
            balance[_gist(event, row, dividend_futures)] += -1 if event.reverses else 1
    del balance[None]
    kept = (
        evolve(
            one, rows=tuple(row for row in one.rows if balance[_gist(one, row, dividend_futures)])
        )
        for one in events
    )
    return [filed for event in kept for filed in event.filed(homes)]


def _gist(event: AnyBatch, row: object, dividend_futures: Mapping[str, date]) -> Hashable:
    match row:
        case SeriesChange():
            before, after = (one and replace(one, assumed=False) for one in (row.before, row.after))
            row = None if before == after else (row.date, row.series, before, after)
        case ShareChange():
            listed = (
                dividend_futures.get(name, date.min) for name in (row.underlying, row.becomes)
            )
            row = row if max(listed) >= row.date else None
        case Movement() | Cash():
            row = row[:7]
        case Suspended():
            row = row._replace(reason="", detail="")
        case Contradiction():
            row = (row.account, row.finding.code) if row.finding.blocks else None
    return row and (type(event), event.member, event.action, row)
