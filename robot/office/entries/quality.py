"""How good a version is, whoever sent it and whenever it came."""

from collections.abc import Container
from dataclasses import dataclass
from enum import Enum, IntEnum, auto

from robot.judging.status import CheckLogReason
from robot.office.entries.assessment import Assessment, Grade
from robot.office.entries.rulings import VersionRulings
from robot.office.entries.timing import Punctuality, Timing
from robot.store.kinds import GrantKind


class Ground(Enum):
    """What a version's quality rests on."""

    RULES = auto()
    ONCE_VALID = auto()  # it passed earlier rules, and would not pass today's
    FORGIVEN = auto()


@dataclass(frozen=True)
class Quality:
    grade: Grade
    check_only: CheckLogReason | None
    ground: Ground


class Strength(IntEnum):
    """A version displaces only one that is no stronger."""

    UNUSABLE = auto()
    MAILED_WRONGLY = auto()
    FAULTY = auto()
    CHECK_LOG = auto()
    RANKED = auto()


_STRENGTH_OF_FAULTY = {
    Grade.UNUSABLE: Strength.UNUSABLE,
    Grade.MAILED_WRONGLY: Strength.MAILED_WRONGLY,
    Grade.FAULTY: Strength.FAULTY,
}


def quality_of(assessment: Assessment, ruled: VersionRulings, grants: Container[GrantKind]) -> Quality:
    once_valid = GrantKind.VALID in grants
    if ruled.forgiven and (once_valid or assessment.grade is not Grade.UNUSABLE):
        return Quality(Grade.VALID, None, Ground.FORGIVEN)
    if once_valid and not assessment.may_be_ranked:
        return Quality(Grade.VALID, None, Ground.ONCE_VALID)
    return Quality(assessment.grade, assessment.check_only, Ground.RULES)


def strength_of(quality: Quality, timing: Timing) -> Strength:
    if quality.grade is not Grade.VALID:
        return _STRENGTH_OF_FAULTY[quality.grade]
    if quality.ground is Ground.FORGIVEN:
        return Strength.RANKED
    if quality.check_only or timing.punctuality is Punctuality.LATE:
        return Strength.CHECK_LOG
    return Strength.RANKED
