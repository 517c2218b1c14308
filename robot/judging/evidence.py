"""Weighs the signs that two lines of different logs are one QSO."""

from collections.abc import Callable
from enum import Enum, auto
from operator import itemgetter

from rapidfuzz.distance import OSA

from robot.judging.model import Line, Subject
from robot.logs.callsigns import home_call
from robot.logs.model import Exchange
from robot.rulebook import Rules, Timetable

Rank = tuple[int, ...]  # of two ways to pair a line, the one with the lower rank is taken


class Certainty(Enum):
    """How much evidence a pass of pairing asks for."""

    CLEAR = auto()
    DOUBTFUL = auto()


# What each sign weighs.
_SAME_TIME = 2  # within the tolerance
_SAME_BAND_AND_MODE = 1
_ONE_SERIAL = 2
_BOTH_SERIALS = 5
_FIXED_EXCHANGE = 1  # an exchange that never changes says little

# What the signs must weigh together.
_NEEDED_WITH_SERIALS = {
    Certainty.CLEAR: _SAME_TIME + _SAME_BAND_AND_MODE + _ONE_SERIAL,
    Certainty.DOUBTFUL: _SAME_TIME + _SAME_BAND_AND_MODE,
}
_NEEDED_WITHOUT_SERIALS = {
    Certainty.CLEAR: _SAME_TIME + _SAME_BAND_AND_MODE + _FIXED_EXCHANGE,
    Certainty.DOUBTFUL: _SAME_TIME,
}

# Lines this close are one QSO with a time error even if no exchange agrees.
_SAME_QSO_MINUTES = 10
_MOST_SLIPS = 2  # in a busted call
_BOTH_SIDES = 2


class Evidence:
    """Ranks pairs of lines. A rank of None means that the two cannot be one QSO."""

    def __init__(self, rules: Rules, timetable: Timetable) -> None:
        self._tolerance = rules.matching.tolerance_minutes
        self._tour = timetable.tour
        self.serial_at = serial_at = _reliable_serial_at(rules)
        self._has_serials = serial_at is not None
        self._needed = _NEEDED_WITH_SERIALS if self._has_serials else _NEEDED_WITHOUT_SERIALS
        # The part of an exchange that tells one QSO from another: the serial, or else all of it.
        self.telling_part: Callable[[Exchange], object] = (
            tuple if serial_at is None else itemgetter(serial_at)
        )

    def rank_faultless(self, line: Line, other: Line) -> Rank | None:
        """Ranks two lines that agree in calls, band, mode and exchanges."""
        if abs(line.minute - other.minute) > self._tolerance:
            return None
        across_tours = self._tour(line.minute) != self._tour(other.minute)
        # Among equals the earlier lines pair, so that a dupe does not take the first QSO's partner.
        return across_tours, _marked_sides(line, other), line.minute + other.minute

    def rank_faulty(self, certainty: Certainty, line: Line, other: Line) -> Rank | None:
        """Ranks two lines that have each other's call, but may differ in anything else."""
        apart = abs(line.minute - other.minute)
        together = not _elsewhere(line, other)
        weight = self._weight(apart <= self._tolerance, together, self._agreed_sides(line, other))
        if weight < self._needed[certainty]:
            time_error = together and apart <= _SAME_QSO_MINUTES
            if not (time_error and certainty is Certainty.DOUBTFUL):
                return None
        return -weight, _miscopied_sides(line, other), _marked_sides(line, other), apart

    def rank_bust(self, line: Line, other: Line) -> Rank | None:
        """Ranks the case that the call in `line` is a miscopy of the call of the owner of `other`.

        One side's exchange must agree on the same band; both serials may stand in for the band.
        """
        if other.owner == line.qso.call:
            return None
        miscopied = _miscopied_sides(line, other)
        serials_agree = self._has_serials and self._agreed_sides(line, other) == _BOTH_SIDES
        if not serials_agree and (miscopied == _BOTH_SIDES or _bands_differ(line, other)):
            return None
        slips = near_miss(line.qso.call, other.owner)
        if not slips:
            return None
        return not serials_agree, _elsewhere(line, other), miscopied, slips, abs(line.minute - other.minute)

    def _weight(self, same_time: bool, together: bool, agreed_sides: int) -> int:
        weight = 0
        if same_time:
            weight += _SAME_TIME
        if together:
            weight += _SAME_BAND_AND_MODE
        if not agreed_sides:
            return weight
        both_agree = agreed_sides == _BOTH_SIDES
        if self._has_serials:
            weight += _BOTH_SERIALS if both_agree else _ONE_SERIAL
        elif same_time or (both_agree and together):
            weight += _FIXED_EXCHANGE
        return weight

    def _agreed_sides(self, line: Line, other: Line) -> int:
        """How many of the two stations copied the telling part of the exchange rightly."""
        part = self.telling_part
        return (part(line.sent) == part(other.rcvd)) + (part(line.rcvd) == part(other.sent))


def near_miss(written: str, real: str) -> int:
    """How many slips apart two calls are: 1 or 2, or 0 if they are no near miss."""
    if home_call(written) == home_call(real):
        return 1
    slips = OSA.distance(written, real, score_cutoff=_MOST_SLIPS)
    return slips if slips <= _MOST_SLIPS else 0


def differ(mine: str, theirs: str) -> bool:
    """Whether two bands, or two modes, differ. One that is not known differs from none."""
    return mine != theirs and bool(mine and theirs)


def _bands_differ(line: Line, other: Line) -> bool:
    """A line whose band was corrected has no band of its own to go by."""
    return differ(line.band, other.band) and not (line.told(Subject.BAND) or other.told(Subject.BAND))


def _reliable_serial_at(rules: Rules) -> int | None:
    """Where the serial is in the exchange. One that some stations do not send cannot be relied on."""
    if rules.serial_at is None:
        return None
    serial = rules.exchange[rules.serial_at]
    replaced = any(field.replaces == serial.name for field in rules.exchange)
    return rules.serial_at if serial.compared and not replaced else None


def _elsewhere(line: Line, other: Line) -> bool:
    return _bands_differ(line, other) or differ(line.mode, other.mode)


def _miscopied_sides(line: Line, other: Line) -> int:
    return (line.sent != other.rcvd) + (line.rcvd != other.sent)


def _marked_sides(line: Line, other: Line) -> int:
    return bool(line.qso.mark) + bool(other.qso.mark)
