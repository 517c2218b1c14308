"""The organizer's answers, held as the files that they will become. Only `saving` touches his folder."""

from copy import copy
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit import TOMLDocument

from robot.office import Office
from robot.reports.i18n.voice import Voice
from robot.rulebook import Rules, load_rules, shipped_rules
from robot.setup.config_file import add_contest, new_config
from robot.setup.documents import Keys, plain, put, read_document, value_at
from robot.shipped import shipped

# What stands in for a needed answer until it is given, so that the other answers can be tried.
STAND_INS: dict[str, object] = {
    "title": {"en": "-"},
    "period.date": date(2000, 1, 1),
    "period.start": "00:00",
    "period.end": "23:59",
    "segment": [{"modes": ["CW", "PH"], "bands": ["80m"]}],
    "points": [{"points": 0}],
    "standing": [{"id": "all", "title": {"en": "-"}}],
}


def example_rules() -> list[str]:
    return sorted(path.stem for path in (shipped("rules") / "examples").glob("*.toml"))


class Draft:
    """One contest of the config is being changed. Its rules are always a document of the organizer's own.

    While that only extends shipped rules, the config names those, and no file is written.
    """

    def __init__(self, path: Path, scratch: Path, say: Voice) -> None:
        self.path = path.absolute()
        self.folder = self.path.parent
        self.scratch = scratch
        self.provider = ""  # as chosen on its page; empty until then
        self.secrets: dict[str, str] = {}  # by the file's name in the config
        self.pictures: dict[str, bytes] = {}
        self.read: dict[Path, bytes | None] = {}  # each file as it was when it was opened
        self.ids: list[str] = []  # of the contests that the config already has
        self.at = 0
        self.rules = tomlkit.document()
        self.rules_path = self.folder
        self.remember(self.path)
        if self.path.exists():
            self.ids = [contest.id for contest in Office(self.path).contests]
            self.config = read_document(self.path)
            self.open_contest(0)
        else:
            self.config = new_config(say)
            add_contest(self.config, {})
            self.start_rules("", say)

    def copy(self) -> "Draft":
        other = copy(self)
        other.config = tomlkit.parse(self.config.as_string())
        other.rules = tomlkit.parse(self.rules.as_string())
        other.secrets, other.pictures, other.read = dict(self.secrets), dict(self.pictures), dict(self.read)
        return other

    def remember(self, path: Path) -> None:
        self.read[path] = path.read_bytes() if path.exists() else None

    @property
    def contest(self) -> Keys:
        config: Keys = self.config
        contest: Keys = config["contest"][self.at]
        return contest

    def path_of(self, key: str) -> Path | None:
        """The folder or file that a key at the top of the config names."""
        named = self.config.get(key)
        return self.folder / Path(named).expanduser() if named else None

    def open_contest(self, at: int) -> None:
        self.at = at
        name = str(self.contest["rules"])
        own = self.path_of("rules_dir")
        files = [own / f"{name}.toml"] if own else []
        if name not in shipped_rules():
            files += [self.folder / name, self.folder / f"{name}.toml"]
        found = next((file for file in files if file.is_file()), None)
        if found and shipped("rules").resolve() not in found.resolve().parents:
            self.rules, self.rules_path = read_document(found), found
            self.remember(found)
        else:
            self._extend(name)

    def start_rules(self, parent: str, say: Voice) -> None:
        """Begins the contest's rules anew: from the rules named, or else from nothing."""
        if parent:
            self._extend(parent)
            return
        self.rules = read_document(shipped("templates") / "setup" / "new-rules.toml")
        self.rules = tomlkit.parse(f"# {say.phrase('setup.rules_comment')}\n{self.rules.as_string()}")
        self._name_file("contest")

    def _extend(self, parent: str) -> None:
        self.rules = tomlkit.document()
        self.rules["extends"] = parent
        self._name_file(f"my-{Path(parent).stem}")

    def _name_file(self, stem: str) -> None:
        paths = (self.folder / (f"{stem}-{n}.toml" if n > 1 else f"{stem}.toml") for n in count(1))
        self.rules_path = next(path for path in paths if not path.exists() and path != self.path)
        self.remember(self.rules_path)

    @property
    def rules_are_new(self) -> bool:
        return self.read[self.rules_path] is None

    @property
    def needs_rules_file(self) -> bool:
        return not self.rules_are_new or list(self.rules) != ["extends"]

    @property
    def unanswered(self) -> list[str]:
        """The keys of the rules that still have their stand-ins."""
        if "extends" in self.rules:
            return []
        return [key for key in STAND_INS if not value_at(self.rules, key)]

    def staged_rules(self) -> Path:
        """Writes the rules to the scratch folder, in a form that loads from there."""
        table = tomlkit.parse(self.rules.as_string())
        for key in self.unanswered:
            put(table, key, STAND_INS[key])
        if countries := table.get("country_file"):
            table["country_file"] = str(self.rules_path.parent / countries)
        if parent := table.get("extends"):
            table["extends"] = self._parent_from_anywhere(parent)
        path = self.scratch / "rules" / self.rules_path.name
        path.parent.mkdir(exist_ok=True)
        path.write_text(tomlkit.dumps(table), "utf-8")
        return path

    def _parent_from_anywhere(self, name: str) -> str:
        beside, own = self.rules_path.parent, self.path_of("rules_dir")
        files = [folder / f"{name}.toml" for folder in (own, shipped("rules")) if folder]
        files += [beside / name, beside / f"{name}.toml"]
        others = (file for file in files if file.is_file() and file.resolve() != self.rules_path.resolve())
        return str(next(others, name))

    def load(self) -> Rules:
        day = self.contest.get("date")
        day = day and date(day.year, day.month, day.day)
        return load_rules(str(self.staged_rules()), day, own=self.path_of("rules_dir"))

    def roots(self) -> dict[str, Keys | TOMLDocument]:
        """Where the path of an answer begins."""
        return {"config": self.config, "contest": self.contest, "rules": self.rules}

    def values(self) -> dict[str, Any]:
        """What is in force under each root. The rules have their defaults, and all that they inherit."""
        rules, written = plain(self.load(), defaults=True), self.rules.unwrap()
        for segment in rules["segment"]:
            if "bands" in segment:  # loading adds the band's edges
                segment.pop("from_khz", None)
                segment.pop("to_khz", None)
        rules |= {key: rows for key, rows in written.items() if isinstance(rows, list)}
        for key in self.unanswered:
            put(rules, key, None)
        config = self.config.unwrap()
        return {"config": config, "contest": config["contest"][self.at], "rules": rules}
