"""The office itself: the config, its contests and the database, opened once."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path

import msgspec

from robot.config import Config, ContestConfig, load_config
from robot.errors import UsageError
from robot.mail.account import Server
from robot.mail.login import Login
from robot.office.contest import Contest, optional_folder
from robot.office.copies import Copies
from robot.office.series import Series, written_date
from robot.rulebook import Rules, load_rules
from robot.store.database import Database

# Two contests this close together, with one [combined] id, are parts of one title.
_ONE_SEASON = timedelta(days=120)
_DATED_NAME = re.compile(r"(?:(?P<series>.+)[- ])?(?P<date>[0-9]{4}-?[0-9]{2}-?[0-9]{2})")


class Office:
    def __init__(
        self,
        path: Path,
        config: Config | None = None,
        rules: Sequence[Rules] = (),
        copies: Copies | None = None,
    ) -> None:
        """Reads the files. Given the config, each contest's rules and the copies, it reads none of them."""
        self.path = path.absolute()
        self.config = config or load_config(path)
        self.copies = copies
        self.data_dir = Path(self.config.data_dir)
        for key in ("rules_dir", "templates_dir"):
            folder = optional_folder(getattr(self.config, key))
            if folder and not copies and not folder.is_dir():
                raise UsageError(
                    "{path}: {key}: there is no folder {folder}.", path=path, key=key, folder=folder
                )
        self.is_serving = False  # mail waits on this process, so long work must go elsewhere
        # One for each [[contest]]. A series is here with its first round; open_rounds.py finds the others.
        self.contests: list[Contest] = []
        for number, settings in enumerate(self.config.contest, 1):
            try:
                its_rules = rules[number - 1] if rules else self._rules(settings)
                if its_rules.period.every:
                    contest = Series(settings, self.config, its_rules, copies).first
                else:
                    contest = Contest(settings, self.config, its_rules, copies)
            except UsageError as failure:
                raise UsageError(
                    "{path}: [contest #{number}]: {cause}", path=path, number=number, cause=failure
                ) from None
            if taken := self._id_in_use(contest):
                raise UsageError(
                    "{path}: two contests are both '{id}'. Give each an `id` of its own.",
                    path=path,
                    id=taken,
                )
            self.contests.append(contest)

    def _id_in_use(self, new: Contest) -> str:
        for old in self.contests:
            if old.configured_id == new.configured_id:
                return new.configured_id
            for one, other in ((old, new), (new, old)):
                if one.series and one.series.round_with_id(other.configured_id):
                    return other.configured_id
        return ""

    def _rules(self, settings: ContestConfig) -> Rules:
        rules = load_rules(
            settings.rules, settings.date, self.path.parent, optional_folder(self.config.rules_dir)
        )
        return msgspec.structs.replace(rules, country_file=self.config.country_file or rules.country_file)

    @cached_property
    def database(self) -> Database:
        return Database(self.data_dir)

    def __getstate__(self) -> dict[str, object]:
        """Another process opens the database for itself."""
        return {name: value for name, value in vars(self).items() if name != "database"} | {
            "is_serving": False
        }

    def login(self, server: Server) -> Login:
        """A renewed token is kept in the configured folder, also in a dry run."""
        return Login(server, Path(self.config.data_dir))

    @property
    def opens(self) -> datetime:
        return min(contest.opens for contest in self.contests)

    @property
    def series(self) -> list[Series]:
        return [contest.series for contest in self.contests if contest.series]

    def current(self, now: datetime) -> list[Contest]:
        """One for each [[contest]]: of a series, its current round."""
        return [contest.series.current(now) if contest.series else contest for contest in self.contests]

    def move_sites(self, site_dir: Path) -> None:
        """For a dry run, which must not touch the real site."""
        for contest in self.contests:
            contest.site = site_dir / contest.id
        for series in self.series:
            series.move_site(site_dir)

    def has(self, contest_id: str) -> bool:
        """As `find`, but it makes no round."""
        return any(
            contest.series.round_with_id(contest_id) if contest.series else contest.id == contest_id
            for contest in self.contests
        )

    def find(self, contest_id: str) -> Contest | None:
        for contest in self.contests:
            if contest.id == contest_id:
                return contest
            if contest.series and (found := contest.series.find(contest_id)):
                return found
        return None

    def find_series(self, series_id: str) -> Series | None:
        return next((series for series in self.series if series.id == series_id), None)

    def parts_of_title(self, contest: Contest) -> list[Contest]:
        """The other contests that give a combined title together with this one."""
        title = contest.rules.combined
        parts = (
            _counterpart(contest, other)
            for other in self.contests
            if other.configured_id != contest.configured_id
            and title
            and other.rules.combined
            and other.rules.combined.id == title.id
        )
        return [
            part
            for part in parts
            if part and abs(part.timetable.start - contest.timetable.start) < _ONE_SEASON
        ]

    def matching(self, name: str) -> list[Contest | Series]:
        """By id, by address, or by any part of the id. A round also by its date, alone or after those."""
        name = name.lower()
        if found := self.find(name):
            return [found]
        whole: dict[str, Contest | Series] = {one.configured_id: one.series or one for one in self.contests}
        if exact := [one for key, one in whole.items() if name in (key, one.settings.address)]:
            return exact
        matches = [one for key, one in whole.items() if name in key]
        dated = _DATED_NAME.fullmatch(name)
        if dated and (day := written_date(dated["date"])):
            rounds = (series.of_day(day) for series in self.series if (dated["series"] or "") in series.id)
            matches += filter(None, rounds)
        return matches

    def named(self, name: str | None) -> Contest | Series:
        found = self.matching(name or "")
        if not found and self.series and (day := written_date(name or "")):
            raise UsageError("No round is held on {day}.", day=day.isoformat())
        if len(found) != 1:
            raise UsageError(
                "Say which contest, with --contest: {ids}.",
                ids=", ".join(contest.configured_id for contest in self.contests),
            )
        return found[0]

    def contest(self, name: str | None) -> Contest:
        """A single contest, or a round that is named."""
        found = self.named(name)
        if isinstance(found, Series):
            raise UsageError(
                "{id} is a series. Name a round by its id or its date, as in {example}.",
                id=found.id,
                example=found.first.id,
            )
        return found


def _counterpart(contest: Contest, other: Contest) -> Contest | None:
    """Two rounds belong together only if each is the nearest to the other."""
    if other.series:
        other = other.series.nearest(contest.rules.period.date)
    if contest.series and contest.series.nearest(other.rules.period.date) is not contest:
        return None
    return other
