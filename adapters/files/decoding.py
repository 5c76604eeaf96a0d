"""Bytes to text: gzip, byte-order marks and code pages."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import IO

from adapters.limits import MIB
from domain.errors import InputError, Problem

GZIP_MAGIC = b"\x1f\x8b"
HEAD_BYTES = 4096
WINDOWS = "cp1252"

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Which bytes in every four are zero when Latin text is saved without a mark.
_ZEROS = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
# Accented letters and punctuation in UTF-8, which in Windows-1252 would be pairs such as Ã©.
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]")
# Text never holds these. SOH, which parts the fields of a FIX message, is not among them.
_CONTROL = re.compile("[\x00\x02-\x08\x0e-\x19]")


def decode(content: bytes, name: str, encoding: str | None = None) -> str:
    """The text of a file. A byte-order mark outranks `encoding`."""
    chosen = choose_encoding(content[:HEAD_BYTES], [content], name, encoding)
    return "".join(decoded([content], name, chosen))


def unpacked(content: bytes, name: str, limit: int) -> bytes:
    """The content itself, or what it unpacks to if it is gzipped."""
    if not content.startswith(GZIP_MAGIC):
        return content
    return b"".join(gunzipped(io.BytesIO(content), name, lambda _: limit))


def gunzipped(packed: IO[bytes], name: str, limit_at: Callable[[int], int]) -> Iterator[bytes]:
    """`limit_at` takes the packed bytes read so far, and gives the most they may unpack to."""
    size = 0
    try:
        with gzip.GzipFile(fileobj=packed, mode="rb") as stream:
            while block := stream.read(MIB):
                if (size := size + len(block)) > (limit := limit_at(packed.tell())):
                    cause = f"it unpacks to more than the limit of {limit // MIB:,} MiB"
                    raise InputError(Problem(cause, name))
                yield block
    except (EOFError, zlib.error, gzip.BadGzipFile):
        cause = "the gzip file is truncated or damaged: fetch it again"
        raise InputError(Problem(cause, name)) from None


def choose_encoding(head: bytes, blocks: Iterable[bytes], name: str, given: str | None) -> str:
    """`blocks` is the whole file, and is read only if its `head` does not settle the matter."""
    asked = _codec(given, name) if given else None
    if marked := next((codec for mark, codec in _MARKS if head.startswith(mark)), None):
        return marked
    zeros = tuple(2 * head[start::4].count(0) > len(head[start::4]) for start in range(4))
    if wide := _ZEROS.get((zeros[0], zeros[1], zeros[2], zeros[3])):
        return wide
    if asked:
        return asked
    _refuse_binary(head.decode("latin-1"), name)
    return _utf8_or_windows(blocks)


def decoded(blocks: Iterable[bytes], name: str, encoding: str) -> Iterator[str]:
    """Text block by block, without its byte-order mark."""
    decoder = codecs.getincrementaldecoder(encoding)()
    line, is_first = 1, True
    try:
        for block in blocks:
            text = decoder.decode(block)
            if is_first:
                text, is_first = text.lstrip("\ufeff"), False
                _refuse_binary(text[:HEAD_BYTES], name)
            if "\x00" in text:
                line += text.count("\n", 0, text.index("\x00"))
                raise InputError(Problem("it holds a NUL byte: the file is damaged", name, line))
            line += text.count("\n")
            yield text
        yield decoder.decode(b"", final=True)
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].decode(encoding, "replace").count("\n")
        cause = f"the text is not valid {encoding}: it is cut short, or needs another --encoding"
        raise InputError(Problem(cause, name, line)) from None


def _codec(encoding: str, name: str) -> str:
    try:
        b"text".decode(encoding, "ignore")
    except (LookupError, ValueError):
        cause = f"unknown --encoding {encoding!r}: give one such as utf-8, cp1250 or latin-1"
        raise InputError(Problem(cause, name)) from None
    return codecs.lookup(encoding).name


def _refuse_binary(head: str, name: str) -> None:
    if 50 * len(_CONTROL.findall(head)) > len(head):
        raise InputError(Problem("it is a binary file, not text", name))


def _utf8_or_windows(blocks: Iterable[bytes]) -> str:
    """A file with both invalid bytes and real UTF-8 is damaged UTF-8, and not in a code page."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    is_valid = True
    for block in blocks:
        if not block.isascii() and _UTF8_LETTER.search(block):
            return "utf-8"
        try:
            decoder.decode(block)
        except UnicodeDecodeError:
            is_valid = False
            decoder.reset()
    is_unfinished = bool(decoder.getstate()[0])
    return "utf-8" if is_valid and not is_unfinished else WINDOWS
