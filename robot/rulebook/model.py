"""The rules language. Each class is a table of a rules file; docs/rules.md explains the keys."""

import datetime
import re
from typing import Annotated, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from msgspec import Meta, Struct

from robot.logs import Field
from robot.logs.fields import BANDS, band_of
from robot.logs.people import RANKS
from robot.tomlfile import Invalid, suggest

Count = Annotated[int, Meta(ge=0, le=100_000)]
Amount = Annotated[float, Meta(ge=0)]
Share = Annotated[float, Meta(ge=0, le=1)]
Mode = Literal["CW", "PH", "RY", "DG"]
Scope = tuple[Literal["tour", "band", "mode"], ...]


class Section(Struct, frozen=True, forbid_unknown_fields=True):
    pass


def _require(word: str, known: tuple[str, ...] | list[str], key: str) -> None:
    if word and word not in known:
        raise Invalid(f"{key} = '{word}' is not known. {suggest(word, known)}")


def _require_id(word: str) -> None:
    if not re.fullmatch(r"[a-z0-9][a-z0-9-]{0,59}", word):
        raise Invalid(f"id = '{word}' may hold only small Latin letters, digits and hyphens.")


class Title(Section, frozen=True):
    ru: str = ""
    en: str = ""

    def __post_init__(self) -> None:
        if not (self.ru or self.en):
            raise Invalid('give the title as { ru = "...", en = "..." }.')

    def say(self, language: str) -> str:
        return (self.ru or self.en) if language == "ru" else (self.en or self.ru)


class Period(Section, frozen=True):
    date: datetime.date
    start: str
    end: str
    extra_days: Count = 0
    zone: str = "UTC"
    clock: Literal["utc", "local"] = "utc"
    local_logs: bool = True
    tour_minutes: Count = 0

    def __post_init__(self) -> None:
        for key, value in (("start", self.start), ("end", self.end)):
            if not re.fullmatch(r"([01]?[0-9]|2[0-3]):[0-5][0-9]", value):
                raise Invalid(f"{key} = '{value}' is no time of day. Write it as \"07:00\".")
        try:
            ZoneInfo(self.zone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise Invalid(f"zone = '{self.zone}' is not known. Write it as \"Europe/Minsk\".") from None


class Segment(Section, frozen=True):
    modes: Annotated[tuple[Mode, ...], Meta(min_length=1)]
    from_khz: float
    to_khz: float

    def __post_init__(self) -> None:
        if not self.band or self.band != band_of(self.to_khz) or self.from_khz > self.to_khz:
            raise Invalid("from_khz and to_khz must be the two ends, in kHz, of a part of one amateur band.")

    @property
    def band(self) -> str:
        return band_of(self.from_khz)


class Repeats(Section, frozen=True):
    per: Scope = ("band", "mode")
    after_minutes: Count = 0
    gap_minutes: Count = 0
    retry_lost: bool = False


class Matching(Section, frozen=True):
    tolerance_minutes: Count = 2
    systematic_run: Count = 0
    no_log_min_logs: Count = 0


class Credit(Section, frozen=True):
    """The share of a QSO's points that a verdict keeps."""

    systematic: Share = 0.5
    busted_exchange: Share = 0
    partner_busted_exchange: Share = 0
    partner_busted_call: Share = 0
    no_log: Share = 0


class Points(Section, frozen=True):
    points: Amount
    band: str = ""
    mode: Mode | None = None
    received: dict[str, tuple[str | int, ...]] = {}
    same: str = ""

    def __post_init__(self) -> None:
        _require(self.band, BANDS, "band")


class Multiplier(Section, frozen=True):
    each: str
    per: Scope = ()
    prefix_length: Count = 0


class Bonus(Multiplier, frozen=True):
    points: Amount = 1


class Penalties(Section, frozen=True):
    unmarked_dupe: Amount = 0
    skipped_serial: Amount = 0
    reused_serial: Amount = 0


class Deadlines(Section, frozen=True):
    logs_days: Count = 7
    window_minutes: Count = 0
    protest_days: Count = 3
    final_days: Count = 7


class Entrants(Section, frozen=True):
    calls: tuple[str, ...] = ("*",)
    ask_name_and_rank: bool = False
    team_min: Count = 0
    team_max: Count = 0
    team_rank_steps: Count | None = None


class Prizes(Section, frozen=True):
    places: Count = 3
    passed_over_place: Count = 5
    inspector_below_rank: str = ""
    inspector_days: Count = 0
    roster: bool = False
    roster_days: Count = 0

    def __post_init__(self) -> None:
        _require(self.inspector_below_rank, RANKS, "inspector_below_rank")


class Listeners(Section, frozen=True):
    one_side: Amount = 1
    both_sides: Amount = 3


class Standing(Section, frozen=True):
    id: str
    title: Title
    operator: Literal["single", "multi", "listener"]
    band: str = ""
    mode: Literal["CW", "PH", "RY", "DG", "mixed"] | None = None
    power: tuple[Literal["high", "low", "qrp"], ...] = ()
    diplomas: Count = 3
    diploma_min_entries: Count = 0

    def __post_init__(self) -> None:
        _require_id(self.id)
        _require(self.band, ("all", *BANDS), "band")


class Combined(Section, frozen=True):
    """One title over several contests, by the sum of places."""

    id: str
    title: Title
    standing: str
    part: Count
    parts: Count = 2


class Example(Section, frozen=True):
    logs: tuple[str, ...]
    scores: dict[str, float]


CLAUSE_TOPICS = (
    *("unreadable", "excluded", "out_of_period", "out_of_band", "dupe", "too_soon", "call", "no_log"),
    *("not_in_log", "band_mismatch", "mode_mismatch", "time_mismatch", "tour_mismatch", "exchange"),
    *("systematic", "points", "bonus", "serials", "listeners", "passed_over", "team", "late"),
)


class Rules(Section, frozen=True):
    title: Title
    period: Period
    segment: Annotated[tuple[Segment, ...], Meta(min_length=1)]
    exchange: Annotated[tuple[Field, ...], Meta(min_length=1, max_length=6)]
    points: Annotated[tuple[Points, ...], Meta(min_length=1)]
    standing: Annotated[tuple[Standing, ...], Meta(min_length=1)]
    name: str = ""
    extends: str = ""
    repeats: Repeats = Repeats()
    matching: Matching = Matching()
    credit: Credit = Credit()
    bonus: tuple[Bonus, ...] = ()
    multiplier: tuple[Multiplier, ...] = ()
    penalties: Penalties = Penalties()
    deadlines: Deadlines = Deadlines()
    entrants: Entrants = Entrants()
    prizes: Prizes = Prizes()
    listeners: Listeners = Listeners()
    combined: Combined | None = None
    category_names: dict[str, str] = {}
    field_titles: dict[str, Title] = {}
    clauses: dict[str, str] = {}
    example: Example | None = None

    def __post_init__(self) -> None:
        fields = [field.name for field in self.exchange]
        standings = [standing.id for standing in self.standing]
        for key, names in (("[[exchange]] name", fields), ("[[standing]] id", standings)):
            if len(set(filter(None, names))) < len(names):
                raise Invalid(f"{key}: each must be different, and none empty.")
        for counted in (*self.bonus, *self.multiplier):
            _require(counted.each or "?", ["station", *fields], "each")
        for rule in self.points:
            for name in (*rule.received, rule.same):
                _require(name, fields, "[[points]] field")
            _require(rule.band, self.bands, "[[points]] band")
        for name in self.field_titles:
            _require(name, fields, "[field_titles] key")
        for topic in self.clauses:
            _require(topic, CLAUSE_TOPICS, "[clauses] key")
        if self.combined:
            _require_id(self.combined.id)
            _require(self.combined.standing, standings, "[combined] standing")
        if (self.penalties.skipped_serial or self.penalties.reused_serial) and self.serial_at is None:
            raise Invalid('[penalties] for serials need an [[exchange]] field with kind = "serial".')
        if self.matching.systematic_run == 1:
            raise Invalid("[matching] systematic_run must be 2 or more, or 0 for none.")
        if not any(field.compared for field in self.exchange):
            raise Invalid("[[exchange]]: at least one field must be compared.")

    @property
    def bands(self) -> list[str]:
        return sorted({segment.band for segment in self.segment}, key=BANDS.index)

    @property
    def modes(self) -> list[str]:
        return sorted({mode for segment in self.segment for mode in segment.modes})

    @property
    def serial_at(self) -> int | None:
        return next((at for at, field in enumerate(self.exchange) if field.kind == "serial"), None)

    def field_at(self, name: str) -> int:
        return [field.name for field in self.exchange].index(name)
