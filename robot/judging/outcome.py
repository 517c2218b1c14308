"""Sums a judged entry up in what the tables need of it. Places are then given with no QSO at hand."""

from collections import Counter

from robot.judging.findings import is_spoilt
from robot.judging.model import Census, Entry, Outcome, Placing
from robot.judging.ranking import unmet_conditions
from robot.judging.referee import Referee
from robot.judging.signs import signs_of
from robot.judging.standings import standings_of, tally_in
from robot.judging.teams import team_shares


def outcome_of(entry: Entry, referee: Referee, census: Census) -> Outcome:
    outcome = Outcome(
        callsign=entry.callsign,
        operators=entry.log.operators,
        category=entry.category,
        local_time=entry.local_time,
        check_log=entry.check_log,
        awarded=entry.entrant.awarded,
        qsos=len(entry.lines),
        tally=entry.tally,
        overruled=sorted(entry.entrant.verdicts),
        signs=signs_of(entry, census),
    )
    if not entry.log.listener:
        lost = [line for line in entry.lines if line.share < 1]
        outcome.spoilt_by = dict(Counter(line.other_station for line in lost if is_spoilt(line)))
    if not entry.check_log:
        outcome.placings = _placings(entry, referee)
        outcome.unmet = unmet_conditions(entry, referee.rules)
        outcome.teams = team_shares(entry, referee)
    return outcome


def _placings(entry: Entry, referee: Referee) -> list[Placing]:
    placings = []
    for parent, split, standing in standings_of(entry, referee):
        tally = entry.tally if entry.log.listener else tally_in(standing, entry, referee)
        placings.append(Placing(parent.id, split, None if tally is entry.tally else tally))
    return placings
