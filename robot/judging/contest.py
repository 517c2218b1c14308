"""The whole cross-check, step by step."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from robot.judging.categories import entered_category, may_be_ranked
from robot.judging.findings import find_patterns
from robot.judging.listeners import ListenerJudge
from robot.judging.model import Entrant, Entry, Line, Results
from robot.judging.pairing import Pairer
from robot.judging.placing import Placer
from robot.judging.ranking import rank
from robot.judging.scoring import Scorer, count_lines
from robot.judging.systematic import Clocks, correct_exchanges
from robot.judging.validate import ERROR_CHECKS
from robot.judging.verdicts import Referee
from robot.rulebook import Rules, Timetable

Progress = Callable[[Sequence[Any], str], Iterable[Any]]  # wraps the logs of a step, given its name


def judge(entrants: Iterable[Entrant], rules: Rules, progress: Progress = lambda logs, _: logs) -> Results:
    """There must be one entrant for each callsign. The logs are left as they are."""
    timetable = Timetable(rules)
    placer = Placer(rules, timetable)
    entries: dict[str, Entry] = {}
    for entrant in progress(sorted(entrants, key=lambda entrant: entrant.log.callsign), "Checking logs"):
        call = entrant.log.callsign
        if call in entries:
            raise ValueError(f"two logs for {call}")
        lines, local = placer.place(entrant.log)
        entry = Entry(entrant, call, entered_category(entrant.log, rules, entrant.category), local, lines, "")
        entry.check_log = _why_unranked(entry, rules, timetable)
        entries[call] = entry
    logs = {call: entry.lines for call, entry in entries.items() if not entry.log.listener}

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

    referee = Referee(rules, timetable)
    listeners = ListenerJudge(rules, referee, logs)
    scorer = Scorer(rules, timetable)
    for entry in progress(list(entries.values()), "Scoring"):
        listener = entry.log.listener
        if listener:
            listeners.judge(entry)
        else:
            referee.judge(entry.lines, logs, credited)
        for line in entry.lines if entry.entrant.verdicts else ():
            if verdict := entry.entrant.verdicts.get(line.qso.line):
                (listeners if listener else referee).overrule(line, verdict)
        entry.tally = count_lines(entry.lines) if listener else scorer.tally(entry.lines, entry.lines)
    tables = [rank(standing, entries.values(), rules, scorer) for standing in rules.standing]
    return Results(rules, entries, tables, find_patterns(logs))


def _why_unranked(entry: Entry, rules: Rules, timetable: Timetable) -> str:
    entrant = entry.entrant
    if entrant.check_log:
        return entrant.check_log
    if entry.category.operator == "checklog":
        return "declared"
    if entrant.admitted:
        return ""
    faults = entry.log.problems + [
        fault for check in ERROR_CHECKS for fault in check(entry, rules, timetable)
    ]
    if any(
        fault.severity == "error" and not (entrant.category and "category" in fault.code) for fault in faults
    ):
        return "faulty"
    return "" if may_be_ranked(entry.callsign, rules) else "not_ranked"


def _credited_absentees(unpaired: list[Line], logs: Container[str], rules: Rules) -> set[str]:
    """Calls without a log that enough logs hold for a QSO with them to count."""
    if not rules.credit.no_log:
        return set()
    holders: Counter[str] = Counter()
    for _, lines in groupby(unpaired, attrgetter("owner")):
        holders.update({line.qso.call for line in lines})
    least = rules.matching.no_log_min_logs
    return {call for call, count in holders.items() if count >= least and call not in logs}
