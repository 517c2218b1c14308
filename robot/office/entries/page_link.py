"""Mails an entrant the link to his private page again. Anybody may ask, so it goes to the holder alone."""

from datetime import datetime

from sqlalchemy.orm import Session

from robot.office.codes import page_key
from robot.office.contest import Contest
from robot.office.letters.budgets import Budget, Outcome, charge
from robot.office.letters.language import language_for
from robot.office.letters.outbox import letter, queue, short_letter
from robot.office.state import ContestState
from robot.reports.documents.blocks import Card
from robot.reports.i18n.voice import Text
from robot.store.kinds import LetterKind, Proof


def mail_page_link(db: Session, contest: Contest, call: str, now: datetime) -> None:
    """A request over the budget leaves no note, or a stranger could fill the judges' list with them."""
    history = ContestState(db, contest).history(call)
    if not history:
        return
    holders = (one for one in reversed(history.versions) if one.ownership.may_count and not one.held)
    version = history.contact or next((one for one in holders if one.submission.reply_address), None)
    if not version:
        return
    to, call = version.submission.reply_address, history.callsign
    link = f"{contest.url}log/{page_key(db, version.submission, mailed=True)}"
    document = short_letter(
        contest, "page_link", more=[Card(None, links=[(Text("entrant.open_page"), link)])]
    )
    language = language_for(db, contest, to, call)
    outgoing = letter(contest, LetterKind.PAGE_LINK, to, document, now, language, call=call)
    if charge(db, contest, outgoing, Budget.LINK, Proof.TYPED, now) is Outcome.SEND:
        queue(db, outgoing, now)
