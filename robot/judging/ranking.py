"""Places: the tie-break, the conditions for prizes, and titles won over several contests."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from msgspec.structs import replace

from robot.judging.model import Entry, Outcome, Row, Split, Table
from robot.judging.standings import narrowed
from robot.judging.status import PrizeCondition
from robot.logs.fields import BANDS
from robot.logs.ranks import RANKS
from robot.rulebook import Rules

_USUAL_ORDER = ("single", "multi", "all", *BANDS, "mixed", "CW", "PH", "high", "low", "qrp")
_NUMBER_WIDTH = 3  # numbers such as zones are padded, so that 9 comes before 10


def rank(outcomes: Iterable[Outcome], entries: Mapping[str, Entry], rules: Rules) -> list[Table]:
    """Makes the tables of places. A standing that is split has one for each value that some entry has."""
    standings = {standing.id: standing for standing in rules.standing}
    found: dict[str, dict[Split, Table]] = {
        standing.id: {} if standing.split_by else {(): Table(standing, [])} for standing in rules.standing
    }
    for outcome in outcomes:
        for placing in outcome.placings:
            parts, split = found[placing.standing], placing.split
            if split not in parts:
                parts[split] = Table(narrowed(standings[placing.standing], split), [], split)
            parts[split].rows.append(Row(0, outcome, placing.part or outcome.tally, entries))
    tables = [table for parts in found.values() for table in sorted(parts.values(), key=_position)]
    for table in tables:
        if gets := table.standing.leader_gets:
            best = max((row.tally.score for row in table.rows), default=0)
            for row in table.rows:
                row.tally = replace(row.tally, leader=(best, gets))
        table.rows.sort(key=lambda row: (_merit(row, rules), row.outcome.callsign))
        _give_places(table.rows, rules)
        table.rows.sort(key=lambda row: row.place)
    return tables


def shares_of_leaders(tables: Iterable[Table]) -> dict[str, float]:
    """The score of each entry whose first table gives it as a share of the leader's."""
    first: dict[str, Row] = {}
    for table in tables:
        for row in table.rows:
            first.setdefault(row.outcome.callsign, row)
    return {call: row.tally.score for call, row in first.items() if row.tally.leader}


def _position(table: Table) -> list[tuple[int, str]]:
    """Orders the tables of a split standing: parts of a category as is usual, and the rest by name."""
    position = []
    for _, value in table.split:
        usual = _USUAL_ORDER.index(value) if value in _USUAL_ORDER else len(_USUAL_ORDER)
        position.append((usual, value.zfill(_NUMBER_WIDTH) if value.isdigit() else value))
    return position


def _merit(row: Row, rules: Rules) -> list[float]:
    """Sorts the higher score first. By default a tie goes to the larger share of confirmed QSOs."""
    tally = row.tally
    if not tally.ties:
        return [-tally.own_score, -tally.confirmed / (tally.claimed or 1)]
    ties = zip(rules.tie_break, tally.ties, strict=True)
    return [-tally.own_score, *(-value if rule.more_wins else value for rule, value in ties)]


def unmet_conditions(entry: Entry, rules: Rules) -> list[PrizeCondition]:
    """The conditions for a prize place that the entry does not meet."""
    entrant, operator = entry.entrant, entry.category.operator
    unmet = []
    if rules.deadlines.window_minutes and not entrant.in_window and operator != "listener":
        unmet.append(PrizeCondition.WINDOW)
    if not entrant.inspector and _needs_inspector(entry, rules):
        unmet.append(PrizeCondition.INSPECTOR)
    if rules.prizes.roster and operator == "multi" and not entrant.roster:
        unmet.append(PrizeCondition.ROSTER)
    return unmet


def _needs_inspector(entry: Entry, rules: Rules) -> bool:
    exempt_from = rules.prizes.inspector_below_rank
    if not exempt_from or entry.category.operator != "single":
        return False
    held = next((person.rank for person in entry.log.operators if person.rank), None)
    held_step = RANKS.index(held) if held else 0
    return held_step < RANKS.index(exempt_from)


def _give_places(rows: list[Row], rules: Rules) -> None:
    """Numbers rows that are in order of merit. Entries that are level share a place, and the next is skipped.

    One that would take a prize place without meeting the conditions drops to `passed_over_place`.
    """
    prizes = rules.prizes
    waiting = deque(list(level) for _, level in groupby(rows, lambda row: _merit(row, rules)))
    passed_over: list[list[Row]] = []
    place = 1
    while waiting and place <= prizes.places:
        level = waiting.popleft()
        place = _seat([row for row in level if not row.unmet], place)
        if dropped := [row for row in level if row.unmet]:
            passed_over.append(dropped)
            for row in dropped:
                row.passed_over = True
    if passed_over:
        while waiting and place < prizes.passed_over_place:
            place = _seat(waiting.popleft(), place)
        place = max(place, prizes.passed_over_place, prizes.places + 1)
    for level in (*passed_over, *waiting):
        place = _seat(level, place)


def _seat(level: list[Row], place: int) -> int:
    """Gives rows that are level one place, and returns the next free place."""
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
    for _, level in groupby(order, places.get):
        place = len(table) + 1
        table += [(place, call, places[call]) for call in level]
    return table
