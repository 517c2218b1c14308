"""Judges QTCs. Each is a point for the station that sent it and for the one that copied it."""

from collections import Counter
from collections.abc import Mapping
from enum import StrEnum

from robot.judging.model import Census, Entry
from robot.judging.register import Register
from robot.logs.model import Qtc
from robot.rulebook import Timetable
from robot.rulebook.stations import station_test


class QtcFault(StrEnum):
    """Why a QTC earns nothing. The phrase problem.qtc_<value> words each."""

    OUTSIDE = "outside"  # the contest's time or bands
    NOT_ALLOWED = "not_allowed"  # between these two stations, or about the receiver itself
    REPEATED = "repeated"
    TOO_MANY = "too_many"
    NO_LOG = "no_log"
    NOT_IN_LOG = "not_in_log"
    MISCOPIED = "miscopied"


def _content(qtc: Qtc) -> tuple[object, ...]:
    return qtc.sender, qtc.receiver, qtc.reported_minute, qtc.call, qtc.serial


def cross_check_qtcs(entries: Mapping[str, Entry], no_log_counts: bool) -> dict[str, dict[int, str]]:
    """For each call, the lines that the other log does not bear out. A miscopy costs only the receiver."""
    logged = {call: Counter(map(_content, entry.log.qtcs)) for call, entry in entries.items()}
    faults: dict[str, dict[int, str]] = {}
    for call, entry in entries.items():
        # The other log's QTCs with this station that this log has not got as they stand there.
        unmatched: dict[tuple[str, str], int] = {}
        for qtc in entry.log.qtcs:
            other, ends = qtc.receiver if qtc.sender == call else qtc.sender, (qtc.sender, qtc.receiver)
            fault = None
            if other not in entries:
                fault = None if no_log_counts else QtcFault.NO_LOG
            elif _content(qtc) not in logged[other]:
                if ends not in unmatched:
                    unmatched[ends] = sum(
                        theirs[:2] == ends for theirs in logged[other].keys() - logged[call].keys()
                    )
                if not unmatched[ends]:
                    fault = QtcFault.NOT_IN_LOG
                else:
                    unmatched[ends] -= 1
                    fault = QtcFault.MISCOPIED if qtc.receiver == call else None
            if fault:
                faults.setdefault(call, {})[qtc.line] = fault
    return faults


def judge_qtcs(entry: Entry, register: Register, timetable: Timetable, census: Census | None) -> None:
    """With no `census`, the other logs are taken to agree."""
    rules = register.rules.qtc
    if not rules:
        return
    may_send, may_receive = station_test(rules.sender), station_test(rules.receiver)
    by_others = census.qtc_faults.get(entry.callsign, {}) if census else {}
    reported: set[tuple[object, ...]] = set()
    between: Counter[tuple[str, str]] = Counter()
    entry.qtc_faults = {}
    for qtc in entry.log.qtcs:
        ends, qso = (qtc.sender, qtc.receiver), (qtc.sender, qtc.reported_minute, qtc.call, qtc.serial)
        is_allowed = may_send(register.facts(qtc.sender)) and may_receive(register.facts(qtc.receiver))
        fault: str | None
        if not timetable.inside[qtc.minute] or qtc.band not in register.rules.bands:
            fault = QtcFault.OUTSIDE
        elif not is_allowed or entry.callsign not in ends or qtc.receiver in (qtc.call, qtc.sender):
            fault = QtcFault.NOT_ALLOWED
        elif qso in reported:
            fault = QtcFault.REPEATED
        elif 0 < rules.most <= between[ends]:
            fault = QtcFault.TOO_MANY
        else:
            reported.add(qso)
            between[ends] += 1
            fault = by_others.get(qtc.line)
        if fault:
            entry.qtc_faults[qtc.line] = fault
