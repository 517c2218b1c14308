"""Has a document converted in another process, so that no library can stall the robot or end it."""

import hashlib
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile

import msgspec

import robot
from robot.logs.decoding import decode, normalized
from robot.logs.documents.content import Content, Failure
from robot.logs.foreign import OLE, ForeignKind, foreign_kind

MOST_SECONDS = 20  # of the processor, so that a busy machine reads the same files as an idle one
MOST_MIB = 512

_CHECK_SECONDS = 0.05
_MOST_CHECKS = 2000  # for a process that neither works nor ends
_MOST_KEPT, _MOST_KEPT_CHARACTERS = 500, 30_000_000
# Ends the text that `purge` leaves of a document, so that the rules judge it as before.
_WAS_DOCUMENT = b"\nX-READ-FROM: DOCUMENT\n"
_WAS_PARTLY_SCANNED = b"\nX-READ-FROM: DOCUMENT WITH SCANNED PAGES\n"

_kept: dict[bytes, Content] = {}  # by the file's hash, the oldest first
_keeping = threading.Lock()


def is_document(data: bytes) -> bool:
    """Whether it is of a kind that is converted. Word's old .doc and Excel's .xlsb are not."""
    kind = foreign_kind(data)
    if data.startswith(OLE):
        return "WordDocument".encode("utf-16-le") not in data and (
            kind is ForeignKind.EXCEL or is_locked_package(data)
        )
    if kind is ForeignKind.EXCEL:
        return b"xl/workbook.bin" not in data
    return kind in (ForeignKind.WORD, ForeignKind.PDF)


def is_locked_package(data: bytes) -> bool:
    """Office wraps a .docx or .xlsx with a password in its old kind of file."""
    return data.startswith(OLE) and "EncryptedPackage".encode("utf-16-le") in data


def as_document(text: bytes, partly_scanned: bool) -> bytes:
    """A plain file that is read as a document with this text."""
    return text + (_WAS_PARTLY_SCANNED if partly_scanned else _WAS_DOCUMENT)


def text_of(data: bytes) -> str:
    """The text of any file, with the lines that problems and QSOs are numbered by."""
    content = open_document(data)
    return content.text if content else decode(data)


def open_document(data: bytes) -> Content | None:
    """None if the file is no document."""
    if not is_document(data):
        return _purged(data)
    key = hashlib.sha256(data).digest()
    if content := _kept.get(key):
        return content
    # A signal that was meant for the robot may have ended the first process.
    content = _converted(data) or _converted(data)
    if not content:
        return Content(failure=Failure.DAMAGED)
    content.text = normalized("NFC", content.text)
    _keep(key, content)
    return content


def _purged(data: bytes) -> Content | None:
    if data.endswith(_WAS_PARTLY_SCANNED):  # which page it was is no longer known
        return Content(decode(data.removesuffix(_WAS_PARTLY_SCANNED)), scanned_pages=[0])
    return Content(decode(data.removesuffix(_WAS_DOCUMENT))) if data.endswith(_WAS_DOCUMENT) else None


def _keep(key: bytes, content: Content) -> None:
    with _keeping:
        _kept[key] = content
        while len(_kept) > _MOST_KEPT or sum(len(one.text) for one in _kept.values()) > _MOST_KEPT_CHARACTERS:
            del _kept[next(iter(_kept))]


def _converted(data: bytes) -> Content | None:
    """None if the process ended without an answer."""
    # -P and the path make it import this very copy of the robot.
    command = [sys.executable, "-P", "-m", "robot.logs.documents.converting"]
    folders = [str(Path(robot.__file__).parent.parent), os.environ.get("PYTHONPATH")]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, folders))}
    # Files, since on Windows writing to a pipe cannot be given a time limit.
    with TemporaryFile() as given, TemporaryFile() as answer:
        given.write(data)
        given.seek(0)
        with subprocess.Popen(command, stdin=given, stdout=answer, env=environment) as process:
            if not _ends_within_budget(process):
                return Content(failure=Failure.TOO_HEAVY)
        answer.seek(0)
        return None if process.returncode else msgspec.json.decode(answer.read(), type=Content)


def _ends_within_budget(process: "subprocess.Popen[bytes]") -> bool:
    """Ends the process if it does not. On Windows an environment's python.exe only starts the real one."""
    import psutil

    family = []
    for _ in range(_MOST_CHECKS):
        with suppress(subprocess.TimeoutExpired):
            process.wait(_CHECK_SECONDS)
            return True
        with suppress(psutil.Error):
            first = psutil.Process(process.pid)
            family = [first, *first.children(recursive=True)]
            seconds = sum(sum(member.cpu_times()[:2]) for member in family)
            if (
                seconds > MOST_SECONDS
                or sum(member.memory_info().rss for member in family) > MOST_MIB * 2**20
            ):
                break
    for member in family[1:]:
        with suppress(psutil.Error):
            member.kill()
    process.kill()
    return False
