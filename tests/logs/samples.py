from functools import cache

from robot.judging import check_log
from robot.logs import read_log
from robot.rulebook import Timetable, load_rules
from tests.support.judged import CW

NAME = "Иванов Иван Иванович"
FIRST = "QSO: 3550 CW 2013-10-06 0705 EW1XX 001 FR EW2AA 003 CT"
CLEAN = f"""START-OF-LOG: 3.0
CALLSIGN: EW1XX
CATEGORY-OPERATOR: SINGLE-OP
NAME: {NAME}, МС
{FIRST}
QSO: 3560 CW 2013-10-06 0710 EW1XX 002 FR EU1BB 010 OK
QSO: 3570 CW 2013-10-06 0740 EW1XX 003 FR EW2AA 021 CT
END-OF-LOG:
"""
TXT = f"""CALL: EW1XX
NAME: {NAME}, МС
0705 EW2AA 001 FR 003 CT
0710 EU1BB 002 FR 010 OK
0740 EW2AA 003 FR 021 CT
"""

rules_named = cache(load_rules)


def checked(text, rules=CW):
    loaded = rules_named(rules)
    return check_log(
        read_log(text if isinstance(text, bytes) else text.encode(), Timetable(loaded).shape), loaded
    )


def meaning(text, rules=CW):
    """All that judging takes from a log."""
    result = checked(text, rules)
    lines = [(x.minute, x.band, x.mode, x.qso.call, x.sent, x.rcvd, x.verdict) for x in result.entry.lines]
    people = [(person.name, person.rank) for person in result.log.operators]
    return result.accepted, result.log.callsign, people, result.entry.category, sorted(lines)
