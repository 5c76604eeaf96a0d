"""The most that Exdate reads. Each is well above real use, and is stated in the manual."""

MIB = 1024 * 1024

FILE_BYTES = 2048 * MIB
"""A data file or clearing-house report, as it lies on disk."""
UNPACKED_BYTES = 2048 * MIB
"""What a gzip or xlsx file may unpack to."""
CELL_CHARACTERS = 10_000
XML_DEPTH = 64
NOTICE_BYTES = 20 * MIB
PDF_PAGES = 200
