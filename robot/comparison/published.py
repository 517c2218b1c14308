"""Finds the calls and final scores in a committee's results, as they were published."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from enum import IntEnum
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from robot.comparison.cells import Row, rows_of
from robot.errors import UsageError
from robot.logs.callsigns import is_listener, is_station, latin
from robot.logs.decoding import normalized


class _Likeness(IntEnum):
    """How much a column's heading says that it is the final score."""

    NOT = 0
    UNKNOWN = 1
    POINTS = 2
    SCORE = 3
    FINAL_SCORE = 4


def _words(stems: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W_])(?:{stems})", re.IGNORECASE)


# English, Russian, Bulgarian, Ukrainian and Belarusian, and a few neighbours' words.
_CALL = _words(r"call|позывн|позивн|пазыўн|инициал|повикв|опознав|znak|značka|indicativ|rufzeichen|station")
_CLAIMED = _words(r"claim|raw|declar|заяв|обяв|деклар|предвар|zgłosz")
_FINAL = _words(
    r"final|check|confirm|verif|official|подтв|потвър|підтв|оконч|итог|краен|крайн|провер|призна|зач[её]т"
)
_SCORE = _words(r"score|result|total|результ|резулт|вынік|итог|сумм|всего|всичко|общ|wynik|scor")
_POINTS = _words(r"points?|pts|очк|очок|точк|балл|ачк|punkt|body|puncte")
_OTHER = _words(
    r"qso|mult|place|rank|pos|penal|bonus|prefix|zone|связ|връзк|множ|мест|мяст|штраф|наказ|бонус|разряд|год|№|#|%"
)
_GROUPED = re.compile(
    r"(?P<whole>-?[1-9][0-9]{0,2}(?P<mark>[ ,.'])[0-9]{3}(?:(?P=mark)[0-9]{3})*)"
    r"(?:(?!(?P=mark))[.,](?P<part>[0-9]+))?"
)
_NUMBER = re.compile(r"-?[0-9]{1,15}(?:[.,][0-9]{1,15})?(?:[eE]\+?[0-9]{1,2})?")


class _Column(NamedTuple):
    heading: str
    likeness: _Likeness
    scores: list[tuple[str, float]]  # with the calls, from top to bottom


class Scores(NamedTuple):
    by_call: dict[str, list[float]]  # a call may stand in several tables
    columns: list[str]  # the headings of those that were taken for the score


class PublishedTable:
    def __init__(self, tables: list[list[_Column]]) -> None:
        self._tables = tables

    def scores(self, ours: Mapping[str, float]) -> Scores:
        """Where the headings leave a doubt, the column is taken that is nearest to `ours`."""
        by_call: dict[str, list[float]] = defaultdict(list)
        headings = []
        for columns in self._tables:
            best = max(columns, key=lambda column: _merit(column, ours))
            headings.append(best.heading)
            for call, score in best.scores:
                by_call[call].append(score)
        return Scores(dict(by_call), list(dict.fromkeys(headings)))


def _merit(column: _Column, ours: Mapping[str, float]) -> tuple[bool, int, bool, float]:
    gaps = [
        abs(score - ours[call]) / max(abs(score), abs(ours[call]), 1)
        for call, score in column.scores
        if call in ours
    ]
    gap = median(gaps or [1])
    is_plausible = gap < 0.75
    is_ranked = all(above >= below for (_, above), (_, below) in pairwise(column.scores))
    return is_plausible, column.likeness, is_ranked, -gap


def read_table(data: bytes, name: str) -> PublishedTable:
    tables = [
        columns for heading, rows in _tables_in(rows_of(data, name)) if (columns := _columns(heading, rows))
    ]
    if not tables:
        raise UsageError(
            "{name}: no table with calls and final scores is found. Give the results as XLSX, CSV or HTML.",
            name=name,
        )
    return PublishedTable(tables)


def _call_in(cell: str) -> str:
    """A cell may add a remark to the call, as in "UA0AA (op. Ivanov)"."""
    first = latin(re.split(r"[\s(*,]", cell.strip(), maxsplit=1)[0])
    return first if is_station(first) or is_listener(first) else ""


def _number_in(cell: str) -> float | None:
    text = " ".join(normalized("NFKC", cell).replace("−", "-").split()).rstrip("*")
    if grouped := _GROUPED.fullmatch(text):
        return float(f"{grouped['whole'].replace(grouped['mark'], '')}.{grouped['part'] or 0}")
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _tables_in(rows: list[Row]) -> Iterator[tuple[Row, list[Row]]]:
    """Each heading, with the rows of entries under it. Titles between the rows change nothing."""
    heading: Row = []
    entries: list[Row] = []
    above: Row = []  # the row before, if it may be the upper part of a heading
    for row in rows:
        if any(map(_call_in, row)) and any(_number_in(cell) is not None for cell in row):
            entries.append(row)
            above = []
        elif _is_heading(row):
            if entries:
                yield heading, entries
            heading, entries, above = _joined(above, row), [], row
    if entries:
        yield heading, entries


def _is_heading(row: Row) -> bool:
    kinds = (_CALL, _CLAIMED, _FINAL, _SCORE, _POINTS, _OTHER)
    return len({cell for cell in row if any(kind.search(cell) for kind in kinds)}) >= 2


def _joined(upper: Row, lower: Row) -> Row:
    """A heading of two rows. In the upper one, "Claimed" stands for the empty cells to its right as well."""
    joined, group = [], ""
    for at in range(max(len(upper), len(lower))):
        above, below = (row[at].strip() if at < len(row) else "" for row in (upper, lower))
        group = above or (group if below else "")
        joined.append(" ".join(dict.fromkeys(filter(None, (group, below)))))
    return joined


def _columns(heading: Row, rows: list[Row]) -> list[_Column]:
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    heading = heading + [""] * (width - len(heading))

    def is_of_calls(at: int) -> tuple[bool, int]:
        count = sum(bool(_call_in(row[at])) for row in rows)
        return bool(count and _CALL.search(heading[at])), count

    call_at = max(range(width), key=is_of_calls)
    columns = []
    for at in range(width):
        cells = ((_call_in(row[call_at]), _number_in(row[at])) for row in rows)
        scores = [(call, score) for call, score in cells if call and score is not None]
        if scores and (likeness := _likeness(heading[at])):
            columns.append(_Column(heading[at].strip() or f"#{at + 1}", likeness, scores))
    return columns


def _likeness(heading: str) -> _Likeness:
    is_score, is_points = bool(_SCORE.search(heading)), bool(_POINTS.search(heading))
    if _CLAIMED.search(heading) or (_OTHER.search(heading) and not is_points):
        return _Likeness.NOT
    if _OTHER.search(heading):  # such as "QSO points"
        return _Likeness.UNKNOWN
    if is_score:
        return _Likeness.FINAL_SCORE if _FINAL.search(heading) else _Likeness.SCORE
    if is_points:
        return _Likeness.POINTS
    return _Likeness.SCORE if _FINAL.search(heading) else _Likeness.UNKNOWN  # such as "Checked"
