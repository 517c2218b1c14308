"""Asks the holder of a call whether a new version from elsewhere is his."""

import hashlib
from datetime import datetime, timedelta

from sqlalchemy import select

from robot.office.codes import issue_code
from robot.office.entries.history import LogHistory
from robot.office.entries.version import Version
from robot.office.letters.budgets import Budget
from robot.office.letters.origin import Origin
from robot.office.letters.outbox import mailto, short_letter
from robot.office.letters.replies import reply
from robot.office.state import ContestState
from robot.reports.documents.blocks import Card
from robot.reports.i18n.voice import Text
from robot.store.kinds import CodeKind, LetterKind, Proof
from robot.store.tables import Confirmation, Submission

FIRST_SENDER = "first sender"  # stands for the holder, as the maker of a decision
_DAYS_TO_ANSWER = 7


def ask_holder(
    state: ContestState, history: LogHistory, held: Version, origin: Origin, now: datetime
) -> None:
    """If the log that counts is a paper one, there is nobody to ask, and only a judge can decide."""
    if not history.chosen or not history.owner or not held.ownership.holder_may_answer:
        return
    if origin.proof is Proof.AUTOMATIC or state.final:
        return
    contest, log = state.contest, held.submission
    expires = now + timedelta(days=_DAYS_TO_ANSWER)
    seed = f"{contest.id} {log.sender} {log.arrived_at.timestamp()} {hashlib.sha256(log.content).hexdigest()}"
    code = issue_code(
        state.db, contest.id, CodeKind.REPLACEMENT, history.owner, expires, seed, submission=log.id
    )
    links = [
        (Text(f"notice.{key}"), mailto(contest.address, f"{log.callsign} {code}", word))
        for key, word in (("mine", "ДА / YES"), ("not_mine", "НЕТ / NO"))
    ]
    answers = Card(None, Text("notice.answer_by", expires=expires), links=links)
    sender = sender_as_shown(log, history.owner)
    facts = {"call": log.callsign, "sender": sender, "at": held.arrived, "number": history.chosen.number}
    document = short_letter(contest, "is_it_yours", "wait", [answers], **facts)
    document.subject = (document.subject, code)
    reply(
        state.db,
        contest,
        origin,
        LetterKind.REPLACEMENT,
        document,
        now,
        budget=Budget.QUESTION,
        call=log.callsign,
        to=history.owner,
    )


def sender_as_shown(log: Submission, reader: str) -> Text:
    """Two people who claim one call never see each other's address."""
    whose = Text("notice.your_address" if log.sender == reader else "notice.another_address")
    return Text("notice.by_upload", sender=whose) if log.proof is Proof.TYPED else whose


def asked_about(state: ContestState) -> set[int]:
    """The receipt numbers of the versions that a holder has been asked about."""
    query = select(Confirmation.request).filter_by(contest=state.contest.id, kind=CodeKind.REPLACEMENT)
    return {request["submission"] for request in state.db.scalars(query)}
