"""Claimed scores: what each log would score if its partners confirmed every QSO."""

from collections import defaultdict

from robot.judging import Entrant, Results
from robot.judging.contest import referee_of
from robot.judging.listeners import ListenerJudge
from robot.judging.standings import tally_in
from robot.judging.timeline import Timeline
from robot.rulebook import Standing, Timetable

Claims = dict[tuple[str, str], float]  # by the standing's id and the call


def claimed_scores(results: Results) -> Claims:
    """Judges each ranked log again, on its own and as it was sent. Only one is in memory at a time."""
    standings: dict[str, list[Standing]] = defaultdict(list)
    for table in results.tables:
        for row in table.rows:
            standings[row.entry.callsign].append(table.standing)
    timetable = Timetable(results.rules)
    timeline = Timeline(results.rules, timetable)
    referee = referee_of(results.entries, results.rules, timetable)
    listeners = ListenerJudge(referee, None)
    claims = {}
    for call, entered in standings.items():
        judged = results.entries[call]
        alone = timeline.entry_of(Entrant(judged.log), judged.category)
        if judged.log.listener:
            listeners.judge(alone)
        else:
            referee.claim(alone)
        for standing in entered:
            claims[standing.id, call] = tally_in(standing, alone, referee).score
    return claims
