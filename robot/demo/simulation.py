"""A seeded contest under any rules, with faults planted so that each line's verdict is known."""

import random
import string
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from robot.rulebook import Rules, Timetable
from robot.rulebook.model import Segment
from robot.rulebook.section import listed
from robot.rulebook.timetable import from_minute

_TRIES_FOR_A_PARTNER = 20


class Faults(NamedTuple):
    """Each is a share of all QSO lines."""

    busted_call: float = 0
    busted_exchange: float = 0
    not_in_log: float = 0
    no_log: float = 0


class Station:
    """`fixed` holds what it sends in the fields that are no report or serial."""

    def __init__(self, call: str, fixed: dict[str, str], activity: float = 1, clock: int = 0) -> None:
        self.call = call
        self.fixed = fixed
        self.activity = activity
        self.clock = clock  # minutes ahead of UTC
        self.lines: list[str] = []
        self.verdicts: list[str] = []
        self.serial = 0

    def cabrillo(self, *header: str) -> str:
        return "\n".join(
            ["START-OF-LOG: 3.0", f"CALLSIGN: {self.call}", *header, *self.lines, "END-OF-LOG:", ""]
        )


def random_calls(rng: random.Random, prefixes: Sequence[str], count: int) -> list[str]:
    calls: dict[str, None] = {}
    while len(calls) < count:
        suffix = "".join(rng.choices(string.ascii_uppercase, k=rng.choice((2, 3, 3))))
        calls[f"{rng.choice(prefixes)}{rng.randint(1, 8)}{suffix}"] = None
    return list(calls)


class _Pool:
    """Stations, of which the more active are drawn more often."""

    def __init__(self, stations: list[Station]) -> None:
        self._stations = stations
        self._weights = list(accumulate(station.activity for station in stations))

    def draw(self, rng: random.Random) -> Station:
        [station] = rng.choices(self._stations, cum_weights=self._weights)
        return station


class _Channel(NamedTuple):
    khz: int
    mode: str


class Simulation:
    """Fills the stations' logs. The `absent` are worked but send none. Nobody makes a dupe."""

    def __init__(
        self, rules: Rules, stations: list[Station], absent: list[Station], faults: Faults, seed: int
    ) -> None:
        self._rules = rules
        self._times = Timetable(rules)
        self._present = _Pool(stations)
        self._absent = _Pool(absent)
        self._rng = random.Random(seed)
        self._calls = {station.call for station in (*stations, *absent)}
        self._used: set[tuple[object, ...]] = set()
        self._last_met: dict[tuple[str, str], int] = {}
        self._stamps: dict[int, str] = {}
        self._faulty_field = max(
            (at for at, field in enumerate(rules.exchange) if field.kind in ("serial", "number")), default=0
        )
        # A QSO makes two lines, or one if the partner has none; so these are shares of QSOs.
        lone = faults.no_log + faults.not_in_log
        self._lines_per_qso = 2 / (1 + lone)
        self._odds = list(accumulate(share * self._lines_per_qso for share in faults))

    def run(self, lines: int) -> None:
        """Makes about so many lines; fewer if the stations run out of new partners."""
        times = self._times
        minutes = [minute for first, last in times.parts for minute in range(first, last + 1)]
        qsos = round(lines / self._lines_per_qso)
        for number in range(qsos):
            self._make_qso(minutes[number * len(minutes) // qsos], self._draw_fault())

    def _draw_fault(self) -> str:
        """Gives the name of a field of Faults, which is also the verdict, or nothing for a good QSO."""
        luck = self._rng.random()
        return next((name for name, odds in zip(Faults._fields, self._odds, strict=True) if luck < odds), "")

    def _make_qso(self, minute: int, fault: str) -> None:
        rng = self._rng
        partners = self._absent if fault == "no_log" else self._present
        for _ in range(_TRIES_FOR_A_PARTNER):
            station, other = self._present.draw(rng), partners.draw(rng)
            tour = self._times.tour(minute)
            open_now = [part for part in self._rules.segment if tour in (listed(part.tour) or [tour])]
            segment = rng.choice(open_now or self._rules.segment)
            mode = rng.choice(segment.modes)
            if station is not other and self._take_slot(station, other, minute, segment, mode):
                khz = rng.randint(int(segment.from_khz) + 1, int(segment.to_khz))
                self._work(station, other, minute, _Channel(khz, mode), fault)
                return

    def _take_slot(self, station: Station, other: Station, minute: int, segment: Segment, mode: str) -> bool:
        """Books the QSO, unless it would be a dupe or come too soon."""
        repeats = self._rules.repeats
        pair = (min(station.call, other.call), max(station.call, other.call))
        scope = {"tour": self._times.tour(minute), "band": int(segment.from_khz // 1000), "mode": mode}
        slot = (*pair, *(scope[name] for name in repeats.per))
        if slot in self._used or minute - self._last_met.get(pair, 0) < repeats.gap_minutes:
            return False
        self._used.add(slot)
        if repeats.gap_minutes:
            self._last_met[pair] = minute
        return True

    def _work(self, station: Station, other: Station, minute: int, where: _Channel, fault: str) -> None:
        mine, theirs = self._exchange(station, where), self._exchange(other, where)
        call, copied = other.call, list(theirs)
        if fault == "busted_call":
            while call in self._calls or (station.call, call) in self._used:
                at = self._rng.randrange(len(other.call) - 2, len(other.call))
                call = other.call[:at] + self._rng.choice(string.ascii_uppercase) + other.call[at + 1 :]
            self._used.add((station.call, call))
        elif fault == "busted_exchange":
            copied[self._faulty_field] = self._miscopied(int(copied[self._faulty_field]))
        self._log(station, minute, where, [*mine, call, *copied], fault or "confirmed")
        if fault == "no_log":
            other.serial += 1
        elif fault != "not_in_log":
            self._log(
                other,
                minute,
                where,
                [*theirs, station.call, *mine],
                f"partner_{fault}" if fault else "confirmed",
            )

    def _miscopied(self, number: int) -> str:
        """Gives a wrong value, but still one that the rules allow, as a logging program would see to."""
        slip = self._rng.randint(1, 9)
        between = self._rules.exchange[self._faulty_field].between
        if between and number + slip > max(between):
            slip = -slip
        return f"{number + slip:02}"

    def _exchange(self, station: Station, where: _Channel) -> list[str]:
        made = {"rst": "59" if where.mode == "PH" else "599", "serial": f"{station.serial + 1:03}"}
        return [station.fixed.get(field.name, made.get(field.kind, "")) for field in self._rules.exchange]

    def _log(self, station: Station, minute: int, where: _Channel, words: list[str], verdict: str) -> None:
        minute += station.clock
        if minute not in self._stamps:
            self._stamps[minute] = f"{from_minute(minute):%Y-%m-%d %H%M}"
        station.lines.append(
            f"QSO: {where.khz} {where.mode} {self._stamps[minute]} {station.call} {' '.join(words)}"
        )
        station.verdicts.append(verdict)
        station.serial += 1
