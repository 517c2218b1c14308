"""The rewritings of a Cabrillo or TXT log."""

import re

from robot.logs.callsigns import is_call, latin
from robot.logs.contacts.draft import as_file
from robot.logs.contacts.header import Header
from robot.logs.contacts.meaning import lines_of_qsos
from robot.logs.contacts.words import WORD, blotted, contest_name, erasures, plain_words, shows_a_qso
from robot.logs.formats import Rewritings
from robot.logs.model import Log, Qso, Shape
from robot.logs.reader import read_log
from robot.logs.text.header import Tag
from robot.logs.text.headings import bare_heading, channel_named, is_heading
from robot.logs.text.layout import Row, received_comes_first, sort_lines

_REMARK = re.compile(r"[ \t][#№](?![0-9]{1,4}(?!\S)).*")
_PERSONAL_TAGS = ("NAME", "SURNAME", "PATRONYMIC", "RANK", "OPERATORS")
_TEXT_TAGS = (*_PERSONAL_TAGS, "CLUB", "LOCATION", "CLAIMED-SCORE")
_TOO_MANY_WORDS = " ?" * 24  # no rules can read a line with these added
_MOST_WORDS_SEARCHED = 30
_USUAL_EXCHANGE_WORDS = 2


def text_rewritings(log: Log, lines: list[str], shape: Shape) -> Rewritings:
    tags, rows = sort_lines(Log(b""), lines)
    header = _text_header(tags)
    rewritings = {number: erasures(line) for number, line in enumerate(lines, 1)}
    for number, text in header.items():
        rewritings[number].insert(0, text)
    qso_lines = lines_of_qsos(log)
    qso_rows = []
    for row in rows:
        number, _, text = row
        if number in qso_lines:
            qso_rows.append(row)
            continue
        if channel_named(text):
            rewritings[number].insert(0, text)
        elif is_heading(text):
            rewritings[number].insert(0, bare_heading(lines[number - 1]))
        if received_comes_first([row]):
            rewritings[number].insert(0, "RCVD SENT")
    for number, texts in _qso_rewritings(log, lines, tags, qso_rows, shape).items():
        # Where a line end was lost, a QSO stands behind a header line.
        rewritings[number] = [f"{header[number]} {text}" for text in texts] if number in header else texts
    return rewritings


def _qso_rewritings(log: Log, lines: list[str], tags: list[Tag], rows: list[Row], shape: Shape) -> Rewritings:
    unreadable = set(log.unreadable)
    behind_tags = {tag.line for tag in tags}
    fragments = {fragment.line: fragment for fragment in log.fragments}
    remarks = {problem.line: problem.args["value"] for problem in log.problems if problem.code == "line_end"}
    rewritings = {}
    for number, tag, text in rows:
        line = _REMARK.sub("", f"{tag}:{text}" if number in behind_tags else lines[number - 1])
        if number in unreadable:
            rewritings[number] = _faulty_row(line, tag, fragments.get(number), log, shape)
        else:
            rewritings[number] = _sound_row(line, str(remarks.get(number, "")))
    return rewritings


def _text_header(tags: list[Tag]) -> dict[int, str]:
    fields = {
        number: (f"{tag}: ", value)
        for number, tag, value in tags
        if value and (tag in _TEXT_TAGS or tag.startswith("CATEGORY"))
    }
    header = Header("START-OF-LOG:", fields).lines()
    for number, tag, value in tags:
        if tag == "START-OF-LOG":
            header[number] = f"{tag}: {value if value in ('2.0', '3.0') else ''}".strip()
        elif tag == "END-OF-LOG":
            header[number] = f"{tag}:"
        elif tag == "CONTEST":
            header[number] = f"{tag}: {contest_name(value)}".strip()
        elif tag == "CALLSIGN":
            header[number] = f"{tag}: {_callsign(value)}".strip()
    return header


def _callsign(value: str) -> str:
    """A value that is no call must stay a fault."""
    if not value:
        return ""
    return read_log(as_file([f"CALLSIGN: {value}"])).callsign or "?"


def _sound_row(line: str, remark: str) -> list[str]:
    """`remark` is how the reader quotes the words that it passed over at the end."""
    if not any(map(str.isalpha, remark)):
        return [line]
    found = re.search(r"(?<!\w)" + r"\W+".join(map(re.escape, remark.split())) + r"\D*$", line)
    if not found:
        return [line]
    qso = line[: found.start()]
    return [qso.rstrip(), qso + blotted(found[0])]


def _faulty_row(line: str, tag: str, fragment: Qso | None, log: Log, shape: Shape) -> list[str]:
    """It must stay unreadable, and keep what confirms the partner's QSO."""
    blank = f"{tag}: 0000 ?" if tag else "0000 ? ? ?"
    if fragment:
        first, *others = _cut_short(line, _exchange_ends(line, log))
        return [first, *_retyped(line, fragment), *others]
    if not shape.exchange and shows_a_qso(line):  # under the contest's rules it may even be sound
        return [plain_words(line), blank, blotted(line)]
    return [blank, blank + _TOO_MANY_WORDS, blotted(line)]


def _cut_short(line: str, ends: list[int]) -> list[str]:
    """The line with nothing legible after each of the places."""
    texts = []
    for end in ends:
        heads = (plain_words(line[:end]), plain_words(line[:end], blot=True), line[:end])
        marks = WORD.sub("?", line[end:])
        texts += [head + tail for head in heads for tail in (marks, f"{marks} ?", blotted(line[end:]))]
    return list(dict.fromkeys(texts))


def _retyped(line: str, fragment: Qso) -> list[str]:
    """The line up to its call, and then just the values that were read from it."""
    end = next((word.end() for word in WORD.finditer(line) if latin(word[0]) == fragment.call), 0)
    head = plain_words(line[:end])
    return [" ".join((head, *values, "?")) for values in (fragment.rcvd, fragment.sent + fragment.rcvd)]


def _exchange_ends(line: str, log: Log) -> list[int]:
    """Where the received exchange may end, the likeliest place first."""
    words = list(WORD.finditer(line))[:_MOST_WORDS_SEARCHED]
    calls = [at for at, word in enumerate(words) if is_call(latin(word[0]))]
    worked = next((at for at in calls if latin(words[at][0]) != log.callsign), 0)
    sent = worked - calls[0] - 1 if calls else 0
    if sent < 1:  # both exchanges follow the call
        sent = 2 * (len(log.qsos[0].sent) if log.qsos else _USUAL_EXCHANGE_WORDS)
    return [word.end() for word in words[worked + sent : -1]] + [len(line)]
