"""Pairs the lines of a log whose clock is wrong, where a second fault leaves nothing else to go by."""

from collections import defaultdict
from collections.abc import Iterator

from robot.judging.evidence import Rank
from robot.judging.full.runs import SHORTEST_RUN
from robot.judging.model import Line

_MOST_LINES = 6  # open lines of one log for one call. Among more, any offset can be found


def at_one_offset(open_lines: list[Line], tolerance: int) -> Iterator[tuple[Rank, Line, Line]]:
    """Lines that have each other's call, where most of a log's such partners are equally far from it."""
    naming: dict[tuple[str, str], list[Line]] = defaultdict(list)
    for line in open_lines:
        naming[line.owner, line.qso.call].append(line)
    pairs: dict[str, list[tuple[Line, Line]]] = defaultdict(list)
    for (owner, call), lines in naming.items():
        others = naming.get((call, owner), [])
        if owner != call and max(len(lines), len(others)) <= _MOST_LINES:
            pairs[owner] += [(line, other) for line in lines for other in others]
    for own_pairs in pairs.values():
        fitting = _at_the_usual_offset(own_pairs, tolerance)
        partners = len({other.owner for _, other in fitting})
        if partners >= SHORTEST_RUN and 2 * partners > len({other.owner for _, other in own_pairs}):
            yield from (((-partners, line.band != other.band), line, other) for line, other in fitting)


def _at_the_usual_offset(pairs: list[tuple[Line, Line]], tolerance: int) -> list[tuple[Line, Line]]:
    by_offset: dict[int, list[tuple[Line, Line]]] = defaultdict(list)
    for line, other in pairs:
        by_offset[line.minute - other.minute].append((line, other))

    def around(offset: int) -> list[tuple[Line, Line]]:
        near = range(offset - tolerance, offset + tolerance + 1)
        return [pair for minutes in near for pair in by_offset.get(minutes, ())]

    return max(map(around, sorted(by_offset)), key=len, default=[])
