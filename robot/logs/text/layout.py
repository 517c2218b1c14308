"""Sorts the lines of a Cabrillo or TXT log into header tags and rows, before any is read."""

import re
from itertools import pairwise, takewhile

from robot.logs.callsigns import INVISIBLE, find_calls, is_call, latin
from robot.logs.fields import MODES, looks_like_date
from robot.logs.model import Log, error, warning
from robot.logs.text.header import split_tag
from robot.logs.text.tokens import CONTROLS, words_of

Tag = tuple[int, str, str]  # the line's number, the tag and its value
Row = tuple[int, str, str]  # the same, where the tag is QSO, X-QSO or none

_QSO_TAG = re.compile(
    r"(?i)[ >\"]*+(?:[0-9]{1,5}[.)]? ?(?=QSO: ?[0-9]{4}))?"  # the lines may be numbered
    r"([XХ] ?-? ?)?Q ?S ?[O0О](?: ?[:;.：Ж]++|[ -](?=[ 0-9])|$)"  # Ж is the colon's key in the Russian layout
)
_UNSEEN = CONTROLS | dict.fromkeys(ord(char) for char in INVISIBLE if not char.isalpha()) | {0: " ", 26: " "}
_MISTYPED_QSO = re.compile(latin("[OG]S[O0]|QS.?|Q.?O|QOS|SQO|SO|Q?QSOO?|ЙЫЩ|КСО|СВЯЗЬ"))
_RUN_ON_QSO = re.compile(r"(?:X-)?QSO:(?= ?[0-9])", re.IGNORECASE)
_ROW_NUMBER = re.compile(r"[\s|│!]*+([0-9]{1,5})(?:[.)]?[\s;|│!]++|,(?=(?:[^,\s]*+, ?){4}))(?=\S)")
_HIGHEST_FIRST = 99  # above it a row's number could be a time
_ADDRESS = re.compile(r"\b(?:(?:ул|пр|пер|обл|кв|д|г|тел)\.|а/я|box\b)", re.IGNORECASE)
_RECEIVED_FIRST = re.compile(r"\b(?:прин|пр[мн]\b|rcv|rec).*\b(?:перед|прд\b|sent)", re.IGNORECASE)


def sort_lines(log: Log, lines: list[str]) -> tuple[list[Tag], list[Row]]:
    tags: list[Tag] = []
    rows = []
    has_call = False
    for number, line in enumerate(lines, 1):
        if line[:4] == "QSO:":
            rows.append((number, "QSO", line[4:]))
            continue
        line = " ".join(line.translate(_UNSEEN).split())  # no pattern below then meets a long run of spaces
        if _QSO_TAG.match(line):
            rows.append(_row(number, line))
        elif tag := split_tag(line):
            name, value, row = _qso_behind_tag(log, number, *tag)
            if row:
                rows.append(_row(number, row))
            # A Russian header may give «Позывной» once for the station, and again under each operator.
            personal = (
                has_call and "ПОЗЫВНОЙ" in line.upper() and tags[-1][1] in ("OPERATORS", "NAME", "RANK")
            )
            if name and not (name == "CALLSIGN" and personal):
                tags.append((number, name, value))
                has_call |= name == "CALLSIGN"
        elif any(char.isalnum() for char in line):
            rows.append(_row(number, line))
    return tags, rows


def _row(number: int, line: str) -> Row:
    tag = _QSO_TAG.match(line)
    return (
        (number, "X-QSO" if tag[1] else "QSO", line[tag.end() :]) if tag else (number, "", line.lstrip("> "))
    )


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


def received_comes_first(rows: list[Row]) -> bool:
    """Whether the heading of a table puts the received exchange before the sent one."""
    return any(
        _RECEIVED_FIRST.search(text[:200]) and not re.search("[0-9]{2}", text) for _, _, text in rows[:30]
    )


def first_log(log: Log, tags: list[Tag], rows: list[Row]) -> list[Row]:
    """The rows up to where a second log begins: at another call, or a header that comes again among QSOs."""
    openings = [
        (n, tag, find_calls(value)[:1]) for n, tag, value in tags if tag in ("START-OF-LOG", "CALLSIGN")
    ]
    firsts: dict[str, int] = {}
    again = [
        (number, tag == "CALLSIGN" and calls != [log.callsign])
        for number, tag, calls in openings
        if (calls or tag != "CALLSIGN") and firsts.setdefault(tag, number) != number
    ]
    qsos = [row for row in rows if row[1] or looks_like_qso(row[2])] if again else []
    for number, other_call in again:
        if not (other_call or (qsos and qsos[0][0] < number < qsos[-1][0])):
            continue
        before, after = ([row for row in qsos if (row[0] > number) == later] for later in (False, True))
        same_call = not any(other for _, other in again)
        if same_call and [row[1:] for row in before] == [row[1:] for row in after]:
            log.problems.append(warning("pasted_twice", number))
        else:
            log.problems.append(error("two_logs", number))
            log.problems += [error("second_log", line) for line, _, _ in after]
            log.unreadable += [line for line, _, _ in after]
        return [row for row in rows if row[0] < number]
    return rows


def without_row_numbers(rows: list[Row]) -> list[Row]:
    """A first column that counts rows or tours must not be taken for a band. Some rows may lack it."""
    leads = {line: found for line, _, text in rows if (found := _ROW_NUMBER.match(text))}
    leads = {
        line: found
        for line, found in leads.items()
        if int(found[1]) < _HIGHEST_FIRST + len(rows) and not (len(found[1]) == 4 and found[1][0] == "0")
    }
    numbers = [int(leads[line][1]) for line, _, text in rows if line in leads and looks_like_qso(text)]
    steps = [second - first for first, second in pairwise(numbers)]
    if 1 not in steps or numbers[0] > (_HIGHEST_FIRST if len(numbers) > 2 else 3):
        return rows
    if steps.count(1) * 2 < len(numbers) and not (numbers[0] == 1 and set(steps) <= {0, 1}):
        return rows
    return [(line, tag, text[leads[line].end() :] if line in leads else text) for line, tag, text in rows]


def looks_like_qso(text: str) -> bool:
    """Whether a line was meant as a QSO, however faulty, rather than as an address or a greeting."""
    words = words_of(text)[:30]
    if not words:
        return False
    figures = list(takewhile(lambda word: not (word.isalpha() and len(word) > 3), words))
    if len(figures) > 4 and sum(map(is_call, figures)) in (1, 2):  # a remark may follow a QSO
        words = figures if any(map(_is_clock, figures[:4])) else words
    timed = list(map(_is_clock, words))
    prose = sum(word.isalpha() and len(word) > 3 and word != "DUPE" for word in words)
    if prose > 1 or (_ADDRESS.search(text) and not (timed[0] and any(map(is_call, words)))):
        return False
    if prose and words[0].isalpha() and sum(any(map(str.isdigit, word)) for word in words) < 4:
        return False  # Трансивер UW3DI 100 Вт
    if any(map(is_call, words)):
        if any(timed):
            return len(words) > 3 or timed[0] or looks_like_date(words[0])
        return len(words) > 3 and not prose and sum(word.isdigit() and word != "73" for word in words) > 1
    return len(words) > 3 and timed[0] and not prose


def _is_clock(word: str) -> bool:
    return len(word) > 2 and bool(re.fullmatch(r"[0-9]{1,2}[:.-]?[0-9]{2}", word))
