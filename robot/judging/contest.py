"""The whole cross-check, step by step."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from robot.judging.categories import entered_category, may_be_ranked
from robot.judging.checks import CATEGORY_ERRORS, errors_of
from robot.judging.findings import count_calls, find_patterns
from robot.judging.full.absent import AbsentStations
from robot.judging.full.runs import correct_runs
from robot.judging.full.suffixes import ignore_power_suffixes
from robot.judging.listeners import ListenerJudge
from robot.judging.model import Census, Entrant, Entry, Line, Outcome, Results
from robot.judging.outcome import outcome_of
from robot.judging.pairing import Pairer
from robot.judging.ranking import rank
from robot.judging.referee import Referee
from robot.judging.standings import has_standing
from robot.judging.status import CheckLogReason
from robot.judging.suspicions import find_supporters
from robot.judging.systematic import Clocks, correct_exchanges
from robot.judging.teams import rank_teams
from robot.judging.timeline import Timeline
from robot.logs import Log
from robot.logs.callsigns import home_call
from robot.rulebook import Rules, Timetable

Progress = Callable[[Sequence[Any], str], Iterable[Any]]  # wraps the logs of a step, given its name
Logs = dict[str, list[Line]]


def judge(entrants: Iterable[Entrant], rules: Rules, progress: Progress = lambda logs, _: logs) -> Results:
    """Cross-checks, scores and ranks the logs of a contest.

    There must be one entrant for each callsign. The logs are left as they are.
    """
    timetable = Timetable(rules)
    entries, census = cross_check(entrants, rules, timetable, progress)
    logs = {call: entries[call].evidence for call in census.senders}
    if rules.matching.cross_check:
        senders = {call: entry for call, entry in entries.items() if call in logs}
        count_calls(census, {call: entry.lines for call, entry in senders.items()})
        census.supporters = find_supporters(senders)

    referee = Referee(rules, timetable, census.powers)
    listeners = ListenerJudge(referee, logs)
    outcomes = {}
    for entry in progress(list(entries.values()), "Scoring"):
        judge_entry(entry, referee, listeners, census)
        outcomes[entry.callsign] = outcome_of(entry, referee, census)
    return results_of(rules, census, outcomes, entries, {call: entry.log for call, entry in entries.items()})


def cross_check(
    entrants: Iterable[Entrant], rules: Rules, timetable: Timetable, progress: Progress = lambda logs, _: logs
) -> tuple[dict[str, Entry], Census]:
    """Makes the entries, and pairs their lines. None is scored yet."""
    entries = _entries_of(entrants, rules, timetable, progress)
    logs = {call: entry.evidence for call, entry in entries.items() if not entry.log.listener}
    census = Census({call: entry.category.power for call, entry in entries.items()}, set(logs))
    if rules.matching.cross_check:
        census.incomplete = {call for call in logs if entries[call].entrant.incomplete}
        _pair(logs, census, rules, timetable, progress)
    return entries, census


def judge_entry(entry: Entry, referee: Referee, listeners: ListenerJudge, census: Census) -> None:
    """Scores one entry whose lines are paired. No other entry is changed."""
    entry.check_log = _why_unranked(entry, referee)
    if entry.log.listener:
        listeners.judge(entry)
    else:
        referee.judge(entry, census)
    if not entry.check_log and not has_standing(entry, referee):
        entry.check_log = CheckLogReason.NO_STANDING


def results_of(
    rules: Rules,
    census: Census,
    outcomes: dict[str, Outcome],
    entries: Mapping[str, Entry],
    logs: Mapping[str, Log],
) -> Results:
    """Gives the places. It looks at no entry and no log."""
    tables = rank(outcomes.values(), entries, rules)
    teams = [rank_teams(team, outcomes.values()) for team in rules.team]
    findings = find_patterns(rules, census, outcomes)
    return Results(rules, entries, tables, findings, teams, outcomes, logs, census)


def referee_of(results: Results) -> Referee:
    return Referee(results.rules, Timetable(results.rules), results.census.powers)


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


def _pair(logs: Logs, census: Census, rules: Rules, timetable: Timetable, progress: Progress) -> None:
    """Pairs the lines and corrects systematic errors. Notes which absent calls still give points."""
    matching = rules.matching
    if matching.is_full:
        ignore_power_suffixes(logs)
    pairer = Pairer(rules, timetable, logs)
    pairer.pair_faultless(progress(sorted(logs), "Pairing QSOs"))
    census.credited = _credited_absentees(pairer.open, logs, rules)
    protected = set(census.credited) if matching.no_log_min_logs else set()
    if matching.is_full:  # a log may lack the /P that all its partners heard
        homes = set(map(home_call, logs))
        protected = {call for call in protected if home_call(call) not in homes}
    pairer.pair_faulty(protected)

    if matching.is_full:
        if correct_runs(rules, timetable, logs):
            pairer.pair_anew(protected)
            correct_runs(rules, timetable, logs)
        AbsentStations(rules, [line for line in pairer.open if not line.partner], logs).testify()
    elif matching.systematic_run:
        if Clocks(rules, timetable, logs).correct():
            pairer.pair_faulty(protected)
        for lines in logs.values():
            correct_exchanges(rules, lines)
    for call in census.incomplete:
        holders = sum(any(line.qso.call == call for line in lines) for lines in logs.values())
        if holders >= matching.no_log_min_logs:
            census.credited.add(call)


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
