"""People's names in stored results. A judge may correct or hide one at any time, even in final results."""

from msgspec.structs import replace

from robot.logs import join_bands
from robot.office.decisions.catalogue import command_of
from robot.office.entries.assessment import log_of
from robot.office.state import ContestState
from robot.reports.documents.protocol import Protocol, decode_protocol
from robot.store.tables import Decision, Run, Submission


def naming_decisions(state: ContestState) -> list[Decision]:
    """Those that change or hide a name, and those that undo such a one."""
    naming = {made.id for made in state.all_decisions if command_of(made).changes_names}
    return [
        made for made in state.all_decisions if made.id in naming or made.details.get("decision") in naming
    ]


def later_namings(state: ContestState, run: Run) -> list[Decision]:
    return [decision for decision in naming_decisions(state) if decision.id > (run.decision_id or 0)]


def scored_as(state: ContestState, run: Run, call: str) -> str | None:
    """The call under which a run has an entry. Its log may since have been sent again as /P."""
    history = state.history(call)
    calls = history.calls if history else set()
    return next((scored for scored in calls if scored in run.submissions), None)


def new_names(state: ContestState, run: Run) -> dict[str, list[str]]:
    """The operators' names, by call, of the entries in which a judge has changed them since a run."""
    names = {}
    for decided in {decision.callsign for decision in later_namings(state, run)}:
        history, call = state.history(decided), scored_as(state, run, decided)
        if not history or not call:
            continue
        scored = run.submissions[call]
        numbers = scored if isinstance(scored, list) else [scored]
        log = join_bands([log_of(state.contest, state.db.get_one(Submission, number)) for number in numbers])
        names[call] = [person.name for person in history.rulings.operators(log.operators)]
    return names


def hidden_calls(state: ContestState) -> set[str]:
    """Every call of the entries whose names are hidden."""
    hidden: set[str] = set()
    for decision in naming_decisions(state):
        history = state.history(decision.callsign)
        if history and history.rulings.hidden:
            hidden |= history.calls
    return hidden


def protocol_with_names(state: ContestState, run: Run) -> Protocol:
    """A stored protocol, with this contest's names as they now stand."""
    protocol = decode_protocol(run.protocol)
    for call, names in new_names(state, run).items():
        for _, row in protocol.places_of(call):
            row.operators = [
                replace(person, name=name) for person, name in zip(row.operators, names, strict=False)
            ]
    return protocol
