"""How a log stands. The values are stored, and appear in JSON and in mail headers."""

from enum import StrEnum


class Status(StrEnum):
    ACCEPTED = "accepted"
    CHECK_LOG = "checklog"
    CORRECTION = "correction"  # returned to its sender
    HELD = "held"
    REFUSED = "refused"
    TRIAL = "trial"  # it came before the contest began


class CheckLogReason(StrEnum):
    """Why an entry takes no place."""

    LATE = "late"
    FAULTY = "faulty"
    DECLARED = "declared"
    NOT_RANKED = "not_ranked"
    NO_STANDING = "no_standing"
    LIMIT = "limit"
    TOO_FEW = "too_few"  # it lacks the QSOs that the rules ask for
    DISQUALIFIED = "disqualified"
    JUDGES = "judges"


class PrizeCondition(StrEnum):
    WINDOW = "window"
    INSPECTOR = "inspector"
    ROSTER = "roster"
