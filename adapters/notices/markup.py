"""HTML as lines of text. A table row becomes one line, with a tab between cells."""

import re
from html.parser import HTMLParser

_BLOCKS = (
    "address|article|aside|blockquote|body|br|caption|center|dd|div|dl|dt|footer|form|h[1-6]|"
    "header|hr|html|li|main|ol|p|pre|section|table|tbody|tfoot|thead|title|ul"
)
_INLINE = "a|b|code|col|colgroup|del|em|font|i|img|ins|mark|s|small|span|strong|sub|sup|td|th|tr|u"
_BLOCK = re.compile(_BLOCKS)
_UNSEEN = frozenset({"script", "style", "noscript", "template", "svg", "nav", "select", "button"})
_OF_PAGES = "head|meta|link|style|script|nav|figure|details"
_WIDEST_SPAN = 64
STRUCK_OUT = "[struck out: "

_PAGE = re.compile(
    rf"\A\s*<(?:{_BLOCKS}|{_OF_PAGES})[\s/>]|<!doctype\s+html|<(?:html|body)[\s>]", re.I
)
_XML_ROOT = re.compile(
    r"\s*+(?>(?:(?:<\?[^>]*+>|<!--.*?-->|<!doctype(?!\s+html)[^>]*+>)\s*+)*)"
    r"<([a-z_][\w:.-]*+)[\s/>]",
    re.I | re.S,
)
_NOT_A_TAG = re.compile(rf"<(?!/?(?:{_BLOCKS}|{_INLINE})(?:\s[^<>]*+)?/?>)", re.I)
_UNSEEN_IN_TEXT = re.compile(
    r"<(script|style)\b(?:(?!<\1).)*?</\1\s*>|<!--(?:(?!<!--).)*?-->", re.I | re.S
)
_FOOTNOTE_MARK = re.compile(r"<sup(?:\s[^<>]*)?>[\d*,() ]{1,6}</sup>", re.I)


def is_page(source: str) -> bool:
    return bool(_PAGE.search(source))


def xml_root(source: str) -> str:
    """The first element of XML that is not a web page, or else nothing."""
    root = _XML_ROOT.match(source)
    if not root or re.fullmatch(f"{_BLOCKS}|{_INLINE}|{_OF_PAGES}", root[1], re.I):
        return ""
    return root[1] if "<?xml" in root[0] or "</" in source or "/>" in source else ""


def page_text(source: str, *, is_mail: bool = False) -> str:
    """What a browser would show of a whole page, without the menus of its site."""
    from adapters.notices.web_page import content_of

    tags, bracket, tail = source.rpartition(">")
    # Marked sections are Word's conditional comments, which the parser rejects.
    source = tags.replace("<![", "<!") + bracket + tail.replace("<", "&lt;")
    lines = _Flattener(indented=True).flatten(content_of(source, STRUCK_OUT, is_mail=is_mail))
    return "".join(f"{text}\n" for _, text in lines)


def without_tags(source: str) -> list[tuple[int, str]]:
    """The numbered lines of text that has some HTML in it. Any other `<` is left as it is."""
    source = _UNSEEN_IN_TEXT.sub(lambda unseen: "\n" * unseen[0].count("\n"), source)
    return _Flattener(indented=False).flatten(_NOT_A_TAG.sub("&lt;", source))


def _span(attributes: list[tuple[str, str | None]], name: str) -> int:
    value = dict(attributes).get(name) or ""
    return min(int(value), _WIDEST_SPAN) if re.fullmatch(r"[1-9]\d{0,3}", value) else 1


class _Flattener(HTMLParser):
    def __init__(self, *, indented: bool) -> None:
        super().__init__()
        self._indented = indented
        self._lines: list[tuple[int, str]] = []
        self._parts: list[str] = []
        self._number = 0
        self._unseen = ""
        self._preformatted = False
        self._column: int | None = None
        """Where the next cell goes. None outside a row."""
        self._tabs = 0
        self._row = 0
        self._spanned_to: dict[int, int] = {}
        """By column, the first row that a cell from above no longer covers."""

    def flatten(self, source: str) -> list[tuple[int, str]]:
        self.feed(_FOOTNOTE_MARK.sub(" ", source))
        self.close()
        self._end_line()
        return self._lines

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self._unseen or tag in _UNSEEN:
            self._unseen = self._unseen or tag
        elif tag in ("td", "th"):
            self._start_cell(_span(attrs, "colspan"), _span(attrs, "rowspan"))
        else:
            self._row += tag == "tr"
            self._preformatted |= tag == "pre"
            self._pass_edge(tag)

    def handle_endtag(self, tag: str) -> None:
        if not self._unseen:
            self._preformatted &= tag != "pre"
            self._pass_edge(tag)
        elif tag == self._unseen:
            self._unseen = ""

    def handle_data(self, data: str) -> None:
        if self._unseen:
            return
        number = self.getpos()[0]
        if self._column is not None and not self._preformatted:
            self._add(re.sub(r"\s+", " ", data), number)
            return
        for offset, text in enumerate(data.split("\n")):
            if offset:
                self._end_line()
            is_layout = offset and self._indented and not self._preformatted
            self._add(text.lstrip() if is_layout else text, number + offset)

    def _pass_edge(self, tag: str) -> None:
        if tag in ("tr", "table"):
            self._end_line()
            self._column = None
            if tag == "table":
                self._spanned_to.clear()
        elif _BLOCK.fullmatch(tag):
            if self._column is None:
                self._end_line()
            else:
                self._parts.append(" ")

    def _start_cell(self, columns: int, rows: int) -> None:
        if self._column is None:
            self._end_line()
            self._tabs = 0
        column = self._column or 0
        while self._spanned_to.get(column, 0) > self._row:
            column += 1
        self._parts.append("\t" * (column - self._tabs))
        self._spanned_to |= dict.fromkeys(range(column, column + columns), self._row + rows)
        self._tabs, self._column = column, column + columns

    def _add(self, text: str, number: int) -> None:
        if text.strip() and not self._number:
            self._number = number
        self._parts.append(text)

    def _end_line(self) -> None:
        if self._number:
            self._lines.append((self._number, "".join(self._parts)))
        self._parts, self._number = [], 0
