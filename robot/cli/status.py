"""`logrobot status`."""

import sys
from collections import Counter
from pathlib import Path

import msgspec
from sqlalchemy import func, select

from robot.cli.terminal import show
from robot.office import (
    ContestState,
    Office,
    Phase,
    competing_judges,
    list_open_items,
    log_counts,
    protocol_of,
)
from robot.office.health.faults import faults
from robot.office.letters.quota import waiting_for_quota
from robot.reports.documents.blocks import Banner, Card, Facts, Items, Para, first_few
from robot.reports.i18n.voice import Text, Voice, last_minute
from robot.service.disk import disk_faults
from robot.service.pulse import stalled_jobs
from robot.service.timing import utc_now
from robot.store.kinds import LetterState
from robot.store.tables import Letter


def status(config: Path, as_json: bool, language: str) -> int:
    office, now = Office(config), utc_now()
    contests = []
    with office.database.reading() as db:
        for contest in office.contests:
            state = ContestState(db, contest)
            stage, deadline = state.phase(now), last_minute(contest.timetable.deadline)
            run = state.last_run() if stage is not Phase.RECEIVING else None
            matters = list_open_items(office, state, protocol_of(run) if run else None)
            counts = Counter(history.status for history in state.entered)
            contests.append(
                {
                    "id": contest.id,
                    "stage": stage,
                    "deadline": deadline,
                    "logs": counts,
                    "waiting": len(matters),
                }
            )
            facts = [
                (Text("cli.stage"), Text(f"phase.{stage}")),
                (Text("digest.deadline"), deadline),
                *log_counts(state),
            ]
            blocks = [
                Banner(contest.rules.title, f"{contest.id}, {contest.address}"),
                Facts(facts),
                *map(Para, competing_judges(state)),
                Para(Text("digest.waiting", count=len(matters))),
                Items(first_few([matter.card.title for matter in matters], 20)),
            ]
            if not as_json:
                show(blocks, Voice(language, contest.timetable.zone))
        found = faults(office, db, now) + stalled_jobs(office, db, now)
        waiting = waiting_for_quota(db, office.config.smtp.per_day, now)
        outbox = db.scalar(select(func.count()).where(Letter.state == LetterState.WAITING))
    if waiting.wanted:
        found.append(Text("transport.quota", count=waiting.wanted, quota=office.config.smtp.per_day))
    found += disk_faults(office)
    say = Voice(language, office.contests[0].timetable.zone)
    if as_json:
        report = {
            "healthy": not found,
            "faults": list(map(say, found)),
            "outbox": outbox,
            "over_quota": waiting.wanted + waiting.noise,
            "contests": contests,
        }
        sys.stdout.buffer.write(msgspec.json.encode(report) + b"\n")
    else:
        head = Banner(
            Text("cli.unwell" if found else "cli.well"),
            Text("cli.outbox", count=outbox),
            "bad" if found else "good",
        )
        show([head, *(Card(None, fault, tone="bad") for fault in found)], say)
        if waiting.noise:
            show([Para(Text("transport.quota_noise", count=waiting.noise), "wait")], say)
    return 3 if found else 0
