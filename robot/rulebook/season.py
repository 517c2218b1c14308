"""[season]: how the rounds of a year are added up."""

from datetime import date
from typing import Annotated, Literal

from msgspec import Meta

from robot.rulebook.section import Amount, Count, Section, Title, require_id
from robot.tomlfile import Invalid


class Season(Section, frozen=True):
    """The sum of each entrant's best rounds."""

    best: Count = 0
    points: Literal["score", "share", "place"] = "score"
    winner_points: Annotated[int, Meta(ge=1, le=1_000_000)] = 100
    place_points: tuple[Amount, ...] = ()
    id: str = ""
    title: Title | None = None
    first_month: Annotated[int, Meta(ge=1, le=12)] = 1
    rounds: Count = 0
    diplomas: Count = 3
    join_portable: bool = False

    def __post_init__(self) -> None:
        if self.id:
            require_id(self.id)
        if 0 < self.rounds < self.best:
            raise Invalid(
                "best = {best} is more than the season's rounds = {rounds}.",
                best=self.best,
                rounds=self.rounds,
            )
        if list(self.place_points) != sorted(self.place_points, reverse=True):
            raise Invalid("place_points must begin with first place, and may not rise.")

    @property
    def arithmetic(self) -> tuple[object, ...]:
        """The settings that decide the places."""
        keys = (self.best, self.points, self.winner_points, self.place_points)
        return (*keys, self.first_month, self.join_portable)

    def year_of(self, day: date) -> int:
        """The year in which the season of that day begins."""
        return day.year if day.month >= self.first_month else day.year - 1
