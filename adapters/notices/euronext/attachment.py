"""The attachment's tables: strikes and lots by expiry, and lists with a row for each series."""

import re
from collections import defaultdict
from decimal import Decimal
from itertools import groupby, pairwise

from adapters.notices.euronext.notice import Notice
from adapters.notices.euronext.strike_rows import Row, Rows
from adapters.notices.reader import Hit, tokens
from adapters.notices.reader.text import Word, cells_of
from domain.calendar import month_of
from domain.numbers import trimmed
from domain.venues.euronext.classes import Scale
from domain.venues.euronext.conventions import Conventions
from domain.venues.ratios import ratio_of

_VALUE = r"(?:equali[sz]ation(?: payment)?(?: amount)?|(?:fair |close-out )?value|amount|payment)"
_BY_EXPIRY = {
    "old_lot": r"(?:old|current|original|previous|standard) lot size",
    "lot": r"(?:(?:adjusted|new) )?lot size",
    "reference_price": r"(?:adjusted (?:daily )?settlement|(?:adjusted )?reference) price",
    "settlement_price": r"(?:daily )?settlement price",
}
_COLUMNS = {
    "symbol": r"(?:contract|product|class|trading)(?: (?:code|symbol))?|symbol|code",
    "month": r"(?:expiry|expiries|expiration|maturity|delivery)(?: (?:month|date))?",
    "old_strike": r"(?:old|original|previous) (?:strike|exercise)(?: price)?",
    "new_strike": r"(?:adjusted|new) (?:strike|exercise)(?: price)?",
    "strike": r"strike(?: price)?|exercise price",
    "kind": r"call / put|put / call|c / p|p / c|(?:option )?type",
    "call": rf"calls?(?: {_VALUE})?",
    "put": rf"puts?(?: {_VALUE})?",
    "amount": rf"{_VALUE}(?: per (?:long )?(?:contract|lot|share))?",
    **_BY_EXPIRY,
}
_EXPIRY = rf"(?:{tokens.DATE}|(?<![\d.,])20\d\d[01]\d[0-3]\d\b|{tokens.MONTH})"
_CELLS = {"symbol": r"\w{1,5}", "month": _EXPIRY, "kind": r"calls?|puts?|futures?|[cpf]"}
_KINDS = {"c": "call", "p": "put", "f": "future"}
_STRIKE = r"(?:strike|exercise)(?: prices?)?"
SHAPES = {
    "expiry": r"<date>|(?<![\d.,])20\d\d[01]\d[0-3]\d\b|<month>",
    "expiries": r"(?>(?: <expiry>)+)",
    "column": rf"(?:{'|'.join(_COLUMNS.values())})\b(?: \((?:in )?[a-z€]{{1,3}}\))?"
    r"(?: (?:of |on )?<date>(?= (?:adjusted|new|reference)))?",
    "columns": rf"(?:(?:{_COLUMNS['symbol']}) )?{_COLUMNS['month']}(?>(?: <column>){{1,7}})",
    "figures": r"(?>(?:\s<number>)+)",
    "line": rf"(?:{'|'.join(_BY_EXPIRY.values())})s?:?",
    "lines": r"(?>(?: <line><figures>)*)",
    "strikes": rf"(?:(?:old|current) )?{_STRIKE}(?>(?: (?:adjusted|new) {_STRIKE})+)",
}
HEADER = (
    r"<columns:columns>(?= (?:\w{1,5}\s)?<expiry>)"
    rf"|{_COLUMNS['month']}<across:expiries>(?= <line>| <strikes>|$)<lines:lines>"
    r"(?: <rows:strikes>)?"
    r"|<rows:strikes>(?= \d)"
)


def read(notice: Notice) -> None:
    ratio = ratio_of(notice.terms, Conventions().ratio) or Decimal(1)
    tables = _Tables(notice, Scale(ratio, 1, Conventions()))
    for header, following in pairwise([*notice.tables, None]):
        assert header
        end = following.start if following else len(notice.text.source)
        words = notice.text.words(header.end, end)
        try:
            tables.read(header, words)
        except ValueError as error:
            message = f"this table cannot be read, as {error}: add a cleaner copy, or a terms file"
            notice.block("table_damaged", header.line(), message)
            notice.accounted.append((header.end, end))
    for symbol, rows in tables.rows.items():
        _state_rows(notice, symbol, rows)


class _Tables:
    def __init__(self, notice: Notice, scale: Scale) -> None:
        self.notice, self.scale = notice, scale
        self.rows: dict[str, list[tuple[list[str], Row]]] = defaultdict(list)
        """Each class's rows, with the months of their columns."""
        self.symbols: tuple[str, ...] = ()
        self.months: list[str] = []

    def read(self, header: Hit, words: list[Word]) -> None:
        if (named := self._named(header)) and named != self.symbols:
            self.months = []
        options = self.notice.classes("options")
        fitting = [
            s
            for s in self.notice.classes()
            if (s in options) == bool(re.search(f"(?i){_STRIKE}".replace(" ", r"\s"), header.text))
        ]
        self.symbols = named or self.symbols or (tuple(fitting) if len(fitting) == 1 else ())
        if header["columns"]:
            self._read_listing(header, words)
            return
        if not self.symbols:
            raise ValueError("it does not name its contract")
        if header["across"]:
            self._read_lines(header)
        if header["rows"] and not {*self.symbols} <= {*options}:
            raise ValueError(f"it has strikes, but {', '.join(self.symbols)} is no listed option")
        if header["rows"]:
            self._read_strikes(words)

    def _named(self, header: Hit) -> tuple[str, ...]:
        """The last list of symbols before the table. A company's name may look like one."""
        earlier = [hit.end for hit in self.notice.tables if hit.start < header.start]
        symbol = "|".join(self.notice.classes()) or "(?!)"
        listed = rf"(?:{symbol})(?:(?: [,/&] | and |\s)(?:{symbol})\b)*"
        start = max([header.start - 120, 0, *earlier])
        lists = [*self.notice.find(listed, start, header.start)]
        return tuple(re.findall(rf"\b(?:{symbol})\b", lists[-1].text.upper())) if lists else ()

    def _account(self, words: list[Word]) -> None:
        self.notice.accounted += [(word.start, word.start + len(word.text)) for word in words]

    def _name(self, hit: Hit, names: dict[str, str]) -> str:
        fits = self.notice.layout.pattern
        return next(
            name
            for name, label in names.items()
            if fits(rf"(?:{label})s?(?: (?:[(\d]|o[fn]\b).*)?:?$").match(hit.text)
        )

    def _read_lines(self, header: Hit) -> None:
        notice = self.notice
        self.months = [*map(_month, re.findall(_EXPIRY, header["across"]))]
        lines = [*notice.find("<line>", *header.groups["lines"][1:])] if header["lines"] else []
        by_name = {self._name(hit, _BY_EXPIRY): hit for hit in lines}
        for name, hit in by_name.items():
            found = notice.first("<figures>", hit.end)
            figures = found.text.split() if found else []
            if len(figures) != len(self.months):
                raise ValueError(f"line {hit.line()} does not have a figure for each expiry")
            for symbol in self.symbols:
                notice.extend(f"expiries.{symbol}", self.months, header.line())
                for month, figure in zip(self.months, figures, strict=True):
                    self._state_month({name: figure}, symbol, month, hit.line())
        for symbol in self.symbols:
            notice.extend(f"expiries.{symbol}", self.months, header.line())
            lots = [notice.get(f"lot.{symbol}.{month}") for month in self.months]
            if not all(lots) and not notice.get(f"lot.{symbol}"):
                raise ValueError("it has no row of lot sizes")

    def _state_month(self, row: dict[str, str], symbol: str, month: str, line: int) -> None:
        notice = self.notice
        if notice.get("method") == "close_out":
            raise ValueError("the notice does not say that these are the close-out values")
        notice.extend(f"expiries.{symbol}", [month], line)
        for name in ("lot", "settlement_price", "reference_price"):
            if name in row and name != "lot" and symbol in notice.classes("options"):
                raise ValueError(f"it has futures' prices, but {symbol} is an option")
            if name == "lot" and tokens.parse_number(row.get(name, "1")) % 1:
                raise ValueError(f"the lot {row[name]} is not a whole number")
            if name in row:
                notice.state(f"{name}.{symbol}.{month}", tokens.parse_number(row[name]), line)

    def _read_strikes(self, words: list[Word]) -> None:
        table = Rows(len(self.months) or 1, self.scale.strike)
        table.read(words)
        rows = [row for row in table.rows if row.values]
        if not self.months and any(len(row.values) > 1 for row in rows):
            raise ValueError("it has no row of expiries")
        for symbol in self.symbols:
            self.rows[symbol] += [(self.months, row) for row in rows]
        self._account([*{*words} - {*table.text}])
        for code, lines, what in (
            ("stray_marks", table.marks, "marks that are no figures stand in cells"),
            ("loose_cells", table.loose, "figures have come loose from their rows"),
        ):
            if lines:
                span = f"lines {lines[0]} to {lines[-1]}" if lines[0] != lines[-1] else "this line"
                self.notice.warn(code, lines[0], f"{what} on {span}; they are not read as strikes")

    def _read_listing(self, header: Hit, words: list[Word]) -> None:
        found = self.notice.find("<column>", header.start, header.end)
        columns = [self._name(hit, _COLUMNS) for hit in found]
        if len({*columns}) < len(columns) or not (self.symbols or "symbol" in columns):
            raise ValueError("its columns or its contract are unclear")
        lines = ([*line] for _, line in groupby(words, lambda word: word.line))
        cells = [cell for line in lines for cell in _filled(line, len(columns))]
        text = " ".join(cell.text for cell in cells)
        forms = (f"(?P<{name}>{_CELLS.get(name, f'-?{tokens.NUMBER}|-')})" for name in columns)
        form = re.compile(rf"(?<!\S){' '.join(forms)}(?!\S)", re.IGNORECASE)
        rows = [*form.finditer(text)]
        places = [len(row[columns[-1]].partition(".")[2]) for row in rows]
        is_cut = rows[1:] and rows[-1].end() == len(text) and places[-1] < min(places[:-1])
        if not rows or is_cut or re.search(rf"{_EXPIRY}|\d\.\d", form.sub("", text)):
            raise ValueError("a row is incomplete")
        for row in rows:
            first, last = (text.count(" ", 0, edge) for edge in row.span())
            self._account(cells[first : last + 1])
            filled = {name: cell for name, cell in row.groupdict().items() if cell != "-"}
            for symbol in [filled["symbol"].upper()] if "symbol" in filled else self.symbols:
                self._state_series(filled, symbol, cells[first].line)

    def _state_series(self, row: dict[str, str], symbol: str, line: int) -> None:
        notice, month = self.notice, _month(row["month"])
        strike = row.get("new_strike") or row.get("strike")
        amounts: dict[str, str] = {kind: row[kind] for kind in ("call", "put") if kind in row}
        if "amount" in row and strike and "kind" not in row:
            raise ValueError("it does not tell calls from puts")
        amounts |= {row.get("kind", "future"): row["amount"]} if "amount" in row else {}
        closes = notice.get("method") == "close_out"
        if not amounts and not strike:
            self._state_month(row, symbol, month, line)
        elif not amounts or not (closes or notice.get("equalise")):
            raise ValueError("the notice does not say what its figures are")
        for name, amount in amounts.items():
            is_of_dividends = symbol in notice.classes("dividend_futures")
            kind = "dividend_future" if is_of_dividends else _KINDS[name[0].lower()]
            series = f"{symbol}.{kind}.{month}.{tokens.parse_number(strike) if strike else ''}"
            value = tokens.parse_number(amount.lstrip("-")) * (-1 if amount[0] == "-" else 1)
            notice.state(f"{'close_out' if closes else 'equalisation'}.{series}", value, line)


def _month(text: str) -> str:
    if re.fullmatch(tokens.DATE, text):
        return month_of(tokens.parse_date(text))
    return tokens.parse_month(text[:6] if text.isdigit() else text)


def _filled(line: list[Word], width: int) -> list[Word]:
    """A dash stands in each empty cell of a ruled row."""
    cells = cells_of(line)
    if line[0].column is None or len(cells) > width or not re.search(_EXPIRY, " ".join(cells)):
        return line
    empty = (n for n in range(width) if not any(word.column == n for word in line))
    dashes = [line[0]._replace(text="-", column=column) for column in empty]
    return sorted([*line, *dashes], key=lambda word: word.column or 0)


def _state_rows(notice: Notice, symbol: str, rows: list[tuple[list[str], Row]]) -> None:
    """A wide table comes in blocks of expiries, so a strike may have a row in each."""
    if not rows:
        message = f"the table of {symbol} is cut off before its first row: add a whole copy"
        notice.block("table_damaged", notice.line(f"expiries.{symbol}"), message)
    by_strike = defaultdict(list)
    for months, row in rows:
        by_strike[row.strike].append((months, row))
    for strike, parts in by_strike.items():
        pairs = (pair for months, row in parts for pair in zip(months, row.cells, strict=False))
        placed = {(month, cell) for month, cell in pairs if cell is not None}
        cells: list[object] = [value for _, row in parts for value in row.values]
        is_ruled = all(len(row.cells) == len(months) for months, row in parts)
        if is_ruled and len(dict(placed)) == len(placed):
            cells = [dict(placed).get(month, "") for month in notice.get(f"expiries.{symbol}")]
        notice.state(f"strikes.{symbol}.{trimmed(strike)}", tuple(cells), parts[0][1].line)
