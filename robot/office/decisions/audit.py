"""Decisions in words: who decided what, when and why."""

from sqlalchemy import select

from robot.logs.callsigns import find_calls
from robot.office.contest import Contest
from robot.office.decisions.catalogue import command_of
from robot.office.entries.holds import FIRST_SENDER
from robot.office.state import ContestState
from robot.reports.i18n.safe_text import without_addresses
from robot.reports.i18n.voice import Text
from robot.store.kinds import Proof
from robot.store.tables import Decision, Submission

COMMAND_LINE = "command line"  # followed by the name of the computer's user
ROBOT = "the robot"  # it publishes by itself where the config lets it


def audit_line(contest: Contest, decision: Decision, public: bool = False) -> Text:
    command = command_of(decision)
    who = (
        _who(contest, decision.who, public),
        Text("decision.own_entry") if decision.details.get("own") else None,
    )
    why = None
    if decision.reason:
        private_letter = command.reason_is_letter and not command.is_public
        reason = without_addresses(decision.reason) if public else decision.reason
        why = Text("preview.letter" if private_letter else "decision.why", reason=reason)
    what = command.describe(decision)
    return Text("decision.record", number=decision.id, what=what, who=who, at=decision.at, why=why)


def _who(contest: Contest, who: str, public: bool) -> object:
    """In public a judge goes by his name, or by his number in the config, never by his address."""
    if who == ROBOT:
        return Text("rounds.robot")
    if who == FIRST_SENDER:
        return Text("decision.first_sender")
    if who.startswith(COMMAND_LINE):
        return Text("decision.command_line"), "" if public else who.removeprefix(COMMAND_LINE).strip()
    if name := contest.judges.get(who):
        return name
    if public and who in contest.judges:
        return Text("decision.judge", number=list(contest.judges).index(who) + 1)
    return who


def public_decisions(state: ContestState, call: str) -> list[Decision]:
    """Those in force that an entry's check report shows."""
    history = state.history(call)
    return [decision for decision in history.decisions if command_of(decision).is_public] if history else []


def public_lines(state: ContestState, call: str) -> list[Text]:
    history = state.history(call)
    hidden = bool(history and history.rulings.hidden)
    lines = []
    for decision in public_decisions(state, call):
        conceal = hidden and command_of(decision).names_people
        shown = with_people(decision, names="", reason="") if conceal else decision
        lines.append(audit_line(state.contest, shown, public=True))
    return lines


def _copy(decision: Decision, **changes: object) -> Decision:
    """It is only to be shown, and is never stored."""
    facts = {column.key: getattr(decision, column.key) for column in Decision.__table__.columns}
    return Decision(**facts | changes)


def same_for(decision: Decision, calls: list[str]) -> Decision:
    """A copy that names several calls at once."""
    return _copy(decision, callsign=", ".join(calls))


def with_people(decision: Decision, names: str, reason: str) -> Decision:
    """A copy with other words where people may be named."""
    return _copy(decision, details=decision.details | {"names": names}, reason=reason)


def competes_as(state: ContestState, judge: str) -> set[str]:
    """The entries that came from a judge's address, or whose call is in his name or address."""
    name, mailbox = state.contest.judges.get(judge, ""), judge.partition("@")[0]
    named = find_calls(f"{name} {mailbox}".replace("_", " "))
    from_him = (Submission.sender == judge) & (Submission.proof != Proof.TYPED)
    query = select(Submission.callsign).where(
        Submission.contest == state.contest.id, from_him | Submission.callsign.in_(named)
    )
    return set(state.db.scalars(query)) - {""}
