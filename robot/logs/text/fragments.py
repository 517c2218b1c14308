"""What an unreadable QSO line still proves, so that the partner does not lose the QSO as well."""

from collections.abc import Iterator
from typing import NamedTuple

from robot.logs.callsigns import is_call
from robot.logs.exchange_reader import exchange_reader
from robot.logs.fields import MODES, band_named, looks_like_date, read_date, read_frequency, read_time
from robot.logs.model import LineFault, Qso, Shape
from robot.logs.text.column_search import ColumnSearch
from robot.logs.text.columns import MOST_WORDS, TRANSMITTER_NUMBERS, Columns
from robot.logs.text.qso_time_and_band import HEAD_WORDS, NOWHERE, find_head, head_length
from robot.logs.text.tokens import without_marks


class _HeadValues(NamedTuple):
    khz: float
    band: str
    mode: str
    minute: int


def fragment_of(
    number: int, words: list[str], tagged: bool, search: ColumnSearch, usual: Columns | None
) -> Qso | None:
    """None unless the line shows the time, the call and what was sent. The contest must have an exchange."""
    words, _ = without_marks(words)
    words, own = words[:MOST_WORDS], search.callsign
    call = next((at for at, word in enumerate(words) if is_call(word) and word != own), NOWHERE)
    if call == NOWHERE:
        return None
    head_end, sent_start = _head_end_and_sent_start(words, own, call, tagged)
    head = _head_values(words, head_end, search.shape)
    if not head:
        return None
    size = usual.sent.stop - usual.sent.start if usual else len(search.shape.exchange)
    sent_words, rest = _sent_and_rest(words, sent_start, call, size, tagged)
    found = search.readings(sent_words, head.mode, own)
    if len(found) != 1:
        return None
    [sent] = found
    if sent.odd or (sent.reordered and sent_start == call):
        return None
    if search.numbered and words[-1] in TRANSMITTER_NUMBERS:
        rest = rest[:-1]
    rcvd = exchange_reader(search.shape).partly(tuple(rest), bool(sent.rst))
    return Qso(number, head.khz, head.band, head.mode, head.minute, own, sent.values, words[call], rcvd)


def _head_end_and_sent_start(words: list[str], own: str, call: int, tagged: bool) -> tuple[int, int]:
    """The log's own call stands between the two, if the line has it."""
    if own in words[:call]:
        at = words.index(own)
        return at, at + 1
    end = min(call, head_length(words, tagged), HEAD_WORDS)
    return end, end


def _sent_and_rest(
    words: list[str], start: int, call: int, size: int, tagged: bool
) -> tuple[list[str], list[str]]:
    """Where both exchanges follow the call, only their usual `size` tells where the first one ends."""
    sent = words[start:call]
    rest = [word for word in words[call + 1 :] if word != words[call]]
    if not sent and (not tagged or len(rest) == 2 * size):
        return rest[:size], rest[size:]
    return sent, rest


def _head_values(words: list[str], end: int, shape: Shape) -> _HeadValues | None:
    for places in _head_choices(words, end):
        try:
            head = find_head(words, places, False, shape.day)
        except LineFault:
            continue
        frequency, mode, day, time = ("" if at == NOWHERE else words[at] for at in head)
        if not frequency and band_named(time) and not time.startswith("0"):
            continue  # 1830 alone may as well be the frequency
        khz, band = read_frequency(frequency) or (0, "")
        midnight = read_date(day, shape.day) if day else 0
        return _HeadValues(khz, band, MODES.get(mode, ""), midnight + (read_time(time) or 0))
    return None


def _head_choices(words: list[str], end: int) -> Iterator[list[int]]:
    """Gives the head as it stands, and then without what may spoil it."""
    everything = list(range(end))
    yield everything
    yield [at for at in everything if at in (0, end - 1) or words[at] in MODES or looks_like_date(words[at])]
    for spoilt in everything:
        yield [at for at in everything if at != spoilt]
