"""The record that describes a format of log. The records themselves are in readers/."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from msgspec import Struct

from robot.logs import readers
from robot.logs.model import Log, Shape

Rewritings = dict[int, list[str]]  # by line number: texts that could stand for the line, the barest first


def _recognise_nothing(text: str) -> bool:
    return False


def _read_nothing(log: Log, lines: list[str], shape: Shape) -> None:
    pass


class Format(Struct, frozen=True):
    """All that the robot knows of a format. A file in readers/ adds one by giving it a name at top level."""

    name: str  # as `Log.format` has it

    # Reading
    recognises: Callable[[str], bool] = _recognise_nothing  # is given the file's whole text
    priority: int = 0  # of several formats that recognise a file, the highest reads it
    read: Callable[[Log, list[str], Shape], None] = _read_nothing  # fills the log from the file's lines
    lines_per_qso: int = 1  # raises the limit on the number of lines
    lines_may_be_long: bool = False  # lifts the limit on their length

    # Erasing contacts after the contest. With none, contacts/any_format.py is used.
    rewritings: Callable[[Log, list[str], Shape], Rewritings] | None = None

    # Judging and letters
    preference: int = 0  # of one log that is sent in several formats, the highest is used
    sample_qso: str = ""  # shown beside a faulty QSO; with none, an example is made from the contest's rules
    sample_headers: dict[str, str] | None = None  # by a problem's code; None if Cabrillo's lines serve
    sample_for_any_error: bool = False  # it has no header, so `sample_qso` shows everything
    time_comes_first: bool = False  # a QSO is a row that begins with its time, and has no date or own call
    lines_may_be_private: bool = False  # a QSO's text can hold a name or an address, so it is never quoted
    dupe_advice: str = "unmarked_dupe"  # the problem that tells how to mark a repeat
    mode_may_be_unstated: bool = False
    has_own_categories: bool = False  # each country names its classes in its own way


_NO_LOG = Format("")


@cache
def known_formats() -> dict[str, Format]:
    """Finds the record of every format in readers/. They are given by name, the highest priority first."""
    modules = [import_module(f"{readers.__name__}.{file.name}") for file in iter_modules(readers.__path__)]
    records = [value for module in modules for value in vars(module).values() if isinstance(value, Format)]
    return {record.name: record for record in sorted(records, key=lambda record: -record.priority)}


def format_of(log: Log) -> Format:
    """A file that is no log has a record too, with an empty name."""
    return known_formats().get(log.format, _NO_LOG)


def recognise(text: str) -> Format:
    """Chooses the format whose reader is given the text."""
    return next((record for record in known_formats().values() if record.recognises(text)), _NO_LOG)
