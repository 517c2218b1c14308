"""Lines to show beside a faulty one."""

import re
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from robot.judging import CheckedLog
from robot.logs import Field, Log
from robot.logs.callsigns import LOCATOR, is_call, is_station
from robot.logs.exchange import BEST_REPORTS, LONGEST_SERIAL, SERIAL_DIGITS, USUAL_RST, atoms, split_rst
from robot.logs.fields import MODES, band_named, looks_like_date, read_time
from robot.logs.formats import format_of
from robot.logs.text.tokens import words_of
from robot.rulebook import Rules, Standing
from robot.rulebook.section import listed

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
_SURE_MODES = ("CW", "PH", "SSB")  # others, such as AM, may be a district


class _Head(NamedTuple):
    """What a line says beside its calls and exchanges. What it lacks is empty."""

    frequency: str = ""
    mode: str = ""
    time: str = ""


def line_with_gaps(quote: str, checked: CheckedLog, cabrillo_band: str | None = None) -> str:
    """Puts what the quoted line holds into its right form. Nothing is made up: what it lacks is marked.

    With `cabrillo_band`, a table's row becomes a Cabrillo line, which has that band if it names none.
    """
    rules, log = checked.rules, checked.log
    is_table = format_of(log).time_comes_first
    words = words_of(quote.replace("QSO:", " "))
    head_end = _end_of_head(words, is_table)
    head = _head(words[:head_end], rules, is_table)
    head, rest = _completed(head, words[head_end:], rules, is_table)
    mode = head.mode or (rules.modes[0] if len(rules.modes) == 1 else GAP)
    frequency, time = head.frequency or cabrillo_band or _LONG_GAP, head.time or _LONG_GAP
    own, worked = _stations(_with_reports_apart(rest, rules, mode), log, rules)
    if is_table and not log.listener and cabrillo_band is None:
        where = _where(frequency, mode, rules, head)
        return " ".join([time, *where, worked.call, *own.exchange, *worked.exchange])
    where_and_when = [frequency, mode, _date(words, checked), time]
    own_call = log.callsign if is_table and not log.listener and log.callsign else own.call
    return " ".join(["QSO:", *where_and_when, own_call, *own.exchange, worked.call, *worked.exchange])


def sample_line(checked: CheckedLog) -> str:
    """Makes up a QSO in the contest's first minute."""
    rules, log = checked.rules, checked.log
    segment = rules.segment[0]
    frequency, mode, start = f"{segment.from_khz + _KHZ_FROM_EDGE:.0f}", segment.modes[0], _start(checked)
    exchange = [sample_value(field, mode) for field in _own_fields(rules) if _is_needed(field)]
    if format_of(log).time_comes_first and not log.listener:
        return " ".join(
            [f"{start:%H%M}", *_where(frequency, mode, rules, _Head()), _SAMPLE_PARTNER, *exchange, *exchange]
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
    return [at for at, word in enumerate(words) if is_station(word)]


def _end_of_head(words: list[str], is_table: bool) -> int:
    """Finds where the calls and exchanges begin. If a call is missing, an exchange may come first."""
    first_call = next(iter(_calls_at(words)), None)
    head = words[: _WORDS_BEFORE_CALL if first_call is None else first_call]
    date_at = next((at for at, word in enumerate(head) if looks_like_date(word)), None)
    if not is_table and date_at is not None and date_at + 1 < len(head):
        after = head[date_at + 1 :]
        in_usual_order = date_at > 0 and not any(word in _SURE_MODES for word in after)
        has_time = len(after[0]) > SERIAL_DIGITS
        if in_usual_order and (has_time or any(word.isalpha() for word in after)):
            return date_at + 1 + has_time
    if first_call is not None or not is_table:
        return len(head)
    return next((at + 1 for at, word in enumerate(head) if word in MODES), 1)


def _head(words: list[str], rules: Rules, is_table: bool) -> _Head:
    """Reads the words before the calls. 1830 may be a frequency or a time, and then its place decides."""
    if sum(not looks_like_date(word) for word in words) >= _WORDS_BEFORE_CALL:
        words = _SPLIT_NUMBER.sub(r"\1", " ".join(words)).split()  # too many: a number may be in two pieces
    frequencies = [at for at, word in enumerate(words) if band_named(word) in rules.bands]
    times = [at for at, word in enumerate(words) if read_time(word) is not None]
    if len(times) > 1 and len(frequencies) == 1:
        times = [at for at in times if at not in frequencies]
    if not is_table and times == frequencies == [0]:
        times = []
    time_at = (times[0] if is_table else times[-1]) if times else None
    return _Head(
        frequency=next((words[at] for at in frequencies if at != time_at), ""),
        mode=next((MODES[word] for word in words if MODES.get(word) in rules.modes), ""),
        time="" if time_at is None else words[time_at].zfill(len("HHMM")),
    )


def _completed(head: _Head, words: list[str], rules: Rules, is_table: bool) -> tuple[_Head, list[str]]:
    """Takes what the head lacks from the words after the call, and returns the words that are left."""
    fields = _own_fields(rules) * 2
    words = [word for word in words if not looks_like_date(word)][:_MOST_WORDS]

    def filled(some: list[str]) -> int:
        return _filled(atoms(tuple(word for word in some if not is_station(word))), fields)

    def take(suits: Callable[[str], bool]) -> str:
        """The one such word that the exchanges can do without."""
        found = [at for at, word in enumerate(words) if suits(word)]
        spare = [
            at
            for at in found
            if words[at] in _SURE_MODES or filled(words[:at] + words[at + 1 :]) == filled(words)
        ]
        return words.pop(spare[0]) if len(spare) == 1 else ""

    mode = head.mode or MODES.get(take(lambda word: MODES.get(word) in rules.modes), "")
    if not is_table:
        return head._replace(mode=mode), words
    time = head.time or take(lambda word: len(word) > SERIAL_DIGITS and read_time(word) is not None)
    frequency = head.frequency or take(
        lambda word: len(word) > SERIAL_DIGITS and band_named(word) in rules.bands
    )
    return _Head(frequency, mode, time), words


def _where(frequency: str, mode: str, rules: Rules, written: _Head) -> Iterator[str]:
    """A plain table needs these columns only if the contest offers a choice, or if he has written them."""
    if len(rules.bands) > 1 or written.frequency:
        yield frequency
    if len(rules.modes) > 1 or written.mode:
        yield mode


def _with_reports_apart(words: list[str], rules: Rules, mode: str) -> list[str]:
    """Parts 59002 into a report and a number, where the exchange has both."""
    pairs = pairwise(_own_fields(rules))
    report = next((first for first, second in pairs if first.kind == "rst" and second.numeric), None)
    if not report:
        return words
    parted: list[str] = []
    for word in words:
        glued = word.isdigit() and (len(word) > LONGEST_SERIAL or word.startswith(BEST_REPORTS))
        ways = split_rst(word, mode) if glued else []
        parted += ways[0 if report.same_in_all_modes else -1] if ways else [word]
    return parted


class _Station(NamedTuple):
    call: str
    exchange: list[str]


def _stations(words: list[str], log: Log, rules: Rules) -> tuple[_Station, _Station]:
    """Shares the words out between the log's own station and the one that it worked."""
    fields, calls_at = _own_fields(rules), _calls_at(words)
    last = calls_at[-1] if calls_at else -1
    if len(calls_at) > 1 and words[last] != log.callsign:
        first = calls_at[0]
        sender = words[first] if log.listener or not is_call(log.callsign) else log.callsign
        return _station(sender, words[first + 1 : last], fields), _station(
            words[last], words[last + 1 :], fields
        )
    if last > 0 and len(calls_at) == 1 and words[last] != log.callsign:  # an exchange before the only call
        return _station(_LONG_GAP, words[:last], fields), _station(words[last], words[last + 1 :], fields)

    both = _placed(atoms(tuple(word for word in words if not is_station(word))), fields + fields)
    calls = [words[at] for at in calls_at]
    sender = log.callsign if log.callsign in calls else _LONG_GAP
    worked = next((call for call in calls if call != log.callsign), _LONG_GAP)
    if log.listener:  # the exchange that follows a call is that station's
        sender, worked = worked, _LONG_GAP
    sent, rcvd = both[: len(fields)], both[len(fields) :]
    return _Station(sender, [*filter(None, sent)]), _Station(worked, [*filter(None, rcvd)])


def _station(call: str, words: list[str], fields: list[Field]) -> _Station:
    return _Station(call, [*filter(None, _placed(atoms(tuple(words)), fields))])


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


def _filled(words: list[str], fields: list[Field]) -> int:
    return sum(map(bool, _best_placings(words[:_MOST_WORDS], fields)[0]))


def _without_needless_reports(words: list[str], fields: list[Field]) -> list[str]:
    """A 599 before an exchange that has no report must not be taken for a serial. A 59 may be either."""
    if any(field.kind == "rst" for field in fields) or not words or not USUAL_RST.fullmatch(words[0]):
        return words
    kept: list[str] = []
    after_report = False
    for word, following in pairwise([*words, ""]):
        after_report = not after_report and word == words[0] and (following.isdigit() or word == "599")
        if not after_report:
            kept.append(word)
    return kept if words[0] == "599" or _filled(kept, fields) == _filled(words, fields) else words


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
        next(iter(listed(standing.band)), ""),
        *standing.power[:1],
        (standing.mode or "").replace("PH", "SSB"),
    )
    headers = [f"CATEGORY-{name}: {values[0]}" for name, values in standing.headers.items()]
    return "\n".join([" ".join(filter(None, words)), *headers]).upper()
