"""QTC lines, in which one station reports its earlier QSOs to another."""

from robot.logs.callsigns import could_be_call, latin
from robot.logs.fields import read_date, read_frequency, read_time
from robot.logs.model import LineFault, Log, Qtc, Shape, warning
from robot.logs.text.header import Tag


def read_qtcs(log: Log, tags: list[Tag], shape: Shape) -> None:
    """A line that cannot be read is no reason to return the log. It only earns nothing."""
    for tag in tags:
        if tag.name == "QTC":
            if qtc := _qtc_in(tag, shape):
                log.qtcs.append(qtc)
            else:
                log.problems.append(warning("bad_qtc", tag.line))


def _qtc_in(tag: Tag, shape: Shape) -> Qtc | None:
    match latin(tag.value).split():
        case [frequency, _mode, day, time, receiver, _series, sender, when, call, serial]:
            _, band = read_frequency(frequency) or (0, "")
            minute, reported = read_time(time), read_time(when)
            if minute is None or reported is None or not all(map(could_be_call, (receiver, sender, call))):
                return None
            try:
                minute += read_date(day, shape.day)
            except LineFault:
                return None
            return Qtc(tag.line, band, minute, receiver, sender, reported, call, serial.lstrip("0"))
    return None
