"""What a log is, once read."""

from collections.abc import Callable
from datetime import date
from enum import StrEnum
from typing import Literal

from msgspec import Struct, field

from robot.logs.decoding import decode, split_lines

DAY = 24 * 60
MISSING = "?"  # in a received exchange: a field that the line does not show
NO_GROUPS: frozenset[str] = frozenset()
LONGEST_TITLE = 80  # characters of a contest's or a club's name
LONGEST_QUOTE = 20  # characters of a faulty word that a problem shows

_LONGEST_QUOTED_LINE = 200
# A quote is cut short anyway, so a huge record is not gone through to its end.
_MOST_QUOTED_WRAPS = 50
_MOST_CHARACTERS_SCANNED = 10_000

Exchange = tuple[str, ...]
FieldKind = Literal["rst", "serial", "number", "code", "locator", "text"]


class Field(Struct, frozen=True, forbid_unknown_fields=True):
    """One part of a contest's exchange."""

    name: str
    kind: FieldKind
    compared: bool = True
    systematic: bool = False
    length: int = 0
    codes: frozenset[str] = frozenset()
    between: tuple[int, int] | None = None
    optional: bool = False
    sent_by: str = ""  # a group of stations
    replaces: str = ""  # another field
    same_in_all_modes: bool = False  # of a report: 59 on CW is no sign of a wrong mode
    several: bool = False  # a value may be several, joined by a slash, as on a county line
    spellings: tuple[tuple[str, ...], ...] = ()  # of one value each; the first is the usual one

    @property
    def numeric(self) -> bool:
        return self.kind in ("serial", "number")

    def allows(self, value: str) -> bool:
        if self.several and "/" in value:
            return all(map(self.allows, value.split("/")))
        if self.codes:
            return value in self.codes
        if self.between:
            lowest, highest = self.between
            return value.isdecimal() and lowest <= int(value) <= highest
        if self.kind == "code" and not value.isascii():
            return False
        # A number has lost its leading zeros by now.
        return not self.length or len(value) == self.length or (self.numeric and len(value) < self.length)


class Shape(Struct, frozen=True):
    """What the reader is told about the contest. With no exchange, it checks the format alone."""

    exchange: tuple[Field, ...] = ()
    day: date | None = None
    several_modes: bool = False
    tolerance: int = 2
    groups: Callable[[str], frozenset[str]] | None = None  # of a call, if the exchange depends on them
    modes_apart: tuple[str, ...] = ()
    digital_as_one: bool = False

    @property
    def asks_rst(self) -> bool:
        return any(field.kind == "rst" for field in self.exchange)

    def groups_of(self, call: str) -> frozenset[str]:
        return self.groups(call) if self.groups else NO_GROUPS


FORMAT_ONLY = Shape()


class Problem(Struct):
    """`code` selects the phrase that explains the problem, and `args` fill it in."""

    severity: Literal["error", "warning"]
    code: str
    line: int | None = None
    args: dict[str, object] = {}


def error(code: str, line: int | None = None, **args: object) -> Problem:
    return Problem("error", code, line, args)


def warning(code: str, line: int | None = None, **args: object) -> Problem:
    return Problem("warning", code, line, args)


class LineFault(Exception):
    """A QSO line cannot be understood."""

    def __init__(self, code: str, **details: object) -> None:
        self.code = code
        self.details = details


class Mark(StrEnum):
    """What sets a QSO's line apart."""

    NONE = ""
    DUPE = "dupe"  # the sender says so himself
    EXCLUDED = "excluded"  # an X-QSO line, or a voided record
    UNREADABLE = "unreadable"  # a fragment


class Qso(Struct, gc=False):
    """One line as it was written. For a listener, `own` and `call` are the two stations heard."""

    line: int
    khz: float  # 0 if the line gives only a band, or nothing
    band: str  # "80m"; empty if unknown
    mode: str  # CW, PH, RY, DG, or one that the rules keep apart; empty if unknown
    minute: int  # day ordinal * DAY + minute of the day, by the log's own clock; below DAY if undated
    own: str
    # A value for each field of the rules; empty for one that this station does not send.
    # Values are normalised by `field_value`, so 001 is "1". The same holds for `rcvd`.
    sent: Exchange
    call: str
    rcvd: Exchange
    mark: Mark = Mark.NONE
    transmitter: str = ""


class Qtc(Struct, frozen=True):
    """A line in which the `sender` reports one of its earlier QSOs to the `receiver`."""

    line: int
    band: str
    minute: int
    receiver: str
    sender: str
    reported_minute: int  # of the day
    call: str
    serial: str


class Operator(Struct, frozen=True):
    name: str = ""
    rank: str = ""
    call: str = ""


class Category(Struct, frozen=True):
    """Each part is empty where the log does not say."""

    operator: str = ""  # single, multi, listener or checklog
    band: str = ""  # a band, "all", or "one" for a single band that is not named
    mode: str = ""  # a mode, or "mixed"
    power: str = ""  # high, low or qrp
    other: tuple[str, ...] = ()  # words that mean nothing without the rules, such as "B"
    headers: tuple[tuple[str, str], ...] = ()  # such as ("overlay", "ROOKIE")


class Log(Struct):
    source: bytes
    format: str = ""  # the name of a record in readers/; empty if the file is no log
    callsign: str = ""
    contest: str = ""  # as the header names it
    listener: bool = False
    operators: list[Operator] = []
    category: Category = field(default_factory=Category)
    category_line: int | None = None
    comments: list[str] = []
    qsos: list[Qso] = []
    unreadable: list[int] = []
    wrapped: dict[int, int] = {}  # first line of a QSO that spans several -> its last line
    problems: list[Problem] = []
    fragments: list[Qso] = []  # unreadable lines that still show the time, the call and what was sent
    statements: list[tuple[int, Category]] = []  # each line that says something of the category
    club: str = ""
    claimed_score: int | None = None  # by its header
    watts: float | None = None
    band: str = ""  # for a format that has one file for each band
    files: "dict[int, Log]" = {}  # of an entry joined from several: by what is added to its line numbers
    document_text: str = ""  # what was read, if `source` is a document such as an Excel file
    qtcs: list[Qtc] = []

    @property
    def name(self) -> str:
        return ", ".join(operator.name for operator in self.operators if operator.name)

    @property
    def text(self) -> str:
        """The text whose lines are numbered."""
        return self.document_text or decode(self.source)

    def reject(self, line: int, fault: LineFault, *fragments: Qso | None) -> None:
        """Reports a QSO line as unreadable, and keeps whatever it still shows."""
        self.unreadable.append(line)
        self.problems.append(error(fault.code, line, **fault.details))
        for fragment in filter(None, fragments):
            fragment.mark = Mark.UNREADABLE
            self.fragments.append(fragment)

    def file_of(self, line: int) -> "tuple[Log, int]":
        """The file that holds a line of the entry, and the line's number there."""
        offset = max((offset for offset in self.files if offset < line), default=0)
        return self.files.get(offset, self), line - offset

    def quotes(self) -> "Quotes":
        return Quotes(self)


class Quotes:
    """The text of a log's lines, by number, with the spacing evened out."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._lines: dict[int, list[str]] = {}

    def __getitem__(self, line: int) -> str:
        file, line = self._log.file_of(line)
        if id(file) not in self._lines:
            self._lines[id(file)] = split_lines(file.text)
        last = min(file.wrapped.get(line, line), line + _MOST_QUOTED_WRAPS)
        pieces = [piece[:_MOST_CHARACTERS_SCANNED] for piece in self._lines[id(file)][line - 1 : last]]
        text = " ".join(" ".join(pieces).split())
        return text if len(text) <= _LONGEST_QUOTED_LINE else text[:_LONGEST_QUOTED_LINE] + "…"
