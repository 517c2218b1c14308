"""Writes a seeded CQ WW contest with faults at real rates, and checks a result against them."""

import random
from datetime import date
from pathlib import Path
from string import ascii_uppercase

import msgspec

from robot.demo.simulation import Faults, Simulation, Station, random_calls
from robot.geography import load_countries
from robot.rulebook import Rules, load_rules

RULES = "cq-ww-cw"
FAULTS = Faults(busted_call=0.015, busted_exchange=0.005, not_in_log=0.01, no_log=0.15)
HEADER = ("CATEGORY-OPERATOR: SINGLE-OP", "CATEGORY-POWER: LOW", "NAME: Sample Operator")

# Continent -> prefixes, each of another country, with a zone. The points are checked by this table.
_WORLD = {
    "EU": {"DL": 14, "G": 14, "F": 14, "OK": 15, "SP": 15, "SM": 14, "EW": 16, "HA": 15, "YO": 20, "LZ": 20,
           "ON": 14, "PA": 14, "LY": 15, "YL": 15, "UR": 16, "OM": 15, "OE": 15, "LA": 14, "YU": 15},
    "NA": {"K": 5, "VE": 4, "XE": 6, "CO": 8, "HI": 8, "HP": 7},
    "SA": {"PY": 11, "LU": 13, "CX": 13, "YV": 9, "OA": 10},
    "AS": {"JA": 25, "HL": 25, "BY": 24, "UN": 17, "HS": 26, "4X": 20},
    "AF": {"ZS": 38, "CN": 33, "SU": 34, "5Z": 37},
    "OC": {"VK": 30, "ZL": 32, "YB": 28, "DU": 27},
}  # fmt: skip
_CONTINENTS = {prefix: continent for continent, zones in _WORLD.items() for prefix in zones}
_PAID = ("confirmed", "partner_busted_call", "partner_busted_exchange", "no_log")
_LARGEST_LOG = 13_000
_MEAN_ACTIVITY = 1.65  # of the log-normal distribution that it is drawn from


class _Line(msgspec.Struct, gc=False):
    verdict: str
    points: float


class _Entry(msgspec.Struct):
    callsign: str
    qsos: list[_Line]


class _Result(msgspec.Struct):
    entries: list[_Entry]


Planted = dict[str, list[tuple[str, int]]]  # each line's verdict and points


def simulate(
    logs: int, lines: int, seed: int = 1, day: date | None = None, rules: Rules | None = None
) -> list[Station]:
    """Most logs are small and a few are huge. Four times as many stations send none."""
    rng = random.Random(seed)
    largest = _LARGEST_LOG / (lines / logs) * _MEAN_ACTIVITY
    # The country file puts a few calls and areas elsewhere than their prefix.
    place = load_countries().locate
    calls = random_calls(rng, list(_CONTINENTS), 6 * logs)
    calls = [call for call in calls if place(call).wae == place(f"{_prefix(call)}1ZZZ").wae][: 5 * logs]
    everyone = [
        Station(call, {"zone": f"{_zone(call):02}"}, min(rng.lognormvariate(0, 1), largest)) for call in calls
    ]
    Simulation(rules or load_rules(RULES, day), everyone[:logs], everyone[logs:], FAULTS, seed).run(lines)
    return [station for station in everyone[:logs] if station.lines]


def _prefix(call: str) -> str:
    return call.rstrip(ascii_uppercase)[:-1]


def _zone(call: str) -> int:
    return _WORLD[_CONTINENTS[_prefix(call)]][_prefix(call)]


def _points(call: str, line: str) -> int:
    """Works out a QSO's points apart from the robot, by the rules of CQ WW."""
    *_, worked, _report, _their_zone = line.split()
    mine, theirs = _prefix(call), _prefix(worked)
    if mine == theirs:
        return 0
    if _CONTINENTS[mine] != _CONTINENTS[theirs]:
        return 3
    return 2 if _CONTINENTS[mine] == "NA" else 1


def planted(stations: list[Station]) -> Planted:
    return {
        station.call: [
            (verdict, _points(station.call, line) if verdict in _PAID else 0)
            for line, verdict in zip(station.lines, station.verdicts, strict=True)
        ]
        for station in stations
    }


def write_contest(folder: Path, logs: int, lines: int) -> None:
    """The logs go in logs/, and what was planted in planted.json."""
    (folder / "logs").mkdir(parents=True)
    stations = simulate(logs, lines)
    for station in stations:
        (folder / "logs" / f"{station.call}.cbr").write_text(station.cabrillo(*HEADER), "ascii")
    (folder / "planted.json").write_bytes(msgspec.json.encode(planted(stations)))


def check_result(folder: Path) -> tuple[int, int]:
    """Counts the misjudged lines of result.json, and gives the size of the largest log."""
    expected = msgspec.json.decode((folder / "planted.json").read_bytes(), type=Planted)
    return misjudged((folder / "result.json").read_bytes(), expected), max(map(len, expected.values()))


def misjudged(result: bytes, expected: Planted) -> int:
    """How many lines of `score --json` have another verdict or other points than were planted."""
    entries = {entry.callsign: entry.qsos for entry in msgspec.json.decode(result, type=_Result).entries}
    return sum(
        (line.verdict, line.points) != right
        for call, lines in expected.items()
        for line, right in zip(entries[call], lines, strict=True)
    )
