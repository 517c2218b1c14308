"""`logrobot status`."""

import sys
from collections import Counter
from datetime import datetime
from pathlib import Path

import msgspec

from robot.cli.terminal import show
from robot.errors import UsageError
from robot.office import (
    ContestState,
    Office,
    OpenItem,
    Phase,
    competing_judges,
    contests_that_matter,
    count_waiting_letters,
    faults,
    list_open_items,
    log_counts,
    protocol_of,
    waiting_for_quota,
)
from robot.reports.documents.blocks import Banner, Block, Card, Facts, Items, Para, first_few
from robot.reports.i18n.voice import Text, Voice, last_minute
from robot.service.disk import disk_faults
from robot.service.in_force import Part, differences, office_in_force, read_files
from robot.service.pulse import stalled_jobs
from robot.service.reloading import parts_text
from robot.service.timing import utc_now

_MOST_ITEMS = 20
_NEEDS_HELP = 3  # the exit status


def status(config: Path, as_json: bool, language: str) -> int:
    office, edited, file_faults = _in_force(config)
    now = utc_now()
    contests = []
    with office.database.reading() as db:
        for contest in contests_that_matter(office, db, now):
            state = ContestState(db, contest)
            run = state.last_run() if state.phase(now) is not Phase.RECEIVING else None
            items = list_open_items(office, state, protocol_of(run) if run else None)
            contests.append(_as_json(state, items, now))
            if not as_json:
                show(_as_blocks(state, items, now), Voice(language, contest.timetable.zone))
        found = faults(office, db, now) + stalled_jobs(office, db, now)
        over_quota = waiting_for_quota(db, office.config.smtp.per_day, now)
        outbox = count_waiting_letters(db)
    if over_quota.wanted:
        found.append(Text("transport.quota", count=over_quota.wanted, quota=office.config.smtp.per_day))
    found += disk_faults(office) + file_faults

    say = Voice(language, office.contests[0].timetable.zone)
    if as_json:
        report = {
            "healthy": not found,
            "faults": list(map(say, found)),
            "outbox": outbox,
            "over_quota": over_quota.wanted + over_quota.noise,
            "contests": contests,
            "files_differ": bool(edited or file_faults),
        }
        sys.stdout.buffer.write(msgspec.json.encode(report) + b"\n")
    else:
        show(_health(found, outbox, over_quota.noise), say)
        if edited:
            show([Para(Text("reload.not_in_force", parts=parts_text(edited)), "wait")], say)
    return _NEEDS_HELP if found else 0


def _in_force(config: Path) -> tuple[Office, list[Part], list[Text]]:
    """The office that the robot works by, the files that differ from it, and what is faulty in them."""
    running = office_in_force(config)
    if not running:
        return Office(config), [], []
    try:
        return running, differences(running, read_files(config)), []
    except UsageError as failure:
        return running, [], [Text("reload.faulty", cause=failure)]


def _as_json(state: ContestState, items: list[OpenItem], now: datetime) -> dict[str, object]:
    return {
        "id": state.contest.id,
        "stage": state.phase(now),
        "deadline": last_minute(state.contest.timetable.deadline),
        "logs": Counter(history.status for history in state.entered),
        "waiting": len(items),
    }


def _as_blocks(state: ContestState, items: list[OpenItem], now: datetime) -> list[Block]:
    contest = state.contest
    facts = [
        (Text("cli.stage"), Text(f"phase.{state.phase(now)}")),
        (Text("digest.deadline"), last_minute(contest.timetable.deadline)),
        *log_counts(state),
    ]
    return [
        Banner(contest.rules.title, f"{contest.id}, {contest.address}"),
        Facts(facts),
        *map(Para, competing_judges(state)),
        Para(Text("digest.waiting", count=len(items))),
        Items(first_few([item.card.title for item in items], _MOST_ITEMS)),
    ]


def _health(found: list[Text], outbox: int, waiting_noise: int) -> list[Block]:
    letters = Text("cli.outbox", count=outbox)
    head = Banner(Text("cli.unwell"), letters, "bad") if found else Banner(Text("cli.well"), letters, "good")
    blocks: list[Block] = [head, *(Card(None, fault, tone="bad") for fault in found)]
    if waiting_noise:
        blocks.append(Para(Text("transport.quota_noise", count=waiting_noise), "wait"))
    return blocks
