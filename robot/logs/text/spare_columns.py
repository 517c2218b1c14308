"""Finds a column that every line has and that is no part of a QSO, such as a name or the points."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from robot.logs.callsigns import is_call
from robot.logs.exchange import BEST_REPORTS
from robot.logs.exchange_sent import NEARLY_ALL, steps_up
from robot.logs.fields import looks_like_date
from robot.logs.model import Qso
from robot.logs.text.columns import MOST_WORDS
from robot.logs.text.tokens import without_marks

FEWEST_LINES = 3  # fewer show no habit
_SAMPLE = 8
_WIDEST = 3  # words

Words = list[str]
SoundReader = Callable[[Words], Qso | None]  # gives a line's QSO, if nothing in it is remarkable


class Spare(NamedTuple):
    """The places of the spare words, in a line of `size` words."""

    places: tuple[int, ...]
    size: int

    @property
    def is_last(self) -> bool:
        return self.places[0] + len(self.places) == self.size

    def cut(self, words: Words) -> tuple[Words, Words]:
        """Gives the words that stay and those that go. A name may be longer or shorter than usual."""
        fields, _ = without_marks(words)
        places: Sequence[int] = self.places
        if len(fields) != self.size:
            places = range(places[0], places[0] + len(places) + len(fields) - self.size)
            if not all(fields[at].isalpha() for at in places):
                return words, []
        marks = [word for word in words[-1:] if word not in fields]
        kept = [word for at, word in enumerate(fields) if at not in places]
        return kept + marks, [fields[at] for at in places]


def sample_of(lines: list[Words]) -> list[Words]:
    """The first few lines with a call. Empty unless most such lines have one number of words."""
    lines = [without_marks(words)[0] for words in lines if any(map(is_call, words[:MOST_WORDS]))]
    for size, count in Counter(map(len, lines)).most_common(1):
        if count >= FEWEST_LINES and 2 * count > len(lines) and size <= MOST_WORDS:
            return [words for words in lines if len(words) == size][:_SAMPLE]
    return []


def nearly_all_read(sample: list[Words], read: SoundReader) -> list[Qso]:
    """Empty unless nearly all the lines are sound."""
    qsos: list[Qso] = []
    for count, words in enumerate(sample, 1):
        if qso := read(words):
            qsos.append(qso)
        elif count - len(qsos) > (1 - NEARLY_ALL) * len(sample):
            return []
    return qsos


def spare_column(sample: list[Words], read: SoundReader, serial_at: int | None) -> Spare | None:
    """The fewest words without which the lines are sound. None if two readings are equally good."""
    size = len(sample[0])
    for choices in _choices(size):
        ranked = []
        for places in choices:
            spare = Spare(places, size)
            _, gone = spare.cut(sample[0])
            if any(word in BEST_REPORTS or looks_like_date(word) for word in gone):
                continue
            qsos = nearly_all_read([spare.cut(words)[0] for words in sample], read)
            if qsos and not _has_reports_for_serials(qsos, serial_at):
                ranked.append((_merit(spare, qsos, serial_at), spare, qsos))
        if ranked:
            merit, spare, qsos = max(ranked, key=lambda found: found[0])
            return spare if all(other == qsos for rival, _, other in ranked if rival == merit) else None
    return None


def _choices(size: int) -> Iterator[list[tuple[int, ...]]]:
    """One word; two anywhere, as where each side has a field too many; three together."""
    yield [(at,) for at in range(size)]
    yield list(combinations(range(size), 2))
    yield [tuple(range(at, at + _WIDEST)) for at in range(size - _WIDEST + 1)]


def _has_reports_for_serials(qsos: list[Qso], at: int | None) -> bool:
    return at is not None and all(
        qso.sent[at] in BEST_REPORTS or qso.rcvd[at] in BEST_REPORTS for qso in qsos
    )


def _merit(spare: Spare, qsos: list[Qso], at: int | None) -> tuple[int, int, bool, bool]:
    """Band and mode are kept, sent serials count up, received ones differ, and an extra stands last."""
    steps = 0 if at is None else steps_up(qso.sent[at] for qso in qsos)
    varied = at is not None and len({qso.rcvd[at] for qso in qsos}) > 1
    return sum(bool(qso.band) + bool(qso.mode) for qso in qsos), steps, varied, spare.size - 1 in spare.places
