"""Runs the worked example that a rules file carries."""

from collections import defaultdict

from robot.judging.contest import judge
from robot.judging.model import Entrant
from robot.judging.ranking import shares_of_leaders
from robot.logs import Log, join_bands, read_log
from robot.rulebook import Rules, Timetable


def example_scores(rules: Rules) -> dict[str, float]:
    """The score that each call of the example really gets."""
    if not rules.example:
        return {}
    shape = Timetable(rules).shape
    files: dict[str, dict[str, Log]] = defaultdict(dict)  # by call, and then by band
    for text in rules.example.logs:
        log = read_log(text.encode(), shape)
        files[log.callsign][log.band] = log
    entrants = [Entrant(join_bands(list(by_band.values()))) for by_band in files.values()]
    results = judge(entrants, rules)
    return {call: entry.tally.score for call, entry in results.entries.items()} | shares_of_leaders(
        results.tables
    )
