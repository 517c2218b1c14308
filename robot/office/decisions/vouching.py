"""Records the holder's Yes or No on a held version, whether it comes by mail or from his page."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy.orm import Session

from robot.office.contest import Contest
from robot.office.decisions.catalogue import all_commands
from robot.office.decisions.command import Order
from robot.office.decisions.deciding import require_open, store
from robot.office.decisions.request import Proposal, Request
from robot.office.entries.holds import FIRST_SENDER
from robot.office.entries.news import News
from robot.office.office import Office
from robot.reports.i18n.voice import Text
from robot.store.tables import Decision, Mail


class Vouched(NamedTuple):
    decision: Decision
    news: list[object]  # what it has changed for him


def vouch(
    office: Office,
    db: Session,
    contest: Contest,
    number: int,
    holder: str,
    his: bool,
    now: datetime,
    mail: Mail | None = None,
) -> Vouched:
    """If he answers by `mail`, the caller puts his news into the reply. Else it is mailed to him."""
    command = all_commands()["vouch" if his else "disown"]
    proposal = Proposal(office, db, contest, FIRST_SENDER, now)
    if found := proposal.before().find(number):
        for earlier in found[0].decisions:
            if (earlier.action, earlier.details.get("submission")) == (command.name, number):
                return Vouched(earlier, [])

    require_open(proposal, command)
    reason = contest.renderer.in_all_languages(Text("notice.mine" if his else "notice.not_mine"))
    command.draft(Request(proposal, Order([command.name, str(number), holder], reason)))
    news = News(db, now, mail)
    store(proposal, news)
    for_him = news.take(holder) if mail else []
    news.post()
    return Vouched(proposal.decisions()[0], for_him)
