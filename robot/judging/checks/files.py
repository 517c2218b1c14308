"""Checks of the kind of file that a log came in."""

from collections.abc import Iterator

from robot.judging.model import Entry
from robot.judging.referee import Referee
from robot.logs import Problem
from robot.logs.model import error

NOT_PLAIN_TEXT = "not_plain_text"


def plain_text(entry: Entry, referee: Referee) -> Iterator[Problem]:
    if entry.log.document_text and referee.rules.entrants.documents == "return":
        yield error(NOT_PLAIN_TEXT)
