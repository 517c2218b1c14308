"""A [[contest]] whose rules say `every`. Each round is a contest, which is made when it is first needed."""

import re
import threading
from collections import OrderedDict
from datetime import date, datetime, timedelta
from pathlib import Path
from weakref import WeakValueDictionary

import msgspec

from robot.config import Config, ContestConfig
from robot.office.contest import Contest, id_from_name
from robot.office.copies import Copies
from robot.rulebook import Rules
from robot.rulebook.calendar import Round

_MOST_KEPT = 32  # rounds that stay in memory, with their caches
_ZONES = timedelta(days=2)  # no two clocks show dates that are further apart


class Series:
    def __init__(
        self, settings: ContestConfig, config: Config, rules: Rules, copies: Copies | None = None
    ) -> None:
        calendar = rules.period.calendar
        assert calendar
        self.settings = settings
        self.config = config
        self.rules = rules
        self.calendar = calendar
        self.id = settings.id or id_from_name(rules)
        self.site_dir = Path(config.site_dir)
        self._copies = copies
        # A round that anything still uses is never made twice, so rounds can be compared by identity.
        self._made: WeakValueDictionary[Round, Contest] = WeakValueDictionary()
        self._kept: OrderedDict[Round, Contest] = OrderedDict()
        self._lock = threading.Lock()
        self.first = self.contest_of(next(calendar.onward()))
        # It changes whenever the basis of any round does.
        self.basis = f"{self.first.basis} {msgspec.json.encode(rules.period).decode()}"

    def __reduce__(self) -> tuple[type, tuple[ContestConfig, Config, Rules, Copies | None]]:
        return Series, (self.settings, self.config, self.rules, self._copies)

    def contest_of(self, held: Round) -> Contest:
        with self._lock:
            contest = self._made.get(held) or Contest(
                self.settings, self.config, self.rules, self._copies, self, held
            )
            self._made[held] = self._kept[held] = contest
            self._kept.move_to_end(held)
            if len(self._kept) > _MOST_KEPT:
                self._kept.popitem(last=False)
            return contest

    def move_site(self, site_dir: Path) -> None:
        self.site_dir = site_dir
        for contest in self._made.values():
            contest.site = site_dir / contest.id

    def id_of(self, held: Round) -> str:
        return f"{self.id}-{held.planned:%Y%m%d}"

    def round_with_id(self, contest_id: str) -> Round | None:
        name, _, digits = contest_id.rpartition("-")
        planned = written_date(digits) if name == self.id else None
        return self.calendar.planned_for(planned) if planned else None

    def find(self, contest_id: str) -> Contest | None:
        held = self.round_with_id(contest_id)
        return self.contest_of(held) if held else None

    def of_day(self, day: date) -> Contest | None:
        """The round that is held on that day, or else the one that was moved from it."""
        held = self.calendar.held_on(day) or self.calendar.planned_for(day)
        return self.contest_of(held) if held else None

    def latest(self, now: datetime) -> Contest:
        """The latest round that has begun. Until one has, the first."""
        rounds = map(self.contest_of, self.calendar.backward(now.date() + _ZONES))
        return next((contest for contest in rounds if contest.timetable.start <= now), self.first)

    def upcoming(self, now: datetime) -> Contest | None:
        rounds = map(self.contest_of, self.calendar.onward(now.date() - _ZONES))
        return next((contest for contest in rounds if now < contest.timetable.start), None)

    def current(self, now: datetime) -> Contest:
        """The latest round while it takes logs, and then the next."""
        latest = self.latest(now)
        return latest if now < latest.timetable.deadline else self.upcoming(now) or latest

    def nearest(self, day: date) -> Contest:
        around = (next(self.calendar.backward(day), None), next(self.calendar.onward(day), None))
        return self.contest_of(min(filter(None, around), key=lambda held: abs(held.day - day)))


def written_date(text: str) -> date | None:
    """Reads 2027-01-10 and 20270110."""
    try:
        return date.fromisoformat(text) if re.fullmatch(r"[0-9]{4}(-?)[0-9]{2}\1[0-9]{2}", text) else None
    except ValueError:
        return None
