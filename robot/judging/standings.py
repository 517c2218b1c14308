"""Which tables an entry stands in, and which of its QSOs count there."""

import re
from collections.abc import Callable, Iterator
from itertools import product

from msgspec.structs import replace

from robot.judging.categories import takes
from robot.judging.limits import minutes_operated
from robot.judging.model import Entry, Line, Split
from robot.judging.referee import Referee
from robot.judging.timeline import by_minute
from robot.logs.category import PARTS
from robot.rulebook import Standing
from robot.rulebook.classes import header_name
from robot.rulebook.section import listed
from robot.rulebook.stations import Station


def value_of(name: str, entry: Entry, station: Station) -> str:
    """A part of the entry's category, a field or fact of its station, its club, or a header."""
    if name in PARTS:
        return str(getattr(entry.category, name))
    if name in station or name == "club":
        return str(station.get(name, " ".join(entry.log.club.upper().split())))
    return dict(entry.category.headers).get(header_name(name), "")


def standings_of(entry: Entry, referee: Referee) -> Iterator[tuple[Standing, Split, Standing]]:
    """Each [[standing]] that takes it, the values that it is split by, and the one table that they make."""
    station = referee.register.entrant(entry)
    for standing in referee.rules.standing:
        if not takes(standing, entry.category, station):
            continue
        names = listed(standing.split_by)
        choices = [
            _bands_worked(entry, referee)
            if name == "each_band"
            else list(filter(None, [value_of(name, entry, station)]))
            for name in names
        ]
        for values in product(*choices):
            split = tuple(zip(names, values, strict=True))
            yield standing, split, _narrowed(standing, split) if split else standing


def _bands_worked(entry: Entry, referee: Referee) -> list[str]:
    """Those on which it earned something. An entry that earned nothing stands on the bands that it logged."""
    earned = {line.band for line in entry.lines if line.share}
    worked = earned or {line.band for line in entry.lines}
    return [band for band in referee.rules.bands if band in worked]


def has_standing(entry: Entry, referee: Referee) -> bool:
    return next(standings_of(entry, referee), None) is not None


def _narrowed(standing: Standing, split: Split) -> Standing:
    values = dict(split)
    # A value that Latin letters cannot spell is spelt in hexadecimal, so that no two tables share an id.
    words = (
        re.sub(r"[^a-z0-9-]", lambda c: "-" if c[0] in " /" else f"{ord(c[0]):x}", v.lower())
        for v in values.values()
    )
    return replace(
        standing,
        id="-".join([standing.id, *words])[:60],
        band=values.get("each_band") or values.get("band") or standing.band,
        mode=values.get("mode") or standing.mode,
        split_by="",
    )


def counted_lines(entry: Entry, standing: Standing, referee: Referee) -> list[Line]:
    """The entry's own list of lines, where the standing counts them all."""
    lines = entry.lines
    if standing.band not in ("", "all"):
        lines = [line for line in lines if line.band == standing.band]
    if standing.mode not in (None, "mixed"):
        lines = [line for line in lines if line.mode == standing.mode]
    if standing.tour:
        lines = [line for line in lines if referee.timetable.tour(line.minute) == standing.tour]
    if standing.operating_minutes:
        made = sorted((line for line in lines if referee.timetable.inside[line.minute]), key=by_minute)
        operated = minutes_operated(made, standing.break_minutes)
        lines = [
            line for line, used in zip(made, operated, strict=True) if used <= standing.operating_minutes
        ]
    if standing.best_minutes:
        lines = _best_stretch(sorted(lines, key=by_minute), standing.best_minutes, lambda line: line.points)
    if standing.busiest_minutes:
        lines = _best_stretch(
            sorted(lines, key=by_minute), standing.busiest_minutes, lambda line: line.points > 0
        )
    if standing.best_bands:
        points = {
            band: sum(line.points for line in lines if line.band == band) for band in referee.rules.bands
        }
        best = sorted(points, key=lambda band: -points[band])[: standing.best_bands]
        lines = [line for line in lines if line.band in best]
    return lines


def _best_stretch(lines: list[Line], minutes: int, worth: Callable[[Line], float]) -> list[Line]:
    """The earliest stretch of that length whose lines are worth the most."""
    start, points, best = 0, 0.0, (-1.0, 0, 0)
    for stop, line in enumerate(lines, 1):
        points += worth(line)
        while line.minute - lines[start].minute >= minutes:
            points -= worth(lines[start])
            start += 1
        best = (points, start, stop) if points > best[0] else best
    return lines[best[1] : best[2]]
