"""Decisions in words: who decided what, when and why."""

from collections import defaultdict
from datetime import datetime
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.office.desk import Contest
from robot.reports.wording import Text
from robot.store.tables import Decision

FIRST_SENDER = "first sender"


def describe(action: str, call: str, details: dict[str, Any]) -> Text:
    args = dict(details)
    if "time" in args:
        args["time"] = datetime.fromisoformat(args["time"])
    for key in args.keys() & {"verdict", "stage"}:
        args[key] = Text(f"{key}.{args[key]}")
    return Text(f"decision.{action}", call=call, **args)


def record(contest: Contest, decision: Decision, public: bool = False) -> Text:
    """In public a judge goes by his name, or by his number in the config, never by his address."""
    who: object = contest.judges.get(decision.who) or decision.who
    if decision.who == FIRST_SENDER:
        who = Text("decision.first_sender")
    elif public and who in contest.judges:
        who = Text("decision.judge", number=list(contest.judges).index(decision.who) + 1)
    what = describe(decision.action, decision.callsign, decision.details)
    why = Text("decision.why", reason=decision.reason) if decision.reason else None
    return Text("decision.record", number=decision.id, what=what, who=who, at=decision.at, why=why)


def all_decisions(db: Session, contest: Contest) -> list[Decision]:
    return list(db.scalars(select(Decision).where(Decision.contest == contest.id).order_by(Decision.id)))


def records_by_call(db: Session, contest: Contest, upto: int) -> dict[str, list[Text]]:
    records = defaultdict(list)
    for decision in all_decisions(db, contest):
        if decision.id <= upto and decision.action != "extract":
            records[decision.callsign].append(record(contest, decision, public=True))
    return records
