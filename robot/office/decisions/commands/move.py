"""Moving a log to another contest. It is a decision in both, and undoing either undoes both."""

from robot.office.contest import Contest
from robot.office.decisions.command import RECEIPT, Argument, Command, CommandRefused, Options
from robot.office.decisions.request import Request
from robot.office.entries.assessment import check_bytes
from robot.office.entries.news import News
from robot.office.entries.rulings import Rulings
from robot.office.entries.submit import copy_submission
from robot.office.office import Office
from robot.office.open_rounds import other_contests
from robot.office.state import ContestState
from robot.reports.i18n.safe_text import without_addresses
from robot.reports.i18n.voice import Text
from robot.store.kinds import Channel
from robot.store.tables import Decision


class Move(Command):
    name = "move"
    position = 50
    arguments = (RECEIPT, Argument("CONTEST", "contest"))
    works_after_final = True  # for a log that came after the results
    tells_sender = True

    def options(self, office: Office, contest: Contest) -> dict[str, Options]:
        with office.database.reading() as db:
            return {"contest": [(other.id, other.id) for other in other_contests(office, db, contest)]}

    def draft(self, request: Request) -> None:
        receipt, name = request.words
        version, target = request.version(receipt), _other_contest(request, name)
        state, who = request.state, request.proposal.who
        scored = state.publication and version.number <= state.publication.details["last_submission"]
        if (state.final and scored) or request.proposal.after(target).final:
            raise CommandRefused("final")
        if version.refused:
            raise CommandRefused("not_in_force", number=version.number)

        copy = copy_submission(version.submission, target, request.now, channel=Channel.JUDGE)
        request.enter(target, copy, check_bytes(target, copy.content))
        here = request.record(copy.callsign, submission=version.number, contest=target.id)
        there = request.record_in(
            target.id,
            MovedIn.name,
            copy.callsign,
            submission=copy.id,
            contest=request.contest.id,
            twin=here.id,
        )
        here.details["twin"] = there.id
        if who in request.contest.judges and who not in target.judges:
            there.details["offered"] = True

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.version(decision).move = decision


class MovedIn(Command):
    name = "moved_in"
    position = 920
    given_by_judges = False

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        ruled = rulings.version(decision)
        ruled.entered = True
        ruled.offered = bool(decision.details.get("offered"))

    def follow_up(self, state: ContestState, decision: Decision, news: News) -> None:
        moved = Text("remark.moved_by_judge", reason=without_addresses(decision.reason))
        news.send_receipt(state, decision.details["submission"], moved)


def _other_contest(request: Request, name: str) -> Contest:
    found = [other for other in request.office.matching(name) if other is not request.contest]
    if len(found) != 1 or not isinstance(found[0], Contest):
        others = other_contests(request.office, request.state.db, request.contest)
        raise CommandRefused("contest", name=name[:40], ids=[other.id for other in others] or "—")
    return found[0]
