"""Reads the two formats of country-files.com: cty.csv and cty.dat."""

import codecs
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from robot.errors import UsageError

_CONTINENTS = ("AF", "AN", "AS", "EU", "NA", "OC", "SA")
_CQ_ZONES, _ITU_ZONES = 40, 90
_CSV_FIELDS = 10
_DAT_FIELDS = 9  # eight, and the prefixes after them
_LONGEST_QUOTE = 40
_LABEL = re.compile(r"\*?[A-Z0-9/]+")
_ALIAS = re.compile(
    r"(?P<text>=?[A-Z0-9/-]+)"
    r"(?:\((?P<cq>[0-9]+)\)|\[(?P<itu>[0-9]+)\]|\{(?P<continent>[A-Z]+)\}|<[^<>]*>|~[^~]*~)*"
)
# cty.dat has no DXCC numbers, so it does not say whose part a WAE entity is.
_PARENTS = {"4U1V": "OE", "GM/S": "GM", "IG9": "I", "IT9": "I", "JW/B": "JW", "TA1": "TA"}


class Zones(NamedTuple):
    continent: str
    cq: str
    itu: str


@dataclass
class Entity:
    line: int
    label: str
    name: str
    number: str  # in the DXCC list; empty in cty.dat
    zones: Zones
    wae_only: bool
    country: str  # the label of the DXCC entity that it is, or is a part of
    aliases: list[tuple[str, Zones]] = field(default_factory=list)  # a whole call begins with =


class _Damage(Exception):
    """The number of a line, and what is wrong with it."""


def read_entities(data: bytes, file_name: str) -> list[Entity]:
    lines = [
        (number, text)
        for number, line in enumerate(re.split(r"\r*\n|\r", _decoded(data)), 1)
        if (text := line.strip(" \t\x1a")) and not text.startswith("#")
    ]
    try:
        if not lines:
            raise _Damage(1, "the file lists no country")
        _, first_line = lines[0]
        entities = list(_from_dat(lines) if ":" in first_line else _from_csv(lines))
        _link(entities)
    except _Damage as damage:
        number, cause = damage.args
        raise UsageError(
            "{file_name}, line {number}: not a sound country file: {cause}",
            file_name=file_name,
            number=number,
            cause=cause,
        ) from None
    return entities


def _decoded(data: bytes) -> str:
    # Only a country's name can be other than ASCII, so a wrong code page harms no score.
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if is_utf16 else "utf-8-sig", "replace")


def _from_csv(lines: Iterable[tuple[int, str]]) -> Iterator[Entity]:
    for line, text in lines:
        fields = [part.strip() for part in text.split(",")]
        if len(fields) < _CSV_FIELDS:
            raise _Damage(line, f"cty.csv has 10 fields parted by commas, and this line has {len(fields)}")
        label, *name, number, continent, cq, itu, _, _, _, aliases = fields
        if ";" in text[:-1]:
            raise _Damage(line, "text follows ';', as if two lines had run together")
        if not number.isdecimal():
            raise _Damage(line, f"{number[:_LONGEST_QUOTE]!r} is not a DXCC number")
        if not aliases.endswith(";"):
            raise _Damage(line, "the list of prefixes does not end with ';'")
        entity = _entity(line, label, ", ".join(name), number, _zones(line, continent, cq, itu))
        entity.aliases += _aliases(line, aliases[:-1], entity.zones)
        yield entity


def _from_dat(lines: Iterable[tuple[int, str]]) -> Iterator[Entity]:
    entity = None
    for line, text in lines:
        if entity is None:
            fields = [part.strip() for part in text.split(":")]
            if len(fields) != _DAT_FIELDS:
                raise _Damage(line, "a country in cty.dat begins with 8 fields, each ended by ':'")
            name, cq, itu, continent, _, _, _, label, aliases = fields
            entity = _entity(line, label, name, "", _zones(line, continent, cq, itu))
        elif ":" in text:
            break
        else:
            aliases = text
        entity.aliases += _aliases(line, aliases.removesuffix(";"), entity.zones)
        if aliases.endswith(";"):
            yield entity
            entity = None
    if entity is not None:
        raise _Damage(entity.line, f"the prefixes of {entity.name} do not end with ';'")


def _entity(line: int, label: str, name: str, number: str, zones: Zones) -> Entity:
    if not _LABEL.fullmatch(label.upper()):
        raise _Damage(line, f"{label[:_LONGEST_QUOTE]!r} is not a main prefix")
    bare = label.upper().removeprefix("*")
    return Entity(line, bare, name, number, zones, wae_only=label.startswith("*"), country=bare)


def _aliases(line: int, text: str, usual: Zones) -> Iterator[tuple[str, Zones]]:
    for word in text.upper().replace(",", " ").split():
        alias = _ALIAS.fullmatch(word)
        if not alias:
            raise _Damage(line, f"{word[:_LONGEST_QUOTE]!r} is neither a prefix nor a call")
        continent, cq, itu = alias.group("continent", "cq", "itu")
        yield alias["text"], _zones(line, continent or usual.continent, cq or usual.cq, itu or usual.itu)


def _zones(line: int, continent: str, cq: str, itu: str) -> Zones:
    if continent not in _CONTINENTS:
        raise _Damage(line, f"{continent[:_LONGEST_QUOTE]!r} is not a continent")
    return Zones(continent, _zone(line, cq, "CQ", _CQ_ZONES), _zone(line, itu, "ITU", _ITU_ZONES))


def _zone(line: int, text: str, kind: str, last: int) -> str:
    zone = text.lstrip("0")
    if not (len(zone) <= 2 and zone.isascii() and zone.isdigit() and int(zone) <= last):
        raise _Damage(line, f"{kind} zone {text[:_LONGEST_QUOTE]!r} is not from 1 to {last}")
    return zone


def _link(entities: list[Entity]) -> None:
    """Gives each WAE entity its DXCC country."""
    countries = {entity.label for entity in entities if not entity.wae_only}
    by_number = {entity.number: entity.label for entity in entities if not entity.wae_only}
    seen = set()
    for entity in entities:
        if entity.label in seen:
            raise _Damage(entity.line, f"{entity.label} is listed twice")
        seen.add(entity.label)
        if entity.wae_only:
            entity.country = _parent(entity, by_number, countries)


def _parent(entity: Entity, by_number: dict[str, str], countries: set[str]) -> str:
    parent = by_number.get(entity.number) if entity.number else _PARENTS.get(entity.label)
    if parent is None or parent not in countries:
        advice = "" if entity.number else "; cty.csv tells that"
        raise _Damage(entity.line, f"the DXCC country of {entity.label} is not known{advice}")
    return parent
