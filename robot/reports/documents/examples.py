"""A right line to show beside a faulty one. It keeps whatever the faulty line got right."""

import re
from datetime import timedelta

from robot.judging import CheckedLog
from robot.logs import Field
from robot.logs.callsigns import LOCATOR, is_call
from robot.logs.exchange import USUAL_RST, atoms
from robot.logs.fields import MODES, looks_like_date, read_frequency, read_time
from robot.logs.formats import format_of
from robot.logs.text.tokens import words_of
from robot.rulebook import Rules, Standing

ANY_CONTEST = "QSO: 3550 CW 2013-10-06 0700 EW1XX 001 FR EW2AA 003 CT"
_SPLIT_NUMBER = re.compile(r"(?<!\S)([0-9]{1,2}):? (?=[0-9]{2,3}(?!\S))")  # 3 648, 05 37


def example_line(quote: str, checked: CheckedLog) -> str:
    rules, log, timetable = checked.rules, checked.log, checked.timetable
    words = words_of(quote.replace("QSO:", " "))
    own = log.callsign if is_call(log.callsign) else "EW1XX"
    calls = [at for at, word in enumerate(words) if is_call(word) and not LOCATOR.fullmatch(word)]
    head = [word for word in words[: calls[0] if calls else 4] if not looks_like_date(word)]
    head = _SPLIT_NUMBER.sub(r"\1", " ".join(head)).split() if len(head) > 3 else head
    mode = next((MODES[word] for word in head if MODES.get(word) in rules.modes), rules.modes[0])
    segment = next(segment for segment in rules.segment if mode in segment.modes)
    frequency = next(
        (word for word in head if (read_frequency(word) or (0, ""))[1] in rules.bands),
        f"{segment.from_khz + 10:.0f}",
    )
    start = timetable.start + timedelta(minutes=timetable.local_offset * checked.entry.local_time)
    times = [word for word in head if word != frequency and read_time(word) is not None]
    time = times[0 if format_of(log).time_comes_first else -1] if times else f"{start:%H%M}"
    time = time.zfill(4)
    at = calls[-1] if calls and words[calls[-1]] != own else None
    worked = "EW2AA" if at is None else words[at]
    if at is not None and len(calls) > 1:
        own = words[calls[0]] if log.listener else own
        sides = atoms(tuple(words[calls[0] + 1 : at])), atoms(tuple(words[at + 1 :]))
    else:
        rest = atoms(tuple(words[calls[0] + 1 :])) if calls else []
        sides = rest[: len(rules.exchange)], rest[len(rules.exchange) :]
    sent, rcvd = (_exchange(side, rules, mode) for side in sides)
    if format_of(log).time_comes_first and not log.listener:
        columns = [time, *[frequency] * (len(rules.bands) > 1), *[mode] * (len(rules.modes) > 1), worked]
        return " ".join([*columns, sent, rcvd])
    return f"QSO: {frequency} {mode} {start:%Y-%m-%d} {time} {own} {sent} {worked} {rcvd}"


def _exchange(words: list[str], rules: Rules, mode: str) -> str:
    if len(words) > len(rules.exchange) or not any(field.kind == "rst" for field in rules.exchange):
        words = words[1:] if len(words) > 1 and USUAL_RST.fullmatch(words[0]) else words
    values = []
    for field in (field for field in rules.exchange if not field.replaces):
        value = next((word for word in words if _fits(field, word)), None)
        if value:
            words.remove(value)
        if value or not (field.optional or field.sent_by):
            values.append(value or sample_value(field, mode))
    return " ".join(values)


def _fits(field: Field, word: str) -> bool:
    if field.kind == "rst":
        return bool(USUAL_RST.fullmatch(word))
    if field.kind == "locator":
        return bool(LOCATOR.fullmatch(word))
    return word.isdigit() if field.kind in ("serial", "number") else word.isalpha() and field.allows(word)


def sample_value(field: Field, mode: str) -> str:
    samples = {"rst": "59" if mode == "PH" else "599", "serial": "001", "number": "16", "locator": "KO33SV"}
    sample = samples.get(field.kind, "FRABCDEFGHIJ"[: field.length or 2])
    sample = str(field.between[0]) if field.between else sample[: field.length or None]
    return min(field.codes, default=sample)


def category_line(standing: Standing) -> str:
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
