"""The office itself: the config, its contests and the database, opened once."""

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
from robot.rulebook import Rules, load_rules
from robot.store.database import Database

# Two contests this close together, with one [combined] id, are parts of one title.
_ONE_SEASON = timedelta(days=120)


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
        self.contests: list[Contest] = []
        for number, settings in enumerate(self.config.contest, 1):
            try:
                its_rules = rules[number - 1] if rules else self._rules(settings)
                contest = Contest(settings, self.config, its_rules, copies)
            except UsageError as failure:
                raise UsageError(
                    "{path}: [contest #{number}]: {cause}", path=path, number=number, cause=failure
                ) from None
            if self.find(contest.id):
                raise UsageError(
                    "{path}: two contests are both '{id}'. Give each an `id` of its own.",
                    path=path,
                    id=contest.id,
                )
            self.contests.append(contest)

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

    def find(self, contest_id: str) -> Contest | None:
        return next((contest for contest in self.contests if contest.id == contest_id), None)

    def parts_of_title(self, contest: Contest) -> list[Contest]:
        """The other contests that give a combined title together with this one."""
        title = contest.rules.combined
        return [
            other
            for other in self.contests
            if other is not contest
            and title
            and other.rules.combined
            and other.rules.combined.id == title.id
            and abs(other.timetable.start - contest.timetable.start) < _ONE_SEASON
        ]

    def matching(self, name: str) -> list[Contest]:
        """By id, by address, or by any part of the id."""
        exact = [contest for contest in self.contests if name.lower() in (contest.id, contest.address)]
        return exact or [contest for contest in self.contests if name.lower() in contest.id]

    def contest(self, name: str | None) -> Contest:
        found = self.matching(name or "")
        if len(found) != 1:
            raise UsageError(
                "Say which contest, with --contest: {ids}.",
                ids=", ".join(contest.id for contest in self.contests),
            )
        return found[0]
