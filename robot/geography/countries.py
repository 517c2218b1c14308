"""The country, continent and zones of a call."""

import hashlib
import re
from collections.abc import Container
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from robot.errors import UsageError
from robot.geography.countryfile import Entity, read_entities
from robot.geography.portable import area, series, tell_apart, without_remarks

_VERSION = re.compile(r"VER(?P<date>[0-9]{8})")
_CHECKSUM_LENGTH = 12
_AMERICAN = re.compile(r"[KNW]|A[A-L]")
# The USA issues the other KG4 calls at home, which the country file does not say.
_GUANTANAMO = re.compile(r"KG4(?:[A-Z]{2})?")


class Place(NamedTuple):
    """Countries are the main prefixes of the country file, in upper case."""

    country: str  # on the DXCC list: I for Sicily
    wae: str  # on the DXCC and WAE lists together: IT9 for Sicily
    continent: str
    cq_zone: str
    itu_zone: str


_NOWHERE = Place("", "", "", "", "")


class Countries:
    """A country file. Its `version` is the date that it states, else a checksum."""

    def __init__(self, entities: list[Entity], checksum: str) -> None:
        self.checksum = checksum
        self.names: dict[str, str] = {entity.label: entity.name for entity in entities}
        self.dxcc: dict[str, str] = {entity.label: entity.country for entity in entities}
        self._calls: dict[str, Place] = {}
        self._prefixes: dict[str, Place] = {}
        # A call may be listed under both a WAE entity and its country. The first says more, so it wins.
        for entity in sorted(entities, key=lambda entity: not entity.wae_only):
            self._add(entity)
        self._longest = max(map(len, self._prefixes), default=0)
        dates = (found["date"] for call in self._calls if (found := _VERSION.fullmatch(call)))
        self.version: str = next(dates, checksum)

    def _add(self, entity: Entity) -> None:
        for alias, zones in entity.aliases:
            table = self._calls if alias.startswith("=") else self._prefixes
            table.setdefault(alias.removeprefix("="), Place(entity.country, entity.label, *zones))

    def continents_of(self, countries: Container[str]) -> set[str]:
        places = (*self._prefixes.values(), *self._calls.values())
        return {place.continent for place in places if place.country in countries}

    def locate(self, call: str) -> Place:
        """Every field is empty for an unknown call, and for a station at sea or in the air."""
        if "/" not in call:
            return self._by_call(call)
        parts, remarks = without_remarks(call)
        if "MM" in remarks or "AM" in remarks:
            return _NOWHERE
        # The file may list a call with its /P, while the log adds /QRP to that.
        for spelling in (call, "/".join(parts + remarks[:1]), "/".join(parts)):
            if spelling in self._calls:
                return self._calls[spelling]
        return self._by_parts(parts)

    def _by_parts(self, parts: list[str]) -> Place:
        home, designator, digit = tell_apart(parts, self._prefixes)
        place = self._by_area(designator or home, digit) if digit else self._by_prefix(designator or home)
        # What opens a call always names the place, but what closes it may be a remark of any kind.
        if place is _NOWHERE and parts[:1] != [designator]:
            return self._by_call(home)
        return place

    def _by_call(self, call: str) -> Place:
        return self._calls.get(call) or self._by_prefix(call)

    def _by_area(self, call: str, digit: str) -> Place:
        if _AMERICAN.match(call):
            return self._by_prefix("K" + digit)  # KP2XX/4 is on the mainland, though KP4 is Puerto Rico
        # The letters after the digit tell the region only within the call's own area.
        return self._by_prefix(call if area(call) == digit else series(call) + digit)

    def _by_prefix(self, call: str) -> Place:
        longest = self._longest
        if call.startswith("KG4") and not _GUANTANAMO.fullmatch(call):
            longest = len("KG")
        for length in range(min(len(call), longest), 0, -1):
            if place := self._prefixes.get(call[:length]):
                return place
        return _NOWHERE


def load_countries(path: Path | None = None) -> Countries:
    """The organizer's cty.csv or cty.dat, or else the file that ships with the robot."""
    return _shipped() if path is None else _from_file(path)


@cache
def _shipped() -> Countries:
    return _from_file(Path(__file__).with_name("cty.csv"))


def _from_file(path: Path) -> Countries:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise UsageError(
            "{path}: cannot read the country file: {cause}", path=path, cause=error.strerror
        ) from error
    return _from_bytes(data, str(path))


# Keyed by content, so that a running robot notices a file that was replaced.
@lru_cache(maxsize=8)
def _from_bytes(data: bytes, file_name: str) -> Countries:
    return Countries(
        read_entities(data, file_name), "sha256:" + hashlib.sha256(data).hexdigest()[:_CHECKSUM_LENGTH]
    )
