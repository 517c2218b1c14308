"""Tells what edited files will change, and asks the running robot to take them up."""

from datetime import datetime
from pathlib import Path

from robot.office import Contest, Office, unnamed_logs
from robot.reports.documents.blocks import Block, Heading, Para
from robot.reports.i18n.voice import Text, Voice
from robot.service import in_force, requests
from robot.service.doctor import contests_to_examine, examine_contest
from robot.service.requests import ReloadAnswer, Reply
from robot.store.database import FILE_NAME

__all__ = ["ReloadAnswer", "Reply", "ask_to_reload", "describe_change", "parts_text", "reply_to_reload"]


def describe_change(config_path: Path, now: datetime, language: str) -> list[Block]:
    """Says what the files will do once they are in force. With no robot running, it tells of every contest.

    Raises UsageError if a file is faulty, or if it moves a running robot's data folder.
    """
    new, old = in_force.read_files(config_path), in_force.office_in_force(config_path)
    blocks: list[Block] = []
    if old:
        in_force.require_same_data_dir(old.data_dir, new)
        blocks += _summary(old, new)
    try:
        for contest in contests_to_examine(new, now):
            if not old or _differs(old.find(contest.id), contest):
                subject, lines, _ = examine_contest(new, contest, now, language)
                say = Voice(language, contest.timetable.zone)
                blocks += [Heading(subject), *(Para(say(line)) for line in lines)]
        if (new.data_dir / FILE_NAME).exists():
            with new.database.reading() as db:
                blocks += map(Para, unnamed_logs(new, db))
    finally:
        new.database.close()
    return blocks


def ask_to_reload(config_path: Path) -> ReloadAnswer:
    """Waits until the running robot works by the files as they are now, or has refused them."""
    return reply_to_reload(config_path).answer


def reply_to_reload(config_path: Path) -> Reply:
    """The same as `ask_to_reload`, with the cause of a refusal."""
    data_dir = in_force.running_data_dir(config_path)
    return requests.ask(data_dir) if data_dir else Reply(ReloadAnswer.NOT_RUNNING)


def parts_text(parts: list[in_force.Part]) -> list[Text]:
    return [Text(f"reload.part_{part}") for part in parts]


def _summary(old: Office, new: Office) -> list[Block]:
    parts = in_force.differences(old, new)
    lines = [Text("reload.changed", parts=parts_text(parts)) if parts else Text("reload.unchanged")]
    lines += [Text("reload.added", id=name) for name in _missing_in(old, new)]
    lines += [Text("reload.removed", id=name) for name in _missing_in(new, old)]
    return [Para(line) for line in lines]


def _missing_in(office: Office, other: Office) -> list[str]:
    """A single contest that is now a round of a series is not missing."""
    return [
        contest.configured_id
        for contest in other.contests
        if not (office.find_series(contest.series.id) if contest.series else office.has(contest.id))
    ]


def _differs(old: Contest | None, new: Contest) -> bool:
    return not old or any(
        getattr(old, name) != getattr(new, name)
        for name in ("settings", "configured_rules", "basis", "organizer")
    )
