"""Shares out a QSO line's words where no rules say what the exchange is."""

from robot.logs.callsigns import could_be_call, is_call, is_station
from robot.logs.exchange import Reading
from robot.logs.model import LineFault
from robot.logs.text.columns import Columns, Span, Way
from robot.logs.text.qso_time_and_band import NOWHERE, Head


def divided_by_call(words: list[str], head: Head, start: int, two_calls: bool, listener: bool) -> Way:
    """The second call divides what was sent from what was received. With one call, the rest is halved."""
    size = len(words)
    middle = start + (size - start) // 2
    call = _second_call(words, start, middle, two_calls)
    if call != NOWHERE:
        way = _as_written(words, head, start, Span(start + 1, call), call, Span(call + 1, size))
    elif two_calls or not is_call(words[start]):
        raise LineFault("missing_call")
    else:
        way = _as_written(words, head, NOWHERE, Span(start + 1, middle + 1), start, Span(middle + 1, size))
    sides = (way.sent.values, way.rcvd.values)
    enough = any(sides) if listener else all(sides)  # a listener may have heard only one station
    if not enough:
        raise LineFault("missing_field")
    return way


def _second_call(words: list[str], start: int, middle: int, expected: bool) -> int:
    """It is the call nearest the middle. Right in the middle, even a miscopied one will do."""
    places = [at for at in range(start + 1, len(words)) if is_station(words[at])]
    if places:
        return min(places, key=lambda at: abs(at - middle))
    # A single character at the end is a transmitter's number.
    lopsided = (len(words) - start) % 2 == 1 and len(words[-1]) > 1
    if expected and middle > start + 1 and could_be_call(words[middle]) and not lopsided:
        return middle
    return NOWHERE


def halved(words: list[str], head: Head, call: int, start: int, stop: int) -> list[Way]:
    """A rearranged line must have sides that look alike. The longer they are, the likelier."""
    if start < call == stop - 1:  # the call is in the last column
        stop = call
    cut = call if start < call < stop else (start + stop) // 2
    rcvd = Span(cut + 1 if cut == call else cut, stop)
    way = _as_written(words, head, NOWHERE, Span(start, cut), call, rcvd)
    sent_numbers = list(map(str.isdigit, way.sent.values))
    if any(sent_numbers) and sent_numbers == list(map(str.isdigit, way.rcvd.values)):
        return [way._replace(cost=1 / (1 + len(sent_numbers)))]
    return []


def _as_written(words: list[str], head: Head, own: int, sent: Span, call: int, rcvd: Span) -> Way:
    return Way(
        0,
        words,
        Columns(len(words), head, own, sent, call, rcvd, NOWHERE),
        Reading(tuple(words[sent.start : sent.stop]), sound=True),
        Reading(tuple(words[rcvd.start : rcvd.stop]), sound=True),
    )
