"""Works out and carries out a judge's commands. Mail, the web and the command line all come here."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy.orm import Session

from robot.office.contest import Contest
from robot.office.decisions.catalogue import command_help, command_of, judges_commands
from robot.office.decisions.command import Command, CommandRefused, Order
from robot.office.decisions.orders import in_english, vocabulary
from robot.office.decisions.request import Proposal, Request
from robot.office.decisions.seal import seal_of
from robot.office.entries.news import News
from robot.office.entries.submit import keep_findings
from robot.office.office import Office
from robot.office.state import ContestState
from robot.reports.documents.blocks import Items
from robot.reports.i18n.voice import Text
from robot.store.tables import Decision, Mail, Submission

MOST_ORDERS = 500
_MOST_WORDS = 300


def propose(
    office: Office, db: Session, contest: Contest, orders: Sequence[Order], who: str, now: datetime
) -> Proposal:
    """What the orders would store, each seeing those before it. Raises CommandRefused for any one."""
    proposal = Proposal(office, db, contest, who, now)
    orders = _one_for_each_entrant(proposal.before(), orders)
    if len(orders) > MOST_ORDERS:
        raise CommandRefused("too_many", limit=MOST_ORDERS)
    # Reasons come last: one is missing when its line was taken for a command, and that is the cause to name.
    for step in (_draft, _require_reason):
        for order in orders:
            try:
                step(proposal, order)
            except CommandRefused as refusal:
                if len(orders) > 1:
                    refusal.text = Text("refused.one_of", order=" ".join(order.words)[:80], why=refusal.text)
                raise
    return proposal


def _one_for_each_entrant(state: ContestState, orders: Sequence[Order]) -> list[Order]:
    known = vocabulary(state.contest)
    separate = []
    for written in orders:
        order = written._replace(words=in_english(known, written.words))
        command = judges_commands().get(order.words[0])
        separate += command.split(state, order) if command else [order]
    return separate


def _draft(proposal: Proposal, order: Order) -> None:
    name, *words = order.words
    command = judges_commands().get(name)
    if not command:
        code = "help" if name in ("help", "") else "unknown"
        raise CommandRefused(code, [Items(command_help())], action=name[:40], actions=list(judges_commands()))
    fewest = sum(not argument.optional for argument in command.arguments)
    most = _MOST_WORDS if any(argument.many for argument in command.arguments) else len(command.arguments)
    require_open(proposal, command)
    if not fewest <= len(words) <= most:
        raise CommandRefused("usage", usage=command.usage)
    command.draft(Request(proposal, order))


def require_open(proposal: Proposal, command: Command) -> None:
    if proposal.after().final and not command.works_after_final:
        raise CommandRefused("final")


def _require_reason(proposal: Proposal, order: Order) -> None:
    command = judges_commands()[order.words[0]]
    if command.needs_reason and not order.reason.strip():
        raise CommandRefused("no_text" if command.reason_is_letter else "no_reason")


def decide(
    office: Office,
    db: Session,
    contest: Contest,
    orders: Sequence[Order],
    who: str,
    now: datetime,
    *,
    seal: str | None = None,
    cause: Mail | None = None,
) -> list[Decision]:
    """Carries out all the orders, or none.

    `seal` is that of the preview which the judge confirms. `cause` is the mail in which he does so.
    """
    proposal = propose(office, db, contest, orders, who, now)
    if seal is not None and seal != seal_of(proposal):
        raise CommandRefused("changed")
    news = News(db, now, cause)
    store(proposal, news)
    news.post()
    return proposal.decisions()


def store(proposal: Proposal, news: News) -> None:
    """Stores the rows, and gathers what people must be told of them."""
    db = proposal.db
    for contest in proposal.contests:
        for history in filter(None, map(proposal.before(contest).history, _calls(proposal, contest))):
            news.remember_unless_known(history)
    db.add_all(proposal.rows)
    db.flush()
    for contest in proposal.contests:
        state = ContestState(db, contest)
        for row in proposal.rows:
            if isinstance(row, Submission) and row.contest == contest.id:
                keep_findings(state, state.version_of(row)[1], proposal.now)
        for decision in proposal.decisions(contest):
            command = command_of(decision)
            if command.tells_sender:
                log = db.get_one(Submission, decision.details["submission"])
                news.tell_of_decision(contest, log, command.describe(decision), decision)
            command.follow_up(state, decision, news)
        for history in filter(None, map(state.history, _calls(proposal, contest))):
            news.tell_of_changes(state, history)


def _calls(proposal: Proposal, contest: Contest) -> list[str]:
    """Of the entries that the decisions may change. A new log may join one that has another call."""
    logs = [row.entry for row in proposal.rows if isinstance(row, Submission) and row.contest == contest.id]
    decided = [made.callsign for made in proposal.decisions(contest) if command_of(made).bears_on_results]
    return list(dict.fromkeys([*logs, *decided]))
