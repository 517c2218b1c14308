"""One version of a log, with all that has been derived about it."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from robot.judging.status import Status
from robot.office.entries.assessment import Assessment, Grade
from robot.office.entries.ownership import Ownership
from robot.office.entries.quality import Ground, Quality, Strength
from robot.office.entries.rulings import VersionRulings
from robot.office.entries.timing import Punctuality, TimeLimit, Timing
from robot.store.kinds import Channel, GrantKind
from robot.store.tables import Submission


@dataclass(frozen=True, eq=False)
class Version:
    submission: Submission
    assessment: Assessment
    ruled: VersionRulings
    grants: frozenset[GrantKind]
    timing: Timing
    quality: Quality
    strength: Strength
    ownership: Ownership = Ownership.NO_CLAIM
    lacks_bands: bool = False  # it is one band's file, and would replace a log that has other bands too
    entry_status: Status | None = None  # for a version that counts

    @property
    def number(self) -> int:
        return self.submission.id

    @property
    def arrived(self) -> datetime:
        return self.timing.arrived

    @property
    def counts_at(self) -> datetime:
        return self.timing.counts_at

    @property
    def is_elsewhere(self) -> bool:
        """It was moved to another contest, or the decision that brought it here is undone."""
        return bool(self.ruled.move) or (self.submission.channel is Channel.JUDGE and not self.ruled.entered)

    @property
    def refused(self) -> bool:
        return bool(self.ruled.refusal) or self.is_elsewhere

    @property
    def is_trial(self) -> bool:
        return self.timing.punctuality is Punctuality.TRIAL

    @property
    def held(self) -> bool:
        """A stranger's faulty log is only returned. It is held once he has corrected it."""
        if self.lacks_bands or self.ownership in (Ownership.AUTOMATIC, Ownership.OFFERED):
            return True
        return self.ownership.is_strangers and self.strength >= Strength.CHECK_LOG

    @cached_property
    def own_status(self) -> Status:
        """As the version stands by itself, whatever the judges have decided about the whole entry."""
        if self.refused:
            return Status.REFUSED
        if self.is_trial:
            return Status.TRIAL
        if self.held:
            return Status.HELD
        if self.strength is Strength.RANKED:
            return Status.ACCEPTED
        if self.strength is Strength.CHECK_LOG:
            return Status.CHECK_LOG
        return Status.CORRECTION

    @property
    def status(self) -> Status:
        """What people are shown. A version that counts has the status of its entry."""
        return self.entry_status or self.own_status

    @cached_property
    def time_doubt(self) -> TimeLimit | None:
        """Only where the time could decide a place."""
        could_be_ranked = self.quality.grade is Grade.VALID and not self.quality.check_only
        return self.timing.doubt if could_be_ranked and not (self.refused or self.is_trial) else None

    @property
    def kept_by_grant(self) -> bool:
        """It is ranked only because earlier rules accepted it."""
        if self.quality.ground is Ground.FORGIVEN:
            return False
        return self.quality.ground is Ground.ONCE_VALID or self.timing.punctuality is Punctuality.ONCE_IN_TIME

    @property
    def was_accepted_before_start(self) -> bool:
        """Its sender has a receipt for it, and yet it is a trial under today's date."""
        return self.own_status is Status.TRIAL and GrantKind.IN_TIME in self.grants

    @property
    def earned_now(self) -> set[GrantKind]:
        """What it has earned under today's rules with no judge's help."""
        if not self.assessment.may_be_ranked or self.is_trial:
            return set()
        earned = {GrantKind.VALID}
        if self.timing.punctuality is Punctuality.IN_TIME and not self.ruled.time:
            earned.add(GrantKind.IN_TIME)
            if self.ownership in (Ownership.FIRST_SENDER, Ownership.SAME_ADDRESS, Ownership.SAME_PAGE):
                earned.add(GrantKind.HOLDERS)
        return earned
