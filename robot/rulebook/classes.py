"""The tables of a rules file that say who competes with whom, and under which limits."""

from typing import Literal, get_args

from robot.logs.callsigns import latin
from robot.logs.fields import BANDS
from robot.logs.ranks import RANKS
from robot.rulebook.section import Count, Names, Section, Title, Values, listed, require, require_id
from robot.tomlfile import Invalid

HEADERS = ("assisted", "transmitter", "overlay", "station", "time", "location", "section")
Power = Literal["high", "low", "qrp"]
POWERS = get_args(Power)


def header_name(key: str) -> str:
    """The short name of a header: "overlay" for CATEGORY-OVERLAY.

    A header that is not a usual one must be written in full, so that a misspelt one is noticed.
    """
    if not key.upper().startswith("CATEGORY-"):
        require(key.lower(), HEADERS, "header")
    return key.lower().removeprefix("category-")


class Class(Section, frozen=True, kw_only=True):
    """Which entries a table is about. With no keys, all but listeners."""

    operator: Literal["single", "multi", "listener"] | None = None
    power: tuple[Power, ...] = ()
    header: dict[str, Names] = {}
    own: Values = {}

    def __post_init__(self) -> None:
        self.headers  # noqa: B018 (it checks their names)

    @property
    def headers(self) -> dict[str, list[str]]:
        """`header`, with its names and values spelt as the reader of logs spells them."""
        return {
            header_name(key): ["-".join(latin(value).split()) for value in listed(values)]
            for key, values in self.header.items()
        }


class Standing(Class, frozen=True, kw_only=True):
    """One table of places: who is in it, and which of their QSOs count."""

    id: str
    title: Title
    band: Names = ""
    mode: Literal["CW", "PH", "RY", "DG", "mixed"] | None = None
    split_by: Names = ""
    tour: Count = 0
    operating_minutes: Count = 0
    break_minutes: Count = 60
    best_minutes: Count = 0
    busiest_minutes: Count = 0
    best_bands: Count = 0
    winner: Title | None = None
    diplomas: Count = 3
    diploma_min_entries: Count = 0
    sport_ranks: bool = True  # whether a place here can earn one

    def __post_init__(self) -> None:
        super().__post_init__()
        require_id(self.id)
        for band in listed(self.band):
            require(band, ("all", *BANDS) if isinstance(self.band, str) else BANDS, "band")

    @property
    def bands(self) -> list[str]:
        """Those whose QSOs count; empty if all do."""
        return [band for band in listed(self.band) if band != "all"]

    @property
    def for_one_band(self) -> bool:
        return len(self.bands) == 1

    def takes_band(self, declared: str) -> bool:
        """A standing on several bands takes those who entered any of them, or all bands."""
        wanted = listed(self.band)
        return not wanted or declared in wanted or (declared == "all" and len(wanted) > 1)

    @property
    def for_one_mode(self) -> bool:
        return self.mode not in (None, "mixed")


class Team(Class, frozen=True, kw_only=True):
    """The sum of several entries' scores."""

    id: str
    title: Title
    by: str = "club"
    best: Count = 0
    best_single: Count = 0
    best_multi: Count = 0
    min_logs: Count = 1
    diplomas: Count = 3

    def __post_init__(self) -> None:
        super().__post_init__()
        require_id(self.id)


class Limit(Class, frozen=True, kw_only=True):
    """A limit on operating time or on changing band or mode, and what breaking it costs."""

    operating_minutes: Count = 0
    break_minutes: Count = 60
    most_breaks: Count = 0
    stay_minutes: Count = 0
    changes_per_hour: Count = 0
    on: tuple[Literal["band", "mode"], ...] = ("band",)
    each_transmitter: bool = False
    except_multipliers: bool = False
    multiplier_transmitter: Count | None = None
    breach: Literal["remove", "warn", "checklog", "reclassify"] = "remove"
    becomes: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.operating_minutes or self.limits_changes):
            raise Invalid("give operating_minutes, stay_minutes or changes_per_hour.")
        if not self.on or len(set(self.on)) < len(self.on):
            raise Invalid('on must be ["band"], ["mode"] or ["band", "mode"].')
        if self.most_breaks and not self.operating_minutes:
            raise Invalid("most_breaks needs operating_minutes.")
        if (self.each_transmitter or self.minds_multipliers) and not self.limits_changes:
            raise Invalid(
                "each_transmitter, except_multipliers and multiplier_transmitter need "
                "stay_minutes or changes_per_hour."
            )
        if (self.breach == "reclassify") != bool(self.becomes):
            raise Invalid('breach = "reclassify" and `becomes`, the new category, go together.')

    @property
    def limits_changes(self) -> bool:
        return bool(self.stay_minutes or self.changes_per_hour)

    @property
    def minds_multipliers(self) -> bool:
        return self.except_multipliers or self.multiplier_transmitter is not None


class Entrants(Section, frozen=True):
    """Who may compete, and what is asked of a log."""

    calls: tuple[str, ...] = ("*",)
    own: Values = {}
    assumed: dict[str, str] = {}  # power or a header -> its value in a log that does not state it
    watts: dict[Literal["qrp", "low"], Count] = {}
    ask_name_and_rank: bool = False
    team_min: Count = 0
    team_max: Count = 0
    team_rank_steps: Count | None = None
    match_file_name: bool = True
    match_subject: bool = True
    unreadable_lines: Literal["return", "skip"] = "return"
    documents: Literal["accept", "return"] = "accept"  # a log in an Excel, Word or PDF file

    def __post_init__(self) -> None:
        for key, value in self.assumed.items():
            if key == "power":
                require(value.lower(), POWERS, "power")
            else:
                header_name(key)  # it checks the name


class Prizes(Section, frozen=True):
    """How many places are prize places, and the conditions for taking one."""

    places: Count = 3
    passed_over_place: Count = 5
    inspector_below_rank: str = ""
    inspector_days: Count = 0
    roster: bool = False
    roster_days: Count = 0

    def __post_init__(self) -> None:
        require(self.inspector_below_rank, RANKS, "inspector_below_rank")


class Combined(Section, frozen=True):
    """One title over several contests, by the sum of places."""

    id: str
    title: Title
    standing: str
    part: Count
    parts: Count = 2
