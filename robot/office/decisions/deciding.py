"""Works out and carries out a judge's commands. Mail, the web and the command line all come here."""

import re
from collections.abc import Sequence
from datetime import datetime

from sqlalchemy.orm import Session

from robot.logs.callsigns import find_calls
from robot.office.contest import Contest
from robot.office.decisions.catalogue import command_examples, command_of, judges_commands
from robot.office.decisions.command import Command, CommandRefused, Order
from robot.office.decisions.offers import choices, refuse_if_undoing, reordered, respelt
from robot.office.decisions.orders import only_calls
from robot.office.decisions.phrasings import Vocabulary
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
_LONGEST_QUOTE = 80


def propose(
    office: Office, db: Session, contest: Contest, orders: Sequence[Order], who: str, now: datetime
) -> Proposal:
    """What the orders would store, each seeing those before it. Raises CommandRefused for any one."""
    proposal = Proposal(office, db, contest, who, now)
    orders = _one_for_each_entrant(proposal, orders)
    if len(orders) > MOST_ORDERS:
        raise CommandRefused("too_many", limit=MOST_ORDERS)
    # Reasons come last: one is missing when its line was taken for a command, and that is the cause to name.
    for step in (_draft, _require_reason):
        for order in orders:
            try:
                step(proposal, order)
            except CommandRefused as refusal:
                if len(orders) > 1:
                    refusal.text = Text(
                        "refused.one_of", order=order.written[:_LONGEST_QUOTE], why=refusal.text
                    )
                raise
    return proposal


def _one_for_each_entrant(proposal: Proposal, orders: Sequence[Order]) -> list[Order]:
    vocabulary = proposal.vocabulary
    separate = []
    for written in orders:
        words = vocabulary.in_english(written.words)
        command = judges_commands().get(words[0])
        if command and command.lists_calls and only_calls(vocabulary, " ".join(words[1:])):
            words = [word for word in words if not vocabulary.is_conjunction(word)]
        order = written._replace(words=words, written=written.written or " ".join(written.words))
        separate += command.split(proposal.before(), order) if command else [order]
    return separate


def _draft(proposal: Proposal, order: Order) -> None:
    name, *words = order.words
    vocabulary, command = proposal.vocabulary, judges_commands().get(name)
    refuse_if_undoing(vocabulary, proposal.after(), order.written)
    if command:
        require_open(proposal, command)
    if command and command.takes(len(words)):
        command.draft(Request(proposal, order))
    elif meant := reordered(vocabulary, order.written):
        raise CommandRefused("unclear", likely=["\n".join(meant)], written=order.written[:_LONGEST_QUOTE])
    elif command:
        raise command.wrongly_written(choices(command))
    else:
        raise _unknown(vocabulary, name, words)


def _unknown(vocabulary: Vocabulary, name: str, words: list[str]) -> CommandRefused:
    names = [Text(f"command.{known}") for known in judges_commands()]
    if name in ("help", ""):
        return CommandRefused("help", [Items(command_examples())], actions=names)
    likely = respelt(vocabulary, name, words)
    details = [] if likely else [Items(command_examples())]
    return CommandRefused("unknown", details, likely, action=name[:40], actions=names)


def require_open(proposal: Proposal, command: Command) -> None:
    if proposal.after().final and not command.works_after_final:
        raise CommandRefused("final")


def _require_reason(proposal: Proposal, order: Order) -> None:
    command = judges_commands()[order.words[0]]
    if command.needs_reason and not order.reason.strip():
        raise CommandRefused("no_text" if command.reason_is_letter else "no_reason")
    # The end of a list that a mail program has broken must not become a public reason.
    calls = find_calls(order.reason)
    if calls and any(map(proposal.before().history, calls)) and only_calls(proposal.vocabulary, order.reason):
        raise CommandRefused("calls_as_reason", calls=calls[:10])
    if not command.reason_is_letter:
        _refuse_command_in_reason(proposal.vocabulary, order)


def _refuse_command_in_reason(vocabulary: Vocabulary, order: Order) -> None:
    """Such as "EW2BB тоже снять". He would believe it done, and everybody would read it."""
    for sentence in re.split(r"[.;\n]", order.reason):
        others = set(find_calls(sentence)) - set(find_calls(order.written))
        if others and reordered(vocabulary, sentence):
            raise CommandRefused("command_as_reason", written=sentence.strip()[:_LONGEST_QUOTE])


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
