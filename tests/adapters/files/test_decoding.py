import gzip

import pytest

from adapters.files.decoding import decode, unpacked
from domain.errors import InputError

TEXT = "Børs – 5 €\nsecond line\n"


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"],
)
def test_the_encoding_is_found(encoding):
    assert decode(TEXT.encode(encoding), "f") == TEXT


def test_another_code_page_is_given_and_a_mark_outranks_it():
    assert decode("Łódź".encode("cp1250"), "f", "cp1250") == "Łódź"
    assert decode("Łódź".encode("utf-8-sig"), "f", "cp1250") == "Łódź"


def test_a_stray_byte_in_utf8_is_refused_with_its_line():
    with pytest.raises(InputError, match=r"f, line 3: .*--encoding"):
        decode(TEXT.encode() + b"caf\xe9 au lait", "f")
    with pytest.raises(InputError, match=r"f, line 1: .*--encoding"):
        decode(b"caf\xe9 au lait" + TEXT.encode(), "f")


@pytest.mark.parametrize("encoding", ["klingon", "hex"])
def test_an_unknown_encoding_is_refused(encoding):
    with pytest.raises(InputError, match="unknown --encoding"):
        decode(b"text", "f", encoding)


def test_gzip_is_unpacked_whole_and_within_the_limit():
    packed = gzip.compress(b"a" * 100)
    assert unpacked(packed, "f", 100) == b"a" * 100
    assert unpacked(b"plain", "f", 100) == b"plain"
    with pytest.raises(InputError, match="limit"):
        unpacked(packed, "f", 99)
    with pytest.raises(InputError, match="truncated"):
        unpacked(packed[:-5], "f", 100)
