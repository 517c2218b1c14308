"""The office itself: the config, its contests and the database, opened once."""

import hashlib
import re
from datetime import datetime, timedelta
from email.utils import parseaddr
from functools import cached_property
from pathlib import Path

import msgspec

from robot import __version__
from robot.config import Config, ContestConfig, address_of, load_config
from robot.errors import UsageError
from robot.mail.account import Server
from robot.mail.login import Login
from robot.office.cache import Cache
from robot.reports.rendering import Renderer
from robot.rulebook import Rules, Timetable, Title, load_rules
from robot.rulebook.stations import countries_of
from robot.store.database import Database

# Two contests this close together, with one [combined] id, are parts of one title.
_ONE_SEASON = timedelta(days=120)


class Contest:
    def __init__(self, settings: ContestConfig, config: Config, rules: Rules) -> None:
        self.settings = settings
        self.config = config
        self.rules = rules
        self.timetable = Timetable(rules)
        name = re.sub(r"[^a-z0-9]+", "-", rules.name.lower()).strip("-") or "contest"
        self.id = settings.id or f"{name}-{rules.period.date:%Y%m%d}"
        self.address = settings.address
        self.addresses = {settings.address, *settings.other_addresses}
        self.judges = {address_of(judge): parseaddr(judge)[0] for judge in settings.judges}  # address -> name
        self.opens = self.timetable.start - timedelta(days=settings.lead_in_days)
        templates = _folder(config.templates_dir)
        self.renderer = Renderer(self.timetable.zone, config.languages, templates)
        self.public_renderer = Renderer(self.timetable.zone, config.languages, templates, public=True)
        self.site = Path(config.site_dir) / self.id
        self.url = f"{config.web.public_url}/{self.id}/" if config.web else ""
        self.rules_json = msgspec.json.encode(rules, order="deterministic")
        countries = countries_of(rules).checksum if rules.by_country else ""
        # Whatever is derived from a log holds for as long as this stays the same.
        self.basis = _digest([__version__, countries, _without_wording(rules)])
        # The same for a finished document, which also holds titles and phrases.
        self.look = _digest([self.basis, self.rules_json, self.public_renderer.edition])
        self.cache = Cache()

    def __reduce__(self) -> tuple[type, tuple[ContestConfig, Config, Rules]]:
        return Contest, (self.settings, self.config, self.rules)


class Office:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.config = load_config(path)
        self.data_dir = Path(self.config.data_dir)
        for key in ("rules_dir", "templates_dir"):
            if (folder := _folder(getattr(self.config, key))) and not folder.is_dir():
                raise UsageError(
                    "{path}: {key}: there is no folder {folder}.", path=path, key=key, folder=folder
                )
        self.contests: list[Contest] = []
        for number, settings in enumerate(self.config.contest, 1):
            try:
                contest = Contest(settings, self.config, self._rules(settings))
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
        rules = load_rules(settings.rules, settings.date, self.path.parent, _folder(self.config.rules_dir))
        return msgspec.structs.replace(rules, country_file=self.config.country_file or rules.country_file)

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

    def find(self, contest_id: str) -> Contest | None:
        return next((one for one in self.contests if one.id == contest_id), None)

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
        exact = [one for one in self.contests if name.lower() in (one.id, one.address)]
        return exact or [one for one in self.contests if name.lower() in one.id]

    def contest(self, name: str | None) -> Contest:
        found = self.matching(name or "")
        if len(found) != 1:
            raise UsageError(
                "Say which contest, with --contest: {ids}.", ids=", ".join(one.id for one in self.contests)
            )
        return found[0]


def _digest(values: object) -> str:
    return hashlib.sha256(msgspec.json.encode(values, order="deterministic")).hexdigest()[:16]


def _without_wording(value: object) -> object:
    """The rules as plain data, less their titles, the numbers of clauses, and where the country file lies."""
    if isinstance(value, Title):
        return None
    if isinstance(value, msgspec.Struct):
        fields = msgspec.structs.asdict(value)
        kept = fields.keys() - {"field_titles", "clauses", "country_file"}
        return {name: _without_wording(fields[name]) for name in kept}
    if isinstance(value, tuple):
        return [_without_wording(item) for item in value]
    return value


def _folder(path: str) -> Path | None:
    return Path(path) if path else None
