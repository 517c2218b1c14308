"""One entry: all its versions, which of them count, and its status. Every page and letter asks here."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from msgspec.structs import replace

from robot.judging import Entrant
from robot.judging.status import CheckLogReason, PrizeCondition, Status
from robot.logs import Category, Log, join_bands
from robot.office.entries.assessment import content_key
from robot.office.entries.ownership import Ownership
from robot.office.entries.quality import Strength
from robot.office.entries.rulings import JudgeForSender, Rulings
from robot.office.entries.selection import best_of, files_that_count
from robot.office.entries.version import Version
from robot.reports.output.site import Received
from robot.store.tables import Decision, Submission


@dataclass(frozen=True, eq=False)
class LogHistory:
    versions: list[Version]  # in the order of their arrival
    files: list[Version]  # those that count: one, or one for each band
    decisions: list[Decision]  # those in force
    rulings: Rulings
    window: datetime | None
    status: Status
    check_log: CheckLogReason | None
    category: Category

    @cached_property
    def chosen(self) -> Version | None:
        """The version that is scored, or failing that, used as a check log. Of several files, the best."""
        return best_of(self.files, self.rulings.choices)

    @cached_property
    def callsign(self) -> str:
        """The call that it is judged under."""
        return (self.chosen or self.versions[0]).submission.callsign

    @property
    def calls(self) -> set[str]:
        return {version.submission.callsign for version in self.versions}

    @property
    def contact(self) -> Version | None:
        """The version whose sender we write to: the one that counts, or the holder's last with an address."""
        if not self.chosen:
            return None
        holders = [version for version in reversed(self.versions) if version.ownership.may_count]
        return next(
            (version for version in (self.chosen, *holders) if version.submission.reply_address), None
        )

    @property
    def owner(self) -> str:
        """The address that gets its results. Empty if there is none."""
        return self.contact.submission.reply_address if self.contact else ""

    def is_holder(self, address: str) -> bool:
        his = (version.ownership for version in self.versions if version.submission.sender == address)
        return any(ownership.may_count and ownership is not Ownership.OTHER_BAND for ownership in his)

    def version(self, number: int) -> Version:
        return next(version for version in self.versions if version.number == number)

    def replaced_by(self, new: Version) -> list[Version]:
        """The ranked files that counted before a version came, and whose place it would take."""
        earlier = [version for version in self._holders_ever() if version.number < new.number]
        return [
            file
            for file in files_that_count(earlier, self.rulings.choices)
            if file.strength is Strength.RANKED and compete(file, new)
        ]

    def longer_before(self, new: Version) -> list[Version]:
        """The files that a version replaced, if they had far more QSOs."""
        replaced = self.replaced_by(new)
        whole_by_parts = new.assessment.band and not all(file.assessment.band for file in replaced)
        before, now = count_qsos(replaced), count_qsos(self.files if whole_by_parts else [new])
        return replaced if before - now > 1 and now < 0.8 * before else []

    def last_in_window(self, new: Version) -> Version | None:
        """If a version misses the window for prizes: the last ranked one that met it."""
        if self.in_window(new):
            return None
        for version in reversed(self._holders_ever()):
            if version.strength is Strength.RANKED and compete(version, new) and self.in_window(version):
                return version
        return None

    def passed_over_by_choice(self, file: Version) -> Version | None:
        """The newest ranked version that has come since a judge chose this file."""
        if file.number not in self.rulings.choices:
            return None
        rulings = (ruling for ruling in self.rulings.on_senders if isinstance(ruling, JudgeForSender))
        seen = max(ruling.last_seen for ruling in rulings if ruling.number == file.number)
        for version in reversed(self.versions):
            ranked = version.ownership.may_count and version.own_status is Status.ACCEPTED
            if ranked and version.number > seen and compete(version, file):
                return version
        return None

    def _holders_ever(self) -> list[Version]:
        """The versions of the present holder, and of those before him."""
        return [
            version
            for version in self.versions
            if (version.ownership.may_count or version.ownership is Ownership.OVERRULED) and not version.held
        ]

    def in_window(self, version: Version) -> bool:
        """It keeps the time of the same QSOs from the same sender, even if those were returned."""
        if not self.window:
            return True
        holders = self._holders_ever() if version.ownership.may_count else []
        times = [version.arrived]
        for other in self.versions:
            if other.assessment.digest != version.assessment.digest or other.refused or other.is_trial:
                continue
            accepted = other in holders and other.strength is Strength.RANKED
            if accepted or other.submission.sender == version.submission.sender:
                times.append(other.arrived)
        return min(times) < self.window

    @property
    def conditions_met(self) -> list[PrizeCondition]:
        met = {
            PrizeCondition.WINDOW: all(self.in_window(file) for file in self.files),
            PrizeCondition.INSPECTOR: self.rulings.inspector,
            PrizeCondition.ROSTER: self.rulings.roster,
        }
        return [condition for condition in met if met[condition]]

    @cached_property
    def files_key(self) -> str:
        """Changes whenever other QSOs count for this entry, or the same under another call."""
        return repr((self.callsign, [content_key(file.submission) for file in self.files]))

    @cached_property
    def scoring_key(self) -> str:
        """Changes whenever what the cross-check is given for this entry does."""
        rulings = self.rulings
        return repr(
            (
                self.files_key,
                [file.strength for file in self.files],
                self.check_log,
                self.conditions_met,
                rulings.category,
                rulings.verdicts,
                rulings.operator_changes,
                rulings.hidden,
                rulings.awarded,
                rulings.incomplete,
                rulings.bonus,
            )
        )

    def entrant(self, read: Callable[[Submission], Log]) -> Entrant:
        """What the cross-check is given. `read` reads one file."""
        assert self.chosen
        logs = {file.number: read(file.submission) for file in self.files}
        log = join_bands(list(logs.values()))
        log = replace(log, callsign=self.callsign, operators=self.rulings.operators(log.operators))
        offsets = {file.band: offset for offset, file in log.files.items()}
        verdicts = {}
        for ruling in self.rulings.verdicts:
            for file in logs.values():
                # It holds for the same bytes under any receipt number, and for no other file.
                if file.source == self.rulings.submissions[ruling.number].content:
                    verdicts[ruling.line + offsets.get(file.band, 0)] = ruling.verdict
        # The cross-check corrects clocks, so it knows better whether a limit was broken or QSOs are too few.
        check_log = (
            None if self.check_log in (CheckLogReason.LIMIT, CheckLogReason.TOO_FEW) else self.check_log
        )
        return Entrant(
            log,
            check_log=check_log or "",
            admitted=self.chosen.strength is Strength.RANKED,
            category=self.rulings.category,
            in_window=PrizeCondition.WINDOW in self.conditions_met,
            inspector=self.rulings.inspector,
            roster=self.rulings.roster,
            verdicts=verdicts,
            awarded=self.rulings.awarded,
            bonus=self.rulings.bonus,
            incomplete=self.rulings.incomplete,
        )

    def received(self) -> Received:
        """Its row in the public list of logs."""
        files = self.files or self.versions[-1:]
        shown = self.chosen or self.versions[-1]
        return Received(self.callsign, self.category, count_qsos(files), self.status, shown.counts_at)


def compete(version: Version, other: Version) -> bool:
    """Whether two versions cannot both count. Only the files of different bands can."""
    bands = {version.assessment.band, other.assessment.band}
    return len(bands) == 1 or "" in bands


def count_qsos(files: list[Version]) -> int:
    return sum(file.assessment.qsos for file in files)
