"""What FIX and FIXML position reports have in common: a message becomes a row of a table."""

from collections.abc import Callable, Iterator
from itertools import islice

from attrs import Factory, define

from adapters.files.cells import SUB_ACCOUNT_MARK
from adapters.files.source import Progress
from adapters.files.table import BATCH_ROWS, Batch, Header, Remarks, RowBatch, Table

MEMBER_ROLE = "4"
CCP_ROLE = "21"
ACCOUNT_ROLE = "38"
ACCOUNT_TYPE = "26"
END_OF_DAY = "FIN"
DELIVERABLE_LABEL = "Deliverable: "
DIVIDEND_FUTURE_CFI = "FFV"
"""ISO 10962: a financial future on stock dividends."""

_COUNT_DIGITS = 12
_NO_POSITIONS = "2"
_COLUMNS = (
    *("date", "member", "account", "symbol", "kind", "expiry", "strike", "version"),
    *("long", "short", "multiplier", "deliverable", "ccp"),
)
_PUT_CALL = {"0": "put", "1": "call", "P": "put", "C": "call"}
_CFI = {"OC": "call", "OP": "put"}

Attributes = dict[str, str]


@define
class Message:
    """One position report, under FIXML's names."""

    line: int
    report: Attributes
    instrument: Attributes = Factory(dict)
    parties: list[tuple[Attributes, list[Attributes]]] = Factory(list)
    """Each party, with its sub-ids."""
    quantities: list[Attributes] = Factory(list)


Messages = Callable[[Remarks, Progress | None], Iterator[Message]]


def table_of(format: str, messages: Messages, remarks: Remarks) -> Table:
    def batches(progress: Progress | None) -> Iterator[Batch]:
        rows = _rows(messages(remarks, progress), remarks)
        while batch := list(islice(rows, BATCH_ROWS)):
            yield RowBatch(*zip(*batch, strict=True))

    places = {column: place for place, column in enumerate(_COLUMNS)}
    return Table(format, Header(0, _COLUMNS, places), batches)


def check_count(stated: str, found: int, line: int | None, remarks: Remarks) -> None:
    if not stated.isdecimal() or len(stated) > _COUNT_DIGITS:
        remarks.problem(f"the count of reports, {stated[:20]!r}, is not a whole number", line)
    elif found < int(stated):
        cause = f"it announces {stated} reports but holds {found}: the report is truncated"
        remarks.problem(cause, line)
    elif found > int(stated):
        remarks.warn(f"it announces {stated} reports but holds {found}", line)


class Requests:
    """The counts of reports that messages announce, each for the request that it answers."""

    def __init__(self) -> None:
        self.found = 0
        self._stated: dict[str, int] = {}

    def announce(self, request: str, count: str) -> None:
        if count.isdecimal() and len(count) <= _COUNT_DIGITS:
            self._stated[request] = max(int(count), self._stated.get(request, 0))

    def check(self, remarks: Remarks) -> None:
        """Reports may repeat a count without naming their request."""
        if self._stated:
            named = sum(count for request, count in self._stated.items() if request)
            check_count(str(max(named, self._stated.get("", 0))), self.found, None, remarks)


def _rows(messages: Iterator[Message], remarks: Remarks) -> Iterator[tuple[int, tuple[str, ...]]]:
    for message in messages:
        if message.report.get("Rslt") == _NO_POSITIONS and not message.quantities:
            continue
        try:
            yield message.line, _row(message)
        except ValueError as error:
            remarks.problem(str(error), message.line)


def _row(message: Message) -> tuple[str, ...]:
    report, instrument = message.report, message.instrument.get
    parties = _parties(message)
    version, text = instrument("OptAt", ""), report.get("Txt", "")
    return (
        _day(report.get("BizDt", "")),
        parties.get(MEMBER_ROLE, ""),
        parties.get(ACCOUNT_ROLE) or report.get("Acct", ""),
        instrument("Sym", ""),
        _kind(message.instrument),
        _day(instrument("MatDt") or instrument("Mat") or instrument("MMY", "")),
        instrument("StrkPx") or instrument("Strk", ""),
        version if version.isdecimal() else "",
        *_end_of_day(message.quantities),
        instrument("Mult", ""),
        text.removeprefix(DELIVERABLE_LABEL) if text.startswith(DELIVERABLE_LABEL) else "",
        parties.get(CCP_ROLE, ""),
    )


def _day(text: str) -> str:
    """XML lets a time, a zone or both follow a date."""
    return text[:10] if text[10:11] in ("T", "Z", "+", "-") and text[4] == "-" else text


def _parties(message: Message) -> dict[str, str]:
    """By role. An account's name takes in its sub-account, but not its type."""
    parties: dict[str, str] = {}
    for party, subs in message.parties:
        role, name = party.get("R", ""), party.get("ID", "")
        if role == ACCOUNT_ROLE and subs and name:
            parts = [sub["ID"] for sub in subs if sub.get("ID") and sub.get("Typ") != ACCOUNT_TYPE]
            name = SUB_ACCOUNT_MARK.join([name, *parts])
        if parties.setdefault(role, name) != name and role in (MEMBER_ROLE, ACCOUNT_ROLE):
            raise ValueError(f"two parties have the role {role}: {parties[role]!r} and {name!r}")
    return parties


def _kind(instrument: Attributes) -> str:
    cfi, put_call = instrument.get("CFI", ""), instrument.get("PutCall", "")
    by_flag = _PUT_CALL.get(put_call, put_call)
    if cfi.startswith("F") or (not cfi and instrument.get("SecTyp") == "FUT"):
        return "dividend_future" if cfi.startswith(DIVIDEND_FUTURE_CFI) else "future"
    by_cfi = _CFI.get(cfi[:2], "")
    if by_cfi and by_flag and by_cfi != by_flag:
        raise ValueError(f"the CFI code {cfi} says {by_cfi}, but PutCall says {by_flag}")
    return by_cfi or ("future" if instrument.get("SecTyp") == "FUT" else by_flag)


def _end_of_day(quantities: list[Attributes]) -> tuple[str, str]:
    final = [quantity for quantity in quantities if quantity.get("Typ") == END_OF_DAY]
    if len(final) != 1:
        raise ValueError(f"a report needs one end-of-day quantity (type FIN), and has {len(final)}")
    return final[0].get("Long", "0"), final[0].get("Short", "0")
