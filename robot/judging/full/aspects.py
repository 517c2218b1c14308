"""What a log can have wrong about its own side of a QSO, and how a partner's line shows it."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from statistics import median_low
from typing import Any

from robot.judging.evidence import differ
from robot.judging.model import Line, Subject
from robot.logs.model import MISSING
from robot.rulebook import Rules, Timetable


class Aspect:
    """One such thing. An *error* is what must be applied to a line to make it agree with its partner."""

    subject: Subject
    at = 0  # the field of the exchange, if it is one
    may_be_scattered = False  # an error in more than half of a log is one run, wherever those lines lie
    varies = False  # within one run, each line has its own error

    def error(self, line: Line, other: Line) -> Hashable | None:
        """None if the two lines agree in this, or if the partner's line cannot tell."""
        raise NotImplementedError

    def agrees(self, line: Line, other: Line) -> bool:
        return self.error(line, other) is None

    def stated(self, line: Line) -> str:
        """What the line says now."""
        raise NotImplementedError

    def correct(self, line: Line, error: Any) -> None:
        raise NotImplementedError

    def alike(self, error: Any, other: Any) -> bool:
        return bool(error == other)

    def usual(self, errors: list[Any]) -> Any:
        return Counter(errors).most_common(1)[0][0]

    def shares_error(self, line: Line, witnesses_stated: set[str]) -> bool:
        """Whether a line that lies amid a run has its error too, though no partner shows it."""
        return self.stated(line) in witnesses_stated

    def may_follow_partners(self, lines: Sequence[Line]) -> bool:
        """Whether these lines in a row, whose errors all differ, can each take its partner's word."""
        return False

    def is_left_out(self, line: Line) -> bool:
        return False


class Time(Aspect):
    subject = Subject.TIME

    def __init__(self, rules: Rules, timetable: Timetable) -> None:
        self._tolerance = rules.matching.tolerance_minutes
        self._tour = timetable.tour

    def error(self, line: Line, other: Line) -> int | None:
        fast = line.minute - other.minute
        return fast if abs(fast) > self._tolerance else None

    def stated(self, line: Line) -> str:
        return ""

    def correct(self, line: Line, error: int) -> None:
        line.minute -= error
        line.shift += error
        # The error is known only within the tolerance, so the correction must not part two lines by a tour.
        other = line.partner
        if other and not self.error(line, other) and self._tour(line.minute) != self._tour(other.minute):
            line.minute = other.minute

    def alike(self, error: int, other: int) -> bool:
        return abs(error - other) <= self._tolerance

    def usual(self, errors: list[int]) -> int:
        return median_low(errors)

    def may_follow_partners(self, lines: Sequence[Line]) -> bool:
        """A clock that drifts. The partners' times must still run forwards."""
        return _rising([line.partner.minute for line in lines if line.partner], self._tolerance)


class Band(Aspect):
    """A logging program that does not follow the radio stays on one band, while the station moves on."""

    subject = Subject.BAND
    may_be_scattered = True
    varies = True

    def error(self, line: Line, other: Line) -> str | None:
        return other.band if differ(line.band, other.band) else None

    def stated(self, line: Line) -> str:
        return line.band

    def correct(self, line: Line, error: str) -> None:
        line.band = error

    def alike(self, error: str, other: str) -> bool:
        return True

    def is_left_out(self, line: Line) -> bool:
        """It had no partner when its run was corrected, so its band is only that of its neighbour."""
        return bool(line.told(Subject.BAND))


class Mode(Aspect):
    subject = Subject.MODE

    def error(self, line: Line, other: Line) -> str | None:
        return other.mode if differ(line.mode, other.mode) else None

    def stated(self, line: Line) -> str:
        return line.mode

    def correct(self, line: Line, error: str) -> None:
        line.mode = error


class OwnCall(Aspect):
    subject = Subject.OWN_CALL
    may_be_scattered = True

    def error(self, line: Line, other: Line) -> str | None:
        return None if line.answers_to(other.qso.call) else other.qso.call

    def stated(self, line: Line) -> str:
        return line.own_call

    def correct(self, line: Line, error: str) -> None:
        """The line's testimony holds the call. The partner counts the station as he heard it."""
        if line.partner and line.partner.qso.call == error:
            line.partner.worked = error


class SentField(Aspect):
    """A field that the station sends unchanged, such as its zone."""

    subject = Subject.SENT
    may_be_scattered = True

    def __init__(self, rules: Rules, at: int) -> None:
        self.at = at
        self._field = field = rules.exchange[at]
        replaced = any(other.replaces == field.name for other in rules.exchange)
        self._is_always_sent = not (field.optional or field.sent_by or replaced)

    def error(self, line: Line, other: Line) -> Hashable | None:
        """A value that the rules do not know proves nothing, however many have copied it."""
        copy = other.rcvd[self.at]
        return None if copy in ("", MISSING, self.stated(line)) or not self._field.allows(copy) else copy

    def agrees(self, line: Line, other: Line) -> bool:
        return other.rcvd[self.at] == self.stated(line)

    def stated(self, line: Line) -> str:
        return line.sent[self.at]

    def correct(self, line: Line, error: Any) -> None:
        line.sent = (*line.sent[: self.at], error, *line.sent[self.at + 1 :])

    def is_left_out(self, line: Line) -> bool:
        return self.stated(line) == MISSING or (self._is_always_sent and not self.stated(line))


class SentSerial(SentField):
    """Its error is a number: by how much the log's serials are too high. A serial left out counts as 0."""

    may_be_scattered = False

    def error(self, line: Line, other: Line) -> int | None:
        copy = other.rcvd[self.at]
        return (self._number(line) - int(copy) or None) if copy.isdecimal() else None

    def correct(self, line: Line, error: int) -> None:
        super().correct(line, str(self._number(line) - error))

    def shares_error(self, line: Line, witnesses_stated: set[str]) -> bool:
        return self.stated(line).isdecimal()

    def may_follow_partners(self, lines: Sequence[Line]) -> bool:
        """Serials that were lost or made up afterwards. What the partners copied must be one sequence."""
        return _rising([int(line.partner.rcvd[self.at]) for line in lines if line.partner], -1)

    def _number(self, line: Line) -> int:
        return int(self.stated(line)) if self.stated(line).isdecimal() else 0


def _rising(values: list[int], slack: int) -> bool:
    """Whether at least three steps in four go forwards, or back by no more than `slack`."""
    steps = [after >= before - slack for before, after in pairwise(values)]
    return 4 * sum(steps) >= 3 * len(steps)


def aspects_of(rules: Rules, timetable: Timetable) -> Iterator[Aspect]:
    yield Time(rules, timetable)
    yield Band()
    if rules.matching.compare_modes:
        yield Mode()
    yield OwnCall()
    for at, field in enumerate(rules.exchange):
        if field.compared:
            yield SentSerial(rules, at) if field.kind == "serial" else SentField(rules, at)
