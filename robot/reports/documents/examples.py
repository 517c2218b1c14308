"""Lines to show beside a faulty one."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cache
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
GAP = "??"
_LONG_GAP = "????"
_MOST_WORDS = 24
_MOST_PLACINGS = 50
SAMPLE_CALL = "EW1XX"
_SAMPLE_PARTNER = "EW2AA"
_WORDS_BEFORE_CALL = 4  # frequency, mode, date and time
_KHZ_FROM_EDGE = 10
_SPLIT_NUMBER = re.compile(r"(?<!\S)([0-9]{1,2}):? (?=[0-9]{2,3}(?!\S))")  # 3 648, 05 37


def line_with_gaps(quote: str, checked: CheckedLog) -> str:
    """Puts what the quoted line holds into its right form. Nothing is made up: what it lacks is marked."""
    rules, log = checked.rules, checked.log
    time_comes_first = format_of(log).time_comes_first
    words = words_of(quote.replace("QSO:", " "))
    calls_at = _calls_at(words)

    head_end = calls_at[0] if calls_at else _end_of_head(words, time_comes_first)
    head = _head(words[:head_end])
    only_mode = rules.modes[0] if len(rules.modes) == 1 else GAP
    mode = next((MODES[word] for word in head if MODES.get(word) in rules.modes), only_mode)
    frequency = _frequency(head, rules)
    time = _time(head, frequency, time_comes_first)
    own, worked = _stations(words[head_end:], log, rules)
    if time_comes_first and not log.listener:
        return " ".join([time, *_where(frequency, mode, rules), worked.call, *own.exchange, *worked.exchange])
    where_and_when = [frequency, mode, _date(words, checked), time]
    return " ".join(["QSO:", *where_and_when, own.call, *own.exchange, worked.call, *worked.exchange])


def sample_line(checked: CheckedLog) -> str:
    """Makes up a QSO in the contest's first minute."""
    rules, log = checked.rules, checked.log
    segment = rules.segment[0]
    frequency, mode, start = f"{segment.from_khz + _KHZ_FROM_EDGE:.0f}", segment.modes[0], _start(checked)
    exchange = [sample_value(field, mode) for field in _own_fields(rules) if _is_needed(field)]
    if format_of(log).time_comes_first and not log.listener:
        return " ".join(
            [f"{start:%H%M}", *_where(frequency, mode, rules), _SAMPLE_PARTNER, *exchange, *exchange]
        )
    own = log.callsign if is_call(log.callsign) else SAMPLE_CALL
    return " ".join(
        [f"QSO: {frequency} {mode} {start:%Y-%m-%d %H%M}", own, *exchange, _SAMPLE_PARTNER, *exchange]
    )


def _start(checked: CheckedLog) -> datetime:
    """By the log's own clock."""
    offset = checked.timetable.local_offset if checked.entry.local_time else 0
    return checked.timetable.start + timedelta(minutes=offset)


def _date(words: list[str], checked: CheckedLog) -> str:
    """The day of a one-day contest is known. Of several days, only the line can tell which."""
    start, times = _start(checked), checked.timetable
    last = start + timedelta(minutes=times.last - times.first)
    days = [f"{start + timedelta(days=n):%Y-%m-%d}" for n in range((last.date() - start.date()).days + 1)]
    if len(days) == 1:
        return days[0]
    return next((word for word in words if word in days), f"{start:%Y-%m}-{GAP}")


def _calls_at(words: list[str]) -> list[int]:
    return [at for at, word in enumerate(words) if is_call(word) and not LOCATOR.fullmatch(word)]


def _end_of_head(words: list[str], time_comes_first: bool) -> int:
    """In a line with no call, finds where the exchange begins."""
    if not time_comes_first:
        return _WORDS_BEFORE_CALL
    return next((at + 1 for at, word in enumerate(words[:_WORDS_BEFORE_CALL]) if word in MODES), 1)


def _head(words: list[str]) -> list[str]:
    """Gives the words among which the frequency, mode and time should be."""
    head = [word for word in words if not looks_like_date(word)]
    if len(head) >= _WORDS_BEFORE_CALL:  # too many, with the date gone: a number may be in two pieces
        return _SPLIT_NUMBER.sub(r"\1", " ".join(head)).split()
    return head


def _frequency(head: list[str], rules: Rules) -> str:
    for word in head:
        _, band = read_frequency(word) or (0, "")
        if band in rules.bands:
            return word
    return _LONG_GAP


def _time(head: list[str], frequency: str, comes_first: bool) -> str:
    times = [word.zfill(len("HHMM")) for word in head if word != frequency and read_time(word) is not None]
    if not times:
        return _LONG_GAP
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


def _stations(words: list[str], log: Log, rules: Rules) -> tuple[_Station, _Station]:
    """Shares the words out between the log's own station and the one that it worked."""
    own = log.callsign if is_call(log.callsign) else SAMPLE_CALL
    fields, calls_at = _own_fields(rules), _calls_at(words)
    if len(calls_at) > 1 and words[calls_at[-1]] != own:
        first, last = calls_at[0], calls_at[-1]
        sent = _placed(atoms(tuple(words[first + 1 : last])), fields)
        rcvd = _placed(atoms(tuple(words[last + 1 :])), fields)
        sender, worked = words[first] if log.listener else own, words[last]
    else:
        after = calls_at[0] + 1 if calls_at else 0
        both = _placed(atoms(tuple(words[after:])), fields + fields)
        sent, rcvd = both[: len(fields)], both[len(fields) :]
        sender, worked = own, next((words[at] for at in calls_at if words[at] != own), _LONG_GAP)
    return _Station(sender, [*filter(None, sent)]), _Station(worked, [*filter(None, rcvd)])


def _own_fields(rules: Rules) -> list[Field]:
    return [field for field in rules.exchange if not field.replaces]


def _is_needed(field: Field) -> bool:
    return not (field.optional or field.sent_by)


def _placed(words: list[str], fields: list[Field]) -> list[str]:
    """Gives each field its word, in their order. One with no word is a gap, or is empty if it is optional.

    Where there are words to spare, choosing among them would be a guess, so that field is a gap too.
    """
    words = _without_needless_reports(words[:_MOST_WORDS], fields)
    first, *others = _best_placings(words, fields)
    spare = sum(map(bool, first)) < len(words)
    values = []
    for at, field in enumerate(fields):
        in_doubt = spare and any(other[at] != first[at] for other in others)
        values.append(GAP if in_doubt or (_is_needed(field) and not first[at]) else first[at])
    return values


def _best_placings(words: list[str], fields: list[Field]) -> list[tuple[str, ...]]:
    """Finds the ways that fill the most fields. The one that fills the earliest fields comes first."""

    @cache
    def best(word_at: int, field_at: int) -> list[tuple[str, ...]]:
        if word_at == len(words) or field_at == len(fields):
            return [("",) * (len(fields) - field_at)]
        ways: list[tuple[str, ...]] = []
        if _fits(fields[field_at], words[word_at]):
            ways += [(words[word_at], *rest) for rest in best(word_at + 1, field_at + 1)]
        ways += best(word_at + 1, field_at)
        ways += [("", *rest) for rest in best(word_at, field_at + 1)]
        fewest_gaps = min(way.count("") for way in ways)
        return [way for way in dict.fromkeys(ways) if way.count("") == fewest_gaps][:_MOST_PLACINGS]

    return best(0, 0)


def _without_needless_reports(words: list[str], fields: list[Field]) -> list[str]:
    """A 599 before an exchange that has no report must not be taken for a serial."""
    if any(field.kind == "rst" for field in fields) or len(words) < 2 or not USUAL_RST.fullmatch(words[0]):
        return words
    return [word for word in words if word != words[0]]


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
