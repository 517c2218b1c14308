"""The whole cross-check, step by step."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from robot.judging.categories import entered_category, may_be_ranked
from robot.judging.checks import CATEGORY_ERRORS, errors_of
from robot.judging.findings import find_patterns
from robot.judging.listeners import ListenerJudge
from robot.judging.model import Entrant, Entry, Findings, Line, Results
from robot.judging.pairing import Pairer
from robot.judging.ranking import rank
from robot.judging.referee import Referee
from robot.judging.standings import has_standing
from robot.judging.status import CheckLogReason
from robot.judging.systematic import Clocks, correct_exchanges
from robot.judging.teams import rank_teams
from robot.judging.timeline import Timeline
from robot.rulebook import Rules, Timetable

Progress = Callable[[Sequence[Any], str], Iterable[Any]]  # wraps the logs of a step, given its name
Logs = dict[str, list[Line]]


def judge(entrants: Iterable[Entrant], rules: Rules, progress: Progress = lambda logs, _: logs) -> Results:
    """Cross-checks, scores and ranks the logs of a contest.

    There must be one entrant for each callsign. The logs are left as they are.
    """
    timetable = Timetable(rules)
    entries = _entries_of(entrants, rules, timetable, progress)
    logs = {call: entry.evidence for call, entry in entries.items() if not entry.log.listener}
    credited = _pair(logs, rules, timetable, progress) if rules.matching.cross_check else set()

    referee = referee_of(entries, rules, timetable)
    listeners = ListenerJudge(referee, logs)
    for entry in progress(list(entries.values()), "Scoring"):
        entry.check_log = _why_unranked(entry, referee)
        if entry.log.listener:
            listeners.judge(entry)
        else:
            referee.judge(entry, logs, credited)
        if not entry.check_log and not has_standing(entry, referee):
            entry.check_log = CheckLogReason.NO_STANDING
    findings = Findings()
    if rules.matching.cross_check:
        findings = find_patterns({call: entries[call].lines for call in logs})
    teams = [rank_teams(team, entries.values(), referee) for team in rules.team]
    return Results(rules, entries, rank(entries.values(), referee), findings, teams)


def referee_of(entries: dict[str, Entry], rules: Rules, timetable: Timetable) -> Referee:
    """A referee who knows the power that each of these entries declares."""
    return Referee(rules, timetable, {call: entry.category.power for call, entry in entries.items()})


def _entries_of(
    entrants: Iterable[Entrant], rules: Rules, timetable: Timetable, progress: Progress
) -> dict[str, Entry]:
    """Makes an entry, still unjudged, of each log. They are in the order of their calls."""
    timeline = Timeline(rules, timetable)
    entries: dict[str, Entry] = {}
    for entrant in progress(sorted(entrants, key=lambda entrant: entrant.log.callsign), "Checking logs"):
        call = entrant.log.callsign
        if call in entries:
            raise ValueError(f"two logs for {call}")
        entries[call] = timeline.entry_of(entrant, entered_category(entrant.log, rules, entrant.category))
    return entries


def _pair(logs: Logs, rules: Rules, timetable: Timetable, progress: Progress) -> set[str]:
    """Pairs the lines and corrects systematic errors. Returns the absent calls that still give points."""
    pairer = Pairer(rules, timetable, logs)
    pairer.pair_faultless(progress(sorted(logs), "Pairing QSOs"))
    credited = _credited_absentees(pairer.open, logs, rules)
    protected = credited if rules.matching.no_log_min_logs else ()
    pairer.pair_faulty(protected)
    if rules.matching.systematic_run:
        if Clocks(rules, timetable, logs).correct():
            pairer.pair_faulty(protected)
        for lines in logs.values():
            correct_exchanges(rules, lines)
    return credited


def _why_unranked(entry: Entry, referee: Referee) -> str:
    """The CheckLogReason that is known before the entry is scored; empty if there is none."""
    entrant = entry.entrant
    if entrant.check_log:
        return entrant.check_log
    if entry.category.operator == "checklog":
        return CheckLogReason.DECLARED
    if entrant.admitted:
        return ""
    errors = {problem.code for problem in errors_of(entry, referee) if problem.severity == "error"}
    if entrant.category:  # a judge has set it
        errors -= CATEGORY_ERRORS
    if errors:
        return CheckLogReason.FAULTY
    if not may_be_ranked(referee.register.entrant(entry), referee.rules):
        return CheckLogReason.NOT_RANKED
    return ""


def _credited_absentees(unpaired: list[Line], logs: Container[str], rules: Rules) -> set[str]:
    """Calls without a log that enough logs hold for a QSO with them to count."""
    if not rules.credit.no_log:
        return set()
    holders: Counter[str] = Counter()
    for _, lines in groupby(unpaired, attrgetter("owner")):
        holders.update({line.qso.call for line in lines if line.qso.mark != "unreadable"})
    least = rules.matching.no_log_min_logs
    return {call for call, count in holders.items() if count >= least and call not in logs}
