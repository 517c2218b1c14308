"""A right line to show beside a faulty one. It keeps whatever the faulty line got right."""

import re
from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from robot.judging import CheckedLog
from robot.logs import Field, Log
from robot.logs.callsigns import LOCATOR, is_call
from robot.logs.exchange import USUAL_RST, atoms
from robot.logs.fields import MODES, looks_like_date, read_frequency, read_time
from robot.logs.formats import format_of
from robot.logs.text.tokens import words_of
from robot.rulebook import Rules, Standing

ANY_CONTEST = "QSO: 3550 CW 2013-10-06 0700 EW1XX 001 FR EW2AA 003 CT"
SAMPLE_CALL = "EW1XX"
_SAMPLE_PARTNER = "EW2AA"
_WORDS_BEFORE_CALL = 4  # frequency, mode, date and time
_KHZ_FROM_EDGE = 10
_SPLIT_NUMBER = re.compile(r"(?<!\S)([0-9]{1,2}):? (?=[0-9]{2,3}(?!\S))")  # 3 648, 05 37


def example_line(quote: str, checked: CheckedLog) -> str:
    """Rewrites the quoted line as it should be, with sample values for whatever it lacks."""
    rules, log, timetable = checked.rules, checked.log, checked.timetable
    time_comes_first = format_of(log).time_comes_first
    words = words_of(quote.replace("QSO:", " "))
    calls_at = [at for at, word in enumerate(words) if is_call(word) and not LOCATOR.fullmatch(word)]

    head = _before_the_calls(words, calls_at)
    mode = next((MODES[word] for word in head if MODES.get(word) in rules.modes), rules.modes[0])
    frequency = _frequency(head, mode, rules)
    start = timetable.start
    if checked.entry.local_time:
        start += timedelta(minutes=timetable.local_offset)
    time = _time(head, frequency, time_comes_first) or f"{start:%H%M}"

    own, worked = _stations(words, calls_at, log, len(rules.exchange))
    sent, rcvd = _exchange(own.exchange, rules, mode), _exchange(worked.exchange, rules, mode)
    if time_comes_first and not log.listener:
        return " ".join([time, *_where(frequency, mode, rules), worked.call, sent, rcvd])
    return f"QSO: {frequency} {mode} {start:%Y-%m-%d} {time} {own.call} {sent} {worked.call} {rcvd}"


def _before_the_calls(words: list[str], calls_at: list[int]) -> list[str]:
    """Gives the words among which the frequency, mode and time should be."""
    end = min(calls_at, default=_WORDS_BEFORE_CALL)
    head = [word for word in words[:end] if not looks_like_date(word)]
    if len(head) >= _WORDS_BEFORE_CALL:  # too many, with the date gone: a number may be in two pieces
        return _SPLIT_NUMBER.sub(r"\1", " ".join(head)).split()
    return head


def _frequency(head: list[str], mode: str, rules: Rules) -> str:
    for word in head:
        _, band = read_frequency(word) or (0, "")
        if band in rules.bands:
            return word
    segment = next(segment for segment in rules.segment if mode in segment.modes)
    return f"{segment.from_khz + _KHZ_FROM_EDGE:.0f}"


def _time(head: list[str], frequency: str, comes_first: bool) -> str | None:
    times = [word.zfill(len("HHMM")) for word in head if word != frequency and read_time(word) is not None]
    if not times:
        return None
    return times[0] if comes_first else times[-1]


def _where(frequency: str, mode: str, rules: Rules) -> Iterator[str]:
    """A plain table needs these columns only if the contest offers a choice."""
    if len(rules.bands) > 1:
        yield frequency
    if len(rules.modes) > 1:
        yield mode


class _Station(NamedTuple):
    call: str
    exchange: list[str]


def _stations(words: list[str], calls_at: list[int], log: Log, fields: int) -> tuple[_Station, _Station]:
    """Shares the words out between the log's own station and the one that it worked."""
    own = log.callsign if is_call(log.callsign) else SAMPLE_CALL
    if not calls_at:
        return _Station(own, []), _Station(_SAMPLE_PARTNER, [])
    first, last = calls_at[0], calls_at[-1]
    names_partner = words[last] != own
    worked = words[last] if names_partner else _SAMPLE_PARTNER
    if names_partner and first != last:
        sender = words[first] if log.listener else own
        sent, rcvd = atoms(tuple(words[first + 1 : last])), atoms(tuple(words[last + 1 :]))
        return _Station(sender, sent), _Station(worked, rcvd)
    both = atoms(tuple(words[first + 1 :]))
    return _Station(own, both[:fields]), _Station(worked, both[fields:])


def _exchange(words: list[str], rules: Rules, mode: str) -> str:
    unused = _without_needless_report(words, rules)
    values = []
    for field in rules.exchange:
        if field.replaces:
            continue
        if value := next((word for word in unused if _fits(field, word)), None):
            unused.remove(value)
            values.append(value)
        elif not (field.optional or field.sent_by):
            values.append(sample_value(field, mode))
    return " ".join(values)


def _without_needless_report(words: list[str], rules: Rules) -> list[str]:
    has_room = len(words) <= len(rules.exchange) and any(field.kind == "rst" for field in rules.exchange)
    if not has_room and len(words) > 1 and USUAL_RST.fullmatch(words[0]):
        return words[1:]
    return list(words)


def _fits(field: Field, word: str) -> bool:
    if field.kind == "rst":
        return bool(USUAL_RST.fullmatch(word))
    if field.kind == "locator":
        return bool(LOCATOR.fullmatch(word))
    if field.kind in ("serial", "number"):
        return word.isdigit()
    return word.isalpha() and field.allows(word)


def sample_value(field: Field, mode: str) -> str:
    """Makes up a value that the field allows."""
    samples = {"rst": "59" if mode == "PH" else "599", "serial": "001", "number": "16", "locator": "KO33SV"}
    sample = samples.get(field.kind, "FRABCDEFGHIJ"[: field.length or 2])
    sample = str(field.between[0]) if field.between else sample[: field.length or None]
    return min(field.codes, default=sample)


def category_line(standing: Standing) -> str:
    """Writes the header lines that put a log into the standing."""
    operator = {"single": "SINGLE-OP", "multi": "MULTI-OP", "listener": "SWL"}[standing.operator or "single"]
    words = (
        "CATEGORY:",
        operator,
        standing.band,
        *standing.power[:1],
        (standing.mode or "").replace("PH", "SSB"),
    )
    headers = [f"CATEGORY-{name}: {values[0]}" for name, values in standing.headers.items()]
    return "\n".join([" ".join(filter(None, words)), *headers]).upper()
