"""One entry out of several files, one for each band."""

from msgspec.structs import replace

from robot.logs.fields import BANDS
from robot.logs.model import Log, Problem, Qso

_FEWEST_LINE_DIGITS = 4


def join_bands(files: list[Log]) -> Log:
    """The header is the lowest band's. Line 45 of the second file becomes line 10045, of the third 20045."""
    if len(files) == 1:
        return files[0]
    files = sorted(files, key=lambda file: BANDS.index(file.band))
    longest = max(len((file.document_text or file.source).splitlines()) for file in files)
    step = 10 ** max(_FEWEST_LINE_DIGITS, len(str(longest)))
    log = replace(files[0], qsos=[], fragments=[], unreadable=[], problems=[], comments=[], band="")
    log.files = {step * number: file for number, file in enumerate(files)}
    log.claimed_score = sum(file.claimed_score or 0 for file in files) or None
    log.watts = max((file.watts for file in files if file.watts), default=None)
    for offset, file in log.files.items():
        log.qsos += _moved(file.qsos, offset)
        log.fragments += _moved(file.fragments, offset)
        log.unreadable += [line + offset for line in file.unreadable]
        log.problems += [_moved_problem(problem, offset) for problem in file.problems]
        log.comments += file.comments
    return log


def _moved(qsos: list[Qso], offset: int) -> list[Qso]:
    return [replace(qso, line=qso.line + offset) for qso in qsos]


def _moved_problem(problem: Problem, offset: int) -> Problem:
    return replace(problem, line=problem.line + offset if problem.line else problem.line)
