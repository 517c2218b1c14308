"""Invents stations that may take part under some rules."""

import random
import re
import string
from fnmatch import fnmatchcase
from itertools import cycle, islice

from robot.demo.simulation import Station
from robot.logs import Field
from robot.logs.callsigns import is_call
from robot.reports.documents.examples import sample_value
from robot.rulebook import Rules, Timetable

_PREFIXES = ("EW1", "UA3", "OK1", "SP5", "DL2", "SM5", "K1", "LY2", "UR5", "OH2", "ES1", "LZ1", "UA9", "JA1")
_TRIES = 50  # for each station
_SEED = 1


def invent_stations(rules: Rules, count: int) -> list[Station]:
    """Their calls are of those that are ranked, as far as such calls can be made up."""
    rng = random.Random(_SEED)
    patterns = [pattern.upper() for pattern in rules.entrants.calls]
    starts = _PREFIXES if "*" in patterns or not patterns else patterns
    made = (_call_like(start, rng) for start in islice(cycle(starts), count * _TRIES))
    calls = [call for call in made if is_call(call) and any(fnmatchcase(call, one) for one in patterns)]
    calls += [_call_like(prefix, rng) for prefix in islice(cycle(_PREFIXES), 2 * count)]
    times = Timetable(rules)
    return [Station(call, _fixed(call, rules, times, rng)) for call in list(dict.fromkeys(calls))[:count]]


def _call_like(pattern: str, rng: random.Random) -> str:
    def one_that_fits(found: re.Match[str]) -> str:
        fitting = [sign for sign in string.ascii_uppercase + string.digits if fnmatchcase(sign, found[0])]
        return rng.choice(fitting or ["A"])

    call = re.sub(r"\[[^]]*\]|\?", one_that_fits, pattern).replace("*", "")
    if not re.search(r".[0-9]", call):
        call += str(rng.randint(1, 8))
    if call[-1].isdigit() or pattern.endswith("*"):
        call += "".join(rng.choices(string.ascii_uppercase, k=3 if call[-1].isdigit() else 1))
    return call


def _fixed(call: str, rules: Rules, times: Timetable, rng: random.Random) -> dict[str, str]:
    """What a station sends in every QSO. A field that it does not send is empty."""
    groups = times.stations.groups(call)
    sent = [
        field
        for field in rules.exchange
        if (field.sent_by in groups if field.sent_by else not field.replaces)
    ]
    replaced = {field.replaces for field in sent}
    fixed = {}
    for field in rules.exchange:
        if field not in sent or field.name in replaced:
            fixed[field.name] = ""
        elif field.kind not in ("rst", "serial"):
            fixed[field.name] = _value(field, rng)
    return fixed


def _value(field: Field, rng: random.Random) -> str:
    if field.codes:
        return rng.choice(sorted(field.codes))
    if field.between:
        return f"{rng.randint(*field.between):02}"
    if field.kind == "number":
        return "".join(rng.choices("123456789", k=field.length or 2))
    if field.kind == "locator":
        square = f"KO{rng.randint(10, 59)}{''.join(rng.choices('ABCDEFGHIJKLMNOPQRSTUVWX', k=2))}55"
        return square[: field.length or len("KO33SV")]
    return "".join(rng.choices("BEFGHJKLNOUVZ", k=field.length or (2 if field.kind == "code" else 4)))


def sent_by(station: Station, rules: Rules, mode: str) -> str:
    """A station's call and its first exchange."""
    values = (station.fixed.get(field.name, sample_value(field, mode)) for field in rules.exchange)
    return " ".join(filter(None, [station.call, *values]))
