"""Recognises files that are no text, so that the sender can be told what he sent."""

import io
import re
import zipfile
from contextlib import suppress
from enum import StrEnum

from robot.logs.decoding import decode


class ForeignKind(StrEnum):
    """The phrase problem.file_<kind> explains each."""

    PDF = "pdf"
    WORD = "word"
    EXCEL = "excel"
    PICTURE = "picture"
    DATABASE = "database"
    ZIP = "zip"
    ARCHIVE = "archive"
    WEB = "web"
    BINARY = "binary"


OLE = b"\xd0\xcf\x11\xe0"  # begins a file of Office 97 to 2003

_SIGNATURES = (
    (b"%PDF", ForeignKind.PDF),
    (b"{\\rtf", ForeignKind.WORD),
    (b"Rar!\x1a", ForeignKind.ARCHIVE),
    (b"7z\xbc\xaf\x27\x1c", ForeignKind.ARCHIVE),
    (b"\x1f\x8b", ForeignKind.ARCHIVE),
    (b"\xff\xd8\xff", ForeignKind.PICTURE),
    (b"\x89PNG", ForeignKind.PICTURE),
    (b"GIF8", ForeignKind.PICTURE),
    (b"II*\0", ForeignKind.PICTURE),
    (b"MM\0*", ForeignKind.PICTURE),
    (b"SQLite format 3", ForeignKind.DATABASE),
    (b"\0\x01\0\0Standard ", ForeignKind.DATABASE),
)
_OTHER_PICTURES = re.compile(rb"(?s).{4}ftyp|.{8}WEBP|BM.{4}\0{4}")  # HEIC, WebP and BMP
_ORDINARY = bytes([*b"\t\r\n", *range(32, 256)]).replace(b"<", b"")
_SAMPLE = 2048  # bytes
# A text may have so many control characters, or one in so many.
_STRAY_CONTROLS = 2
_ONE_CONTROL_IN = 50
_MIME_TYPE_WITHIN = 200  # bytes from the start of an OpenDocument file
_MOST_MEMBERS = 5000  # of a document; listing far more would be slow
_CONTROL = re.compile(r"[\0-\x08\x0e-\x19\x1c-\x1f]")


def foreign_kind(data: bytes) -> ForeignKind | None:
    """None for plain text."""
    for signature, kind in _SIGNATURES:
        if data.startswith(signature):
            return kind
    if data.startswith(b"PK\x03\x04"):
        return _zip_kind(data)
    if data.startswith(OLE):
        return ForeignKind.EXCEL if "Workbook".encode("utf-16-le") in data else ForeignKind.WORD
    if _OTHER_PICTURES.match(data):
        return ForeignKind.PICTURE
    return _kind_by_content(data[:_SAMPLE])


def _kind_by_content(sample: bytes) -> ForeignKind | None:
    if not sample.translate(None, _ORDINARY):
        return None
    if sample.endswith(b"\0"):  # padding goes, but one zero may be half of a character in UTF-16
        sample = sample.rstrip(b"\0") + b"\0"
    text = decode(sample)
    if len(_CONTROL.findall(text)) > max(_STRAY_CONTROLS, len(text) // _ONE_CONTROL_IN):
        return ForeignKind.BINARY
    return ForeignKind.WEB if text.lstrip().lower().startswith(("<html", "<!doctype", "<?xml")) else None


def _zip_kind(data: bytes) -> ForeignKind:
    """Goes by the names of its members, since a ZIP that holds a document may show that one's names too."""
    if not any(sign in data for sign in (b"xl/workbook", b"word/document", b"opendocument.")):
        return ForeignKind.ZIP
    names, start = data, data[:_MIME_TYPE_WITHIN]  # all that a damaged one has to go by
    if data.count(b"PK\x01\x02") <= _MOST_MEMBERS:
        with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = "\n".join(archive.namelist()).encode()
            start = start if "mimetype" in archive.namelist() else b""
    if b"xl/workbook" in names or b"opendocument.spreadsheet" in start:
        return ForeignKind.EXCEL
    return ForeignKind.WORD if b"word/document" in names or b"opendocument.text" in start else ForeignKind.ZIP
