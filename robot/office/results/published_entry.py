"""An entry as the published results have it, which is not how it stands once a protest is upheld."""

from contextlib import AbstractContextManager
from typing import NamedTuple

from robot.office.cache import Shelf
from robot.office.entries.history import LogHistory
from robot.office.office import Office
from robot.office.results.scoring import is_quick, standings
from robot.office.state import ContestState, Cutoff
from robot.reports.documents.lost_points import Lost

_LOST: Shelf[dict[str, list[Lost]]] = Shelf(1)


class PublishedEntry(NamedTuple):
    lost: list[Lost] | None  # None if they are not known
    outdated: bool  # the judges have changed the entry since


def published_entry(
    office: Office, state: ContestState, history: LogHistory, scoring: AbstractContextManager[object]
) -> PublishedEntry:
    """The contest is scored once more for each publication, with `scoring` held. Final results never are."""
    shown = state.shown_publication
    if not shown or state.final:
        return PublishedEntry(None, outdated=False)
    then = ContestState(state.db, state.contest, Cutoff(shown.details["last_submission"], shown.id))
    published = then.history(history.callsign)
    if not published or _files(published) != _files(history):
        return PublishedEntry(None, outdated=True)  # its lines may have other numbers now

    def all_lost() -> dict[str, list[Lost]]:
        if not is_quick(then):
            return {}
        with scoring:
            scored = standings(office, then)
        return {call: scored.reports.lost(call) for call in scored.results.entries}

    lost = state.contest.cache.get(_LOST, then.cutoff, all_lost).get(history.callsign)
    return PublishedEntry(lost, outdated=_ruled(published) != _ruled(history))


def _files(history: LogHistory) -> list[int]:
    return [file.number for file in history.files]


def _ruled(history: LogHistory) -> object:
    return history.rulings.verdicts, history.category, history.check_log, history.conditions_met
