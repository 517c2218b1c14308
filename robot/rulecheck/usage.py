"""How often each rule and standing was used in some real logs."""

from collections import Counter
from typing import NamedTuple

from robot.judging import Results
from robot.judging.contest import referee_of
from robot.judging.multipliers import counted_value
from robot.rulebook.source import Source, Spot
from robot.rulebook.stations import station_test


class Use(NamedTuple):
    table: str  # such as "points"
    number: int  # of that table in its list, from 1
    spot: Spot
    uses: int  # QSOs; for a standing, a team or a score factor, entries


class Usage(NamedTuple):
    rules: list[Use]
    qsos_without_points: int  # that fit no [[points]]
    calls_without_standing: list[str]


def usage_in(results: Results, source: Source) -> Usage:
    rules, referee = results.rules, referee_of(results)
    counts: Counter[tuple[str, int | None]] = Counter()
    for entry in results.entries.values():
        if entry.log.listener:
            continue
        for price in referee.pricer.prices(entry.lines):
            counts.update([("points", price.rule), ("factor", price.factor)])
        for table, counters in (
            ("bonus", referee.scorer.bonuses),
            ("multiplier", referee.scorer.multipliers),
        ):
            for at, counter in enumerate(counters):
                counts[table, at] += sum(bool(counted_value(key)) for key in counter.keys(entry.lines))
        counts.update(("limit", rules.limit.index(breach.limit)) for breach in entry.breaches)
        station = referee.register.entrant(entry)
        fitting = (at for at, factor in enumerate(rules.score_factor) if station_test(factor.own)(station))
        counts["score_factor", next(fitting, None)] += 1
    for outcome in results.outcomes.values():
        placed = {placing.standing for placing in outcome.placings}
        counts.update(("standing", at) for at, standing in enumerate(rules.standing) if standing.id in placed)
        counts.update(("team", at) for at, team in enumerate(rules.team) if team.id in outcome.teams)
    uses = [
        Use(table, at + 1, source.spot(table, at), counts[table, at])
        for table in ("points", "factor", "bonus", "multiplier", "score_factor", "limit", "standing", "team")
        for at in range(len(getattr(rules, table)))
    ]
    unplaced = [call for call, outcome in results.outcomes.items() if outcome.check_log == "no_standing"]
    return Usage(uses, counts["points", None], unplaced)
