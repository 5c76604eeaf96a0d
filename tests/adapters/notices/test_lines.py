import pytest

from adapters.notices.lines import Line, Prose, clean_lines, printable


def texts(source):
    return [line.text for line in clean_lines(source)]


def test_lines_keep_their_numbers_whatever_ends_them():
    assert clean_lines("a\r\n\r\nb\rc\fd\n") == [Line(1, "a"), Line(3, "b"), Line(4, "c d")]


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("### **Options:**", "Options:"),
        ("- **Ratio:** *0.5*", "Ratio: 0.5"),
        ("> __Lot__ `100`", "Lot 100"),
        ("■ Futures • none", "Futures none"),
        ("**Market****Oslo**", "Market Oslo"),
        ("* * * AT ONCE * * *", "AT ONCE"),
        ("See [the site](https://example.com) or <a@example.com>", "See the site or a@example.com"),
        (r"\$5 &amp; <b>S&P</b>&nbsp;500", "$5 & S&P 500"),
        ("1\u20132 → 3\u00a0\u2009x\u200by", "1-2 -> 3 xy"),
        ("100<sup>1</sup> 100² 2½ 19<sup>th</sup>", "100 100 2 1/2 19th"),
        ("a<script>b()</script><!-- c -->d", "ad"),
    ],
)
def test_marks_are_stripped(source, text):
    assert texts(source) == [text]


@pytest.mark.parametrize(
    "text", ["#36527", "- SEK 5.50", "+ 0.5 (ABC)", "0.5 * 100", "a < b --> c", "cum_price <EUR 5>"]
)
def test_signs_that_may_mean_something_stay(text):
    assert texts(text) == [text]


def test_every_kind_of_table_becomes_tabs_with_its_empty_cells():
    tabs = "a\tb\tc\n-----\t-----\n\t2\t\n"
    pipes = "| a | b | c |\n|---|:-:|---|\n| | 2 | |\n"
    html = "<table><tr><th>a<th>b<th>c\n<tr>\n<td></td>\n<td><p>2</p></td>\n<td></td></tr></table>"
    for source in (tabs, pipes, html):
        assert [line.cells for line in clean_lines(source)] == [["a", "b", "c"], ["", "2", ""]]


def test_a_merged_cell_does_not_shift_its_neighbours():
    source = "<table><tr><td rowspan=2>a<td colspan=2>b<td>c<tr><td>x<td>y<td>z</table>"
    assert texts(source) == ["a\tb\t\tc", "\tx\ty\tz"]


def test_control_characters_and_escape_sequences_never_survive():
    assert printable("a\x1b[31mb\x1b]0;title\x07c\x08\x9b\u202ed\te") == "abcd\te"
    assert texts("a&#x202e;b&#x9d;c") == ["abc"]


def test_prose_is_blind_to_wrapping_and_knows_each_words_line():
    prose = Prose(clean_lines("the ex-\ndate\tis\n\n1 -\n2"))
    assert prose.text == "the ex-date is 1 - 2"
    assert [prose.line_at(prose.text.index(word)) for word in ("ex", "date", "1")] == [1, 2, 4]
