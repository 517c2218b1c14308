"""Turns lines into plain tuples and back. Lines refer to each other, so they cannot be stored as they are."""

from collections.abc import Iterable
from operator import attrgetter
from typing import Any

from msgspec.structs import astuple, replace

from robot.judging.model import Line
from robot.logs import Qso

Packed = tuple[Any, ...]

# What pairing finds out about a line. Its verdict and points follow from these.
_PAIRED = ("minute", "band", "mode", "sent", "rcvd", "worked", "shift", "testimony")
_JUDGED = ("verdict", "share", "points", "penalty")

_paired_values = attrgetter(*_PAIRED)
_judged_values = attrgetter(*_JUDGED)


def pack_pairing(lines: Iterable[Line]) -> list[Packed]:
    """What pairing has found for each line of one log, with a copy of its partner."""
    return [(line.qso.call, _paired_values(line), _copy(line.partner)) for line in lines]


def restore_pairing(lines: list[Line], packed: list[Packed]) -> None:
    """Makes the fresh lines of the same log paired, and ready to be judged."""
    for line, (call, values, partner) in zip(lines, packed, strict=True):
        if call != line.qso.call:
            line.qso = replace(line.qso, call=call)
        for name, value in zip(_PAIRED, values, strict=True):
            setattr(line, name, value)
        _give_partner(line, partner)


def pack_judged(line: Line) -> Packed:
    """A line that is to be shown with its verdict, apart from its log."""
    return _copy(line), _judged_values(line), _copy(line.partner), _copy(line.cause)


def unpack_judged(packed: Packed) -> Line:
    copy, values, partner, cause = packed
    line = _line_from(copy)
    line.verdict, line.share, line.points, line.penalty = values
    line.cause = _line_from(cause) if cause else None
    _give_partner(line, partner)
    return line


def _copy(line: Line | None) -> Packed | None:
    return (astuple(line.qso), line.owner, _paired_values(line)) if line else None


def _line_from(copy: Packed) -> Line:
    qso, owner, (minute, band, mode, sent, rcvd, worked, shift, testimony) = copy
    return Line(Qso(*qso), owner, minute, band, mode, sent, rcvd, worked, None, shift, testimony=testimony)


def _give_partner(line: Line, copy: Packed | None) -> None:
    """A partner's copy has no verdict, since a judge may change that."""
    if copy:
        line.partner = _line_from(copy)
        line.partner.partner = line
