"""Whether two files hold the same QSOs."""

import hashlib

import msgspec

from robot.judging.model import Verdict
from robot.judging.validate import CheckedLog

_NOT_CLAIMED = frozenset({Verdict.EXCLUDED, Verdict.OUT_OF_BAND})


def qso_digest(checked: CheckedLog) -> str:
    """The same for two files with the same QSOs, whatever their format, clock, order and DUPE marks."""
    qsos = sorted(
        (line.minute, line.band, line.mode, line.qso.call, line.sent, line.rcvd, line.verdict in _NOT_CLAIMED)
        for line in checked.entry.lines
    )
    return hashlib.sha256(msgspec.json.encode(qsos)).hexdigest()


def shared_qsos(checked: CheckedLog, other: CheckedLog) -> float:
    """The share of the shorter log that the other has too."""
    mine, theirs = ({(line.minute, line.qso.call) for line in log.entry.lines} for log in (checked, other))
    return len(mine & theirs) / (min(len(mine), len(theirs)) or 1)
