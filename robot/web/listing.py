"""A log's own lines on a page: with its problems in place, mended, or beside another version."""

import re
from collections import defaultdict
from collections.abc import Mapping
from difflib import unified_diff
from typing import NamedTuple

from flask import g

from robot.judging import CheckedLog
from robot.logs import Problem
from robot.logs.decoding import decode, split_lines
from robot.office import Version, check_bytes
from robot.office.letters.arrivals import SMALL_BYTES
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
    """None for a large file that is mostly not QSOs: reading it again would keep others waiting."""
    content, reading = version.submission.content, services().reading
    if len(content) > SMALL_BYTES + _LONGEST_QSO * version.assessment.qsos:
        return None
    if not reading.acquire(timeout=10):
        raise PageError(503, Text("web.busy"))
    try:
        return check_bytes(g.contest, content)
    finally:
        reading.release()


def lines_of(content: bytes) -> list[str]:
    return split_lines(decode(content))


def faults_in_place(lines: list[str], checked: CheckedLog) -> list[Shown]:
    """Each QSO or line with a problem, between its neighbours. Errors come before warnings in the count."""
    at: dict[int, list[Problem]] = defaultdict(list)
    placed = [one for one in checked.problems if one.line and one.line <= len(lines)]
    for problem in sorted(placed, key=lambda one: one.severity != "error")[:_MOST_FAULTS]:
        at[problem.line or 0].append(problem)
    ends = {number: checked.log.wrapped.get(number, number) for number in at}
    near = {one for number in at for one in (number - 1, number, ends[number] + 1) if 0 < one <= len(lines)}
    shown: list[Shown] = []
    for number in sorted(near):
        above = shown[-1].last if shown else 0
        first, last, problems = number, ends.get(number, number), at.get(number, [])
        gap = number > above + 1
        if number <= above:  # one record may begin on the line where another ends
            joined = shown.pop()
            first, last, problems, gap = (
                joined.number,
                max(above, last),
                joined.problems + problems,
                joined.after_gap,
            )
        shown.append(Shown(first, last, "\n".join(lines[first - 1 : last]), problems, gap))
    return shown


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
    """A sign and a line each. Spacing and encoding are no difference. None if they are too long."""
    before, after = ([" ".join(line.split()) for line in lines_of(one) if line.strip()] for one in (old, new))
    if max(len(before), len(after)) > _MOST_COMPARED:
        return None
    lines = list(unified_diff(before, after, n=0, lineterm=""))[2:]
    return [(line[0], line[1:]) for line in lines if line[0] != "@"]
