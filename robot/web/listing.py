"""A log's own lines on a page: with its problems in place, mended, or beside another version."""

import re
from collections import defaultdict
from collections.abc import Mapping
from difflib import unified_diff
from typing import NamedTuple

from flask import g

from robot.judging import CheckedLog
from robot.logs import Problem
from robot.logs.decoding import split_lines
from robot.logs.documents import text_of
from robot.office import SMALL_BYTES, Version, check_bytes
from robot.reports.i18n.voice import Text
from robot.web.context import PageError, services

_MOST_FAULTS = 200
_FIELD = re.compile(r"line-([1-9][0-9]{0,8})(?:-([0-9]{1,9}))?")
_MOST_COMPARED = 5000  # lines; comparing is quadratic at worst
_LONGEST_QSO = 600  # bytes, as a wordy ADIF record


class Shown(NamedTuple):
    number: int
    last: int  # of a QSO that spans several lines
    text: str
    problems: list[Problem]
    after_gap: bool


def checked_now(version: Version) -> CheckedLog | None:
    """Reads a version again. None for a large file that is mostly not QSOs, which would take too long."""
    content = version.submission.content
    if len(content) > SMALL_BYTES + _LONGEST_QSO * version.assessment.qsos:
        return None
    return read_now(content, Text("web.busy"))


def read_now(content: bytes, if_busy: Text) -> CheckedLog:
    reading = services().reading
    if not reading.acquire(timeout=10):
        raise PageError(503, if_busy)
    try:
        return check_bytes(g.contest, content)
    finally:
        reading.release()


def lines_of(content: bytes) -> list[str]:
    return split_lines(text_of(content))


def faults_in_place(lines: list[str], checked: CheckedLog) -> list[Shown]:
    """Each QSO or line that has a problem, between its neighbours."""
    problems = _problems_by_line(checked, len(lines))
    ends = {number: checked.log.wrapped.get(number, number) for number in problems}
    wanted = {near for number in problems for near in (number - 1, number, ends[number] + 1)}
    shown: list[Shown] = []
    for number in sorted(near for near in wanted if 0 < near <= len(lines)):
        above = shown[-1].last if shown else 0
        part = Shown(
            number, ends.get(number, number), "", problems.get(number, []), after_gap=number > above + 1
        )
        if number <= above:  # one record may begin on the line where another ends
            earlier = shown.pop()
            part = earlier._replace(last=max(above, part.last), problems=earlier.problems + part.problems)
        shown.append(part._replace(text="\n".join(lines[part.number - 1 : part.last])))
    return shown


def _problems_by_line(checked: CheckedLog, last_line: int) -> dict[int, list[Problem]]:
    """If there are too many to show, warnings are left out before errors."""
    placed = [problem for problem in checked.problems if problem.line and problem.line <= last_line]
    placed.sort(key=lambda problem: problem.severity != "error")
    by_line = defaultdict(list)
    for problem in placed[:_MOST_FAULTS]:
        by_line[problem.line or 0].append(problem)
    return by_line


def mended(content: bytes, form: Mapping[str, str]) -> bytes:
    """The form's `line-N` and `line-N-M` fields take the place of those lines."""
    lines: list[str | None] = [*lines_of(content)]
    for name, typed in form.items():
        if found := _FIELD.fullmatch(name):
            first, last = int(found[1]), int(found[2] or found[1])
            if not first <= last <= len(lines):
                raise PageError(400, Text("web.error_400"))
            lines[first - 1 : last] = [typed, *[None] * (last - first)]
    return "\r\n".join(line for line in lines if line is not None).encode()


def differences(old: bytes, new: bytes) -> list[tuple[str, str]] | None:
    """The lines in which two files differ, each with its sign. None if the files are too long."""
    before, after = (
        [" ".join(line.split()) for line in lines_of(file) if line.strip()] for file in (old, new)
    )
    if max(len(before), len(after)) > _MOST_COMPARED:
        return None
    lines = list(unified_diff(before, after, n=0, lineterm=""))[2:]
    return [(line[0], line[1:]) for line in lines if line[0] != "@"]
