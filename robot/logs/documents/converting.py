"""The program that converts one document: its bytes on standard input, its Content on standard output."""

import io
import logging
import sys
import warnings
import zipfile
from contextlib import redirect_stdout, suppress
from importlib import import_module

import msgspec

from robot.logs.documents.content import Content, Failure, Lines, Unreadable
from robot.logs.documents.opening import MOST_MIB, MOST_SECONDS, is_locked_package
from robot.logs.foreign import OLE

_MOST_XML_BYTES = 100 * 2**20  # unpacked; 20,000 QSOs take about 10 MiB in Excel


def convert(data: bytes) -> Content:
    lines = Lines()
    try:
        import_module(f"robot.logs.documents.{_module_for(data)}").read(data, lines)
    except Unreadable as unreadable:
        return Content(failure=unreadable.failure)
    except (MemoryError, RecursionError):
        return Content(failure=Failure.TOO_HEAVY)
    except ImportError:  # the installation is at fault, and the organizer must see that
        raise
    except Exception:  # no library has one exception for a damaged file
        return Content(failure=Failure.DAMAGED)
    return lines.content()


def _module_for(data: bytes) -> str:
    if data.startswith(b"%PDF"):
        return "pdf"
    if data.startswith(b"{\\rtf"):
        return "rtf"
    if is_locked_package(data):
        raise Unreadable(Failure.LOCKED)
    if data.startswith(OLE):
        return "xls"
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        members, names = package.infolist(), package.namelist()
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise Unreadable(Failure.DAMAGED)
    if sum(member.file_size for member in members if member.filename.endswith(".xml")) > _MOST_XML_BYTES:
        raise Unreadable(Failure.TOO_HEAVY)
    if "content.xml" in names:
        return "opendocument"
    return "docx" if any(name.startswith("word/") for name in names) else "xlsx"


def _limit_itself() -> None:
    """The robot watches this process. Where the system has limits, they hold even if the robot is killed."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CPU, (2 * MOST_SECONDS,) * 2)
        resource.setrlimit(resource.RLIMIT_DATA, (2 * MOST_MIB * 2**20,) * 2)


def _main() -> None:
    _limit_itself()
    logging.disable()
    warnings.simplefilter("ignore")
    with redirect_stdout(io.StringIO()):  # xlrd and openpyxl print their complaints
        content = convert(sys.stdin.buffer.read())
    sys.stdout.buffer.write(msgspec.json.encode(content))


if __name__ == "__main__":
    _main()
