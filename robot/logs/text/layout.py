"""Sorts the lines of a Cabrillo or TXT log into header tags and rows, before any is read."""

import re
from itertools import pairwise

from robot.logs.callsigns import INVISIBLE, find_calls, first_call, latin
from robot.logs.fields import MODES
from robot.logs.model import Log, error, warning
from robot.logs.text.header import Tag, split_cells, split_tag
from robot.logs.text.headings import channel_named, is_heading
from robot.logs.text.likeness import looks_like_qso
from robot.logs.text.preamble import bare_tags, is_note
from robot.logs.text.tokens import CONTROLS

_QSO_TAG = re.compile(
    r"(?i)[ >\"]*+(?:[0-9]{1,5}[.)]? ?(?=QSO: ?[0-9]{4}))?"  # the lines may be numbered
    r"(?P<excluded>[XХ] ?-? ?)?Q ?S ?[O0О]"
    r"(?: ?[:;.：Ж]++|[ -](?=[ 0-9])|$)"  # Ж is the colon's key in the Russian layout
)
_UNSEEN = CONTROLS | dict.fromkeys(ord(char) for char in INVISIBLE if not char.isalpha()) | {0: " ", 26: " "}
_MISTYPED_QSO = re.compile(latin("[OG]S[O0]|QS.?|Q.?O|QOS|SQO|SO|Q?QSOO?|ЙЫЩ|КСО|СВЯЗЬ"))
_RUN_ON_QSO = re.compile(r"(?:X-)?QSO:(?= ?[0-9])", re.IGNORECASE)
_ROW_NUMBER = re.compile(r"[\s|│!]*+(?P<number>[0-9]{1,5})(?:[.)]?[\s;|│!]++|,(?=(?:[^,\s]*+, ?){4}))(?=\S)")
_HIGHEST_FIRST = 99  # above it a row's number could be a time
_HIGHEST_FIRST_OF_TWO = 3  # two rows are little proof
_FEWEST_GAPS = 3  # between the words of a QSO
_HEADING_ROWS, _LONGEST_HEADING = 30, 200  # where a table's heading is looked for
_RECEIVED_FIRST = re.compile(r"\b(?:прин|пр[мн]\b|rcv|rec).*\b(?:перед|прд\b|sent)", re.IGNORECASE)


# The line's number, the tag (QSO, X-QSO or none) and the rest of the line.
# It is a plain tuple because millions are made, and a named one takes several times as long to make.
Row = tuple[int, str, str]


def sort_lines(log: Log, lines: list[str]) -> tuple[list[Tag], list[Row]]:
    tags: list[Tag] = []
    rows = []
    has_call = False
    for number, line in enumerate(lines, 1):
        if line[:4] == "QSO:":  # as nearly all lines are
            rows.append((number, "QSO", line[4:]))
            continue
        written = line.translate(_UNSEEN)
        line = " ".join(written.split())  # no pattern below then meets a long run of spaces
        if _QSO_TAG.match(line):
            rows.append(_row(number, line))
        elif is_heading(written) or (line.endswith(":") and channel_named(line)):
            rows.append((number, "", line))
        elif tag := split_cells(written) or split_tag(line):
            name, value, row = _qso_behind_tag(log, number, *tag)
            if row:
                rows.append(_row(number, row))
            if name and not (has_call and _is_operators_call(name, line, above=tags[-1])):
                tags.append(Tag(number, name, value))
                has_call |= name == "CALLSIGN"
        elif any(map(str.isalnum, line)):
            rows.append(_row(number, line))
    tags, rows = _with_bare_tags(*_with_channels_as_rows(lines, tags, rows))
    return _without_notes(log, lines, tags, rows)


def _with_channels_as_rows(lines: list[str], tags: list[Tag], rows: list[Row]) -> tuple[list[Tag], list[Row]]:
    """«Band: 80 m» states a category. Where such lines stand between rows, they are headings."""
    stated = [tag for tag in tags if tag.name in ("CATEGORY-BAND", "CATEGORY-MODE")]
    channels = [tag for tag in stated if channel_named(lines[tag.line - 1])]
    if not channels or any(tag for _, tag, _ in rows):
        return tags, rows
    qsos = [number for number, _, text in rows if looks_like_qso(text)]
    parting = {tag.name for tag in channels if qsos and qsos[0] < tag.line < qsos[-1]}
    numbers = {tag.line for tag in channels if tag.name in parting}
    headings = [(number, "", lines[number - 1].strip()) for number in numbers]
    return [tag for tag in tags if tag.line not in numbers], sorted(rows + headings)


def _with_bare_tags(tags: list[Tag], rows: list[Row]) -> tuple[list[Tag], list[Row]]:
    """A name or a call on a line by itself belongs to the header, if QSOs follow."""
    top = rows[:_HEADING_ROWS]
    first = next((at for at, (_, tag, text) in enumerate(top) if tag or _begins_the_qsos(text)), 0)
    found = bare_tags([(number, text) for number, _, text in top[:first]], tags)
    if not found:
        return tags, rows
    taken = {tag.line for tag in found}
    return sorted(tags + found), [row for row in top if row[0] not in taken] + rows[len(top) :]


def _begins_the_qsos(text: str) -> bool:
    return looks_like_qso(text) or is_heading(text)


def _without_notes(
    log: Log, lines: list[str], tags: list[Tag], rows: list[Row]
) -> tuple[list[Tag], list[Row]]:
    """What is typed above START-OF-LOG is for the judges, whatever word it begins with."""
    start = next((tag.line for tag in tags if tag.name == "START-OF-LOG"), 0)
    if start <= 1:
        return tags, rows
    above = {tag.line: tag for tag in tags if tag.line < start}
    below = {tag.name for tag in tags if tag.line > start and tag.value}
    notes = set()
    for number in sorted({*above, *(number for number, _, _ in rows if number < start)}):
        line, tag = " ".join(lines[number - 1].translate(_UNSEEN).split()), above.get(number)
        is_bare = tag is not None and not split_tag(line)
        if not is_bare and is_note(line, tag, below) and not _RUN_ON_QSO.search(line):
            notes.add(number)
            log.comments.append(line)
    return [tag for tag in tags if tag.line not in notes], [row for row in rows if row[0] not in notes]


def _is_operators_call(name: str, line: str, above: Tag) -> bool:
    """A Russian header may give «Позывной» once for the station, and again under each operator."""
    return name == "CALLSIGN" and "ПОЗЫВНОЙ" in line.upper() and above.name in ("OPERATORS", "NAME", "RANK")


def _row(number: int, line: str) -> Row:
    tag = _QSO_TAG.match(line)
    if not tag:
        return number, "", line.lstrip("> ")
    return number, "X-QSO" if tag["excluded"] else "QSO", line[tag.end() :]


def _qso_behind_tag(log: Log, number: int, name: str, value: str) -> tuple[str, str, str]:
    """A slip of the hand can make a QSO look like a header line. Gives the tag, its value and the row."""
    found = _RUN_ON_QSO.search(value)
    rest = value[found.end() :].lstrip() if found else value
    begins_like_qso = rest[:1].isdigit() and rest.count(" ") >= _FEWEST_GAPS
    if not begins_like_qso or name.endswith("QTC") or not looks_like_qso(rest):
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
        _RECEIVED_FIRST.search(text[:_LONGEST_HEADING]) and not re.search("[0-9]{2}", text)
        for _, _, text in rows[:_HEADING_ROWS]
    )


def first_log(log: Log, tags: list[Tag], rows: list[Row]) -> list[Row]:
    """Gives the rows up to where a second log begins: at another call, or a header that comes among QSOs."""
    repeats = _repeated_openings(tags)
    if not repeats:
        return rows
    other_calls = {tag.line for tag in repeats if _names_other_call(tag, log)}
    qsos = {line: (tag, text) for line, tag, text in rows if tag or looks_like_qso(text)}
    first, last = min(qsos, default=0), max(qsos, default=0)
    for repeat in repeats:
        if repeat.line in other_calls or first < repeat.line < last:
            _report_second_log(log, repeat.line, qsos, same_call=not other_calls)
            return [(line, tag, text) for line, tag, text in rows if line < repeat.line]
    return rows


def _repeated_openings(tags: list[Tag]) -> list[Tag]:
    """Finds each START-OF-LOG but the first, and each CALLSIGN with a call but the first."""
    seen = set()
    repeats = []
    for tag in tags:
        if tag.name == "START-OF-LOG" or (tag.name == "CALLSIGN" and first_call(tag.value)):
            if tag.name in seen:
                repeats.append(tag)
            seen.add(tag.name)
    return repeats


def _names_other_call(tag: Tag, log: Log) -> bool:
    return tag.name == "CALLSIGN" and first_call(tag.value) != log.callsign


def _report_second_log(log: Log, start: int, qsos: dict[int, tuple[str, str]], same_call: bool) -> None:
    before = [qso for line, qso in qsos.items() if line <= start]
    after = {line: qso for line, qso in qsos.items() if line > start}
    if same_call and before == list(after.values()):
        log.problems.append(warning("pasted_twice", start))
    else:
        log.problems.append(error("two_logs", start))
        log.problems += [error("second_log", line) for line in after]
        log.unreadable += after


def without_row_numbers(rows: list[Row]) -> list[Row]:
    """A first column that counts rows or tours must not be taken for a band. Some rows may lack it."""
    numbers = []
    cut = []
    for line, tag, text in rows:
        lead = _ROW_NUMBER.match(text)
        if lead and _may_number_a_row(lead["number"], len(rows)):
            if looks_like_qso(text):
                numbers.append(int(lead["number"]))
            text = text[lead.end() :]
        cut.append((line, tag, text))
    return cut if _count_rows_or_tours(numbers) else rows


def _may_number_a_row(word: str, rows: int) -> bool:
    like_time = len(word) == len("HHMM") and word.startswith("0")
    return int(word) < _HIGHEST_FIRST + rows and not like_time


def _count_rows_or_tours(numbers: list[int]) -> bool:
    steps = [second - first for first, second in pairwise(numbers)]
    highest_first = _HIGHEST_FIRST if len(numbers) > 2 else _HIGHEST_FIRST_OF_TWO
    if 1 not in steps or numbers[0] > highest_first:
        return False
    count_rows = steps.count(1) * 2 >= len(numbers)
    count_tours = numbers[0] == 1 and set(steps) <= {0, 1}
    return count_rows or count_tours
