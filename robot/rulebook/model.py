"""The rules language. Each class is a table of a rules file; docs/rules-reference.md explains the keys."""

import datetime
import re
from functools import cached_property
from typing import Annotated, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from msgspec import Meta
from msgspec import field as renamed

from robot.logs import Field
from robot.logs.fields import BANDS, band_of
from robot.rulebook.calendar import Calendar
from robot.rulebook.classes import Class, Combined, Entrants, Limit, Prizes, Standing, Team, header_name
from robot.rulebook.scoring import (
    Bonus,
    Condition,
    Credit,
    EntryBonus,
    Factor,
    Listeners,
    Multiplier,
    Need,
    Penalties,
    Points,
    Qtcs,
    ScoreFactor,
    TieBreak,
)
from robot.rulebook.season import Season
from robot.rulebook.section import (
    Count,
    FinerMode,
    Mode,
    Names,
    Scope,
    Section,
    Title,
    Tours,
    Values,
    listed,
    require,
    tested_names,
)
from robot.tomlfile import Invalid

PLACE_FACTS = ("country", "wae", "continent", "cq_zone", "itu_zone")
CALL_FACTS = ("call", *PLACE_FACTS, "prefix", "call_area")
CATEGORY_PARTS = ("band", "each_band", "mode", "power", "operator")


def _require_times(start: str, end: str) -> None:
    for key, value in (("start", start), ("end", end)):
        if not re.fullmatch(r"([01]?[0-9]|2[0-3]):[0-5][0-9]", value):
            raise Invalid("{key} = '{value}' is no time of day. Write it as \"07:00\".", key=key, value=value)


class Part(Section, frozen=True):
    """A further stretch of the contest, after a pause."""

    start: str
    end: str
    day: Count = 0

    def __post_init__(self) -> None:
        _require_times(self.start, self.end)


class Period(Section, frozen=True):
    """When the contest is held, and how it is cut into tours."""

    date: datetime.date
    start: str
    end: str
    extra_days: Count = 0
    zone: str = "UTC"
    clock: Literal["utc", "local"] = "utc"
    local_logs: bool = True
    tour_minutes: Count = 0
    then: tuple[Part, ...] = ()
    every: str | tuple[datetime.date, ...] = ""
    skip: tuple[datetime.date, ...] = ()
    moved: dict[datetime.date, datetime.date] = {}

    def __post_init__(self) -> None:
        _require_times(self.start, self.end)
        try:
            ZoneInfo(self.zone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise Invalid(
                "zone = '{zone}' is not known. Write it as \"Europe/Minsk\".", zone=self.zone
            ) from None
        moments = [moment for span in self.spans for moment in span]
        if moments != sorted(moments):
            raise Invalid("then: each part must begin after the one before it ends. Is `day` right?")
        if not self.calendar and (self.skip or self.moved):
            raise Invalid("skip and moved are for the rounds of a series. Write `every` too.")

    @property
    def calendar(self) -> Calendar | None:
        """None for a contest that is held once."""
        return None if self.every == "" else Calendar(self.date, self.every, self.skip, self.moved)

    @property
    def spans(self) -> list[tuple[datetime.datetime, datetime.datetime]]:
        """The first and last minute of each part, on the contest's own clock."""
        opening = self._span(Part(self.start, self.end), self.extra_days)
        return [opening, *(self._span(part, extra_days=0) for part in self.then)]

    def _span(self, part: Part, extra_days: int) -> tuple[datetime.datetime, datetime.datetime]:
        opens, closes = (
            datetime.time.fromisoformat(text.zfill(len("07:00"))) for text in (part.start, part.end)
        )
        if not extra_days and closes < opens:  # it runs past midnight
            extra_days = 1
        first = self.date + datetime.timedelta(days=part.day)
        last = first + datetime.timedelta(days=extra_days)
        return datetime.datetime.combine(first, opens), datetime.datetime.combine(last, closes)


class Segment(Section, frozen=True):
    """Frequencies on which some modes may be used. Loading turns one with `bands` into one for each band."""

    modes: Annotated[tuple[Mode, ...], Meta(min_length=1)]
    from_khz: float = 0
    to_khz: float = 0
    bands: tuple[str, ...] = ()
    tour: Tours = None

    def __post_init__(self) -> None:
        for band in self.bands:
            require(band or "?", BANDS, "bands")
        if self.bands and not (self.from_khz or self.to_khz):
            return
        if not self.band or self.band != band_of(self.to_khz) or self.from_khz > self.to_khz:
            raise Invalid("from_khz and to_khz must be the two ends, in kHz, of a part of one amateur band.")
        if self.bands not in ((), (self.band,)):
            raise Invalid("give either bands, or from_khz and to_khz.")

    @property
    def band(self) -> str:
        return band_of(self.from_khz)


class Modes(Section, frozen=True):
    """Which modes are one, where that is not as usual."""

    apart: tuple[FinerMode, ...] = ()
    digital_as_one: bool = False  # RTTY is DG too


class Repeats(Section, frozen=True):
    """When a station may be worked again."""

    per: Scope = ("band", "mode")
    after_minutes: Count = 0
    gap_minutes: Count = 0
    retry_lost: bool = False
    ignore_portable: bool = False
    ignore_marks: bool = False
    unless_changed: Names = ""  # fields; with another value on either side, a QSO is no repeat
    void_first: bool = False


class Matching(Section, frozen=True):
    """How logs are cross-checked."""

    cross_check: bool = True
    level: Literal["basic", "full"] = "basic"
    tolerance_minutes: Count = 2
    compare_modes: bool = True
    systematic_run: Count = 0
    no_log_min_logs: Count = 0

    @property
    def is_full(self) -> bool:
        return self.level == "full"


class Deadlines(Section, frozen=True):
    """The time allowed for logs, protests and final results."""

    logs_days: Count = 7
    window_minutes: Count = 0
    protest_days: Count = 3
    final_days: Count = 7


class Fact(Section, frozen=True):
    """Something more that a call tells, such as its oblast: the first value whose calls it is among."""

    name: str
    values: dict[str, tuple[str, ...] | Values]
    otherwise: str = ""

    @property
    def sources(self) -> set[str]:
        """The other facts from which this one is told."""
        names = {self.otherwise}
        for test in self.values.values():
            if isinstance(test, dict):
                names |= tested_names(test)
        return names


class Example(Section, frozen=True):
    """A few small logs and the scores that they must get, by which a rules file tests itself."""

    logs: tuple[str, ...]
    scores: dict[str, float]


# What [clauses] may give the regulations' clause for.
CLAUSE_TOPICS = (
    "unreadable",
    "excluded",
    "out_of_period",
    "out_of_band",
    "dupe",
    "too_soon",
    "qtc",
    "needs",
    "call",
    "no_log",
    "not_in_log",
    "band_mismatch",
    "mode_mismatch",
    "time_mismatch",
    "tour_mismatch",
    "exchange",
    "systematic",
    "points",
    "bonus",
    "serials",
    "listeners",
    "passed_over",
    "team",
    "late",
    "over_time",
    "band_change",
    "protests",
)


class Rules(Section, frozen=True, dict=True):
    """A whole rules file, and what follows from its tables together."""

    title: Title
    period: Period
    segment: Annotated[tuple[Segment, ...], Meta(min_length=1)]
    exchange: Annotated[tuple[Field, ...], Meta(min_length=1, max_length=8)]
    points: Annotated[tuple[Points, ...], Meta(min_length=1)]
    standing: Annotated[tuple[Standing, ...], Meta(min_length=1)]
    name: str = ""
    extends: str = ""
    country_file: str = ""
    score_per_band: bool = False
    groups: dict[str, Values] = {}
    fact: tuple[Fact, ...] = ()
    repeats: Repeats = Repeats()
    matching: Matching = Matching()
    credit: Credit = Credit()
    factor: tuple[Factor, ...] = ()
    score_factor: tuple[ScoreFactor, ...] = ()
    bonus: tuple[Bonus, ...] = ()
    multiplier: tuple[Multiplier, ...] = ()
    penalties: Penalties = Penalties()
    limit: tuple[Limit, ...] = ()
    team: tuple[Team, ...] = ()
    deadlines: Deadlines = Deadlines()
    entrants: Entrants = Entrants()
    prizes: Prizes = Prizes()
    listeners: Listeners = Listeners()
    mode_groups: Modes = renamed(default=Modes(), name="modes")
    entry_bonus: tuple[EntryBonus, ...] = ()
    needs: tuple[Need, ...] = ()
    tie_break: tuple[TieBreak, ...] = ()
    qtc: Qtcs | None = None
    combined: Combined | None = None
    season: Season | None = None
    category_names: dict[str, str] = {}
    field_titles: dict[str, Title] = {}
    clauses: dict[str, str] = {}
    example: Example | None = None

    @cached_property
    def bands(self) -> list[str]:
        return sorted({band for part in self.segment for band in part.bands or [part.band]}, key=BANDS.index)

    @cached_property
    def modes(self) -> list[str]:
        return sorted({mode for segment in self.segment for mode in segment.modes})

    @property
    def serial_at(self) -> int | None:
        return next((at for at, field in enumerate(self.exchange) if field.kind == "serial"), None)

    @property
    def locator_at(self) -> int | None:
        return next((at for at, field in enumerate(self.exchange) if field.kind == "locator"), None)

    @cached_property
    def fields(self) -> list[str]:
        return [field.name for field in self.exchange]

    @property
    def facts(self) -> list[str]:
        """What can be said of a station apart from its exchange. A field of the same name hides a fact."""
        return [*CALL_FACTS, *(fact.name for fact in self.fact), "power"]

    @property
    def conditions(self) -> list[Condition]:
        return [*self.points, *self.factor, *self.bonus, *self.multiplier, *self.needs, *self.tie_break]

    @property
    def classes(self) -> list[Class]:
        return [*self.standing, *self.team, *self.limit]

    @property
    def _split_names(self) -> list[str]:
        return [name for standing in self.standing for name in listed(standing.split_by)]

    @property
    def split_headers(self) -> list[str]:
        """The headers by which standings are split or teams are formed."""
        known = (*CATEGORY_PARTS, *self.fields, *self.facts, "club")
        names = self._split_names + [team.by for team in self.team]
        return [name for name in names if name not in known]

    @cached_property
    def headers(self) -> set[str]:
        """The headers that make a difference in this contest."""
        return {
            *map(header_name, self.split_headers),
            *(name for entry_class in self.classes for name in entry_class.headers),
        }

    @property
    def station_tests(self) -> list[Values]:
        """Every test on a station, but for those that define groups and facts."""
        tests = [test for condition in self.conditions for test in (condition.own, condition.theirs)]
        return tests + self.entry_tests + self.qtc_tests

    @property
    def entry_tests(self) -> list[Values]:
        """The tests on an entrant as a whole. Only these can look at what its log declares."""
        return [
            self.entrants.own,
            *(entry_class.own for entry_class in self.classes),
            *(factor.own for factor in self.score_factor),
            *(bonus.own for bonus in self.entry_bonus),
        ]

    @property
    def qtc_tests(self) -> list[Values]:
        return [self.qtc.sender, self.qtc.receiver] if self.qtc else []

    @cached_property
    def names(self) -> set[str]:
        """The fields and facts that the rules go by."""
        names = set(self._split_names)
        for test in (*self.station_tests, *self.groups.values()):
            names |= tested_names(test)
        for fact in self.fact:
            names |= fact.sources
        for condition in self.conditions:
            names.update(condition.compared)
        for counted in (*self.bonus, *self.multiplier):
            names.update(listed(counted.each))
        names.update(rule.by for rule in self.points)
        names.update(team.by for team in self.team)
        return names

    @cached_property
    def by_power(self) -> bool:
        """Whether the power that a log declares makes any difference."""
        tested = "power" in self.names and "power" not in self.fields
        return (
            tested or "power" in self._split_names or any(entry_class.power for entry_class in self.classes)
        )

    @cached_property
    def by_country(self) -> bool:
        """Whether the country file is needed."""
        return bool((self.names - set(self.fields)) & set(PLACE_FACTS))

    def field_at(self, name: str) -> int:
        return self.fields.index(name)
