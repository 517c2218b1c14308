"""From stored facts to an entry, step by step. docs/architecture.md draws it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from robot.judging.placement import Placement
from robot.judging.status import CheckLogReason, Status
from robot.logs.fields import BANDS
from robot.office.entries.assessment import Assessment
from robot.office.entries.history import LogHistory
from robot.office.entries.ownership import Claim, Ownership, ownership_of
from robot.office.entries.quality import Strength, quality_of, strength_of
from robot.office.entries.rulings import Rulings, VersionRulings
from robot.office.entries.selection import files_that_count, lacking_bands
from robot.office.entries.timing import Punctuality, timing_of
from robot.office.entries.version import Version
from robot.rulebook import Timetable
from robot.store.kinds import GrantKind
from robot.store.tables import Decision, Submission


class Stored(NamedTuple):
    """The facts about one version."""

    submission: Submission
    assessment: Assessment
    grants: Mapping[GrantKind, datetime]


class EntryFacts(NamedTuple):
    versions: Sequence[Stored]  # in the order in which they were stored
    decisions: list[Decision]  # those in force
    rulings: Rulings  # what they say
    first_ruled_at: datetime | None  # of any decision on a version, also an undone one


def derive_entry(facts: EntryFacts, times: Timetable, place: Callable[[LogHistory], Placement]) -> LogHistory:
    """`place` reads the log again, for the few entries whose category a judge may have changed."""
    rulings = facts.rulings
    versions = [weigh(stored, rulings.versions[stored.submission.id], times) for stored in facts.versions]
    versions = _with_owners(versions, facts)

    waiting = lacking_bands([version for version in versions if version.ownership.may_count], rulings.choices)
    versions = [replace(version, lacks_bands=True) if version in waiting else version for version in versions]
    holders = [version for version in versions if version.ownership.may_count and not version.held]
    files = files_that_count(holders, rulings.choices)

    versions.sort(key=lambda version: (version.arrived, version.number))
    placement = _header_file(files or versions[-1:]).assessment.placement
    status = _status_with_no_log(versions)
    history = LogHistory(
        versions,
        files,
        facts.decisions,
        rulings,
        times.window,
        status,
        CheckLogReason.FAULTY,
        placement.category,
    )
    if not history.chosen:
        return history
    if rulings.category or (rulings.verdicts and placement.unranked is CheckLogReason.LIMIT):
        placement = place(history)
    return _with_status(history, history.chosen, placement)


def weigh(stored: Stored, ruled: VersionRulings, times: Timetable) -> Version:
    """Timing and quality, which depend on no other version."""
    timing = timing_of(stored.submission, ruled, stored.grants, times)
    quality = quality_of(stored.assessment, ruled, stored.grants)
    grants = frozenset(stored.grants)
    return Version(
        stored.submission, stored.assessment, ruled, grants, timing, quality, strength_of(quality, timing)
    )


def _with_owners(versions: list[Version], facts: EntryFacts) -> list[Version]:
    claims = []
    for version, stored in zip(versions, facts.versions, strict=True):
        if version.refused or version.is_trial or version.strength is Strength.UNUSABLE:
            continue
        # A grant that came after a decision may rest on it, and so proves nothing once that is undone.
        granted_at = stored.grants.get(GrantKind.HOLDERS)
        once_holders = bool(granted_at and (not facts.first_ruled_at or granted_at < facts.first_ruled_at))
        band, since = version.assessment.band, _in_line_since(version, versions)
        claims.append(Claim(version.submission, version.strength, band, version.ruled, since, once_holders))
    owned = ownership_of(claims, facts.rulings.on_senders)
    return [replace(version, ownership=owned.get(version.number, Ownership.NO_CLAIM)) for version in versions]


def _in_line_since(version: Version, versions: list[Version]) -> int:
    """A sender whose first version is refused keeps his place, if he had sent this one by then."""
    log = version.submission
    for earlier in versions:
        refusal = earlier.ruled.refusal
        same_sender = earlier.submission.sender == log.sender and log.proof.is_believed
        if refusal and same_sender and not earlier.is_trial and log.stored_at <= refusal.at:
            return min(earlier.number, version.number)
    return version.number


def _header_file(files: list[Version]) -> Version:
    """An entry of several files has the header of its lowest band."""
    if len(files) == 1:
        return files[0]
    return min(files, key=lambda file: BANDS.index(file.assessment.band))


def _status_with_no_log(versions: list[Version]) -> Status:
    statuses = {version.own_status for version in versions}
    for status in (Status.HELD, Status.CORRECTION, Status.TRIAL):
        if status in statuses:
            return status
    return Status.REFUSED


def _with_status(history: LogHistory, chosen: Version, placement: Placement) -> LogHistory:
    check_log = _why_unranked(chosen, history.rulings, placement)
    if chosen.own_status is Status.CORRECTION:
        waits = any(version.held for version in history.versions)
        status = Status.HELD if waits else Status.CORRECTION
        return replace(history, status=status, check_log=check_log, category=placement.category)

    status = Status.CHECK_LOG if check_log else Status.ACCEPTED
    files = {file.number: replace(file, entry_status=status) for file in history.files}
    return replace(
        history,
        versions=[files.get(version.number, version) for version in history.versions],
        files=list(files.values()),
        status=status,
        check_log=check_log,
        category=placement.category,
    )


def _why_unranked(chosen: Version, rulings: Rulings, placement: Placement) -> CheckLogReason | None:
    if rulings.check_log:
        return rulings.check_log
    if chosen.strength < Strength.CHECK_LOG:
        return CheckLogReason.FAULTY
    if chosen.strength is Strength.CHECK_LOG:
        if chosen.timing.punctuality is Punctuality.LATE:
            return CheckLogReason.LATE
        if chosen.quality.check_only is CheckLogReason.NOT_RANKED:
            return CheckLogReason.NOT_RANKED
    return placement.unranked
