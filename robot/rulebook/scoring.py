"""The tables of a rules file that say what a QSO is worth."""

from typing import Annotated, Literal

from msgspec import Meta

from robot.logs.fields import BANDS
from robot.rulebook.section import (
    Amount,
    Count,
    Mode,
    Names,
    Scope,
    Section,
    Share,
    Tours,
    Values,
    listed,
    require,
)
from robot.tomlfile import Invalid


class Condition(Section, frozen=True, kw_only=True):
    """Which QSOs a table is about. All its keys must hold; with none it is about every QSO."""

    band: Names = ""
    mode: Mode | tuple[Mode, ...] | None = None
    tour: Tours = None
    own: Values = {}
    other: Values = {}
    received: Values = {}  # another word for `other`
    same: Names = ""
    different: Names = ""
    from_km: Count = 0
    to_km: Count = 0

    def __post_init__(self) -> None:
        for band in listed(self.band):
            require(band, BANDS, "band")
        if 0 < self.to_km < self.from_km:
            raise Invalid("from_km is more than to_km, so no QSO fits.")

    @property
    def theirs(self) -> Values:
        """The test on the other station, under either of its keys."""
        return self.received | self.other

    @property
    def compared(self) -> tuple[str, ...]:
        """The fields and facts in which the two stations are compared."""
        return (*listed(self.same), *listed(self.different))

    @property
    def by_distance(self) -> bool:
        return bool(self.from_km or self.to_km)


class Points(Condition, frozen=True, kw_only=True):
    """What a QSO is worth. The first table that fits it counts."""

    points: Amount | None = None
    per_km: Count = 0
    per_ring: Amount = 0
    by: str = ""
    table: dict[str, tuple[Amount, ...]] = {}  # own value -> points for each received one, in the rows' order

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.points is None and not (self.table or self.per_km or self.per_ring):
            raise Invalid("the key 'points' is missing.")
        if bool(self.by) != bool(self.table) or any(
            len(row) != len(self.table) for row in self.table.values()
        ):
            raise Invalid(
                "table needs `by`, the field that it goes by, and as many numbers in a row as rows."
            )

    @property
    def by_distance(self) -> bool:
        return super().by_distance or bool(self.per_km or self.per_ring)


class Factor(Condition, frozen=True, kw_only=True):
    """Multiplies the points of the QSOs that it fits."""

    times: Amount


class ScoreFactor(Section, frozen=True):
    """Multiplies the whole score of the entrants that it fits."""

    own: Values
    times: Amount


class Counted(Condition, frozen=True, kw_only=True):
    """Something, such as a zone, of which each different value counts once."""

    each: Annotated[str, Meta(min_length=1)] | Annotated[tuple[str, ...], Meta(min_length=1)]
    per: Scope = ()
    prefix_length: Count = 0
    own_counts: bool = False
    of: Literal["other", "own"] = "other"  # whose value is counted
    min_qsos: Count = 1  # with a value, for it to count


class Multiplier(Counted, frozen=True, kw_only=True):
    """Each value multiplies the score."""

    weight: Count = 1
    band_weights: dict[str, Count] = {}

    def __post_init__(self) -> None:
        super().__post_init__()
        for band in self.band_weights:
            require(band, BANDS, "band_weights")
        if self.band_weights and "band" not in self.per:
            raise Invalid('band_weights needs per = ["band"].')


class Bonus(Counted, frozen=True, kw_only=True):
    """Each value adds points."""

    points: Amount = 1
    after_multiplying: bool = False


class EntryBonus(Section, frozen=True):
    """Points for an entry as a whole, added after multiplying."""

    own: Values = {}
    points: Amount = 0
    declared: str = ""  # the words of a SOAPBOX line that claim them, with {n} for the number
    most: Amount = 0

    def __post_init__(self) -> None:
        if bool(self.points) == bool(self.declared) or (self.declared and self.declared.count("{n}") != 1):
            raise Invalid('give either points, or declared with words such as "{n} bonus points".')


class Need(Condition, frozen=True, kw_only=True):
    """So many QSOs that fit must count, for an entry to be ranked. It applies to those who pass `own`."""

    qsos: Count = 1


class TieBreak(Condition, frozen=True, kw_only=True):
    """Decides between equal scores, by the QSOs that it fits."""

    by: Literal["share", "qsos", "lost_qsos", "multipliers", "last_qso", "minutes"]
    wins: Literal["more", "less"] | None = None

    @property
    def more_wins(self) -> bool:
        return self.wins == "more" if self.wins else self.by in ("share", "qsos", "multipliers")


class Qtcs(Section, frozen=True):
    """What a QTC brings to both ends, and who may send one to whom."""

    points: Amount = 1
    sender: Values = {}
    receiver: Values = {}
    most: Count = 0  # from one station to another


class Credit(Section, frozen=True):
    """The share of a QSO's points that a verdict keeps."""

    systematic: Share = 0.5
    busted_exchange: Share = 0
    partner_busted_exchange: Share = 0
    partner_busted_call: Share = 0
    no_log: Share = 0
    busted_call: Share = 0
    not_in_log: Share = 0
    band_mismatch: Share = 0
    mode_mismatch: Share = 0
    time_mismatch: Share = 0
    tour_mismatch: Share = 0
    out_of_period: Share = 0
    out_of_band: Share = 0
    dupe: Share = 0
    repeated: Share = 0
    too_soon: Share = 0
    over_time: Share = 0
    band_change: Share = 0


class Penalties(Section, frozen=True):
    """The points that faults cost, beyond the QSO itself."""

    unmarked_dupe: Amount = 0
    skipped_serial: Amount = 0
    reused_serial: Amount = 0
    times: dict[str, Amount] = {}  # a verdict -> how many times the QSO's points come off

    def __post_init__(self) -> None:
        faults = [name for name in Credit.__struct_fields__ if name != "systematic"]
        for verdict in self.times:
            require(verdict, faults, "times")


class Listeners(Section, frozen=True):
    """A listener's points for a QSO of which one exchange, or both, were copied rightly."""

    one_side: Amount = 1
    both_sides: Amount = 3
