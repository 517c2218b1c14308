"""Notices a log that was sent again under another call.

The mistyped call may be another station's, so the two entries are never joined. A judge removes one.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.judging.evidence import near_miss
from robot.judging.sameness import shared_qsos
from robot.judging.status import Status
from robot.logs.callsigns import home_call
from robot.logs.model import Problem, warning
from robot.office.entries.assessment import check_bytes
from robot.office.entries.history import LogHistory
from robot.office.entries.routing import RoutedFile
from robot.office.entries.version import Version
from robot.office.letters.origin import Origin
from robot.office.state import ContestState
from robot.store.tables import Submission

_MOST_COMPARED = 3  # a club's secretary sends many logs, and each comparison reads one again
_FEWEST_ALIKE = 3  # QSOs; two honest logs may have fewer in common


class Correction(NamedTuple):
    old: Version
    new: Version
    left: list[int]  # the versions under the old call that are still entered


def changed_calls(db: Session, new: RoutedFile, origin: Origin) -> Iterator[Problem]:
    call = new.checked.log.callsign
    if not call:
        return
    for number in _earlier(db, new, origin):
        old = db.get_one(Submission, number)
        if not old.callsign or home_call(old.callsign) == home_call(call):
            continue
        before = check_bytes(new.contest, old.content)
        same_person = origin.mends or before.log.name == new.checked.log.name
        if same_person and shared_qsos(before, new.checked) >= 0.5:
            yield warning("call_changed", call=old.callsign, number=old.id)


def _earlier(db: Session, new: RoutedFile, origin: Origin) -> list[int]:
    """The version that was mended on its page, or the sender's last logs under calls that look alike.

    An address that was only typed may be a stranger's, who must learn nothing of the stored logs.
    """
    if origin.mends:
        return [origin.mends]
    if not origin.proof.is_believed or not origin.sender:
        return []
    sent = select(Submission.callsign, Submission.id).filter_by(contest=new.contest.id, sender=origin.sender)
    last = {row.callsign: row.id for row in db.execute(sent.order_by(Submission.id))}
    call = new.checked.log.callsign
    alike = [number for other, number in last.items() if other != call and near_miss(other, call)]
    return sorted(alike)[-_MOST_COMPARED:]


def corrections(state: ContestState, history: LogHistory) -> Iterator[Correction]:
    """What was sent under a call that its sender has since corrected to this one."""
    latest = {}  # the mistyped call -> its receipt number, and the last version that corrected it
    for version in history.versions:
        for flaw in version.submission.flaws:
            if flaw["code"] == "call_changed" and not version.refused:
                latest[flaw["args"]["call"]] = flaw["args"]["number"], version
    for number, new in latest.values():
        if not (found := state.find(number)):
            continue
        mistyped, old = found
        left = [version.number for version in mistyped.versions if _is_corrected_by(version, new)]
        if left:
            yield Correction(old, new, left)


def _is_corrected_by(old: Version, new: Version) -> bool:
    """A stranger who types the owner's address must not get the owner's own log proposed for refusal."""
    same_sender = old.submission.sender == new.submission.sender
    believed = new.submission.proof.is_believed or new.submission.follows == old.submission.page
    entered = old.own_status not in (Status.REFUSED, Status.HELD, Status.TRIAL)
    return same_sender and believed and entered and old.number < new.number


def twins(state: ContestState) -> list[list[Version]]:
    """Accepted logs of different calls with the very same QSOs, that no judge has told apart."""
    alike = defaultdict(list)
    for history in state.histories.values():
        for file in history.files:
            if file.assessment.qsos >= _FEWEST_ALIKE and file.own_status is Status.ACCEPTED:
                alike[file.assessment.digest].append(file)
    groups = (group for group in alike.values() if len(group) > 1)
    return [group for group in groups if not all(file.ruled.distinct for file in group)]
