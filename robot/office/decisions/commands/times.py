"""Commands that say when a log was sent: its time, or the postmark of a paper log."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from robot.office.contest import Contest
from robot.office.decisions.command import RECEIPT, Argument, Command, CommandRefused, Options
from robot.office.decisions.moments import read_moment
from robot.office.decisions.request import Proposal, Request
from robot.office.entries.routing import check_for
from robot.office.entries.rulings import Rulings
from robot.office.entries.submit import new_submission
from robot.office.letters.origin import Origin
from robot.office.office import Office
from robot.reports.i18n.voice import Text, problem_text
from robot.store.tables import Decision

_UTC = Argument("UTC", "utc", optional=True)


class _WithTime(Command):
    def options(self, office: Office, contest: Contest) -> dict[str, Options]:
        return {"utc": [("", Text("web.no")), ("UTC", Text("web.yes"))]}

    def cautions(self, proposal: Proposal, decision: Decision) -> Iterator[Text]:
        moment = datetime.fromisoformat(decision.details["time"])
        if moment < proposal.contest.timetable.start:
            yield Text("preview.before_contest")
        elif moment > proposal.now + timedelta(days=1):  # a bare date means the end of its day
            yield Text("preview.in_future")


class Paper(_WithTime):
    name = "paper"
    position = 40
    arguments = (Argument("POSTMARK", "postmark"), Argument("HH:MM", "hhmm", optional=True), _UTC)
    takes_file = True

    def draft(self, request: Request) -> None:
        if not request.order.file:
            raise CommandRefused("no_file")
        routed = check_for(request.contest, request.order.file)
        errors = [
            (Text("receipt.line", line=problem.line) if problem.line else None, problem_text(problem))
            for problem in routed.checked.problems
            if problem.severity == "error"
        ]
        if errors:
            raise CommandRefused("faulty_paper", errors=errors[:10])
        postmark = read_moment(request.words, request.contest.timetable.zone)
        submission = new_submission(routed, Origin("", postmark))
        history = request.state.history(submission.callsign)
        for file in history.files if history else []:
            entered = file.submission
            if entered.is_paper and (entered.content, file.arrived) == (submission.content, postmark):
                raise CommandRefused("entered_already", number=file.number)
        request.enter(request.contest, submission, routed.checked)
        request.record(submission.callsign, submission=submission.id, time=postmark.isoformat())

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.version(decision).entered = True


class Time(_WithTime):
    name = "time"
    position = 70
    arguments = (RECEIPT, Argument("DATE", "date"), Argument("HH:MM", "hhmm"), _UTC)

    def draft(self, request: Request) -> None:
        receipt, *when = request.words
        version = request.version(receipt)
        moment = read_moment(when, request.contest.timetable.zone)
        request.record(version.submission.callsign, submission=version.number, time=moment.isoformat())

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.version(decision).time = datetime.fromisoformat(decision.details["time"])
