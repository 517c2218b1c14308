"""Writes a seeded worldwide contest with faults at real rates, and checks a result against them."""

import random
from datetime import date
from pathlib import Path

import msgspec

from robot.demo.simulation import Faults, Simulation, Station, random_calls
from robot.rulebook import load_rules

RULES = str(Path(__file__).with_name("worldwide.toml"))
FAULTS = Faults(busted_call=0.015, busted_exchange=0.005, not_in_log=0.01, no_log=0.15)
POINTS = {"confirmed": 2, "partner_busted_call": 2, "partner_busted_exchange": 2, "no_log": 1}
HEADER = ("CATEGORY-OPERATOR: SINGLE-OP", "NAME: Sample Operator")

_PREFIXES = ("K", "W", "N", "DL", "JA", "UA", "G", "F", "I", "EA", "OK", "SP", "OH", "SM", "EW", "VE", "PY")
_LARGEST_LOG = 13_000


class _Line(msgspec.Struct, gc=False):
    verdict: str
    points: float


class _Entry(msgspec.Struct):
    callsign: str
    qsos: list[_Line]


class _Result(msgspec.Struct):
    entries: list[_Entry]


def simulate(logs: int, lines: int, seed: int = 1, day: date | None = None) -> list[Station]:
    """Most logs are small and a few are huge. Four times as many stations send none."""
    rng = random.Random(seed)
    largest = _LARGEST_LOG / (lines / logs) * 1.65  # 1.65 is the mean activity
    everyone = [
        Station(call, {"zone": f"{rng.randint(1, 40):02}"}, min(rng.lognormvariate(0, 1), largest))
        for call in random_calls(rng, _PREFIXES, 5 * logs)
    ]
    Simulation(load_rules(RULES, day), everyone[:logs], everyone[logs:], FAULTS, seed).run(lines)
    return [station for station in everyone[:logs] if station.lines]


def write_contest(folder: Path, logs: int, lines: int) -> None:
    """The logs go in logs/, and their planted verdicts in planted.json."""
    (folder / "logs").mkdir(parents=True)
    stations = simulate(logs, lines)
    for station in stations:
        (folder / "logs" / f"{station.call}.cbr").write_text(station.cabrillo(*HEADER), "ascii")
    (folder / "planted.json").write_bytes(msgspec.json.encode({one.call: one.verdicts for one in stations}))


def check_result(folder: Path) -> tuple[int, int]:
    """The misjudged lines of result.json, and the size of the largest log."""
    planted = msgspec.json.decode((folder / "planted.json").read_bytes())
    return misjudged((folder / "result.json").read_bytes(), planted), max(map(len, planted.values()))


def misjudged(result: bytes, planted: dict[str, list[str]]) -> int:
    """How many lines of `score --json` have another verdict or other points than were planted."""
    entries = {entry.callsign: entry.qsos for entry in msgspec.json.decode(result, type=_Result).entries}
    return sum(
        line.verdict != verdict or line.points != POINTS.get(verdict, 0)
        for call, verdicts in planted.items()
        for line, verdict in zip(entries[call], verdicts, strict=True)
    )
