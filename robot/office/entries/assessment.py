"""What the rules in force make of one stored file. It is cached, and made again when they change."""

import hashlib
from collections.abc import Iterator
from enum import StrEnum
from functools import partial

import msgspec
from sqlalchemy import inspect, select
from sqlalchemy.orm import Session

from robot.judging import CheckedLog
from robot.judging.checks import DOUBTS
from robot.judging.placement import Placement, placement_of
from robot.judging.sameness import qso_digest
from robot.judging.status import CheckLogReason
from robot.logs import Category, Log, Problem, read_log
from robot.logs.callsigns import names_call
from robot.logs.model import error
from robot.office.cache import Shelf
from robot.office.contest import Contest
from robot.rulebook import Title
from robot.store.queries import among
from robot.store.tables import CachedAssessment, Submission

_MOST_DOUBTS = 10


class Grade(StrEnum):
    UNUSABLE = "unusable"  # no QSO, or no call, could be read
    MAILED_WRONGLY = "irregular"  # its subject, its file's name or the way it was attached
    FAULTY = "faulty"
    VALID = "sound"


class Doubt(msgspec.Struct, frozen=True):
    """A reading that may decide a place. It is a Problem whose values keep their types in JSON."""

    code: str
    values: dict[str, str | int | Category]
    titles: dict[str, dict[str, str]]

    @classmethod
    def of(cls, problem: Problem) -> "Doubt":
        doubt = cls(problem.code, {}, {})
        for name, value in problem.args.items():
            if isinstance(value, Title):
                doubt.titles[name] = dict(value)
            else:
                doubt.values[name] = value if isinstance(value, int | Category) else str(value)
        return doubt

    @property
    def problem(self) -> Problem:
        titles = {name: Title(title) for name, title in self.titles.items()}
        return Problem("warning", self.code, None, {**self.values, **titles})


class Assessment(msgspec.Struct, frozen=True):
    grade: Grade
    check_only: CheckLogReason | None  # it is declared a check log, or its call may not be ranked
    placement: Placement
    qsos: int
    digest: str  # the same for the same QSOs
    band: str  # of a file that holds one band of the entry
    bands: tuple[str, ...]  # the contest's bands on which it has QSOs
    doubts: tuple[Doubt, ...]
    fits_contest: bool  # some QSO falls inside the contest, and its category exists

    @property
    def category(self) -> Category:
        return self.placement.category

    @property
    def may_be_ranked(self) -> bool:
        return self.grade is Grade.VALID and not self.check_only


_ASSESSMENTS: Shelf[Assessment] = Shelf(50_000)
_LOGS: Shelf[Log] = Shelf(400_000, lambda log: 1 + len(log.qsos))


def content_key(submission: Submission) -> str:
    """Names a file's bytes. One that is only previewed has a number that another file may yet get."""
    if inspect(submission).transient:
        return hashlib.sha256(submission.content).hexdigest()
    return f"{submission.id} {submission.stored_at}"


def log_of(contest: Contest, submission: Submission) -> Log:
    return contest.cache.get(
        _LOGS, content_key(submission), lambda: read_log(submission.content, contest.timetable.shape)
    )


def check_bytes(contest: Contest, data: bytes) -> CheckedLog:
    return CheckedLog(read_log(data, contest.timetable.shape), contest.rules, contest.timetable)


def sending_problems(submission: Submission, checked: CheckedLog) -> Iterator[Problem]:
    """Those of the way in which it was sent. An upload has no subject, and its file may have any name."""
    flaws = msgspec.convert(submission.flaws, list[Problem])
    yield from flaws
    asked, call = checked.rules.entrants, checked.log.callsign
    subject, name = submission.subject, submission.file_name
    if not call or subject is None or any(flaw.severity == "error" for flaw in flaws):
        return
    subject_is_wrong = asked.match_subject and not names_call(subject, call)
    name_is_wrong = asked.match_file_name and name and not names_call(name, call)
    if subject_is_wrong or name_is_wrong:
        code = "names_disagree" if asked.match_file_name else "subject_disagrees"
        yield error(code, subject=subject[:100], file=name or "—", call=call)


def assess(submission: Submission, checked: CheckedLog) -> Assessment:
    codes = {problem.code for problem in checked.problems}
    check_only = None
    if "not_ranked" in codes:
        check_only = CheckLogReason.NOT_RANKED
    elif checked.entry.category.operator == "checklog":
        check_only = CheckLogReason.DECLARED
    doubts = [problem for problem in checked.problems if problem.code in DOUBTS]
    logged_bands = {line.band for line in checked.entry.lines}
    return Assessment(
        grade=_grade(submission, checked),
        check_only=check_only,
        placement=placement_of(checked),
        qsos=len(checked.log.qsos),
        digest=qso_digest(checked),
        band=checked.log.band,
        bands=tuple(band for band in checked.rules.bands if band in logged_bands),
        doubts=tuple(Doubt.of(problem) for problem in doubts[:_MOST_DOUBTS]),
        fits_contest=checked.fit.in_period > 0 and "unknown_category" not in codes,
    )


def _grade(submission: Submission, checked: CheckedLog) -> Grade:
    if not checked.log.qsos or not submission.callsign:
        return Grade.UNUSABLE
    if checked.log.document_text and checked.log.callsign not in ("", submission.callsign):
        return Grade.UNUSABLE  # a release that could not read it filed it under the call in its subject
    if any(problem.severity == "error" for problem in sending_problems(submission, checked)):
        return Grade.MAILED_WRONGLY
    return Grade.VALID if checked.accepted else Grade.FAULTY


def assessments_of(db: Session, contest: Contest, submissions: list[Submission]) -> dict[int, Assessment]:
    """By receipt number."""
    query = select(CachedAssessment.submission_id, CachedAssessment.value).where(
        CachedAssessment.basis == contest.basis,
        among(CachedAssessment.submission_id, [submission.id for submission in submissions]),
    )
    found = {number: msgspec.json.decode(value, type=Assessment) for number, value in db.execute(query)}
    for submission in submissions:
        if submission.id not in found:
            # How it was mailed is part of its grade.
            key = content_key(submission), submission.subject, submission.file_name, repr(submission.flaws)
            found[submission.id] = contest.cache.get(_ASSESSMENTS, key, partial(_afresh, contest, submission))
    return found


def _afresh(contest: Contest, submission: Submission) -> Assessment:
    return assess(submission, check_bytes(contest, submission.content))


def keep_assessment(db: Session, contest: Contest, number: int, assessment: Assessment) -> None:
    db.merge(
        CachedAssessment(submission_id=number, basis=contest.basis, value=msgspec.json.encode(assessment))
    )
