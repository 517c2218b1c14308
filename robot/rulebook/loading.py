"""Finds a rules file, follows `extends` and checks the result."""

import datetime
from pathlib import Path

from msgspec.structs import asdict, replace

from robot.errors import UsageError, located
from robot.logs import Field
from robot.logs.callsigns import latin
from robot.logs.fields import BAND_EDGES
from robot.rulebook.consistency import check_consistency
from robot.rulebook.lists import read_with_lists
from robot.rulebook.model import Period, Rules, Segment
from robot.rulebook.source import Source
from robot.rulebook.stations import spelled
from robot.shipped import shipped
from robot.tomlfile import Invalid, Table, convert, read_table, suggest

_NOT_INHERITED = ("example", "name")


def shipped_rules() -> list[str]:
    """The names of the rules files that come with the robot, without the examples."""
    return sorted(path.stem for path in shipped("rules").glob("*.toml"))


def load_rules(
    name: str, date: datetime.date | None = None, base: Path = Path(), own: Path | None = None
) -> Rules:
    """Reads and checks a rules file. With `date`, the contest is moved to that day, or a series begins on it.

    `name` is a shipped file's name or a path from `base`. Files in `own` hide shipped ones.
    """
    path = _find(name, base, own)
    rules = _checked(_read(path, own, ()), path)
    if date:
        try:
            keys: Table = asdict(rules.period) | {"date": date}
            rules = replace(rules, period=Period(**keys))
        except Invalid as failure:
            raise UsageError(located(path, failure)) from None
    return normalized(rules)


def source_of(name: str, base: Path = Path(), own: Path | None = None) -> Source:
    """The files behind rules that have loaded."""
    paths = [_find(name, base, own)]
    while parent := read_table(paths[-1]).get("extends"):
        paths.append(_find(parent, paths[-1].parent, own, but=paths[-1].resolve()))
    return Source(paths)


def normalized(rules: Rules) -> Rules:
    """The rules in the form that judging expects: codes spelt as in logs, and each segment on one band."""
    return replace(
        rules,
        exchange=tuple(map(_with_spelled_codes, rules.exchange)),
        segment=tuple(single for segment in rules.segment for single in _band_by_band(segment)),
    )


def _with_spelled_codes(field: Field) -> Field:
    """Spells the allowed codes as the reader of logs does."""
    spell = latin if field.kind == "rst" else spelled
    spellings = tuple(tuple(map(spell, same)) for same in field.spellings if same)
    return replace(field, codes=frozenset(map(spell, field.codes)), spellings=spellings)


def _band_by_band(segment: Segment) -> list[Segment]:
    if not segment.bands:
        return [segment]
    return [
        Segment(segment.modes, *BAND_EDGES[band], bands=(band,), tour=segment.tour) for band in segment.bands
    ]


def _find(name: str, base: Path, own: Path | None, but: Path | None = None) -> Path:
    """Finds the file that `name` means. It is never `but`, so a file can extend the one that it hides."""
    folders = [folder for folder in (own, shipped("rules")) if folder]
    named = [folder / f"{name}.toml" for folder in folders]
    for path in (*named, base / name, base / f"{name}.toml", shipped("rules") / "examples" / f"{name}.toml"):
        if path.is_file() and path.resolve() != but:
            return path
    raise UsageError(
        "rules '{name}': there is no such file, and no shipped rules of that name. {hint}",
        name=name,
        hint=suggest(name, shipped_rules()),
    )


def _read(path: Path, own: Path | None, children: tuple[Path, ...]) -> Table:
    """The file's keys with those that it inherits. `children` are the files that led to it by `extends`."""
    if path.resolve() in children:
        raise UsageError("{path}: 'extends' leads in a circle back to this file.", path=path)
    table = read_with_lists(path)
    if isinstance(countries := table.get("country_file"), str) and countries:
        table["country_file"] = str(path.absolute().parent / countries)
    if isinstance(parent := table.get("extends"), str) and parent:
        table = _merged(_inherited(parent, path, own, children), table)
    period = table.get("period")
    if isinstance(period, dict):  # TOML reads 07:00:00 without quotes as a time, not as text
        period |= {key: f"{at:%H:%M}" for key, at in period.items() if isinstance(at, datetime.time)}
    table.setdefault("name", path.stem)
    return table


def _inherited(parent: str, path: Path, own: Path | None, children: tuple[Path, ...]) -> Table:
    """The keys that the file at `path` gets from the one that it extends."""
    try:
        found = _find(parent, path.parent, own, but=path.resolve())
    except UsageError as failure:
        raise UsageError("{path}: extends: {cause}", path=path, cause=failure) from None
    table = _read(found, own, (*children, path.resolve()))
    if "title" in table:  # without one it is only a part, and is checked with the whole
        _checked(table, found)
    return {key: value for key, value in table.items() if key not in _NOT_INHERITED}


def _checked(table: Table, path: Path) -> Rules:
    rules = convert(table, Rules, path)
    try:
        check_consistency(rules)
    except Invalid as failure:
        raise UsageError(located(path, failure)) from None
    return rules


def _merged(parent: Table, child: Table) -> Table:
    """Tables merge key by key. A list or a title replaces the parent's."""
    merged = dict(parent)
    for key, value in child.items():
        deep = isinstance(value, dict) and isinstance(parent.get(key), dict) and key != "title"
        merged[key] = _merged(parent[key], value) if deep else value
    return merged
