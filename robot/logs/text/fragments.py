"""What an unreadable QSO line still proves, so that the partner does not lose the QSO as well."""

from collections.abc import Iterator
from typing import NamedTuple

from robot.logs.callsigns import is_call, is_station
from robot.logs.exchange import atoms
from robot.logs.exchange_reader import exchange_reader
from robot.logs.fields import MODES, band_named, looks_like_date, read_date, read_frequency, read_time
from robot.logs.model import MISSING, LineFault, Qso, Shape
from robot.logs.text.column_search import ColumnSearch
from robot.logs.text.columns import MOST_WORDS, TRANSMITTER_NUMBERS, Columns
from robot.logs.text.qso_time_and_band import HEAD_WORDS, NOWHERE, find_head, head_length
from robot.logs.text.tokens import without_marks


class _HeadValues(NamedTuple):
    khz: float
    band: str
    mode: str
    minute: int


class Fragment(NamedTuple):
    qso: Qso
    lacks_only_sent: bool = False  # with a sent field or two added, the line would be sound


def fragment_of(
    number: int, words: list[str], tagged: bool, search: ColumnSearch, usual: Columns | None
) -> Fragment | None:
    """None unless the line shows the time and the call. The contest must have an exchange."""
    words, mark = without_marks(words)
    words, own = words[:MOST_WORDS], search.callsign
    written_own = _own_call_as_written(words, own, tagged)
    places = [at for at, word in enumerate(words) if is_call(word) and word not in (own, written_own)]
    if not places:
        return None
    call = next((at for at in places if is_station(words[at])), places[0])
    head_end, sent_start = _head_end_and_sent_start(words, written_own, call, tagged)
    head = _head_values(words, head_end, search.shape)
    if not head:
        return None
    size = usual.sent.stop - usual.sent.start if usual else len(search.shape.exchange)
    sent_words, rest = _sent_and_rest(words, sent_start, call, size, tagged)
    qso = Qso(number, head.khz, head.band, head.mode, head.minute, own, (), words[call], (), mark)
    found = search.readings(sent_words, head.mode, own)
    if len(found) != 1 or found[0].odd or (found[0].reordered and sent_start == call):
        before = words[sent_start:call]
        return _without_whole_sent(qso, before, words[call + 1 :], search, bool(before) or tagged)
    [sent] = found
    if search.numbered and words[-1] in TRANSMITTER_NUMBERS:
        rest = rest[:-1]
    qso.sent, qso.rcvd = sent.values, exchange_reader(search.shape).partly(tuple(rest), bool(sent.rst))
    return Fragment(qso)


def _own_call_as_written(words: list[str], own: str, tagged: bool) -> str:
    """Of two calls in a Cabrillo line the first is the log's own, even if it is mistyped."""
    calls = list(dict.fromkeys(filter(is_station, words)))
    return calls[0] if tagged and len(calls) > 1 and own not in calls else own


def _without_whole_sent(
    qso: Qso, before: list[str], after: list[str], search: ColumnSearch, call_divides: bool
) -> Fragment:
    """What was received is looked for at the line's end. What is left shows part of what was sent."""
    reader, groups = exchange_reader(search.shape), search.shape.groups_of(qso.own)
    for cut in [0] if call_divides else range(len(after)):
        for rcvd_words, transmitter in _endings(after[cut:]):
            found = search.readings(rcvd_words, qso.mode, qso.call)
            if len(found) != 1 or not (call_divides or (found[0].sound and not found[0].reordered)):
                continue
            sent_words = (*before, *after[:cut])
            shown = reader.partly(sent_words, bool(found[0].rst))
            qso.sent, qso.rcvd, qso.transmitter = reader.as_sent(shown, groups), found[0].values, transmitter
            reports = not search.shape.asks_rst and bool(found[0].rst)
            all_used = len(atoms(sent_words)) <= sum(value != MISSING for value in shown) + reports
            return Fragment(qso, all_used and MISSING in qso.sent)
    qso.sent = reader.as_sent(reader.partly(tuple(before), search.shape.asks_rst), groups)
    qso.rcvd = reader.partly(tuple(after) if call_divides else (), search.shape.asks_rst)
    return Fragment(qso)


def _endings(words: list[str]) -> Iterator[tuple[list[str], str]]:
    """The words as they are, and without a transmitter's number."""
    yield words, ""
    if words and words[-1] in TRANSMITTER_NUMBERS:
        yield words[:-1], words[-1]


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
