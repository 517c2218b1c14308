"""Carries out a judge's command. The command line and the mail both come here."""

from datetime import datetime

from sqlalchemy.orm import Session

from robot.office.actions import Bench, Draft, Order
from robot.office.desk import Contest, Office
from robot.office.health import mailboxes_of
from robot.office.history import describe
from robot.office.post import letter, notice
from robot.office.routing import check_for
from robot.office.submissions import new_submission
from robot.reports.blocks import Card
from robot.store.tables import Decision, Protest, Submission


def draft(office: Office, db: Session, contest: Contest, order: Order, now: datetime) -> Draft:
    """What the order would do. Raises Refused if it cannot be done."""
    return Bench(db, contest, order, now, mailboxes_of(office, contest)).draft()


def decide(office: Office, db: Session, contest: Contest, order: Order, now: datetime) -> Decision:
    call, details = draft(office, db, contest, order, now)
    action = order.words[0]
    if action == "paper" and order.file:
        submission = new_submission(
            check_for(contest, order.file), call, datetime.fromisoformat(details["time"]), now
        )
        db.add(submission)
        db.flush()
        details["submission"] = submission.id
    decision = Decision(
        contest=contest.id,
        action=action,
        callsign=call,
        details=details,
        who=order.who,
        at=now,
        reason=order.reason.strip(),
    )
    db.add(decision)
    db.flush()
    if action == "answer":
        protest = db.get_one(Protest, (contest.id, details["protest"]))
        document = notice(
            contest, "protest_answer", more=[Card(None, decision.reason)], number=protest.number
        )
        db.add(letter(contest, "protest_answer", protest.sender, document, now, call=call))
    elif action in ("accept", "refuse"):
        _tell_sender(db, contest, decision)
    return decision


def _tell_sender(db: Session, contest: Contest, decision: Decision) -> None:
    submission = db.get_one(Submission, decision.details["submission"])
    if submission.sender and submission.hold != "automatic":
        what = describe(decision.action, decision.callsign, decision.details)
        document = notice(contest, "decided", number=submission.id, what=what, reason=decision.reason)
        db.add(
            letter(contest, "decision", submission.sender, document, decision.at, call=submission.callsign)
        )
