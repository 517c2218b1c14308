"""Recognises files that are no text, so that the sender can be told what he sent."""

import re

from robot.logs.decoding import decode

_SIGNATURES = (
    (b"%PDF", "pdf"),
    (b"{\\rtf", "word"),
    (b"Rar!\x1a", "archive"),
    (b"7z\xbc\xaf\x27\x1c", "archive"),
    (b"\x1f\x8b", "archive"),
    (b"\xff\xd8\xff", "picture"),
    (b"\x89PNG", "picture"),
    (b"GIF8", "picture"),
    (b"II*\0", "picture"),
    (b"MM\0*", "picture"),
    (b"SQLite format 3", "database"),
    (b"\0\x01\0\0Standard ", "database"),
)
_ORDINARY = bytes([*b"\t\r\n", *range(32, 256)]).replace(b"<", b"")
_CONTROL = re.compile(r"[\0-\x08\x0e-\x19\x1c-\x1f]")


def foreign_kind(data: bytes) -> str | None:
    """pdf, word, excel, picture, database, zip, archive, web or binary; None for plain text."""
    for signature, kind in _SIGNATURES:
        if data.startswith(signature):
            return kind
    if data.startswith(b"PK\x03\x04"):
        return _zip_kind(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return "excel" if "Workbook".encode("utf-16-le") in data else "word"
    if data[4:8] == b"ftyp" or data[8:12] == b"WEBP" or (data[:2] == b"BM" and data[6:10] == bytes(4)):
        return "picture"
    if not data[:2048].translate(None, _ORDINARY):
        return None
    sample = decode(data[:2048].rstrip(b"\0") + b"\0" * data[:2048].endswith(b"\0"))
    if len(_CONTROL.findall(sample)) > max(2, len(sample) // 50):
        return "binary"
    return "web" if sample.lstrip().lower().startswith(("<html", "<!doctype", "<?xml")) else None


def _zip_kind(data: bytes) -> str:
    if b"xl/workbook" in data or b"opendocument.spreadsheet" in data[:200]:
        return "excel"
    return "word" if b"word/document" in data or b"opendocument.text" in data[:200] else "zip"
