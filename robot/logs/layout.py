"""Sorts the lines of a Cabrillo or TXT log into header tags and rows, before any is read."""

import re
from itertools import pairwise

from robot.logs.callsigns import find_calls, is_call, latin
from robot.logs.fields import MODES, looks_like_date
from robot.logs.header import split_tag
from robot.logs.model import Log, error, warning
from robot.logs.plain import Row
from robot.logs.qsoline import words_of

Tag = tuple[int, str, str]

QSO_TAG = re.compile(r"[\s>\"]*(X\s*-\s*)?QS[O0](?:\s*[:;.]|\s+(?=[0-9])|\s*$)")
_MISTYPED_QSO = re.compile(latin("[OG]S[O0]|QS.?|Q.?O|QOS|SQO|SO|Q?QSOO?|КСО|СВЯЗЬ"))
_RUN_ON_QSO = re.compile(r"(?:X-)?QSO:(?=\s*[0-9])", re.IGNORECASE)
_ROW_NUMBER = re.compile(r"[\s|│!]*([0-9]{1,5})[.)]?[\s;|│!]+(?=\S)")
_ADDRESS = re.compile(r"\b(?:(?:ул|пр|пер|обл|кв|д|г|тел)\.|а/я|box\b)", re.IGNORECASE)
_RECEIVED_FIRST = re.compile(r"\b(?:прин|пр[мн]\b|rcv|rec).*\b(?:перед|прд\b|sent)", re.IGNORECASE)


def sort_lines(log: Log, lines: list[str]) -> tuple[list[Tag], list[Row]]:
    tags: list[Tag] = []
    rows = []
    for number, line in enumerate(lines, 1):
        if line[:4] == "QSO:":
            rows.append((number, line))
        elif not line or line.isspace():
            continue
        elif QSO_TAG.match(spelled := latin(line)):
            rows.append((number, spelled))
        elif tag := split_tag(line):
            name, value, row = _qso_behind_tag(log, number, *tag)
            if row:
                rows.append((number, row))
            if name and not _is_operators_call(line, name, tags):
                tags.append((number, name, value))
        elif any(char.isalnum() for char in line):
            rows.append((number, line))
    return tags, rows


def _qso_behind_tag(log: Log, number: int, name: str, value: str) -> tuple[str, str, str]:
    """A slip of the hand can make a QSO look like a header line. Gives the tag, its value and the row."""
    found = _RUN_ON_QSO.search(value)
    rest = value[found.end() :].lstrip() if found else value
    if not rest[:1].isdigit() or rest.count(" ") < 3 or name.endswith("QTC") or not looks_like_qso(rest):
        return name, value, ""
    if found and name != "SOAPBOX" and not name.startswith("X-"):
        return name, value[: found.start()].strip(), latin(value[found.start() :])
    if name in MODES:
        return "", "", f"{name} {value}"
    if _MISTYPED_QSO.fullmatch(name):
        return "", "", f"QSO: {latin(value)}"
    if find_calls(value):
        log.problems.append(warning("skipped_line", number))
    return name, value, ""


def _is_operators_call(line: str, name: str, above: list[Tag]) -> bool:
    """A Russian header may give «Позывной» once for the station, and again under each operator."""
    if name != "CALLSIGN" or "ПОЗЫВНОЙ" not in line.upper() or not above:
        return False
    return above[-1][1] in ("OPERATORS", "NAME", "RANK") and any(tag[1] == name for tag in above)


def received_comes_first(rows: list[Row]) -> bool:
    """Whether the heading of a table puts the received exchange before the sent one."""
    return any(
        _RECEIVED_FIRST.search(text[:200]) and not re.search("[0-9]{2}", text) for _, text in rows[:30]
    )


def first_log(log: Log, tags: list[Tag], rows: list[Row]) -> list[Row]:
    """The rows up to where a second log begins, if one does."""
    first_qso = next((number for number, text in rows if looks_like_qso(text)), 0)
    for number, tag, value in tags:
        calls = find_calls(value) if tag == "CALLSIGN" else []
        other_call = bool(calls) and calls[0] != log.callsign
        again = (tag == "START-OF-LOG" or bool(calls)) and number > first_qso > tags[0][0]
        if not (other_call or again):
            continue
        before = [row for row in rows if row[0] < number]
        after = [row for row in rows if row[0] > number and looks_like_qso(row[1])]
        if not after and not other_call:
            continue
        if [text for _, text in before if looks_like_qso(text)] == [
            text for _, text in after
        ] and not other_call:
            log.problems.append(warning("pasted_twice", number))
        else:
            log.problems.append(error("two_logs", number))
            log.problems += [error("second_log", line) for line, _ in after]
            log.unreadable += [line for line, _ in after]
        return before
    return rows


def without_row_numbers(rows: list[Row]) -> list[Row]:
    """A first column that counts 1, 2, 3 must not be taken for a band."""
    numbers = [
        int(found[1]) for _, text in rows if looks_like_qso(text) and (found := _ROW_NUMBER.match(text))
    ]
    steps = sum(second == first + 1 for first, second in pairwise(numbers))
    padded = any(re.match(r"\s*0[0-9]{3}\s", text) for _, text in rows)
    if len(numbers) < 2 or numbers[0] != 1 or steps * 2 < len(numbers) or padded:
        return rows
    return [
        (line, text[found.end() :] if (found := _ROW_NUMBER.match(text)) else text) for line, text in rows
    ]


def looks_like_qso(text: str) -> bool:
    """Whether a line was meant as a QSO, however faulty, rather than as an address or a greeting."""
    if QSO_TAG.match(text):
        return True
    words = words_of(text.lstrip("> \t"))[:30]
    if not words:
        return False
    timed = [bool(re.fullmatch(r"[0-9]{1,2}[:.]?[0-9]{2}", word)) and len(word) > 2 for word in words]
    prose = sum(word.isalpha() and len(word) > 3 and word != "DUPE" for word in words)
    if prose > 1 or (_ADDRESS.search(text) and not (timed[0] and any(map(is_call, words)))):
        return False
    if any(map(is_call, words)):
        if any(timed):
            return len(words) > 3 or timed[0] or looks_like_date(words[0])
        return len(words) > 3 and not prose and sum(word.isdigit() and word != "73" for word in words) > 1
    return len(words) > 3 and timed[0] and not prose
