"""Figures that tell a judge which logs to look into, and the QSOs behind each. They cost nobody a point."""

from collections import Counter
from enum import StrEnum
from statistics import median_low

from msgspec import Struct

from robot.judging.model import Census, Entry, Line, Verdict

_BUSTS = (Verdict.BUSTED_CALL, Verdict.BUSTED_EXCHANGE)


class Sign(StrEnum):
    """A kind of QSO. The values appear in the console's addresses, and in the phrases sign.<value>."""

    LOST = "lost"  # it brought less than its full points
    BUSTS = "busts"  # this log has the call or the exchange wrong
    NOT_IN_LOG = "not_in_log"
    UNIQUES = "uniques"  # the call sent no log, and no other log has it
    CLOCK = "clock"  # the partner logged another time
    COST = "cost"  # a line of another log, which was lost in a QSO with this station


OWN_SIGNS = [sign for sign in Sign if sign is not Sign.COST]


class Signs(Struct):
    """Those of one entry."""

    counts: dict[Sign, int]  # of its own lines
    clock_offset: int


def signs_of(entry: Entry, census: Census) -> Signs:
    return Signs({sign: len(lines_with(sign, entry, census)) for sign in OWN_SIGNS}, clock_offset(entry))


def lines_with(sign: Sign, entry: Entry, census: Census) -> list[Line]:
    """The entry's lines that show one of the OWN_SIGNS."""
    lines = entry.lines
    match sign:
        case Sign.LOST:
            return [line for line in lines if line.share != 1]
        case Sign.BUSTS:
            return [line for line in lines if line.verdict in _BUSTS]
        case Sign.NOT_IN_LOG:
            not_in_log = Verdict.NOT_IN_LOG
            return [line for line in lines if line.verdict is not_in_log]
        case Sign.UNIQUES:
            return [line for line in lines if not line.partner and line.qso.call in census.uniques]
        case Sign.CLOCK:
            return [
                line for line in lines if line.partner and line.minute + line.shift != line.partner.minute
            ]
    raise ValueError(sign)


def lines_held_against_others(entry: Entry) -> list[Line]:
    """Those that are shown with the call that they name: all but the confirmed ones."""
    if entry.log.listener:
        return []
    confirmed = Verdict.CONFIRMED
    return [line for line in entry.lines if line.verdict is not confirmed]


def clock_offset(entry: Entry) -> int:
    """The error that was corrected most often, or else the usual difference from the partners' times."""
    if shifts := Counter([line.shift for line in entry.lines if line.shift]):
        return shifts.most_common(1)[0][0]
    return median_low([line.minute - line.partner.minute for line in entry.lines if line.partner] or [0])
