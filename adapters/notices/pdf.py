"""The text of a PDF, extracted in a process of its own.

A small PDF can unpack to gigabytes or draw for ever, and no parser bounds every way of doing so.
A separate process can be held to a limit of memory and time.
"""

import os
import subprocess
import sys

from adapters.limits import PDF_SECONDS

PICTURE = "[a scanned page]"
"""The line that stands for a page without text."""
REFUSED = 3
"""The extracting process exits with this when its output is a cause, and not the text."""
BROKEN = "the PDF is broken or truncated: fetch it again"
TOO_MUCH = "the PDF unpacks to more than the limit for a notice: save its text"


class PdfError(Exception):
    """The cause, and a way out."""


def is_pdf(content: bytes) -> bool:
    """The standard lets other bytes come before the header."""
    return b"%PDF-" in content[:1024]


def pdf_text(content: bytes) -> str:
    if b"%%EOF" not in content.rstrip(b"\0 \r\n")[-4096:]:
        raise PdfError(BROKEN)
    try:
        process = subprocess.run(
            [sys.executable, "-P", "-m", "adapters.notices.pdf_pages"],
            input=content,
            capture_output=True,
            timeout=PDF_SECONDS,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise PdfError(
            f"the PDF was not read within the limit of {PDF_SECONDS} seconds: save its text"
        ) from None
    output = process.stdout.decode(errors="replace")
    if process.returncode:
        raise PdfError(output if process.returncode == REFUSED else BROKEN)
    return output
