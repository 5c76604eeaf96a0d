import gzip
import html

import pytest

from adapters import limits
from adapters.limits import NOTICE_CHARACTERS
from adapters.notices import read_notice
from domain.errors import InputError
from tests.adapters.notices.eurex.samples import fixture
from tests.shared import SHARED, needs_shared

TEXT = fixture("split-with-new-isin", "Metallwerk", "Métallwerk")


def web_page(text, between):
    def element(line):
        cells = [html.escape(cell) for cell in line.split("\t")]
        row = between.join(f"<td>{cell}</td>" for cell in cells)
        return f"<table><tr>{row}</tr></table>" if len(cells) > 1 else f"<p>{cells[0]}</p>"

    head = "<head><style>p{top:0}</style><script>if(a<b)x='R-Factor: 9'</script></head>"
    body = between.join(map(element, text.splitlines()))
    return f"<!DOCTYPE html><html>{head}<body><![if x]><nav>Series</nav>{body}</body></html>"


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        read_notice(content, "given.bin", **options)
    assert [problem.file for problem in caught.value.problems] == ["given.bin"]
    return caught.value.problems[0].cause


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(TEXT.encode("utf-8-sig"), id="byte-order mark"),
        pytest.param(TEXT.encode("utf-16"), id="utf-16"),
        pytest.param(TEXT.replace("\n", "\r\n").encode("cp1252"), id="windows"),
        pytest.param(gzip.compress(TEXT.encode()), id="gzip"),
        pytest.param(web_page(TEXT, "\n\t\t").encode(), id="indented page"),
        pytest.param(web_page(TEXT, "").encode(), id="minified page"),
        pytest.param(f"<html><pre>{html.escape(TEXT)}</pre>".encode(), id="preformatted page"),
        pytest.param(TEXT.replace("R- Factor:", "- **R-Factor:**").encode(), id="markdown"),
        pytest.param(TEXT.replace("0.5000", "\x1b[1m0.5000").encode(), id="terminal colours"),
    ],
)
def test_the_form_that_a_notice_is_saved_in_makes_no_difference(content):
    notice = read_notice(content, "notice")
    assert notice.reading.terms.values() == read_notice(TEXT.encode(), "").reading.terms.values()
    assert not any(finding.blocks for finding in notice.reading.findings)
    line = notice.text.splitlines()[notice.reading.terms.find("ratio").line - 1]
    assert line.endswith("0.50000000")
    assert len(line) < 40


@needs_shared
@pytest.mark.parametrize("folder", ["five", "occ", "eurex"])
def test_real_notices_give_the_same_terms_as_minified_web_pages(folder):
    for path in (SHARED / "notices" / folder).iterdir():
        page = web_page(path.read_text(encoding="utf-8"), "").encode()
        plain, paged = (read_notice(each, path.name).reading for each in (path.read_bytes(), page))
        assert paged.terms.values() == plain.terms.values(), path.name


def test_a_code_page_can_be_named():
    content = TEXT.replace("Métallwerk", "Łódź").encode("cp1250")
    terms = read_notice(content, "notice", encoding="cp1250").reading.terms
    assert terms.values()["company"] == "Łódź 1872 AG"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b"<html><script>render()</script></html>", "empty"),
        (bytes(range(256)) * 4, "binary"),
        (b"PK\x03\x04word/document.xml", "office document"),
        (b"\x89PNG\r\n", "picture"),
        (b"date,symbol,price\n2024-01-02,ABC,1\n", "not recognised as an adjustment notice"),
        (b"Restrictions on Transactions in ABC", "a trading restriction, not an adjustment"),
        (gzip.compress(b"R-Factor: 0.5", mtime=0)[:-6], "truncated"),
    ],
)
def test_a_file_that_is_no_notice_is_refused_with_the_cause(content, cause):
    assert cause in refusal(content)


def test_a_file_past_a_limit_is_refused():
    too_much = b" " * (limits.NOTICE_BYTES + 1)
    assert "limit of 20 MiB" in refusal(too_much)
    assert "unpacks to more than the limit of 20 MiB" in refusal(gzip.compress(too_much, 1))
    assert "1,000,000 characters" in refusal(b"a" * (NOTICE_CHARACTERS + 1))


def test_a_venue_that_is_given_is_not_detected():
    content = b"Adjusted contract size ABC 100 -> 200"
    assert "--set venue=" in refusal(content)
    assert read_notice(content, "notice", venue="eurex").reading.terms.values()["lot.ABC"] == "200"
    with pytest.raises(InputError, match="unknown venue 'NYSE'"):
        read_notice(content, "notice", venue="nyse")
