"""Publishing and withdrawing results. results/publication.py carries both out."""

from collections.abc import Iterator
from datetime import datetime

from sqlalchemy import select

from robot.office.contest import Contest
from robot.office.decisions.command import Argument, Command, CommandRefused, Options
from robot.office.decisions.request import Proposal, Request
from robot.office.health.mailboxes import mail_is_read, mailboxes_of
from robot.office.office import Office
from robot.office.open_items import fault_cards, list_open_items
from robot.office.results.changes import place_changes
from robot.office.results.scoring import protocol_of, results_key, standings
from robot.office.state import ContestState
from robot.reports.documents.blocks import Block, Heading, Items, Para, first_few
from robot.reports.documents.protocol import Protocol, Stage
from robot.reports.documents.tables import short_grid
from robot.reports.i18n.voice import Text, last_minute
from robot.store.kinds import MailState
from robot.store.tables import Decision, Mail

_STAGES = (Stage.PRELIMINARY, Stage.FINAL)
_MOST_SHOWN = 40


class _Publishing(Command):
    can_be_undone = False
    bears_on_results = False
    sends_later = True


class Publish(_Publishing):
    name = "publish"
    position = 200
    arguments = (
        Argument("preliminary|final", "preliminary_final"),
        Argument("early", "early", optional=True),
    )
    keywords = (*_STAGES, "early")
    needs_reason = False

    def options(self, office: Office, contest: Contest) -> dict[str, Options]:
        return {
            "preliminary_final": [(stage, Text(f"stage.{stage}")) for stage in _STAGES],
            "early": [("", Text("web.no")), ("early", Text("web.yes"))],
        }

    def draft(self, request: Request) -> None:
        stage, *early = request.words
        if stage not in _STAGES or early not in ([], ["early"]):
            raise self.wrongly_written(f"publish {known}" for known in _STAGES)
        deadline = request.contest.timetable.deadline
        if request.now < deadline:
            raise CommandRefused("before_deadline", deadline=last_minute(deadline))
        _require_mail_read(request, deadline)
        if stage == Stage.FINAL:
            _require_all_settled(request, bool(early))
        request.record(stage=stage, last_submission=request.proposal.last_submission)

    def describe(self, decision: Decision) -> Text:
        return Text("decision.publish", stage=Text(f"stage.{decision.details['stage']}"))

    def cautions(self, proposal: Proposal, decision: Decision) -> Iterator[Text]:
        if decision.details["stage"] != Stage.FINAL:
            return
        yield Text("preview.final_for_good")
        state = proposal.before()
        if state.publication and proposal.now < (close := state.protests_close(state.publication)):
            yield Text("preview.protests_cut_short", until=close)

    def rests_on(self, proposal: Proposal) -> object:
        state = proposal.after()
        others = (proposal.before(other).published for other in proposal.office.parts_of_title(state.contest))
        earlier = [decision.id for decision in proposal.before().publications]
        public = [(made.action, made.callsign) for made in proposal.before().decisions if made.callsign]
        return results_key(state), state.contest.look, earlier, public, [run.id for run in others if run]

    def preview(self, proposal: Proposal) -> Iterator[Block]:
        # As the contest stands just before it: after a final publication nothing would be open.
        rows = [row for row in proposal.rows if not (isinstance(row, Decision) and row.action == self.name)]
        state = ContestState(proposal.db, proposal.contest, unsaved=rows)
        protocol = standings(proposal.office, state).protocol
        yield from _medal_places(protocol)
        yield from _changes_since_publication(state, protocol)
        cards: list[Block] = [*fault_cards(proposal.office, state, proposal.now)]
        cards += [item.card for item in list_open_items(proposal.office, state, protocol)]
        yield Heading(Text("preview.open", count=len(cards)))
        yield from cards[:_MOST_SHOWN] or [Para(Text("digest.nothing"), "good")]


class Withdraw(_Publishing):
    name = "withdraw"
    position = 210

    def draft(self, request: Request) -> None:
        if not request.state.publication:
            raise CommandRefused("nothing_published")
        request.record()

    def rests_on(self, proposal: Proposal) -> object:
        return [decision.id for decision in proposal.before().publications]


def _require_all_settled(request: Request, early: bool) -> None:
    state = request.state
    if not state.publication:
        raise CommandRefused("no_preliminary", likely=["publish preliminary"])
    if protests := state.open_protests:
        raise CommandRefused("open_protests", numbers=[protest.number for protest in protests])
    versions = (version for history in state.histories.values() for version in history.versions)
    if held := [version.number for version in versions if version.held]:
        raise CommandRefused("held_logs", numbers=held)
    if early:
        return
    close = state.protests_close(state.publication)
    if request.now < close:
        raise CommandRefused("protests_open", likely=["publish final early"], until=close)
    _require_mail_read(request, close)
    if parked := list(state.db.scalars(select(Mail.id).where(Mail.state == MailState.PARKED))):
        raise CommandRefused("parked_mail", numbers=parked)


def _require_mail_read(request: Request, upto: datetime) -> None:
    if not mail_is_read(request.state.db, mailboxes_of(request.office, request.contest), upto, request.now):
        raise CommandRefused("unread_mail")


def _medal_places(protocol: Protocol) -> Iterator[Block]:
    yield Heading(Text("preview.medals"))
    rows = [row for ranking in protocol.rankings for row in ranking.rows]
    shown = 0
    for ranking in protocol.rankings:
        of_note = [at for at, row in enumerate(ranking.rows, 1) if row.prize_place or row.passed_over]
        if of_note and shown < _MOST_SHOWN:
            shown += 1
            yield Para(ranking.title)
            yield short_grid(ranking, min(10, of_note[-1]))
    if any(row.passed_over for row in rows):
        yield Para(Text("digest.asterisk"))
    if calls := list(dict.fromkeys(row.callsign for row in rows if row.prize_place and not row.diploma)):
        yield Para(Text("preview.no_diploma", calls=first_few(calls, _MOST_SHOWN)), "wait")


def _changes_since_publication(state: ContestState, protocol: Protocol) -> Iterator[Block]:
    if run := state.last_run(published=True):
        moved = place_changes(protocol_of(run), protocol)
        yield Heading(Text("preview.since"))
        yield Items(moved) if moved else Para(Text("preview.same"))
