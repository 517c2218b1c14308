"""Finds the lines that could explain why an entry's score is not the committee's."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from robot.comparison.search import agree
from robot.comparison.trials import scores_of
from robot.judging import Entry, Line, Verdict
from robot.judging.referee import Referee

_MOST_TRIED_QSOS = 60_000  # that are added up again for one entry
_MOST_LISTED = 20


class Gap(NamedTuple):
    callsign: str
    ours: float
    official: float
    lines: list[Line]
    is_exact: bool  # judging just these lines otherwise gives the committee's score


def gap_of(entry: Entry, ours: float, official: float, referee: Referee) -> Gap:
    """If the committee paid more, it may have paid lost lines. If less, it may have refused doubtful ones."""
    if official > ours:
        suspects, share = [line for line in entry.lines if line.share < 1], 1.0
    else:
        doubtful = [line for line in entry.lines if line.share and line.verdict != Verdict.CONFIRMED]
        suspects, share = (
            doubtful + [line for line in entry.lines if line.share and _is_a_close_call(line)],
            0.0,
        )
    tries = _MOST_TRIED_QSOS // max(len(entry.lines), 1)
    for _, lines in zip(range(0 if entry.log.listener else tries), _groups(suspects), strict=False):
        if any(agree(score, official) for score in _scores_if(entry, lines, share, referee)):
            return Gap(entry.callsign, ours, official, lines, is_exact=True)
    return Gap(entry.callsign, ours, official, suspects[:_MOST_LISTED], is_exact=False)


def _is_a_close_call(line: Line) -> bool:
    """Confirmed, but only thanks to the tolerance."""
    return line.verdict == Verdict.CONFIRMED and bool(
        line.partner and abs(line.minute - line.partner.minute) > 1
    )


def _groups(lines: list[Line]) -> Iterator[list[Line]]:
    """All those with one verdict, then each line alone, then each two."""
    by_verdict = defaultdict(list)
    for line in lines:
        by_verdict[line.verdict].append(line)
    yield from by_verdict.values()
    for size in (1, 2):
        yield from map(list, combinations(lines, size))


def _scores_if(entry: Entry, lines: list[Line], share: float, referee: Referee) -> list[float]:
    """The entry is left as it was."""
    before, tally = [(line.verdict, line.share, line.points, line.penalty) for line in lines], entry.tally
    for line, price in zip(lines, referee.pricer.prices(lines), strict=True):
        line.verdict = Verdict.CONFIRMED if share else line.verdict
        line.share, line.points, line.penalty = share, share * price.points, 0
    entry.tally = referee.scorer.tally(entry.lines, entry)
    scores = scores_of(entry, referee)
    entry.tally = tally
    for line, values in zip(lines, before, strict=True):
        line.verdict, line.share, line.points, line.penalty = values
    return scores
