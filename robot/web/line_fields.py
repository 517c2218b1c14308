"""Shares the words of a faulty QSO line out among fields, and makes a line of them again.

It only prefills a form, so it may guess: the entrant sees every word, and the reader checks the new line.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

from robot.judging import CheckedLog
from robot.logs import Field
from robot.logs.callsigns import latin
from robot.logs.exchange import field_value
from robot.logs.fields import read_frequency, read_time
from robot.logs.model import DAY, Qso
from robot.logs.text.tokens import without_marks, words_of
from robot.reports.i18n.voice import Text
from robot.web.boxes import CALLS, Box, Part, QsoBoxes, exchange_boxes, plain_box
from robot.web.listing import Shown

_TAG = re.compile(r"\s*(X-)?QS[O0]\s*:?", re.IGNORECASE)
_GLUED = re.compile(r"([0-9]{2,})([A-Z]+)")  # 001FR
_UNASKED_REPORT = Field("rst", "rst", optional=True)
_MOST_WORDS = 30
_SOUND_LINES = 5  # so many are asked which order the log has
_FITS, _CALL_FITS, _MISFITS = 4, 6, 1

_CABRILLO = (Part.BAND, Part.MODE, Part.DAY, Part.TIME)
_TABLE = (Part.DAY, Part.TIME, Part.BAND, Part.MODE)
_SIDES = (
    (Part.WORKED, Part.SENT, Part.RECEIVED),
    (Part.OWN, Part.SENT, Part.WORKED, Part.RECEIVED),
    (Part.SENT, Part.WORKED, Part.RECEIVED),
)
_HEARD = (Part.HEARD, Part.HEARD_SENT, Part.PARTNER, Part.PARTNER_SENT)
_EXCHANGES = (Part.SENT, Part.RECEIVED, Part.HEARD_SENT, Part.PARTNER_SENT)


class _Order(NamedTuple):
    parts: tuple[Part, ...]
    unasked_reports: bool


@dataclass
class LineFields:
    shown: Shown
    tag: str
    qso: QsoBoxes
    ordinal: int  # among the log's QSOs

    def take(self, form: Mapping[str, str]) -> bool:
        """Puts what was typed into the fields. Says whether any has changed."""
        before = [box.value for box in self.qso.boxes]
        for box in self.qso.boxes:
            box.value = " ".join(form.get(box.name, box.value).split())
        return before != [box.value for box in self.qso.boxes]

    @property
    def line(self) -> str:
        return " ".join(filter(None, [self.tag, *(box.value for box in self.qso.boxes)]))


def fields_of(faults: list[Shown], lines: list[str], checked: CheckedLog) -> dict[int, LineFields]:
    """By line number. A header has none, and neither has a line whose log keeps an order of its own."""
    log = checked.log
    if log.format not in ("cabrillo", "txt"):
        return {}
    numbers = sorted({*(qso.line for qso in log.qsos), *log.unreadable})
    ordinals = {number: ordinal for ordinal, number in enumerate(numbers, 1)}
    splitter, found = _Splitter(lines, checked), {}
    for shown in faults:
        if not shown.problems or shown.number not in ordinals or shown.last > shown.number:
            continue
        tag, words = _words(shown.text)
        if len(words) > _MOST_WORDS or not (boxes := splitter.best(words, bool(tag))):
            continue
        qso = QsoBoxes([box for box in boxes if box.value or box.needed or _is_asked(box)])
        for box in qso.boxes:
            box.name = f"field-{shown.number}-{box.name}"
        for problem in shown.problems:
            qso.blame(problem, [box.value for box in qso.boxes])
        found[shown.number] = LineFields(shown, tag, qso, ordinals[shown.number])
    return found


def _is_asked(box: Box) -> bool:
    return bool(box.kinds) and box.kinds[0] is not _UNASKED_REPORT


def _words(line: str) -> tuple[str, list[str]]:
    tag = _TAG.match(line)
    words: list[str] = []
    for word in words_of(line[tag.end() :] if tag else line):
        glued = _GLUED.fullmatch(word)
        words += glued.groups() if glued and not read_frequency(word) and word[-1] != "Z" else [word]
    return ("X-QSO:" if tag[1] else "QSO:") if tag else "", words


class _Splitter:
    def __init__(self, lines: list[str], checked: CheckedLog) -> None:
        self._lines, self._log, self._rules = lines, checked.log, checked.rules
        self._faulty = {problem.line for problem in checked.problems}

    def best(self, words: list[str], tagged: bool) -> list[Box] | None:
        ways = [self._split(words, order, tagged) for order in self._possible[tagged]]
        return max(ways, key=lambda way: way[0])[1] if ways else None

    @cached_property
    def _possible(self) -> dict[bool, list[_Order]]:
        """With a tag and without: the orders that read the log's sound lines as the reader did."""
        sound = [qso for qso in self._log.qsos if qso.line not in self._faulty][:_SOUND_LINES]
        possible = {}
        for tagged in (True, False):
            alike = [qso for qso in sound if bool(_TAG.match(self._lines[qso.line - 1])) == tagged]
            possible[tagged] = [
                order
                for order in self._orders(tagged)
                if 2 * sum(self._agrees(qso, order) for qso in alike) >= len(alike)
            ]
        return possible

    def _orders(self, tagged: bool) -> Iterator[_Order]:
        asks_report = any(kind.kind == "rst" for kind in self._rules.exchange)
        sides = (_HEARD,) if self._log.listener else _SIDES[1:2] if tagged else _SIDES
        for unasked in (False,) if asks_report else (False, True):
            for head in (_CABRILLO,) if tagged else (_TABLE, _CABRILLO):
                yield from (_Order((*head, *side), unasked) for side in sides)

    def _agrees(self, qso: Qso, order: _Order) -> bool:
        tag, words = _words(self._lines[qso.line - 1])
        if len(words) > _MOST_WORDS:
            return False
        read = QsoBoxes(self._split(without_marks(words)[0], order, bool(tag))[1])
        [time], [rest], [call] = read.of(Part.TIME), read.of(Part.REST), read.of(Part.WORKED, Part.PARTNER)
        sent = (box for box in read.of(Part.SENT, Part.HEARD_SENT) if box.value and box.kind != "rst")
        return (
            (read_time(time.value), call.value, rest.value) == (qso.minute % DAY, qso.call, qso.transmitter)
        ) and all(any(field_value(kind, box.value) in qso.sent for kind in box.kinds) for box in sent)

    def _boxes(self, order: _Order, tagged: bool) -> list[Box]:
        rules, boxes = self._rules, []
        spared = {Part.DAY: True, Part.BAND: len(rules.bands) == 1, Part.MODE: len(rules.modes) == 1}
        for part in order.parts:
            if part not in _EXCHANGES:
                boxes.append(plain_box(part, needed=tagged or not spared.get(part)))
                if part is Part.BAND:
                    boxes[-1].label = Text("entrant.frequency")
                continue
            if order.unasked_reports:
                boxes.append(Box(part, f"{part}-rst", Text("word.rst"), "", False, (_UNASKED_REPORT,)))
            boxes += exchange_boxes(part, rules)
        return boxes

    def _split(self, words: list[str], order: _Order, tagged: bool) -> tuple[int, list[Box]]:
        """Keeps the words in their order, and puts as many as it can where they fit."""
        boxes = self._boxes(order, tagged)

        @cache
        def best(word: int, box: int) -> tuple[int, tuple[tuple[int, int], ...]]:
            if word == len(words) or box == len(boxes):
                return 0, ()
            ways = [best(word, box + 1), best(word + 1, box)]
            if merit := self._merit(boxes[box], words[word]):
                score, pairs = best(word + 1, box + 1)
                ways.insert(0, (score + merit, ((word, box), *pairs)))
            return max(ways, key=lambda way: way[0])

        score, pairs = best(0, 0)
        placed, rest = dict(pairs), plain_box(Part.REST, needed=False)
        for word, box in pairs:
            boxes[box].value = words[word]
        rest.value = " ".join(word for at, word in enumerate(words) if at not in placed)
        return score, [*boxes, rest]

    def _merit(self, box: Box, word: str) -> int:
        if box.part in (Part.OWN, Part.WORKED) and word == latin(self._log.callsign):
            return _CALL_FITS if box.part is Part.OWN else _FITS
        if box.fits(word):
            return _CALL_FITS if box.part in CALLS and box.part is not Part.OWN else _FITS
        return _MISFITS if box.needed else 0
