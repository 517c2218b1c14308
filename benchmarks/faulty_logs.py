"""Plants in simulated logs the faults that last, and counts the sound lines that are lost."""

import random
import time
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from benchmarks import simulator
from benchmarks.figure import Figure
from robot.demo.simulation import Station
from robot.judging import Entrant, judge
from robot.logs import read_log
from robot.rulebook import Rules, Timetable, load_rules

# The words of a simulated line.
_KHZ, _MODE, _DATE, _TIME, _OWN, _REPORT, _SENT, _CALL = range(1, 9)
_FAULTY_SHARE = 0.1  # of all logs
_SOUND = ("confirmed", "no_log", "partner_busted_call", "partner_busted_exchange")

Words = list[str]


def _clock(minutes: int) -> Callable[[Words], None]:
    def shift(words: Words) -> None:
        moment = datetime.fromisoformat(f"{words[_DATE]}T{words[_TIME]}+00:00") + timedelta(minutes=minutes)
        words[_DATE], words[_TIME] = f"{moment:%Y-%m-%d}", f"{moment:%H%M}"

    return shift


def _band(words: Words) -> None:
    words[_KHZ] = "7000"


def _mode(words: Words) -> None:
    words[_MODE] = "PH"


def _sent(words: Words) -> None:
    words[_SENT] = str(int(words[_SENT]) + 1)


_FAULTS = (_clock(60), _clock(-180), _clock(-24 * 60), _band, _mode, _sent)


def plant(stations: list[Station], seed: int) -> None:
    """Each faulty log has one fault: throughout, or in a third of its lines, or it lacks its /P."""
    rng = random.Random(seed)
    portable = set()
    for station in rng.sample(stations, round(_FAULTY_SHARE * len(stations))):
        fault = rng.choice((*_FAULTS, None))
        if not fault:
            portable.add(station.call)
            continue
        third = len(station.lines) // 3
        for at in rng.choice((range(len(station.lines)), range(third, 2 * third))):
            words = station.lines[at].split()
            fault(words)
            station.lines[at] = " ".join(words)
    for station in stations:
        for at, line in enumerate(station.lines):
            words = line.split()
            if words[_CALL] in portable:
                words[_CALL] += "/P"
                station.lines[at] = " ".join(words)


class Count(NamedTuple):
    sound: int  # lines of logs with no planted fault, in which their own station did not err
    lost: int  # of those
    wrong: int  # lines in which it did err
    paid: int  # of those
    seconds: float


def count(rules: Rules, logs: int, lines: int, seed: int) -> Count:
    rules = replace(rules, limit=())  # simulated stations take no breaks
    stations = simulator.simulate(logs, lines, seed, rules=rules)
    as_made = {station.call: [line.split()[:_CALL] for line in station.lines] for station in stations}
    plant(stations, seed)
    shape = Timetable(rules).shape
    entrants = [
        Entrant(read_log(station.cabrillo(*simulator.HEADER).encode(), shape)) for station in stations
    ]
    began = time.process_time()
    results = judge(entrants, rules)
    seconds = time.process_time() - began
    sound: list[bool] = []
    wrong: list[bool] = []
    for station in stations:
        if as_made[station.call] == [line.split()[:_CALL] for line in station.lines]:
            judged = sorted(results.entries[station.call].lines, key=lambda line: line.qso.line)
            for line, verdict in zip(judged, station.verdicts, strict=True):
                (sound if verdict in _SOUND else wrong).append(line.share == 1)
    return Count(len(sound), sound.count(False), len(wrong), wrong.count(True), seconds)


def fairness(_: Path) -> Iterator[Figure]:
    for name in ("cq-ww-cw", "cq-wpx-cw"):
        small, large = (count(load_rules(name), logs, 647 * logs, 1) for logs in (425, 1700))
        yield Figure(f"{name}: lost, of 10,000 sound lines", 10_000 * large.lost / large.sound, "", 1)
        yield Figure("  paid, of 100 lines with an error", 100 * large.paid / large.wrong, "")
        yield Figure("  time of judging, for four times the logs", large.seconds / small.seconds, "x", 5)
