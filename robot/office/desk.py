"""The office itself: the config, its contests and the database, opened once."""

import re
from datetime import datetime, timedelta
from email.utils import parseaddr
from functools import cached_property
from pathlib import Path

from sqlalchemy.orm import Session

from robot.config import Config, ContestConfig, address_of, load_config
from robot.errors import UsageError
from robot.mail.account import Server
from robot.mail.login import Login
from robot.reports.rendering import Renderer
from robot.rulebook import Timetable, load_rules
from robot.store.database import Database
from robot.store.queries import publications
from robot.store.tables import Decision


class Contest:
    def __init__(self, settings: ContestConfig, config: Config, base: Path) -> None:
        self.settings = settings
        self.rules = load_rules(settings.rules, settings.date, base, _folder(config.rules_dir))
        self.timetable = Timetable(self.rules)
        name = re.sub(r"[^a-z0-9]+", "-", self.rules.name.lower()).strip("-") or "contest"
        self.id = settings.id or f"{name}-{self.rules.period.date:%Y%m%d}"
        self.address = settings.address
        self.addresses = {settings.address, *settings.other_addresses}
        self.judges = {address_of(judge): parseaddr(judge)[0] for judge in settings.judges}  # address -> name
        self.opens = self.timetable.start - timedelta(days=settings.lead_in_days)
        templates = _folder(config.templates_dir)
        self.renderer = Renderer(self.timetable.zone, config.languages, templates)
        self.public_renderer = Renderer(self.timetable.zone, config.languages, templates, public=True)
        self.site = Path(config.site_dir) / self.id

    def last_publication(self, db: Session) -> Decision | None:
        return next(reversed(publications(db, self.id)), None)

    def protests_close(self, publication: Decision) -> datetime:
        return publication.at + timedelta(days=self.rules.deadlines.protest_days)

    def stage(self, db: Session, now: datetime) -> str:
        """receiving, judging, preliminary (protests are taken), protests (they are answered) or final."""
        publication = self.last_publication(db)
        if not publication:
            return "receiving" if now < self.timetable.deadline else "judging"
        if publication.details["stage"] == "final":
            return "final"
        return "preliminary" if now < self.protests_close(publication) else "protests"


class Office:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.config = load_config(path)
        self.data_dir = Path(self.config.data_dir)
        for key in ("rules_dir", "templates_dir"):
            if (folder := _folder(getattr(self.config, key))) and not folder.is_dir():
                raise UsageError(f"{path}: {key}: there is no folder {folder}.")
        self.contests: list[Contest] = []
        for number, settings in enumerate(self.config.contest, 1):
            try:
                contest = Contest(settings, self.config, self.path.parent)
            except UsageError as failure:
                raise UsageError(f"{path}: [contest #{number}]: {failure}") from None
            if any(other.id == contest.id for other in self.contests):
                raise UsageError(
                    f"{path}: two contests are both '{contest.id}'. Give each an `id` of its own."
                )
            self.contests.append(contest)

    @cached_property
    def database(self) -> Database:
        return Database(self.data_dir)

    def __getstate__(self) -> dict[str, object]:
        """Another process opens the database for itself."""
        return {name: value for name, value in vars(self).items() if name != "database"}

    def login(self, server: Server) -> Login:
        """A renewed token is kept in the configured folder, also in a dry run."""
        return Login(server, Path(self.config.data_dir))

    @property
    def opens(self) -> datetime:
        return min(contest.opens for contest in self.contests)

    def contest(self, name: str | None) -> Contest:
        """By its id, its address, or any part of the id that no other contest has."""
        wanted = (name or "").lower()
        exact = [one for one in self.contests if wanted in (one.id, one.address)]
        found = exact or [one for one in self.contests if wanted in one.id]
        if len(found) != 1:
            raise UsageError(
                f"Say which contest, with --contest: {', '.join(one.id for one in self.contests)}."
            )
        return found[0]


def _folder(path: str) -> Path | None:
    return Path(path) if path else None
