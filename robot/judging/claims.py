"""Claimed scores: what a log would score if its partners confirmed every QSO."""

from robot.judging.listeners import ListenerJudge
from robot.judging.model import Entrant, Entry
from robot.judging.referee import Referee
from robot.judging.standings import standings_of, tally_in
from robot.judging.timeline import Timeline


def claimed_scores(entry: Entry, referee: Referee) -> dict[str, float]:
    """By the id of each table that it stands in. The log is judged again, alone and as it was sent."""
    alone = Timeline(referee.rules, referee.timetable).entry_of(Entrant(entry.log), entry.category)
    if entry.log.listener:
        ListenerJudge(referee, None).judge(alone)
    else:
        referee.claim(alone)
    tables = (membership.standing for membership in standings_of(entry, referee))
    return {
        standing.id: tally_in(standing, alone, referee).score
        for standing in tables
        if not standing.leader_gets
    }
