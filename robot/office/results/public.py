"""What the public sees: the published results, with names as they now stand."""

import json
from collections.abc import Iterator

from robot.office.decisions.audit import public_decisions
from robot.office.decisions.catalogue import command_of
from robot.office.office import Office
from robot.office.results.names import (
    hidden_calls,
    later_namings,
    naming_decisions,
    new_names,
    protocol_with_names,
)
from robot.office.results.seasons import rename_winners, winners_edition
from robot.office.state import ContestState
from robot.reports.documents.protocol import Protocol
from robot.reports.documents.protocol_builder import title_table
from robot.reports.i18n.safe_text import without_addresses
from robot.reports.output.archive import NAME, SiteArchive, Slots, names_slot, reason_slot
from robot.reports.output.site import summary_files
from robot.store.tables import Decision, Run

_FOLDERS_WITH_NAMES = ("diplomas/", "certificates/", "standings/")  # made again whole when a name changes


def names_edition(office: Office, state: ContestState, run: Run) -> int:
    """How many decisions on names are newer than a run: here, in a combined title, and on season diplomas."""
    count = len(later_namings(state, run)) + winners_edition(office, state.db, run)
    for other in office.parts_of_title(state.contest):
        # Decisions are numbered across all contests.
        count += sum(
            made.id > (run.decision_id or 0) for made in naming_decisions(ContestState(state.db, other))
        )
    return count


def public_protocol(office: Office, state: ContestState, run: Run) -> Protocol:
    protocol = protocol_with_names(state, run)
    if protocol.combined and names_edition(office, state, run):
        _rename_title_rows(office, state, protocol)
    if protocol.season and winners_edition(office, state.db, run):
        rename_winners(office, state.db, protocol)
    return protocol


def _rename_title_rows(office: Office, state: ContestState, protocol: Protocol) -> None:
    """The places stay as they were published. Only the names are taken afresh from each part."""
    assert protocol.combined
    parts = [(state.contest.rules.combined, protocol)]
    hidden = hidden_calls(state)
    for other in office.parts_of_title(state.contest):
        there = ContestState(state.db, other)
        hidden |= hidden_calls(there)
        if run := there.last_run(published=True):
            parts.append((other.rules.combined, protocol_with_names(there, run)))
    table = title_table([(title, part) for title, part in parts if title])
    names = {row.callsign: row.names for row in table.rows} if table else {}
    for row in protocol.combined.rows:
        here = next((place.names for _, place in protocol.places_of(row.callsign)), "")
        row.names = "" if row.callsign in hidden else names.get(row.callsign, here)


def people_in(decision: Decision) -> Slots:
    """The parts of a decision's public line that may name people."""
    words = {names_slot(decision.id): decision.details["names"], reason_slot(decision.id): decision.reason}
    return {slot: without_addresses(text) for slot, text in words.items() if text}


def public_files(office: Office, state: ContestState, run: Run) -> Iterator[tuple[str, bytes]]:
    """A name is corrected or hidden at once, even in final results. No place or score changes by it."""
    archive = SiteArchive(run.files)
    names = {call: ", ".join(filter(None, people)) for call, people in new_names(state, run).items()}
    made_again: dict[str, bytes] = {}
    if names_edition(office, state, run):
        made_again = dict(
            summary_files(public_protocol(office, state, run), [], state.contest.public_renderer)
        )
        del made_again["logs.html"]
        results = json.loads(archive.read("results.json"))
        for entry in results["entries"]:
            if entry["callsign"] in names:
                archive.find_slots(entry["callsign"], _as_published(state, entry["callsign"], entry["name"]))
                entry["name"] = without_addresses(names[entry["callsign"]])
        made_again["results.json"] = json.dumps(results, ensure_ascii=False, separators=(",", ":")).encode()

    changes: dict[str, Slots] = {call: {NAME: name or "—"} for call, name in names.items()}
    for call in hidden_calls(state):
        if not archive.has_slots and call not in names:
            archive.find_slots(call, _as_published(state, call, ""))
        changes[call] = dict.fromkeys(archive.slots_of(call), "—")
    yield from made_again.items()
    for name, content in archive.files(changes):
        if name not in made_again and not (made_again and name.startswith(_FOLDERS_WITH_NAMES)):
            yield name, content


def _as_published(state: ContestState, call: str, name: str) -> Slots:
    """What a check report of release 0.1 or 0.2 spells out, where a later one has slots."""
    spelt = {NAME: name} if name else {}
    for decision in public_decisions(state, call):
        if command_of(decision).names_people:
            spelt |= people_in(decision)
    return spelt
