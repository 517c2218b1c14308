"""Places: the tie-break, the conditions for prizes, and titles won over several contests."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby

from robot.judging.categories import takes
from robot.judging.model import Entry, Line, Row, Table
from robot.judging.scoring import Scorer
from robot.logs.people import RANKS
from robot.rulebook import Rules, Standing


def counted_lines(entry: Entry, standing: Standing) -> list[Line]:
    """A single-band or single-mode standing counts only those QSOs."""
    if standing.band in ("", "all") and standing.mode in (None, "mixed"):
        return entry.lines
    return [
        line
        for line in entry.lines
        if standing.band in ("", "all", line.band) and standing.mode in (None, "mixed", line.mode)
    ]


def rank(standing: Standing, entries: Iterable[Entry], rules: Rules, scorer: Scorer) -> Table:
    rows = []
    for entry in entries:
        if not entry.check_log and takes(standing, entry.category):
            lines = counted_lines(entry, standing)
            whole = lines is entry.lines or entry.log.listener
            tally = entry.tally if whole else scorer.tally(lines, entry.lines)
            rows.append(Row(0, entry, tally, _unmet(entry, rules)))
    rows.sort(key=lambda row: (_merit(row), row.entry.callsign))
    _give_places(rows, rules)
    rows.sort(key=lambda row: row.place)
    return Table(standing, rows)


def _merit(row: Row) -> tuple[float, Fraction]:
    return -row.tally.score, -Fraction(row.tally.confirmed, row.tally.claimed or 1)


def _unmet(entry: Entry, rules: Rules) -> list[str]:
    prizes, entrant, operator = rules.prizes, entry.entrant, entry.category.operator
    unmet = []
    if rules.deadlines.window_minutes and not entrant.in_window and operator != "listener":
        unmet.append("window")
    if prizes.inspector_below_rank and operator == "single" and not entrant.inspector:
        held = next((person.rank for person in entry.log.operators if person.rank), RANKS[0])
        if RANKS.index(held) < RANKS.index(prizes.inspector_below_rank):
            unmet.append("inspector")
    if prizes.roster and operator == "multi" and not entrant.roster:
        unmet.append("roster")
    return unmet


def _give_places(rows: list[Row], rules: Rules) -> None:
    """`rows` are in order of merit. Entries that are level share a place, and the next is skipped."""
    prizes = rules.prizes
    passed: list[list[Row]] = []
    left: list[list[Row]] = []
    place = 1
    for _, group in groupby(rows, _merit):
        level = list(group)
        if place > prizes.places:
            left.append(level)
            continue
        for row in level:
            row.passed_over = bool(row.unmet)
        passed.append([row for row in level if row.unmet])
        place = _seat([row for row in level if not row.unmet], place)
    passed = [level for level in passed if level]
    while passed and left and place < prizes.passed_over_place:
        place = _seat(left.pop(0), place)
    if passed:
        place = max(place, prizes.passed_over_place, prizes.places + 1)
    for level in passed + left:
        place = _seat(level, place)


def _seat(level: list[Row], place: int) -> int:
    for row in level:
        row.place = place
    return place + len(level)


def combine(parts: Sequence[dict[str, int]]) -> list[tuple[int, str, list[int]]]:
    """Place, call and the places behind it, for those ranked in every part.

    The lowest sum of places wins; on a tie, the better place in the earlier part.
    """
    places = {
        call: [part[call] for part in parts] for call in parts[0] if all(call in part for part in parts)
    }
    order = sorted(places, key=lambda call: (sum(places[call]), places[call], call))
    table: list[tuple[int, str, list[int]]] = []
    for number, call in enumerate(order, 1):
        level = table and table[-1][2] == places[call]
        table.append((table[-1][0] if level else number, call, places[call]))
    return table
