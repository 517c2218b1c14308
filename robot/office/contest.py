"""One contest as the config and its rules file describe it."""

import hashlib
import re
from collections.abc import Callable
from datetime import timedelta
from email.utils import parseaddr
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec

from robot import __version__
from robot.config import Config, ContestConfig, address_of
from robot.office.cache import Cache
from robot.office.copies import Copies
from robot.reports.output.organizer import Organizer, read_logo
from robot.reports.output.rendering import Renderer
from robot.rulebook import Rules, Timetable, Title
from robot.rulebook.calendar import Round
from robot.rulebook.rounds import rules_of_round
from robot.rulebook.stations import countries_of

if TYPE_CHECKING:
    from robot.office.series import Series


class Contest:
    """With `copies`, it reads the templates, the logo and the country file from there.

    A round of a series is a contest too. Only its `Series` makes one.
    """

    def __init__(
        self,
        settings: ContestConfig,
        config: Config,
        rules: Rules,
        copies: Copies | None = None,
        series: "Series | None" = None,
        held: Round | None = None,
    ) -> None:
        self.settings = settings
        self.config = config
        self.series = series
        self._held = held
        self._copies = copies
        # These two are of the [[contest]] as a whole, and so the same for all rounds of a series.
        self.configured_rules = self.written_rules = rules
        self.configured_id = self.id = settings.id or f"{id_from_name(rules)}-{rules.period.date:%Y%m%d}"
        if series and held:
            self.configured_id, self.id = series.id, series.id_of(held)
            self.written_rules = rules_of_round(rules, held.day)
            # So each letter, page and diploma says which round it is about.
            rules = msgspec.structs.replace(self.written_rules, title=rules.title.with_day(held.day))
        if copies and rules.country_file:
            copy = copies.country_file(self.configured_id, rules.country_file)
            rules = msgspec.structs.replace(rules, country_file=str(copy))
        self.rules = rules
        self.timetable = Timetable(rules)
        self.address = settings.address
        self.addresses = {settings.address, *settings.other_addresses}
        self.judges = {address_of(judge): parseaddr(judge)[0] for judge in settings.judges}  # address -> name
        self.opens = self.timetable.start - timedelta(days=settings.lead_in_days)
        templates = optional_folder(config.templates_dir)
        self.templates = templates = copies.templates if copies and templates else templates
        zone, languages = self.timetable.zone, config.languages
        self.organizer = _organizer(settings, config, copies.logo(self.configured_id) if copies else None)
        self.renderer = Renderer(zone, languages, templates, organizer=self.organizer)
        self.public_renderer = Renderer(zone, languages, templates, public=True, organizer=self.organizer)
        self._renderers = {
            language: Renderer(zone, (language,), templates, organizer=self.organizer)
            for language in languages
        }
        self.site = (series.site_dir if series else Path(config.site_dir)) / self.id
        self.url = f"{config.web.public_url}/{self.id}/" if config.web else ""
        self.rules_json = msgspec.json.encode(self.written_rules, order="deterministic")
        countries = countries_of(rules).checksum if rules.by_country else ""
        # Whatever is derived from a log holds for as long as this stays the same.
        self.basis = _digest([__version__, countries, _without_wording(rules)])
        # The same for a finished document, which also holds titles and phrases.
        self.look = _digest([self.basis, self.rules_json, self.public_renderer.edition])
        self.cache = Cache()

    @property
    def judges_language(self) -> str:
        return self.config.languages[0]

    def judges_to_answer(self, who: str) -> list[str]:
        """The judge who asked, or all of them if it was asked at the command line."""
        return [who] if who in self.judges else list(self.judges)

    def renderer_in(self, language: str) -> Renderer:
        """For a letter to one reader. It has every language if his is not known, or if the config says so."""
        if self.config.all_languages:
            return self.renderer
        return self._renderers.get(language, self.renderer)

    def __reduce__(self) -> tuple[Callable[..., "Contest"], tuple[object, ...]]:
        if self.series:
            return self.series.contest_of, (self._held,)
        return Contest, (self.settings, self.config, self.written_rules, self._copies)


def id_from_name(rules: Rules) -> str:
    return re.sub(r"[^a-z0-9]+", "-", rules.name.lower()).strip("-") or "contest"


def _organizer(settings: ContestConfig, config: Config, logo_copy: Path | None) -> Organizer:
    """A key that the contest lacks is taken from the top of the config."""
    name = config.organizer_name if settings.organizer_name is None else settings.organizer_name
    logo = config.logo_file if settings.logo_file is None else settings.logo_file
    url = config.regulations_url if settings.regulations_url is None else settings.regulations_url
    return Organizer(name, read_logo(logo_copy or Path(logo)) if logo else None, url)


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


def optional_folder(path: str) -> Path | None:
    return Path(path) if path else None
