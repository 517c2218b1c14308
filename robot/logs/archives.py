"""Files as they are sent: by themselves, or packed in a ZIP or a winmail.dat."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from tnefparse import TNEF

from robot.logs.decoding import decode, in_charset
from robot.logs.documents import is_document
from robot.logs.foreign import ForeignKind, foreign_kind

MAX_FILES = 200
MAX_UNPACKED_MIB = 50
MAX_ARCHIVE_DEPTH = 3
MAX_TOTAL_LINES = 300_000

_TNEF = b"\x78\x9f\x3e\x22"
_TNEF_FIRST_ATTRIBUTE = 6  # after the signature and a key
_TNEF_BEFORE_LENGTH, _TNEF_LENGTH, _TNEF_CHECKSUM = 5, 4, 2  # bytes of an attribute, other than its data
_MOST_TNEF_ATTRIBUTES = 10 * MAX_FILES
_ZIP_MEMBER = b"PK\x01\x02"
_ZIP_NAME_IS_UTF8 = 0x800
_ZIP_EXTRA_HEAD = struct.Struct("<HH")  # an extra field's kind and size
_UNICODE_PATH = 0x7075
_LONGEST_NAME = 200


class File(NamedTuple):
    name: str  # empty if it came without one
    data: bytes


class OverLimit(Exception):
    def __init__(self, code: str, limit: int) -> None:
        self.code = code
        self.limit = limit


class Large(Exception):
    """More than the caller is prepared to read here and now."""


class Unpacker:
    """Counts all that one mail or upload holds. Past `most_bytes` unpacked, it raises Large.

    So it does at a document, whose size says nothing of the time that it takes to read.
    """

    def __init__(self, most_bytes: int | None = None) -> None:
        self._most_bytes = most_bytes
        self._count = self._unpacked = self._lines = 0

    def count_one(self) -> None:
        self._count += 1
        if self._count > MAX_FILES:
            raise OverLimit("too_many_parts", MAX_FILES)

    def unpack(self, file: File, depth: int = 0) -> Iterator[File]:
        """An archive that is damaged or locked is given as it is."""
        self.count_one()
        kind = foreign_kind(file.data)
        if self._most_bytes is not None and is_document(file.data):
            raise Large
        opener = self._opener(file, kind)
        if opener and depth == MAX_ARCHIVE_DEPTH:
            raise OverLimit("too_deep", MAX_ARCHIVE_DEPTH)
        inside = opener(file.data) if opener else []
        for member in inside:
            yield from self.unpack(member, depth + 1)
        if not inside:
            if not kind:
                self._count_lines(file.data)
            yield file

    def _opener(self, file: File, kind: ForeignKind | None) -> Callable[[bytes], list[File]] | None:
        if kind is ForeignKind.ZIP:
            return self._unzip
        return _untnef if file.data.startswith(_TNEF) else None

    def _count_lines(self, text: bytes) -> None:
        """One file alone never passes the limit here: the reader will say that it is too long."""
        self._lines += min(MAX_TOTAL_LINES // 2, max(text.count(b"\n"), text.count(b"\r")))
        if self._lines > MAX_TOTAL_LINES:
            raise OverLimit("too_many_lines", MAX_TOTAL_LINES)

    def _count_bytes(self, size: int) -> None:
        self._unpacked += size
        if self._unpacked > MAX_UNPACKED_MIB * 2**20:
            raise OverLimit("unpacks_too_large", MAX_UNPACKED_MIB)
        if self._most_bytes is not None and self._unpacked > self._most_bytes:
            raise Large

    def _unzip(self, data: bytes) -> list[File]:
        if data.count(_ZIP_MEMBER) > MAX_FILES:
            raise OverLimit("too_many_parts", MAX_FILES)
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                return self._members(archive)
        except (OverLimit, Large):
            raise
        except Exception:  # zipfile has no one exception for a damaged archive
            return []

    def _members(self, archive: zipfile.ZipFile) -> list[File]:
        files = []
        for member in archive.infolist():
            # Only deflate can be unpacked a bounded piece at a time.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                return []
            if member.is_dir() or member.filename.startswith("__MACOSX"):
                continue
            self._count_bytes(member.file_size)
            with archive.open(member) as stream:
                files.append(File(base_name(_zip_name(member)), stream.read(member.file_size + 1)))
        return files


def _zip_name(member: zipfile.ZipInfo) -> str:
    """Decodes the name as it is stored, since what zipfile makes of it depends on Python's version."""
    if member.flag_bits & _ZIP_NAME_IS_UTF8:
        return member.filename
    stored, extra, at = member.orig_filename.encode("cp437"), member.extra, 0
    stamp = struct.pack("<BI", 1, zlib.crc32(stored))  # a Unicode name begins with the stored one's checksum
    while at + _ZIP_EXTRA_HEAD.size <= len(extra):
        kind, size = _ZIP_EXTRA_HEAD.unpack_from(extra, at)
        at += _ZIP_EXTRA_HEAD.size
        field = extra[at : at + size]
        if kind == _UNICODE_PATH and field.startswith(stamp) and field != stamp:
            return decode(field.removeprefix(stamp))
        at += size
    return decode(stored.partition(b"\0")[0])  # Russian Windows writes CP866


def _untnef(data: bytes) -> list[File]:
    # tnefparse copies the rest of the file for each attribute, so they are counted before it starts.
    at, attributes = _TNEF_FIRST_ATTRIBUTE, 0
    while at < len(data):
        at += _TNEF_BEFORE_LENGTH
        at += _TNEF_LENGTH + int.from_bytes(data[at : at + _TNEF_LENGTH], "little") + _TNEF_CHECKSUM
        attributes += 1
        if attributes > _MOST_TNEF_ATTRIBUTES:
            raise OverLimit("too_many_parts", MAX_FILES)
    try:
        return [File(base_name(_tnef_name(part)), bytes(part.data)) for part in TNEF(data).attachments]
    except Exception:  # nor has tnefparse
        return []


def _tnef_name(attachment: Any) -> str:
    """tnefparse reads a short name as UTF-8, and a long one as CP1252 unless the file names its code page."""
    page = attachment.codepage if attachment.codepage != "cp1252" else None
    try:
        name: str = attachment.long_filename()
    except UnicodeDecodeError as failure:
        return in_charset(failure.object.rstrip(b"\0"), page)
    with suppress(UnicodeEncodeError):
        return name if page else decode(name.encode("cp1252"))
    return name


def base_name(path: str) -> str:
    """Drops the folders. A name is only ever compared and shown; it never becomes a path."""
    return (
        re.split(r"[/\\](?!\w{1,3}\.\w+$)", path.strip()[-_LONGEST_NAME:])[-1]
        .encode("utf-8", "replace")
        .decode()
    )
