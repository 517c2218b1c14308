"""A command takes effect when its judge confirms its preview, by mail or on a page. Twice is once."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.logs.archives import File
from robot.office.codes import find_seeded, issue_code
from robot.office.contest import Contest
from robot.office.decisions.command import CommandRefused, Order
from robot.office.decisions.deciding import decide, propose
from robot.office.decisions.preview import preview
from robot.office.decisions.request import Proposal
from robot.office.decisions.seal import seal_of
from robot.office.decisions.summary import describe_all
from robot.office.letters.budgets import Budget
from robot.office.letters.origin import Origin
from robot.office.letters.outbox import mailto, short_letter
from robot.office.letters.replies import reply
from robot.office.office import Office
from robot.office.state import ContestState
from robot.reports.documents.blocks import Block, Card, Para
from robot.reports.i18n.voice import Text
from robot.store.kinds import CodeKind, LetterKind
from robot.store.tables import Confirmation, Decision, Mail, Submission

_MOST_OPEN_ALIKE = 2  # more questions about the same orders are a flood


class Question(NamedTuple):
    """A preview that is ready to be mailed. Making it needs no write lock."""

    orders: Sequence[Order]
    action: str  # the first order's: a forger who uses up the replies to one command spares the others
    seal: str
    blocks: list[Block]
    about: object  # in a few words, for the subject
    mail: int  # the one that gave the orders, and that holds a paper log's file


def question_about(proposal: Proposal, orders: Sequence[Order], mail: int, *warnings: Text) -> Question:
    blocks = [*(Para(warning, "wait") for warning in warnings), *preview(proposal)]
    first, *others = proposal.decisions()
    about = ("—", Text(f"command.{first.action}"), "…") if others else ("—", describe_all([first]))
    return Question(orders, first.action, seal_of(proposal), blocks, about, mail)


def ask_judge(db: Session, contest: Contest, origin: Origin, question: Question, now: datetime) -> None:
    expires = now + timedelta(hours=contest.config.confirmation_hours)
    words = [order.words for order in question.orders]
    alike = [asked for asked in _open_questions(db, origin.sender, now) if _words(asked) == words]
    code = issue_code(
        db,
        contest.id,
        CodeKind.COMMAND,
        origin.sender,
        expires,
        orders=[[order.words, order.reason] for order in question.orders],
        mail=question.mail,
        seal=question.seal,
    )
    button = Card(None, links=[(Text("notice.confirm_button"), mailto(contest.address, code, "ДА / YES"))])
    document = short_letter(contest, "confirm", "wait", [*question.blocks, button], expires=expires)
    document.subject = (document.subject, question.about, code)
    budget = Budget.NOISE if len(alike) > _MOST_OPEN_ALIKE else f"command {question.action}"
    reply(db, contest, origin, LetterKind.CONFIRMATION, document, now, budget=budget, to=origin.sender)


def _open_questions(db: Session, judge: str, now: datetime) -> Sequence[Confirmation]:
    query = select(Confirmation).filter_by(kind=CodeKind.COMMAND, address=judge, used_at=None)
    return db.scalars(query.where(Confirmation.expires_at > now)).all()


def _orders(asked: Confirmation, file: File | None = None) -> list[Order]:
    request = asked.request
    listed = request.get("orders") or [[request["words"], request["reason"]]]  # release 0.1 took one order
    return [Order(words, reason, file) for words, reason in listed]


def _words(asked: Confirmation) -> list[list[str]]:
    return [order.words for order in _orders(asked)]


def renewed_question(
    office: Office, db: Session, contest: Contest, asked: Confirmation, file: File | None, now: datetime
) -> Question | None:
    """A new preview, if the orders would now do something else than the judge was shown."""
    orders = _orders(asked, file)
    try:
        proposal = propose(office, db, contest, orders, asked.address, now)
    except CommandRefused:
        return None  # he is told why when they are tried
    seal = asked.request.get("seal")
    unchanged = seal == seal_of(proposal) if seal else not _logs_came_since(db, asked, proposal)
    if unchanged:
        return None
    return question_about(proposal, orders, asked.request["mail"], Text("preview.changed"))


def _logs_came_since(db: Session, asked: Confirmation, proposal: Proposal) -> bool:
    """For a question from release 0.1 or 0.2, which has no seal."""
    calls = {decision.callsign for decision in proposal.decisions()}
    later = select(Submission.callsign).where(
        Submission.contest == asked.contest, Submission.mail_id > asked.request["mail"]
    )
    came = set(db.scalars(later))
    return bool(came) if "" in calls else not came.isdisjoint(calls)


def confirm_by_mail(
    office: Office,
    db: Session,
    contest: Contest,
    asked: Confirmation,
    file: File | None,
    mail: Mail,
    now: datetime,
) -> list[Decision]:
    """`file` is the typed log that came with the orders, if any."""
    if asked.address not in contest.judges:
        raise CommandRefused("cancelled")
    seal = asked.request.get("seal")
    made = decide(office, db, contest, _orders(asked, file), asked.address, now, seal=seal, cause=mail)
    # A mail that came twice was asked about twice. This answer settles both questions.
    twins = [
        other
        for other in _open_questions(db, asked.address, now)
        if (other.contest, other.request.get("seal"), _orders(other)) == (contest.id, seal, _orders(asked))
    ]
    for question in (asked, *twins):
        settle(question, made, now)
    return made


def settle(asked: Confirmation, made: list[Decision], now: datetime) -> None:
    asked.used_at = now
    asked.request = asked.request | {"decisions": [decision.id for decision in made]}


def made_by(db: Session, asked: Confirmation) -> list[Decision]:
    """What an answered question led to."""
    return [db.get_one(Decision, number) for number in asked.request.get("decisions", [])]


def form_seal(proposal: Proposal) -> str:
    """A page is cheap to show again, so any decision that anybody makes meanwhile breaks this seal."""
    return f"{proposal.before().cutoff.decision} {seal_of(proposal)}"


def confirm_by_form(
    office: Office, db: Session, contest: Contest, orders: Sequence[Order], who: str, seen: str, now: datetime
) -> list[Decision]:
    """`seen` is the `form_seal` of the preview. The same form again gives the first result."""
    seed = repr((contest.id, who, seen, [(order.words, order.reason) for order in orders]))
    if done := find_seeded(db, seed):
        return made_by(db, done)
    last_decision, _, seal = seen.partition(" ")
    if last_decision != str(ContestState(db, contest).cutoff.decision):
        raise CommandRefused("changed")
    made = decide(office, db, contest, orders, who, now, seal=seal)
    issue_code(db, contest.id, CodeKind.FORM, who, now, seed, decisions=[decision.id for decision in made])
    return made
