"""Figures that tell a judge which logs to look into, and the QSOs behind each. They cost nobody a point."""

from collections import Counter
from itertools import pairwise
from statistics import median_low

from robot.judging.model import Census, Entry, Line, Sign, Signs, Verdict

_BUSTS = (Verdict.BUSTED_CALL, Verdict.BUSTED_EXCHANGE)
_CONFIRMED = Verdict.CONFIRMED  # looked up once, for speed
_COUNTED = (Sign.LOST, Sign.BUSTS, Sign.NOT_IN_LOG, Sign.UNIQUES, Sign.CORRECTED)

# A time has moved if it is so much further from the partner's than is usual for the log.
_MOVED_MINUTES = 2
_MOVED_TIMES_USUAL = 3  # how much more often that must happen at band changes than elsewhere


def signs_of(entry: Entry, census: Census) -> Signs:
    unconfirmed = [line for line in entry.lines if line.verdict is not _CONFIRMED]
    counts = {sign: len(_among(unconfirmed, sign, census)) for sign in _COUNTED}
    offsets = [line.minute - line.partner.minute for line in entry.lines if line.partner]
    shifts = Counter([line.shift for line in unconfirmed if line.shift])
    is_exact = not shifts and not any(offsets)
    counts[Sign.CLOCK] = 0 if is_exact else len(lines_with(Sign.CLOCK, entry, census))
    counts[Sign.MOVED] = 0 if is_exact else len(_moved_at_band_changes(entry))
    # The error that was corrected most often, or else the usual difference from the partners' times.
    return Signs(counts, shifts.most_common(1)[0][0] if shifts else median_low(offsets or [0]))


def lines_with(sign: Sign, entry: Entry, census: Census) -> list[Line]:
    """The entry's own lines that show a sign."""
    if sign is Sign.CLOCK:
        return [
            line for line in entry.lines if line.partner and line.minute + line.shift != line.partner.minute
        ]
    if sign is Sign.MOVED:
        return _moved_at_band_changes(entry)
    return _among([line for line in entry.lines if line.verdict is not _CONFIRMED], sign, census)


def _among(unconfirmed: list[Line], sign: Sign, census: Census) -> list[Line]:
    match sign:
        case Sign.LOST:
            return [line for line in unconfirmed if line.share != 1]
        case Sign.BUSTS:
            return [line for line in unconfirmed if line.verdict in _BUSTS]
        case Sign.NOT_IN_LOG:
            return [line for line in unconfirmed if line.verdict == "not_in_log"]
        case Sign.UNIQUES:
            return [line for line in unconfirmed if not line.partner and line.worked in census.uniques]
        case Sign.CORRECTED:
            return [line for line in unconfirmed if line.testimony and _is_corrected(line)]
    return []


def _is_corrected(line: Line) -> bool:
    return any(testimony.is_correction for testimony in line.testimony)


def _moved_at_band_changes(entry: Entry) -> list[Line]:
    """Times that differ from the partners' just where the band changes, as if to meet a rule on changes."""
    at_changes = set()
    for before, after in pairwise(entry.lines):
        if before.band != after.band:
            at_changes |= {before, after}
    offsets = {line: line.minute - line.partner.minute for line in entry.lines if line.partner}
    usual = median_low(list(offsets.values()) or [0])
    moved = [line for line, offset in offsets.items() if abs(offset - usual) >= _MOVED_MINUTES]
    there = [line for line in moved if line in at_changes]
    changes = len(at_changes & offsets.keys())
    if not there or changes == len(offsets):
        return []
    share_elsewhere = (len(moved) - len(there)) / (len(offsets) - changes)
    return there if len(there) / changes >= _MOVED_TIMES_USUAL * share_elsewhere else []


def lines_held_against_others(entry: Entry) -> list[Line]:
    """Those that are shown with the calls that they name: all but the confirmed ones."""
    return [] if entry.log.listener else [line for line in entry.lines if line.verdict is not _CONFIRMED]


def calls_named(line: Line) -> set[str]:
    """The call as it was logged, and the station that it stands for."""
    return {line.qso.call, line.other_station}
