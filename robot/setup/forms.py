"""What a page of questions is made of."""

from collections.abc import Callable, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from robot.reports.i18n.voice import Text
from robot.setup.documents import Keys
from robot.setup.draft import Draft

Choices = Sequence[tuple[str, object]]  # each value with its label
Answers = dict[str, Any]


class Control(StrEnum):
    TEXT = "text"
    LINES = "lines"
    SECRET = "password"
    FILE = "file"
    SELECT = "select"
    RADIO = "radio"
    TICKS = "checkbox"


def as_typed(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value)


class Question(NamedTuple):
    """Its label is the phrase question.<name>, and hint.<name> may explain it.

    The answer goes to `path`, but only if it differs from what was shown. With no path, the page's
    `finish` gets it. `blank` is written for no answer; None removes the key.
    """

    name: str
    path: str = ""
    read: Callable[[str], object] = str
    control: Control = Control.TEXT
    choices: Choices = ()
    required: bool = False
    default: str = ""  # shown while the key is absent
    blank: object = None
    show: Callable[[Any], str] = as_typed


class Layout(StrEnum):
    """How a file holds rows."""

    TABLES = "tables"  # [[points]]
    INLINE = "inline"  # officials = [{ ... }]
    PAIRS = "pairs"  # [category_names]: a row is a key and its value


class Rows(NamedTuple):
    """The same questions for each table of a list. Their paths begin inside that table.

    `complete` gets a new or changed row and the others. It adds what follows from the answers, or refuses.
    """

    name: str
    path: str
    questions: Sequence[Question]
    required: bool = False
    complete: Callable[[Keys, list[Keys]], None] | None = None
    layout: Layout = Layout.TABLES
    comes_last: Callable[[Keys], bool] | None = None  # new rows go before such a last row


class Page(NamedTuple):
    """Its heading is the phrase step.<name>, and lead.<name> may follow that."""

    name: str
    parts: Callable[[Draft], Sequence[Question | Rows]]
    finish: Callable[[Draft, Answers], None] | None = None


class Refused(Exception):
    """Answers that do not go together. The reason is shown beside the question that is named."""

    def __init__(self, question: str, why: object) -> None:
        super().__init__(question)
        self.question, self.why = question, why


def choices(*values: str) -> Choices:
    return [(value, Text(f"choice.{value or 'any'}")) for value in values]


def yes_or_no(name: str, path: str, default: str = "no") -> Question:
    return Question(name, path, "yes".__eq__, Control.SELECT, choices("yes", "no"), True, default)
