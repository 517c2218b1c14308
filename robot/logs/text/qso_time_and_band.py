"""The words of a QSO line that say when and where: frequency, mode, date and time, in any order."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from robot.logs.callsigns import could_be_call, is_call
from robot.logs.fields import (
    MODES,
    band_named,
    band_of,
    is_day_and_month,
    looks_like_date,
    read_date,
    read_frequency,
    read_time,
)
from robot.logs.model import LONGEST_QUOTE, LineFault

NOWHERE = -1  # the place of a field that a line does not have
HEAD_WORDS = 4  # frequency, mode, date and time

_CABRILLO_MODE_PLACE = 1
_MOST_KHZ_DIGITS = 9


class Head(NamedTuple):
    """Where the frequency, the mode, the date and the time stand among the line's words."""

    frequency: int
    mode: int
    date: int
    time: int


class _Numbers(NamedTuple):
    """The places of the head's words other than its mode, parted by the date."""

    before: list[int]  # all of them, if there is no date
    date: int
    after: list[int]


def head_length(words: list[str], tagged: bool) -> int:
    """Counts the words before the first call."""
    start = _cabrillo_date_place(words) if tagged else 0
    return next((at for at in range(start, len(words)) if not in_head(words[at])), len(words))


def _cabrillo_date_place(words: list[str]) -> int:
    """In Cabrillo all that stands before the date is in the head, however odd, unless it is a call."""
    for at, word in enumerate(words[:HEAD_WORDS]):
        if looks_like_date(word):
            return 0 if any(map(is_call, words[:at])) else at
    return 0


def in_head(word: str) -> bool:
    """Whether the word could be a frequency, a mode, a date or a time."""
    return word in MODES or (word[0] in "0123456789" and not is_call(word))


def find_head(words: list[str], places: Sequence[int], tagged: bool, day: date | None) -> Head:
    """Tells which of the words at `places` is which, or raises LineFault.

    `tagged` is for a line that began with QSO:, which promises all of Cabrillo's columns.
    """
    modes = [at for at in places if words[at] in MODES]
    others = [at for at in places if at not in modes]
    _refuse_strange_words(words, others, has_mode=bool(modes))
    numbers = _parted_by_date(words, others, day)
    if numbers.date != NOWHERE:
        read_date(words[numbers.date], day)  # raises if there is no such day
    elif tagged:
        raise _date_fault(words, others)
    if len(numbers.before) + len(numbers.after) > 2 or len(modes) > 1:
        raise _surplus_fault(words, places, modes, numbers, tagged)
    frequency, time = _frequency_and_time(words, numbers)
    if tagged and not modes:
        raise LineFault("missing_mode")
    return Head(frequency, modes[0] if modes else NOWHERE, numbers.date, time)


def _fault(code: str, written: str) -> LineFault:
    return LineFault(code, value=written[:LONGEST_QUOTE])


def _refuse_strange_words(words: list[str], places: list[int], has_mode: bool) -> None:
    for at in places:
        if in_head(words[at]):
            continue
        may_be_mode = at == _CABRILLO_MODE_PLACE or (at > 0 and not could_be_call(words[at]))
        raise _fault("bad_mode" if may_be_mode and not has_mode else "strange_field", words[at])


def _parted_by_date(words: list[str], places: list[int], day: date | None) -> _Numbers:
    for count, at in enumerate(places):
        if looks_like_date(words[at]):
            return _Numbers(places[:count], at, places[count + 1 :])
    if day and places:
        # A date without its year, such as 07.10, must come first and leave a word for the time.
        first, *later = places
        if is_day_and_month(words[first], day) and any(is_time(words[at]) for at in later):
            return _Numbers([], first, later)
    return _Numbers(places, NOWHERE, [])


def _date_fault(words: list[str], places: list[int]) -> LineFault:
    """A word between Cabrillo's frequency and time was meant as the date."""
    between = places[1:-1]
    return _fault("bad_date", words[between[0]]) if between else LineFault("missing_date")


def _surplus_fault(
    words: list[str], places: Sequence[int], modes: list[int], numbers: _Numbers, tagged: bool
) -> LineFault:
    """Finds the likeliest reason why the head has too many words."""
    calls_expected = 2 if tagged else 1
    if sum(map(is_call, words)) < calls_expected:
        return LineFault("missing_call")
    if not tagged:
        return _fault("strange_field", words[places[-1]])
    if len(modes) > 1:
        return _fault("strange_field", words[modes[-1]])
    # A space inside a number: 3 562 before the date, or 05 05 after it.
    if len(numbers.before) > 1:
        return _fault("bad_frequency", " ".join(words[at] for at in numbers.before))
    return _fault("bad_time", " ".join(words[at] for at in numbers.after))


def _frequency_and_time(words: list[str], numbers: _Numbers) -> tuple[int, int]:
    """Gives the places of the two. A word that stands alone is the time."""
    places = numbers.before + numbers.after
    if not places:
        raise LineFault("missing_time")
    if len(places) == 1:
        [time] = places
        _check_lone_time(words[time], before_date=numbers.date != NOWHERE and not numbers.after)
        return NOWHERE, time
    first, second = places
    if _time_comes_first(words[first], words[second], numbers):
        return second, first
    return first, second


def _check_lone_time(word: str, before_date: bool) -> None:
    """A time follows its date, as in Cabrillo, so what stands before the date is rather a frequency."""
    if read_time(word) is not None and not before_date:
        return
    if band_named(word):
        raise LineFault("missing_time")
    if read_time(word) is None:
        raise _fault("bad_time", word)


def _time_comes_first(first: str, second: str, numbers: _Numbers) -> bool:
    """One of the two words is the time, and the other is the frequency."""
    date_between = bool(numbers.before and numbers.after)  # then the time follows it, as in Cabrillo
    first_may_be_time = _are_time_and_frequency(first, second) and not date_between
    second_may_be_time = _are_time_and_frequency(second, first)
    if not (first_may_be_time or second_may_be_time):
        raise _pair_fault(first, second, numbers)
    if first_may_be_time != second_may_be_time:
        return first_may_be_time
    # 1300 could be MHz and 0020 metres, but not beside a word that is plainly kHz.
    first_is_frequency, second_is_frequency = is_khz(first), is_khz(second)
    if not (first_is_frequency or second_is_frequency):
        first_is_frequency, second_is_frequency = bool(band_named(first)), bool(band_named(second))
    if first_is_frequency == second_is_frequency:
        raise LineFault("two_readings", first=f"{first} kHz", second=f"{second} kHz")
    return second_is_frequency


def _are_time_and_frequency(time: str, frequency: str) -> bool:
    return read_time(time) is not None and read_frequency(frequency) is not None


def _pair_fault(first: str, second: str, numbers: _Numbers) -> LineFault:
    """Chooses which word to blame, where the two cannot be a time and a frequency."""
    if not read_frequency(first) and read_time(second) is not None:
        return _fault("bad_frequency", first)
    first_precedes_date = numbers.date != NOWHERE and bool(numbers.before)
    return _fault("bad_time", second if first_precedes_date or is_khz(first) else first)


def is_time(word: str) -> bool:
    """Whether the word is a time by itself, with no other word to go by."""
    return read_time(word) is not None and not is_khz(word)


def is_khz(word: str) -> bool:
    return word.isdecimal() and len(word) <= _MOST_KHZ_DIGITS and bool(band_of(int(word)))
