"""Whether two files hold the same QSOs."""

import hashlib

import msgspec

from robot.judging.validate import CheckedLog


def qso_digest(checked: CheckedLog) -> str:
    """The same for two files with the same QSOs, whatever their format, clock, order and DUPE marks."""
    qsos = sorted(
        (x.minute, x.band, x.mode, x.qso.call, x.sent, x.rcvd, x.verdict in ("excluded", "out_of_band"))
        for x in checked.entry.lines
    )
    return hashlib.sha256(msgspec.json.encode(qsos)).hexdigest()


def shared_qsos(checked: CheckedLog, other: CheckedLog) -> float:
    """The share of the shorter log that the other has too."""
    mine, theirs = ({(line.minute, line.qso.call) for line in log.entry.lines} for log in (checked, other))
    return len(mine & theirs) / (min(len(mine), len(theirs)) or 1)
