"""Which tables an entry stands in, and which of its QSOs count there."""

import re
from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from msgspec.structs import replace

from robot.judging.categories import takes
from robot.judging.limits import minutes_operated
from robot.judging.model import Entry, Line, Split, Tally
from robot.judging.referee import Referee
from robot.judging.timeline import by_minute
from robot.logs.category import PARTS
from robot.rulebook import Standing
from robot.rulebook.classes import header_name
from robot.rulebook.section import listed
from robot.rulebook.stations import Station

_LONGEST_ID = 60


class Membership(NamedTuple):
    """One table that an entry stands in."""

    parent: Standing  # as the rules have it
    split: Split
    standing: Standing  # narrowed to the values of the split


def value_of(name: str, entry: Entry, station: Station) -> str:
    """A part of the entry's category, a field or fact of its station, its club, or a header."""
    if name in PARTS:
        return str(getattr(entry.category, name))
    if name in station or name == "club":
        return str(station.get(name, " ".join(entry.log.club.upper().split())))
    return dict(entry.category.headers).get(header_name(name), "")


def standings_of(entry: Entry, referee: Referee) -> Iterator[Membership]:
    """Finds every table that takes the entry."""
    station = referee.register.entrant(entry)
    for standing in referee.rules.standing:
        if not takes(standing, entry.category, station):
            continue
        names = listed(standing.split_by)
        choices = [_split_values(name, entry, station, referee) for name in names]
        for values in product(*choices):
            split = tuple(zip(names, values, strict=True))
            yield Membership(standing, split, narrowed(standing, split) if split else standing)


def _split_values(name: str, entry: Entry, station: Station, referee: Referee) -> list[str]:
    """The entry's values for one name of `split_by`. With none it is in no table of that standing."""
    if name == "each_band":
        return _bands_worked(entry, referee)
    value = value_of(name, entry, station)
    return [value] if value else []


def _bands_worked(entry: Entry, referee: Referee) -> list[str]:
    """Those on which it earned something. An entry that earned nothing stands on the bands that it logged."""
    earned = {line.band for line in entry.lines if line.share}
    worked = earned or {line.band for line in entry.lines}
    return [band for band in referee.rules.bands if band in worked]


def has_standing(entry: Entry, referee: Referee) -> bool:
    return next(standings_of(entry, referee), None) is not None


def narrowed(standing: Standing, split: Split) -> Standing:
    """The standing of one table of a split standing."""
    values = dict(split)
    return replace(
        standing,
        id="-".join([standing.id, *map(_as_id, values.values())])[:_LONGEST_ID],
        band=values.get("each_band") or values.get("band") or standing.band,
        mode=values.get("mode") or standing.mode,
        split_by="",
    )


def _as_id(value: str) -> str:
    """What Latin letters cannot spell is spelt in hexadecimal, so that no two tables share an id."""
    hyphenated = re.sub("[ /]", "-", value.lower())
    return re.sub("[^a-z0-9-]", lambda found: f"{ord(found.group()):x}", hyphenated)


def tally_in(standing: Standing, entry: Entry, referee: Referee) -> Tally:
    """The entry's score in one standing."""
    lines = counted_lines(entry, standing, referee)
    return entry.tally if lines is entry.lines else referee.scorer.tally(lines, entry)


def placed_tally(entry: Entry, referee: Referee) -> Tally:
    """The score that an entry is placed with: that of its own band or mode, if its first table is for one."""
    first, category = next(standings_of(entry, referee), None), entry.category
    if first is None:
        return entry.tally
    standing = first.standing
    own_band = standing.for_one_band and standing.bands == [category.band]
    own_mode = standing.for_one_mode and standing.mode == category.mode
    return tally_in(standing, entry, referee) if own_band or own_mode else entry.tally


def counted_lines(entry: Entry, standing: Standing, referee: Referee) -> list[Line]:
    """The lines that count in a standing. If it counts them all, this is the entry's own list."""
    lines = _on_band_and_mode(entry.lines, standing)
    if standing.tour:
        lines = [line for line in lines if referee.timetable.tour(line.minute) == standing.tour]
    if standing.operating_minutes:
        lines = _within_operating_time(lines, standing, referee)
    if standing.best_minutes:
        lines = _best_stretch(lines, standing.best_minutes, lambda line: line.points)
    if standing.busiest_minutes:
        lines = _best_stretch(lines, standing.busiest_minutes, lambda line: 1 if line.points > 0 else 0)
    if standing.best_bands:
        lines = _on_best_bands(lines, standing.best_bands, referee.rules.bands)
    return lines


def _on_band_and_mode(lines: list[Line], standing: Standing) -> list[Line]:
    if bands := standing.bands:
        lines = [line for line in lines if line.band in bands]
    if standing.for_one_mode:
        lines = [line for line in lines if line.mode == standing.mode]
    return lines


def _within_operating_time(lines: list[Line], standing: Standing, referee: Referee) -> list[Line]:
    made = sorted((line for line in lines if referee.timetable.inside[line.minute]), key=by_minute)
    operated = minutes_operated(made, standing.break_minutes)
    return [line for line, used in zip(made, operated, strict=True) if used <= standing.operating_minutes]


def _on_best_bands(lines: list[Line], count: int, bands: list[str]) -> list[Line]:
    points = {band: sum(line.points for line in lines if line.band == band) for band in bands}
    best = sorted(points, key=lambda band: -points[band])[:count]
    return [line for line in lines if line.band in best]


def _best_stretch(lines: list[Line], minutes: int, worth: Callable[[Line], float]) -> list[Line]:
    """The earliest stretch of that length whose lines are worth the most."""
    lines = sorted(lines, key=by_minute)
    start, points = 0, 0.0
    best, best_points = slice(0), -1.0
    for stop, line in enumerate(lines, 1):
        points += worth(line)
        while line.minute - lines[start].minute >= minutes:
            points -= worth(lines[start])
            start += 1
        if points > best_points:
            best, best_points = slice(start, stop), points
    return lines[best]
