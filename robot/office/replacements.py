"""Asks the first sender of a log whether a new version from elsewhere is his."""

from datetime import timedelta

from robot.office.case import Case
from robot.office.codes import issue_code
from robot.office.desk import Contest
from robot.office.post import mailto, notice
from robot.reports.blocks import Card
from robot.reports.wording import Text
from robot.store.tables import Submission

_DAYS_TO_ANSWER = 7


def ask_first_sender(case: Case, contest: Contest, held: Submission, first: Submission) -> None:
    if not first.sender:
        return  # a paper log: only a judge can decide
    expires = case.now + timedelta(days=_DAYS_TO_ANSWER)
    code = issue_code(case.db, contest.id, "replacement", first.sender, expires, submission=held.id)
    links = [
        (Text(f"notice.{key}"), mailto(contest.address, f"{held.callsign} {code}", word))
        for key, word in (("mine", "ДА / YES"), ("not_mine", "НЕТ / NO"))
    ]
    document = notice(
        contest,
        "is_it_yours",
        "wait",
        [Card(None, Text("notice.answer_by", expires=expires), links=links)],
        call=held.callsign,
        sender=held.sender,
        at=held.arrived_at,
        number=first.id,
    )
    document.subject = (document.subject, code)
    case.reply(contest, "replacement", document, held.callsign, to=first.sender)
