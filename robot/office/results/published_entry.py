"""An entry as the published results have it, which is not how it stands once a protest is upheld."""

from contextlib import AbstractContextManager
from typing import NamedTuple

from robot.office.cache import Shelf
from robot.office.entries.history import LogHistory
from robot.office.office import Office
from robot.office.results.kept.waiting import StillJudging, without_waiting
from robot.office.results.scoring import standings
from robot.office.state import ContestState, Cutoff
from robot.reports.documents.lost_points import Lost

_LOST: Shelf[list[Lost]] = Shelf(200)


class PublishedEntry(NamedTuple):
    lost: list[Lost] | None  # None if they are not known
    outdated: bool  # the judges have changed the entry since


def published_entry(
    office: Office, state: ContestState, history: LogHistory, scoring: AbstractContextManager[object]
) -> PublishedEntry:
    """It is judged as it then stood, with `scoring` held. Final results never are."""
    shown = state.shown_publication
    if not shown or state.final:
        return PublishedEntry(None, outdated=False)
    then = ContestState(state.db, state.contest, Cutoff(shown.details["last_submission"], shown.id))
    published = then.history(history.callsign)
    if not published or _files(published) != _files(history):
        return PublishedEntry(None, outdated=True)  # its lines may have other numbers now

    def lost_then() -> list[Lost]:
        with scoring:
            return standings(office, then).reports.lost(history.callsign)

    try:
        with without_waiting():
            lost = state.contest.cache.get(_LOST, (then.cutoff, history.callsign), lost_then)
    except StillJudging:
        lost = None
    return PublishedEntry(lost, outdated=_ruled(published) != _ruled(history))


def _files(history: LogHistory) -> list[int]:
    return [file.number for file in history.files]


def _ruled(history: LogHistory) -> object:
    return history.rulings.verdicts, history.category, history.check_log, history.conditions_met
