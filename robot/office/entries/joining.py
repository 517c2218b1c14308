"""Which entry a new log belongs to, and whether the robot has that very log already."""

from sqlalchemy import select

from robot.judging import CheckedLog
from robot.judging.sameness import shared_qsos
from robot.logs.callsigns import home_call
from robot.office.entries.assessment import Assessment, check_bytes
from robot.office.entries.history import LogHistory
from robot.office.entries.version import Version
from robot.office.state import ContestState
from robot.store.kinds import Proof
from robot.store.tables import Submission


def entry_for(state: ContestState, new: Submission, checked: CheckedLog, assessment: Assessment) -> str:
    """The call of the entry's first version. The same QSOs sent as EW1AA/P are a version of EW1AA's log."""
    if history := state.history(new.callsign):
        return history.versions[0].submission.entry
    home = home_call(new.callsign)
    alike = select(Submission.callsign).where(
        Submission.contest == state.contest.id, Submission.callsign.contains(home)
    )
    for call in sorted(set(state.db.scalars(alike))):
        history = state.history(call) if home_call(call) == home else None
        if not history or not history.chosen:
            continue
        old = history.chosen.submission
        if history.chosen.assessment.digest == assessment.digest:
            return old.entry
        # A stranger must not learn, from where his log goes, which QSOs the stored one has.
        same_sender = old.sender == new.sender and (new.proof.is_believed or new.follows == old.page)
        if same_sender and shared_qsos(check_bytes(state.contest, old.content), checked) >= 0.5:
            return old.entry
    return new.callsign


def sent_before(state: ContestState, new: Submission, assessment: Assessment) -> Version | None:
    """The version that a log only repeats: the same bytes from the same address, with nothing in between.

    It is a new version all the same if it would do better: mailed rightly this time, or after the start.
    """
    history = state.history(new.callsign) if new.callsign else None
    last = _last_word(history, new, assessment) if history else None
    if not last or last.submission.sender != new.sender or last.submission.content != new.content:
        return None
    old = last.submission
    if last.is_trial and new.arrived_at >= state.contest.timetable.start:
        return None
    if new.proof is Proof.TYPED:
        # Anybody can type an address, so the form must not lead to the page of a mailed log.
        same_sender = old.proof is Proof.TYPED and (new.follows in (None, old.page) or not last.held)
    else:
        same_sender = old.proof.is_believed or old.proof is new.proof
    same_faults = assessment.may_be_ranked or (old.subject, old.file_name) == (new.subject, new.file_name)
    same_grade = last.assessment.grade is assessment.grade
    return last if same_sender and same_grade and same_faults and not last.ruled.move else None


def _last_word(history: LogHistory, new: Submission, assessment: Assessment) -> Version | None:
    """The newest version of that band which is this sender's, or which may count."""
    relevant = [
        version
        for version in history.versions
        if version.assessment.band in (assessment.band, "") or not assessment.band
        if version.submission.sender == new.sender or version.ownership.may_count
    ]
    return max(relevant, key=lambda version: version.number, default=None)
