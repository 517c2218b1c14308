"""What a log is, once read."""

from datetime import date
from typing import Literal

from msgspec import Struct, field

from robot.logs.decoding import decode, split_lines

DAY = 24 * 60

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

    def allows(self, value: str) -> bool:
        if self.codes:
            return value in self.codes
        return not self.length or len(value) == self.length


class Shape(Struct, frozen=True):
    """What the reader is told about the contest. With no exchange, it checks the format alone."""

    exchange: tuple[Field, ...] = ()
    day: date | None = None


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


class Qso(Struct, gc=False):
    """One line as it was written. For a listener, `own` and `call` are the two stations heard."""

    line: int
    khz: float  # 0 if the line gives only a band, or nothing
    band: str  # "80m"; empty if unknown
    mode: str  # CW, PH, RY or DG; empty if unknown
    minute: int  # day ordinal * DAY + minute of the day, by the log's own clock; below DAY if undated
    own: str
    sent: Exchange
    call: str
    rcvd: Exchange
    mark: str = ""  # "dupe", or "excluded" for an X-QSO line


class Operator(Struct, frozen=True):
    name: str = ""
    rank: str = ""
    call: str = ""


class Category(Struct, frozen=True):
    """Each part is empty where the log does not say."""

    operator: str = ""  # single, multi, listener or checklog
    band: str = ""  # a band, or "all"
    mode: str = ""  # a mode, or "mixed"
    power: str = ""  # high, low or qrp
    other: tuple[str, ...] = ()  # words that mean nothing without the rules, such as "B"


class Log(Struct):
    source: bytes
    format: str = ""  # cabrillo, txt or adif; empty if the file is no log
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

    @property
    def name(self) -> str:
        return ", ".join(operator.name for operator in self.operators if operator.name)

    def quotes(self) -> "Quotes":
        return Quotes(self)


class Quotes:
    """The text of a log's lines, by number, with the spacing evened out."""

    def __init__(self, log: Log) -> None:
        self._lines = split_lines(decode(log.source))
        self._wrapped = log.wrapped

    def __getitem__(self, line: int) -> str:
        text = " ".join(" ".join(self._lines[line - 1 : self._wrapped.get(line, line)]).split())
        return text if len(text) <= 200 else text[:200] + "…"
