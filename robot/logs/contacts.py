"""A stored log without its addresses, telephone numbers and free text, for a contest that is over.

Each line has its rewritings, the barest first. It gets the first one with which the file still reads
the same, and stays as it is only if the reading depends on its very words.
"""

import re
from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

from robot.logs.callsigns import LOCATOR, find_calls, is_call, is_listener, latin
from robot.logs.decoding import decode, split_lines
from robot.logs.fields import MODES, looks_like_date, read_time
from robot.logs.model import Log, Qso, Shape
from robot.logs.reader import read_log
from robot.logs.text.layout import received_comes_first, sort_lines
from robot.logs.text.tokens import DUPE_WORDS

Rewritings = dict[int, list[str]]  # by line number

_FORMAT_ONLY = Shape()
_MOST_PASSES = 10
# The reader looks no further than so many lines of one tag, and so many characters of each.
_MOST_OF_A_TAG = 50
_LONGEST_VALUE = 500

_WORD = re.compile(r'[^\s,;|│!"]+')
_PLAIN = re.compile(
    r"[0-9]{1,6}(?:[.:][0-9]{1,9})?|[0-9]{0,6}[A-Z]{1,3}[0-9]{0,3}|(?:X-)?QSO:?|(?:19|20)[0-9]{6}|[?-]+"
    r"|[A-Z0-9/]{0,10}[A-Z][0-9]{1,4}[A-Z][A-Z0-9/]{0,10}"  # a call that is glued to an exchange
)
_CONTEST_NAME = re.compile(r"(?!.*[0-9][0-9 ()-]{5})[\w /-]{1,40}")
_REMARK = re.compile(r"[ \t][#№](?![0-9]{1,4}(?!\S)).*")
_HEADER_WORD = re.compile(r"[^\s,;()/:]+")
_PART_OF_WORD = re.compile(r"[^\W\d_]+|[+-]?[0-9]+")
_GLUED = re.compile(r"[.@+]|[0-9]{4}")

_PERSONAL_TAGS = ("NAME", "SURNAME", "PATRONYMIC", "RANK", "OPERATORS")
_TEXT_TAGS = (*_PERSONAL_TAGS, "CLUB", "LOCATION", "CLAIMED-SCORE")

_EDI_TITLE = re.compile(r"\s*\[(REG.TEST|REMARKS|QSORECORDS|END)\b(;? ?[0-9]{1,6})?", re.IGNORECASE)
_EDI_KEYS = ("PCALL", "PSECT", "PCLUB", "RNAME", "MOPE1", "MOPE2", "SPOWE", "CTOSC")
_EDI_BAND = re.compile(r"[0-9., ]{0,8}[^\W\d]{0,3}")
_EDI_COLUMNS, _EDI_QSO_COLUMNS = 15, 10

_ADIF_FIELD = re.compile(r"<(\w{1,40})(?::([0-9]{1,6})(?::\w)?)?>([^<]*)|[^<]+|<")
_ADIF_CALLS = ("STATION_CALLSIGN", "OWNER_CALLSIGN", "OPERATOR")
_ADIF_QSO = frozenset(
    {"CALL", "QSO_DATE", "TIME_ON", "TIME_OFF", "BAND", "FREQ", "MODE", "RST_SENT", "RST_RCVD"}
    | {"STX", "SRX", "STX_STRING", "SRX_STRING", "APP_N1MM_EXCHANGE1"}
)
# Parts of an address, unless the contest exchanges them.
_ADIF_LOCATORS = frozenset({"GRIDSQUARE", "MY_GRIDSQUARE"})
_ADIF_REGIONS = frozenset({"STATE", "CNTY", "MY_STATE", "MY_CNTY"})


def without_contacts(data: bytes, shape: Shape = _FORMAT_ONLY) -> bytes:
    """The same log in UTF-8, line for line, with only what judging reads. Empty if the file is no log.

    Give the contest's shape: without it, any words at the end of a QSO pass for its exchange and stay.
    What the reader takes for a name, a club, a category or an exchange stays, whatever was typed there.
    Raises ValueError rather than return a file that reads differently.
    """
    log = read_log(data, shape)
    if not log.format:
        return b""
    meaning = _meaning(log)
    # What one line loses may free another, so the work is done when a pass changes nothing.
    for _ in range(_MOST_PASSES):
        bare = _rewritten(log, shape)
        if bare == log.source:
            break
        log = read_log(bare, shape)
        if _meaning(log) != meaning:
            raise ValueError("the log cannot be written as UTF-8 so that it reads the same")
    return log.source


def _rewritten(log: Log, shape: Shape) -> bytes:
    lines = split_lines(decode(log.source))
    if log.format == "adif":
        rewritings = _adif_rewritings(lines, shape)
    elif log.format == "edi":
        rewritings = _edi_rewritings(log, lines)
    else:
        rewritings = _text_rewritings(log, lines, shape)
    draft = _Draft(log, lines, shape)
    # Apart, or a header line that changes every QSO would be blamed on the QSOs' lines.
    qso_lines = _qso_lines(log)
    draft.rewrite({number: texts for number, texts in rewritings.items() if number not in qso_lines})
    draft.rewrite({number: texts for number, texts in rewritings.items() if number in qso_lines})
    return _file(draft.lines)


class _Meaning(NamedTuple):
    """All that judging takes from a log."""

    whole: tuple[object, ...]
    by_line: dict[int, list[object]]


def _meaning(log: Log) -> _Meaning:
    by_line: dict[int, list[object]] = defaultdict(list)
    for qso in log.qsos + log.fragments:
        by_line[qso.line].append(qso)
    for number in log.unreadable:
        by_line[number].append("unreadable")
    unreadable = set(log.unreadable)
    errors = {
        (problem.line, problem.code)
        for problem in log.problems
        if problem.severity == "error" and problem.line not in unreadable
    }
    return _Meaning((log.format, errors, *_header_meaning(log)), dict(by_line))


def _header_meaning(log: Log) -> tuple[object, ...]:
    station = (log.callsign, log.listener, log.operators, log.club, log.band, log.watts, log.claimed_score)
    return (*station, log.category, log.statements)


def _span(log: Log, first: int) -> range:
    return range(first, log.wrapped.get(first, first) + 1)


def _qso_lines(log: Log) -> set[int]:
    """With the unreadable ones, and those that a QSO runs on to."""
    firsts = [qso.line for qso in log.qsos] + log.unreadable
    return {number for first in firsts for number in _span(log, first)}


def _file(lines: list[str]) -> bytes:
    text = "\n".join(lines)
    added = len(split_lines(text)) - len(lines)  # a lone ADIF record is given a line end when it is read
    return text.removesuffix("\n" * added).encode(errors="replace")


class _Draft:
    """A log's lines, which take only such changes as leave its meaning alone."""

    def __init__(self, log: Log, lines: list[str], shape: Shape) -> None:
        self.lines = lines
        self._log = log
        self._shape = shape
        self._meaning = _meaning(log)

    def rewrite(self, rewritings: Rewritings) -> None:
        while rewritings:
            changes = {
                number: texts[0]
                for number, texts in rewritings.items()
                if texts and texts[0] != self.lines[number - 1]
            }
            rewritings = {number: rewritings[number][1:] for number in self._apply(changes)}

    def _apply(self, changes: dict[int, str]) -> list[int]:
        """Makes the harmless changes, and returns the lines of the others."""
        if not changes:
            return []
        lines = [changes.get(number, line) for number, line in enumerate(self.lines, 1)]
        meaning = _meaning(read_log(_file(lines), self._shape))
        if meaning == self._meaning:
            self.lines = lines
            return []
        if len(changes) == 1:
            return list(changes)
        if blamed := self._differing(meaning) & changes.keys():
            others = {number: text for number, text in changes.items() if number not in blamed}
            return sorted(blamed) + self._apply(others)
        items = list(changes.items())
        half = len(items) // 2
        return self._apply(dict(items[:half])) + self._apply(dict(items[half:]))

    def _differing(self, meaning: _Meaning) -> set[int]:
        return {
            number
            for first, read in self._meaning.by_line.items()
            if meaning.by_line.get(first) != read
            for number in _span(self._log, first)
        }


def _is_plain(word: str) -> bool:
    """Whether it is of a kind that QSOs are made of."""
    word = latin(word)
    if word in MODES or word in DUPE_WORDS or _PLAIN.fullmatch(word) or LOCATOR.fullmatch(word):
        return True
    return is_call(word) or is_listener(word) or looks_like_date(word)


def _plain_words(text: str, blot: bool = False) -> str:
    """Any other word becomes a question mark, or is blotted."""

    def shown(word: re.Match[str]) -> str:
        if _is_plain(word[0]):
            return word[0]
        return _blotted(word[0]) if blot else "?"

    return _WORD.sub(shown, text)


def _blotted(text: str) -> str:
    """The outline of a text, for where the reader goes by its length or its number of words."""
    return re.sub(r"\d", "0", re.sub(r"[^\W\d]", "X", text))


def _erasures(line: str) -> list[str]:
    """An empty line could let its neighbours be joined, or change which lines the reader samples."""
    return ["", "-", "X", _blotted(line)]


def _contest_name(value: str) -> str:
    return value if _CONTEST_NAME.fullmatch(value) else ""


class _Header:
    """Header lines that may have a contact typed into them, cut down to the words that are read."""

    def __init__(self, opening: str, fields: dict[int, tuple[str, str]]) -> None:
        """`opening` makes a log of the lines. Each field is a label, with its colon or sign, and a value."""
        self._opening = opening
        self._labels: dict[int, str] = {}
        self.values: dict[int, str] = {}
        seen: Counter[str] = Counter()
        for number, (label, value) in fields.items():
            seen[label] += 1
            if seen[label] <= _MOST_OF_A_TAG:
                self._labels[number] = label
                self.values[number] = value[:_LONGEST_VALUE]
        self._meaning = self._read(self.values)
        for number in reversed(self.values):
            self._prune(number)

    def lines(self) -> dict[int, str]:
        return {number: f"{self._labels[number]}{value}".strip() for number, value in self.values.items()}

    def _read(self, values: dict[int, str]) -> tuple[object, ...]:
        lines = [self._labels[number] + value for number, value in values.items()]
        return _header_meaning(read_log(_file([self._opening, *lines])))

    def _try(self, number: int, value: str) -> bool:
        values = self.values | {number: value}
        harmless = values == self.values or self._read(values) == self._meaning
        if harmless:
            self.values = values
        return harmless

    def _cut(self, number: int, start: int, end: int) -> bool:
        value = self.values[number]
        return self._try(number, value[:start] + value[end:])

    def _prune(self, number: int) -> None:
        """From the right, so that an address goes before the sign that keeps it out of a name."""
        for word in reversed(list(_HEADER_WORD.finditer(self.values[number]))):
            if is_call(latin(word[0])) or self._cut(number, *word.span()) or not _GLUED.search(word[0]):
                continue
            for part in reversed(list(_PART_OF_WORD.finditer(word[0]))):
                self._cut(number, word.start() + part.start(), word.start() + part.end())
        self._try(number, " ".join(re.sub(r"\([\s,;]*\)", "", self.values[number]).split()))
        self._try(number, self.values[number].rstrip(" ,;:/"))


def _text_rewritings(log: Log, lines: list[str], shape: Shape) -> Rewritings:
    tags, rows = sort_lines(Log(b""), lines)
    header = _text_header(tags)
    rewritings = {number: _erasures(line) for number, line in enumerate(lines, 1)}
    for number, text in header.items():
        rewritings[number].insert(0, text)
    qso_lines, unreadable = _qso_lines(log), set(log.unreadable)
    behind_tags = {number for number, _, _ in tags}
    fragments = {fragment.line: fragment for fragment in log.fragments}
    remarks = {problem.line: problem.args["value"] for problem in log.problems if problem.code == "line_end"}
    for row in rows:
        number, tag, text = row
        if number not in qso_lines:
            if received_comes_first([row]):
                rewritings[number].insert(0, "RCVD SENT")
            continue
        line = f"{tag}:{text}" if number in behind_tags else lines[number - 1]
        if number in unreadable:
            line = _REMARK.sub("", line)
            texts = _faulty_row(line, tag, fragments.get(number), log, shape)
        else:
            texts = _sound_row(line, str(remarks.get(number, "")))
        rewritings[number] = [f"{header[number]} {text}" for text in texts] if number in header else texts
    return rewritings


def _text_header(tags: list[tuple[int, str, str]]) -> dict[int, str]:
    fields = {
        number: (f"{tag}: ", value)
        for number, tag, value in tags
        if value and (tag in _TEXT_TAGS or tag.startswith("CATEGORY"))
    }
    header = _Header("START-OF-LOG:", fields).lines()
    for number, tag, value in tags:
        if tag == "START-OF-LOG":
            header[number] = f"{tag}: {value if value in ('2.0', '3.0') else ''}".strip()
        elif tag == "END-OF-LOG":
            header[number] = f"{tag}:"
        elif tag == "CONTEST":
            header[number] = f"{tag}: {_contest_name(value)}".strip()
        elif tag == "CALLSIGN":
            header[number] = f"{tag}: {_callsign(value)}".strip()
    return header


def _callsign(value: str) -> str:
    """A value that is no call must stay a fault."""
    if not value:
        return ""
    return read_log(_file([f"CALLSIGN: {value}"])).callsign or "?"


def _sound_row(line: str, remark: str) -> list[str]:
    """`remark` is how the reader quotes the words that it passed over at the end."""
    line = _REMARK.sub("", line)
    if not any(map(str.isalpha, remark)):
        return [line]
    found = re.search(r"(?<!\w)" + r"\W+".join(map(re.escape, remark.split())) + r"\D*$", line)
    if not found:
        return [line]
    qso = line[: found.start()]
    return [qso.rstrip(), qso + _blotted(found[0])]


def _shows_a_qso(line: str) -> bool:
    """Whether a time is followed by a call."""
    words = [word for word in _WORD.findall(latin(line)) if word not in MODES]
    return any(read_time(time) is not None and is_call(call) for time, call in pairwise(words[:7]))


def _faulty_row(line: str, tag: str, fragment: Qso | None, log: Log, shape: Shape) -> list[str]:
    """It must stay unreadable, and keep what confirms the partner's QSO."""
    blank = f"{tag}: 0000 ?" if tag else "0000 ? ? ?"
    if fragment:
        first, *others = _cut_short(line, _exchange_ends(line, log))
        return [first, *_retyped(line, fragment), *others]
    if not shape.exchange and _shows_a_qso(line):  # under the contest's rules it may even be sound
        return [_plain_words(line), blank, _blotted(line)]
    return [blank, blank + " ?" * 24, _blotted(line)]


def _cut_short(line: str, ends: list[int]) -> list[str]:
    """The line with nothing legible after each of the places."""
    texts = []
    for end in ends:
        heads = (_plain_words(line[:end]), _plain_words(line[:end], blot=True), line[:end])
        marks = _WORD.sub("?", line[end:])
        texts += [head + tail for head in heads for tail in (marks, f"{marks} ?", _blotted(line[end:]))]
    return list(dict.fromkeys(texts))


def _retyped(line: str, fragment: Qso) -> list[str]:
    """The line up to its call, and then just the values that were read from it."""
    end = next((word.end() for word in _WORD.finditer(line) if latin(word[0]) == fragment.call), 0)
    head = _plain_words(line[:end])
    return [" ".join((head, *values, "?")) for values in (fragment.rcvd, fragment.sent + fragment.rcvd)]


def _exchange_ends(line: str, log: Log) -> list[int]:
    """Where the received exchange may end, the likeliest place first."""
    words = list(_WORD.finditer(line))[:30]
    calls = [at for at, word in enumerate(words) if is_call(latin(word[0]))]
    worked = next((at for at in calls if latin(words[at][0]) != log.callsign), 0)
    sent = worked - calls[0] - 1 if calls else 0
    if sent < 1:  # both exchanges follow the call
        sent = 2 * max((len(qso.sent) for qso in log.qsos[:1]), default=2)
    return [word.end() for word in words[worked + sent : -1]] + [len(line)]


def _edi_rewritings(log: Log, lines: list[str]) -> Rewritings:
    rewritings = {number: _erasures(line) for number, line in enumerate(lines, 1)}
    qso_lines = _qso_lines(log)
    telling = {qso.line for qso in log.qsos + log.fragments}
    fields = {}
    section = ""
    for number, line in enumerate(lines, 1):
        key, equals, value = (part.strip() for part in line.partition("="))
        if number in qso_lines:
            rewritings[number] = _edi_record(line, number in telling)
        elif title := _EDI_TITLE.match(line.lstrip("\ufeff")):
            section = title[1].upper()
            rewritings[number] = [f"[{title[1]}{title[2] or ''}]"]
        elif not equals or section in ("REMARKS", "QSORECORDS"):
            continue
        elif key.upper() in _EDI_KEYS:
            fields[number] = (f"{key}=", value)
        elif key.upper() in ("PWWLO", "PEXCH"):
            rewritings[number] = [f"{key}={_plain_words(value)}"]
        elif key.upper() == "PBAND":
            rewritings[number] = [f"{key}={value if _EDI_BAND.fullmatch(value) else '?'}"]
        elif key.upper() == "TNAME":
            rewritings[number] = [f"{key}={_contest_name(value)}"]
    for number, text in _Header("[REG1TEST;1]", fields).lines().items():
        rewritings[number][:0] = [text, f"{fields[number][0]}?"]
    return rewritings


def _edi_record(line: str, tells: bool) -> list[str]:
    """The columns after the QSO's own hold points and flags. Two records may share a line."""
    columns = line.split(";")
    plain = list(map(_plain_words, columns))
    flags = [
        column if re.fullmatch(r"\s*(?:[0-9]{1,5}|[NDnd])\s*", column) else ""
        for column in columns[_EDI_QSO_COLUMNS:_EDI_COLUMNS]
    ]
    texts = [plain[:_EDI_QSO_COLUMNS] + flags, columns[:_EDI_QSO_COLUMNS] + flags, plain]
    records = [";".join(text) for text in texts]
    if tells:
        return records
    if _shows_a_qso(line):
        return [records[0], "000000;"]
    return ["000000;"]


def _adif_rewritings(lines: list[str], shape: Shape) -> Rewritings:
    text = "\n".join(lines)
    fields = list(_ADIF_FIELD.finditer(text))
    written = dict.fromkeys(_adif_value(field) for field in fields if (field[1] or "").upper() == "MY_NAME")
    header = _Header("START-OF-LOG:", {at: ("NAME: ", name) for at, name in enumerate(written)})
    names = dict(zip(written, header.values.values(), strict=False))
    needed = _ADIF_QSO
    if not shape.exchange or any(field.kind == "locator" for field in shape.exchange):
        needed |= _ADIF_LOCATORS
    possible = _ADIF_QSO | _ADIF_LOCATORS | _ADIF_REGIONS
    versions = [
        "".join(_adif_field(field, kept, names, plain) for field in fields).split("\n")
        for kept, plain in (
            (needed, True),
            (needed | _ADIF_REGIONS, True),
            (needed, False),
            (possible, False),
        )
    ]
    return {
        number: list(dict.fromkeys([*(text.rstrip() for text in texts), f"{texts[0]}-"]))
        for number, texts in enumerate(zip(*versions, strict=True), 1)
    }


def _adif_value(field: re.Match[str]) -> str:
    """To its stated length, and to the end of a word that the length would cut."""
    length, text = int(field[2] or 0), field[3]
    if len(text.split()) > 1:
        rest = re.match(r"\S*", text[length:]) if text[:length][-1:].strip() else None
        text = text[:length] + (rest[0] if rest else "")
    return " ".join(text.split())


def _adif_field(field: re.Match[str], kept: frozenset[str], names: dict[str, str], plain: bool) -> str:
    """A field that is not needed stays empty, since a QSO has the number of its first field's line."""
    name, line_ends = (field[1] or "").upper(), "\n" * field[0].count("\n")
    if name in ("EOH", "EOR"):
        return f"<{name}>{line_ends}"
    if not field[2]:
        return line_ends
    value = ""
    if name in _ADIF_CALLS and _adif_value(field):
        value = next(iter(find_calls(_adif_value(field))), "?")
    elif name == "MY_NAME":
        value = names.get(_adif_value(field), "")
    elif name in kept:
        value = _plain_words(_adif_value(field)) if plain else _adif_value(field)
    return f"<{name}:{len(value)}>{value} {line_ends}"
