"""An e-mail, taken apart into what each of its writers wrote and what is attached."""

import re
from base64 import b64decode
from collections.abc import Iterator
from contextlib import suppress
from email import errors, message_from_bytes
from email.header import decode_header, make_header
from email.message import Message
from itertools import groupby
from typing import Literal, NamedTuple

from adapters import limits
from adapters.files.decoding import decode
from adapters.notices.lines import printable
from adapters.notices.markup import page_text
from domain.errors import InputError

_HEADERS = re.compile(rb"(?:From .*\n)?(?>(?:[!-9;-~]+:.*\n(?>(?:[ \t].*\n)*))+)")
_OF_MAIL = re.compile(rb"(?im)^(?:mime-version:|received:|message-id:|sent:|from:.*@)")
_OF_DELIVERY = ("to", "received", "message-id")
_DAMAGE = (
    errors.CloseBoundaryNotFoundDefect,
    errors.StartBoundaryNotFoundDefect,
    errors.NoBoundaryInMultipartDefect,
    errors.InvalidBase64LengthDefect,
)
_BROKEN = "the e-mail is truncated or damaged: save it again"
_TOO_MANY = f"the e-mail has more than the limit of {limits.MAIL_PARTS} parts"
_SIGNATURE_OR_CARD = re.compile(r"signature$|vcard$|applefile$")

# In English, German, French, Dutch, Italian, Spanish and the Nordic languages.
_FROM = "from|von|de|van|da|fra|från"
_SUBJECT = "subject|betreff|objet|onderwerp|oggetto|asunto|emne|ämne"
_FIELD = (
    f"{_FROM}|{_SUBJECT}|sent|gesendet|envoyé|verzonden|inviato|enviado(?: el)?|sendt|skickat"
    "|date|datum|data|fecha|dato|to|an|à|aan|a|para|til|till|cc|kopie|reply-to|importance"
    "|attachments"
)
_HEADER_LINE = re.compile(
    rf"\*?(?:(?P<sender>{_FROM})|(?P<subject>{_SUBJECT})|{_FIELD}) ?:\*?", re.I
)
_FORWARDING = re.compile(
    r"-{2,} ?(?:original|forwarded|ursprüngliche|weitergeleitete|message)[^\n]{0,40}?-{2,}$|_{20,}$"
    r"|begin forwarded message:$|(?:on|am|le|op) .*\d.* (?:wrote|schrieb|a écrit|schreef)\b.*:$",
    re.I,
)
_QUOTE_MARKS = re.compile(r"(?:> ?)*")


class Piece(NamedTuple):
    kind: Literal["subject", "text", "attachment", "picture"]
    """A picture is one that the text shows in line, as it does a logo."""
    content: str | bytes
    name: str = ""


def is_mail(content: bytes) -> bool:
    headers = _HEADERS.match(_from_start(content[: limits.MIB]))
    return bool(headers and _OF_MAIL.search(headers[0]))


def archived_page(content: bytes) -> str | None:
    """A web page saved as one file (MHTML) has the form of an e-mail that was never sent."""
    message = _parsed(content)
    if message.get_content_type() != "multipart/related" or any(map(message.get, _OF_DELIVERY)):
        return None
    pages = [part for part in message.walk() if part.get_content_type() == "text/html"]
    return "\n".join(page_text(_decoded(part, None)) for part in pages[:1]) or None


def pieces(content: bytes, encoding: str | None) -> list[Piece]:
    """In the order in which a person reads them. An e-mail that is attached is opened too."""
    found = []
    try:
        for piece in _message(_parsed(content), encoding):
            found.append(piece)
            if len(found) > limits.MAIL_PARTS:
                raise InputError(_TOO_MANY)
    except RecursionError:
        raise InputError(_TOO_MANY) from None
    return found


def _from_start(content: bytes) -> bytes:
    content = content.removeprefix(b"\xef\xbb\xbf").lstrip()
    return content if b"\n" in content else content.replace(b"\r", b"\n")


def _parsed(content: bytes) -> Message:
    try:
        return message_from_bytes(_from_start(content))
    except RecursionError:
        raise InputError(_TOO_MANY) from None


def _message(message: Message, encoding: str | None) -> Iterator[Piece]:
    if subject := _header(message.get("subject", "")):
        yield Piece("subject", subject)
    yield from _part(message, encoding)


def _part(part: Message, encoding: str | None) -> Iterator[Piece]:
    kind, name = part.get_content_type(), _header(part.get_filename() or "")
    is_attached = part.get_content_disposition() == "attachment"
    _check(part)
    if kind in ("multipart/encrypted", "application/pkcs7-mime", "application/x-pkcs7-mime"):
        raise InputError(
            "the e-mail is encrypted or sealed: save the notice from your mail program"
        )
    if part.is_multipart():
        inner = [each for each in part.get_payload() if isinstance(each, Message)]
        if kind == "multipart/alternative":
            yield from _alternatives([list(_part(each, encoding)) for each in inner])
        elif kind.startswith("message/"):
            for each in inner:
                yield from _message(_unwrapped(each, part), encoding)
        else:
            for each in inner:
                yield from _part(each, encoding)
    elif kind in ("text/plain", "text/html") and not (name or is_attached):
        yield from _writings(_body(part, encoding))
    elif not _SIGNATURE_OR_CARD.search(kind):
        content = _bytes(part)
        if is_mail(content) and archived_page(content) is None:
            yield from _message(_parsed(content), encoding)
        elif kind.startswith("image/") and not is_attached:
            yield Piece("picture", content, name or kind)
        else:
            is_known = kind.startswith("text/") and part.get_content_charset()
            yield Piece(
                "attachment", _decoded(part, None).encode() if is_known else content, name or kind
            )


def _alternatives(versions: list[list[Piece]]) -> list[Piece]:
    """The last is the richest, and the one that people see, unless it is a mere stub."""

    def size(version: list[Piece]) -> int:
        return sum(len(piece.content.split()) for piece in version)

    most = max(map(size, versions), default=0)
    return next((version for version in reversed(versions) if 3 * size(version) >= most), [])


def _unwrapped(message: Message, holder: Message) -> Message:
    """Against the standard, some programs encode an enclosed message."""
    if message.keys() or str(holder.get("content-transfer-encoding")).strip().lower() != "base64":
        return message
    try:
        return _parsed(b64decode(_bytes(message)))
    except ValueError:
        raise InputError(_BROKEN) from None


def _check(part: Message) -> None:
    if any(isinstance(defect, _DAMAGE) for defect in part.defects):
        raise InputError(_BROKEN)


def _bytes(part: Message) -> bytes:
    # The parser takes an encoding with a space after it for none.
    if coding := part.get("content-transfer-encoding"):
        part.replace_header("content-transfer-encoding", str(coding).strip())
    content = part.get_payload(decode=True)
    _check(part)
    return content if isinstance(content, bytes) else b""


def _decoded(part: Message, encoding: str | None) -> str:
    content, charset = _bytes(part), part.get_content_charset()
    # Mail programs say Latin-1 when they mean its Windows form, and ASCII when they do not know.
    with suppress(UnicodeError, LookupError, ValueError):
        if charset and not encoding:
            return content.decode("cp1252" if charset == "iso-8859-1" else charset)
    return decode(content, "", encoding)


def _header(value: object) -> str:
    text = str(value)
    with suppress(errors.HeaderParseError, UnicodeError, LookupError, ValueError):
        text = str(make_header(decode_header(text)))
    return " ".join(printable(text).split())


def _body(part: Message, encoding: str | None) -> str:
    text = printable(_decoded(part, encoding))
    if part.get_content_subtype() == "html":
        return printable(page_text(text, is_mail=True))
    if str(part.get_param("format")).lower() == "flowed":
        space = "" if str(part.get_param("delsp")).lower() == "yes" else " "
        return _unflowed(text, space)
    return text


def _unflowed(text: str, space: str) -> str:
    """In flowed text, a line that ends in a space goes on in the next of the same quote."""
    lines: list[str] = []
    open_depth = None
    for line in text.split("\n"):
        words = line.lstrip(">")
        depth, words = len(line) - len(words), words.removeprefix(" ")
        if depth == open_depth:
            lines[-1] = lines[-1][:-1] + space + words
        else:
            lines.append("> " * depth + words)
        open_depth = depth if words.endswith(" ") and words != "-- " else None
    return "\n".join(lines)


def _writings(body: str) -> Iterator[Piece]:
    """Each depth of quotation is one writer's, though another's remarks may break into it."""
    lines = []
    for line in body.split("\n"):
        marks = _QUOTE_MARKS.match(line)
        lines.append((marks[0].count(">"), line[marks.end() :]) if marks else (0, line))
    for _, quote in groupby(sorted(lines, key=lambda line: line[0]), key=lambda line: line[0]):
        yield from _forwarded([text for _, text in quote])


def _forwarded(lines: list[str]) -> Iterator[Piece]:
    """The header of a forwarded message has a Date and a Subject, which are not the notice's."""
    start = index = 0
    while index <= len(lines):
        end, subject = _forwarding(lines, index)
        if end > index or index == len(lines):
            if text := "\n".join(lines[start:index]).strip("\n").rstrip():
                yield Piece("text", text)
            if subject:
                yield Piece("subject", subject)
            start = end
        index = max(end, index + 1)


def _forwarding(lines: list[str], start: int) -> tuple[int, str]:
    """Where a forwarding mark or header that starts here ends, and the subject that it gives."""
    if start < len(lines) and len(lines[start]) < 300 and _FORWARDING.match(lines[start].strip()):
        is_rule = lines[start].strip().startswith("_")
        if not is_rule or _forwarding(lines[start + 1 : start + 14], 0)[0]:
            return start + 1, ""
    fields: dict[str, str] = {}
    end = start
    for index, line in enumerate(lines[start : start + 12], start):
        field = _HEADER_LINE.match(line.strip())
        if not field or not (fields or field["sender"]):
            if "@" not in line or not fields or "subject" in fields:
                break
        else:
            name = field.lastgroup or field[0].lower().strip("*: ")
            is_dated = any(re.search(r"\d:\d\d", value) for value in fields.values())
            if name in fields or (name == "date" and is_dated):
                break
            fields[name] = line.strip()[field.end() :].strip()
        end = index + 1
    # A circular may have a From and a Subject too, but no address or time of day.
    is_header = len(fields) > 1 and re.search(r"@|\d:\d\d", " ".join(fields.values()))
    return (end, fields.get("subject", "")) if is_header else (start, "")
