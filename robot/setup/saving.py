"""Tries a draft as the robot would load it, and writes it to the organizer's folder."""

from enum import Enum, auto
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit import TOMLDocument

from robot.errors import UsageError
from robot.mail.login import write_private
from robot.office import Office
from robot.setup.config_file import write_config
from robot.setup.documents import replace_file
from robot.setup.draft import Draft
from robot.store.database import FILE_NAME

_NO_ADDRESS = "nobody@example.org"
_NO_SERVER = {"host": "localhost", "username": _NO_ADDRESS, "password_env": "LOGROBOT_PASSWORD"}


class Data(Enum):
    """Which data folder a staged config names."""

    SCRATCH = auto()
    OWN = auto()


def data_folder(draft: Draft) -> Path:
    return draft.folder / Path(draft.config.get("data_dir", "data")).expanduser()


def has_data(draft: Draft) -> bool:
    return (data_folder(draft) / FILE_NAME).exists()


def staged_config(draft: Draft, data: Data = Data.SCRATCH) -> Path:
    """Writes the draft to the scratch folder, with stand-ins for what has not been asked yet."""
    config = draft.config.unwrap()
    contest = config["contest"][draft.at]
    contest.setdefault("address", _NO_ADDRESS)
    contest.setdefault("judges", [_NO_ADDRESS])
    for server in (config["smtp"], config["mailbox"][0]):
        if "host" not in server:
            server.update(_NO_SERVER)
    for other in config["contest"]:
        name = other.get("rules", "")
        if any((draft.folder / file).is_file() for file in (name, f"{name}.toml")):
            other["rules"] = str(draft.folder / name)
    contest["rules"] = str(draft.staged_rules()) if draft.needs_rules_file else str(draft.rules["extends"])
    if draft.at < len(draft.ids):
        contest["id"] = draft.ids[draft.at]
    _make_absolute(config, draft)
    if data is Data.OWN:
        config["data_dir"] = str(data_folder(draft))
    else:
        config |= {"data_dir": "data", "site_dir": "site"}
    for name, secret in draft.secrets.items():
        write_private(draft.scratch / name, secret)
    for name, picture in draft.pictures.items():
        (draft.scratch / name).write_bytes(picture)
    path = draft.scratch / draft.path.name
    path.write_text(tomlkit.dumps(config), "utf-8")
    return path


def _make_absolute(table: dict[str, Any], draft: Draft) -> None:
    for key, value in table.items():
        if isinstance(value, str) and value and key.endswith(("_dir", "_file")):
            is_new = value in draft.secrets or value in draft.pictures
            table[key] = str((draft.scratch if is_new else draft.folder) / Path(value).expanduser())
        for inner in value if isinstance(value, list) else [value]:
            if isinstance(inner, dict):
                _make_absolute(inner, draft)


def staged_office(draft: Draft) -> Office:
    """Raises UsageError if the robot would refuse the draft."""
    return Office(staged_config(draft))


def final_config(draft: Draft) -> TOMLDocument:
    """The config names the rules. A contest keeps its id, since its logs are stored under it."""
    final = draft.copy()
    if draft.rules_are_new:
        name = draft.rules_path.name if draft.needs_rules_file else str(draft.rules["extends"])
        if final.contest.get("rules") != name:
            final.contest["rules"] = name
    if draft.at < len(draft.ids) and "id" not in final.contest:
        unpinned = draft.copy()
        unpinned.ids = []
        if staged_office(unpinned).contests[draft.at].id != draft.ids[draft.at]:
            final.contest["id"] = draft.ids[draft.at]
    return final.config


def changed_files(draft: Draft) -> list[Path]:
    texts = {draft.path: final_config(draft).as_string()}
    if draft.needs_rules_file:
        texts[draft.rules_path] = draft.rules.as_string()
    changed = [path for path, text in texts.items() if text.encode() != draft.read[path]]
    return changed + [draft.folder / name for name in (*draft.secrets, *draft.pictures)]


def save(draft: Draft) -> None:
    """The config comes last, so that it never names a file that is not there."""
    staged_office(draft)
    for path in (draft.path, draft.rules_path):
        if (path.read_bytes() if path.exists() else None) != draft.read[path]:
            raise UsageError(
                "{path} was changed by something else meanwhile. Nothing was saved. Start the setup again.",
                path=path,
            )
    changed, config = changed_files(draft), final_config(draft)
    for name, secret in draft.secrets.items():
        write_private(draft.folder / name, secret)
    for name, picture in draft.pictures.items():
        replace_file(draft.folder / name, picture)
    if draft.rules_path in changed:
        replace_file(draft.rules_path, draft.rules.as_string().encode())
    if draft.path in changed:
        write_config(draft.path, config)
