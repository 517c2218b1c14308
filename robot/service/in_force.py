"""The settings that a running robot works by. Other commands read them from the data folder."""

import re
import secrets
import shutil
import tomllib
from contextlib import suppress
from enum import StrEnum
from pathlib import Path

import msgspec
from filelock import FileLock, Timeout
from jinja2 import TemplateSyntaxError

from robot.config import Config
from robot.errors import UsageError
from robot.logs.decoding import decode
from robot.office import Office
from robot.office.copies import Copies, template_files
from robot.reports.i18n.languages import load_phrases
from robot.reports.output.rendering import environment_of
from robot.rulebook import Rules
from robot.rulebook.stations import countries_of
from robot.shipped import shipped
from robot.tomlfile import from_plain

FOLDER = "in-force"
_RECORD = "settings.json"
_LOCK = "running.lock"
_LOCK_SECONDS = 10  # another command may hold it for a moment, to see whether it is free
_PROBE_SECONDS = 0.2
_DATA_DIR = re.compile(r"""^\s*data_dir\s*=\s*(?:"[^"\n]*"|'[^'\n]*')""", re.MULTILINE)


class Part(StrEnum):
    CONFIG = "config"
    RULES = "rules"
    TEMPLATES = "templates"
    COUNTRIES = "countries"
    LOGO = "logo"


class _Record(msgspec.Struct):
    config: Config
    rules: list[Rules]
    digests: list[
        tuple[str, str]
    ]  # each contest's `basis` and `look`: they tell 0 from the 0.0 that is read back
    copies: str


def read_files(config_path: Path) -> Office:
    """Opens the office of the files as they are now. Raises UsageError if one is faulty."""
    load_phrases.cache_clear()
    environment_of.cache_clear()
    office = Office(config_path)
    _check_templates(office)
    return office


def _check_templates(office: Office) -> None:
    """Refuses a template that would fail only when a letter or a page needs it."""
    if not (folder := office.contests[0].templates):
        return
    for name in template_files(folder, office.config):
        if name.suffix in (".html", ".txt") and (shipped("templates") / name).is_file():
            try:
                environment_of(folder).get_template(name.as_posix())
            except TemplateSyntaxError as failure:
                raise UsageError(
                    "{path}, line {number}: {hint}", path=folder / name, number=failure.lineno, hint=failure
                ) from None
            except UnicodeDecodeError:
                raise UsageError("{path}: save this template as UTF-8.", path=folder / name) from None


def with_copies(office: Office) -> Office:
    """The same office, but reading its own copies of the templates, logos and country files."""
    copies = Copies(office.data_dir / FOLDER / f"files-{secrets.token_hex(6)}")
    if templates := office.contests[0].templates:
        copies.templates.mkdir(parents=True)
        for name in list(template_files(templates, office.config)):
            if not (templates / name).is_relative_to(copies.folder.parent):
                _write(copies.templates / name, (templates / name).read_bytes())
    for contest in office.contests:
        if logo := contest.organizer.logo:
            _write(copies.logo(contest.configured_id), logo.content)
        if (countries := contest.rules.country_file) and Path(countries).is_file():
            _write(copies.country_file(contest.configured_id, countries), Path(countries).read_bytes())
    copied = Office(office.path, office.config, [c.configured_rules for c in office.contests], copies)
    _check_templates(copied)
    return copied


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def write_whole(path: Path, content: bytes) -> None:
    """No reader sees a part of the file."""
    part = path.with_name(f"part-{path.name}")
    _write(part, content)
    part.replace(path)


def record(office: Office) -> None:
    """Notes that this office is in force."""
    assert office.copies
    rules = [contest.configured_rules for contest in office.contests]
    digests = [(contest.basis, contest.look) for contest in office.contests]
    noted = _Record(office.config, rules, digests, office.copies.folder.name)
    write_whole(office.data_dir / FOLDER / _RECORD, msgspec.json.encode(noted))


def drop_other_copies(*kept: Office) -> None:
    wanted = {office.copies.folder for office in kept if office.copies}
    for folder in set((kept[0].data_dir / FOLDER).glob("files-*")) - wanted:
        shutil.rmtree(folder, ignore_errors=True)


def running_lock(data_dir: Path, seconds: float = _LOCK_SECONDS) -> FileLock:
    """Is held by a robot that answers requests. It is not robot.lock, so a look at it stops no start."""
    return FileLock(data_dir / FOLDER / _LOCK, timeout=seconds, thread_local=False)


def is_running(data_dir: Path) -> bool:
    if not (data_dir / FOLDER / _LOCK).exists():
        return False
    try:
        with running_lock(data_dir, _PROBE_SECONDS):
            return False
    except Timeout:
        return True


def signpost(config_path: Path) -> Path:
    """A file beside the config that names the running robot's data folder, whatever the config says now."""
    return config_path.with_name(f".{config_path.name}.running")


def written_data_dir(config_path: Path) -> Path:
    """The data folder that the config names, even if the rest of the file cannot be read."""
    name = "data"
    with suppress(OSError, tomllib.TOMLDecodeError):
        if line := _DATA_DIR.search(decode(config_path.read_bytes())):
            name = tomllib.loads(line[0].strip())["data_dir"]
    return config_path.absolute().parent / Path(name).expanduser()


def running_data_dir(config_path: Path) -> Path | None:
    """The data folder of the robot that runs on this config, if one does."""
    folders = [written_data_dir(config_path)]
    with suppress(OSError, UnicodeDecodeError):
        written_for, _, folder = signpost(config_path).read_text("utf-8").partition("\n")
        if written_for == str(config_path.resolve()):  # a copied folder brings another's signpost along
            folders.insert(0, Path(folder))
    return next(filter(is_running, folders), None)


def put_up_signpost(office: Office) -> None:
    with suppress(OSError):  # the config's folder may be closed to the robot
        signpost(office.path).write_text(f"{office.path.resolve()}\n{office.data_dir}", "utf-8")


def office_in_force(config_path: Path) -> Office | None:
    """The office that the running robot works by. None if no robot runs, or one of another release."""
    if not (data_dir := running_data_dir(config_path)):
        return None
    try:
        content = (data_dir / FOLDER / _RECORD).read_bytes()
        noted = msgspec.json.decode(content, type=_Record, dec_hook=from_plain)
    except (FileNotFoundError, msgspec.DecodeError):
        return None
    office = Office(config_path, noted.config, noted.rules, Copies(data_dir / FOLDER / noted.copies))
    for contest, digests in zip(office.contests, noted.digests, strict=True):
        contest.basis, contest.look = digests
    return office


def differences(old: Office, new: Office) -> list[Part]:
    """What differs in meaning. A comment or a blank line is no difference."""
    both = {contest.configured_id for contest in old.contests} & {
        contest.configured_id for contest in new.contests
    }
    before, after = _parts(old, both), _parts(new, both)
    if before[Part.CONFIG] == after[Part.CONFIG] and len(both) < len(new.contests):
        before[Part.RULES] = None  # their date or name has changed, and with it the id
    return [part for part in Part if before[part] != after[part]]


def _parts(office: Office, ids: set[str]) -> dict[Part, object]:
    contests = [contest for contest in office.contests if contest.configured_id in ids]
    folder = office.contests[0].templates
    names = template_files(folder, office.config) if folder else ()
    return {
        Part.CONFIG: _by_real_paths(office.config),
        Part.RULES: {contest.configured_id: _by_real_paths(contest.configured_rules) for contest in contests},
        Part.TEMPLATES: {name: (folder / name).read_bytes() for name in names if folder},
        Part.COUNTRIES: {
            c.configured_id: countries_of(c.rules).checksum for c in contests if c.rules.by_country
        },
        Part.LOGO: {contest.configured_id: contest.organizer.logo for contest in contests},
    }


def _by_real_paths(value: object) -> object:
    """Plain data, in which a path does not depend on the folder that the command was given in."""
    if isinstance(value, msgspec.Struct):
        return {
            key: str(Path(item).resolve())
            if key.endswith(("_dir", "_file")) and item
            else _by_real_paths(item)
            for key, item in msgspec.structs.asdict(value).items()
        }
    return list(map(_by_real_paths, value)) if isinstance(value, tuple) else value


def require_same_data_dir(data_dir: Path, new: Office) -> None:
    if data_dir.resolve() != new.data_dir.resolve():
        raise UsageError(
            "data_dir cannot change while the robot runs. Write {old} there again. "
            "To move the data, stop the robot, move that folder to {new}, and start the robot.",
            old=data_dir,
            new=new.data_dir,
        )
