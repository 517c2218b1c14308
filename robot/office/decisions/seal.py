"""Ties a confirmation to its preview: what was shown is done, or the judge is asked again."""

import hashlib

from robot.office.decisions.catalogue import command_of
from robot.office.decisions.request import Proposal
from robot.office.entries.assessment import content_key
from robot.office.entries.history import LogHistory
from robot.store.tables import Decision, Submission

# These grow with every log and decision in any contest, and say nothing of what is decided.
_COUNTERS = ("last_submission", "twin")


def seal_of(proposal: Proposal) -> str:
    """Changes with what the orders would do, and with the entries that they would do it to.

    Logs keep coming while judges work. One that the orders do not touch leaves the seal as it is.
    """
    shown: list[object] = []
    for contest in proposal.contests:
        shown.append(contest.basis)
        for decision in proposal.decisions(contest):
            command = command_of(decision)
            shown += [
                decision.action,
                decision.callsign,
                _details(proposal, decision),
                command.rests_on(proposal),
            ]
            if command.depends_on_log and command.bears_on_results:
                states = (proposal.before(contest), proposal.after(contest))
                shown += [_outcome(state.history(decision.callsign)) for state in states]
    return hashlib.sha256(repr(shown).encode()).hexdigest()[:32]


def _details(proposal: Proposal, decision: Decision) -> dict[str, object]:
    """A row that is yet to be stored goes by its place among the orders, since its number may change."""
    details = {key: value for key, value in decision.details.items() if key not in _COUNTERS}
    for key, table in (("submission", Submission), ("decision", Decision)):
        if details.get(key, 0) > proposal.last_stored[table]:
            details[key] = f"new {details[key] - proposal.last_stored[table]}"
    return details


def _outcome(history: LogHistory | None) -> object:
    if not history:
        return None
    return [content_key(file.submission) for file in history.files], str(history.check_log)
