"""Commands that fetch a document: a check report, the protocol, an extract from it."""

from robot.logs.archives import File
from robot.logs.callsigns import file_stem, latin
from robot.office.decisions.audit import public_lines
from robot.office.decisions.command import CALL, Command, CommandRefused, Errand
from robot.office.decisions.request import Request
from robot.office.letters.outbox import short_letter
from robot.office.office import Office
from robot.office.results.current import current_protocol, final_run
from robot.office.results.public import public_files, public_protocol
from robot.office.results.scoring import protocol_of, standings
from robot.office.state import ContestState
from robot.reports.documents.blocks import Banner, Document, Para
from robot.reports.i18n.voice import Text
from robot.reports.output.pdfs import extract_pdf, protocol_pdf
from robot.reports.output.site import report_names
from robot.store.kinds import LetterKind
from robot.store.tables import Decision, Run


class _Fetching(Command):
    needs_reason = False
    works_after_final = True
    can_be_undone = False
    bears_on_results = False
    depends_on_log = False
    sends_later = True
    makes_document = True
    is_public = False


class FetchReport(_Fetching):
    name = "report"
    position = 180
    arguments = (CALL,)

    def draft(self, request: Request) -> None:
        find = request.any_history if request.state.final else request.history
        request.record(find(request.words[0]).callsign)

    def document(self, office: Office, state: ContestState, decision: Decision) -> Errand:
        call = decision.callsign
        if run := final_run(state):
            published = public_files(office, state, run)
            files = [
                File(name.partition("/")[2], data) for name, data in published if name in report_names(call)
            ]
            return Errand(LetterKind.REPORT, short_letter(state.contest, "report", call=call), files)
        scoring = standings(office, state)
        if call not in scoring.entries:
            return Errand(
                LetterKind.REPORT,
                short_letter(state.contest, "refused", "bad", why=Text("refused.no_log", call=call)),
                [],
            )
        return Errand(LetterKind.REPORT, scoring.reports.document(call, public_lines(state, call)), [])


class FetchProtocol(_Fetching):
    name = "protocol"
    position = 190

    def draft(self, request: Request) -> None:
        request.record()

    def document(self, office: Office, state: ContestState, decision: Decision) -> Errand:
        protocol = current_protocol(office, state)
        document = short_letter(state.contest, "protocol", stage=Text(f"stage.{protocol.stage}"))
        return Errand(
            LetterKind.PROTOCOL,
            document,
            [File("protocol.pdf", protocol_pdf(protocol, state.contest.public_renderer))],
        )


class Extract(_Fetching):
    """The judge signs and seals it. The entrant gets a copy."""

    name = "extract"
    position = 220
    arguments = (CALL,)

    def draft(self, request: Request) -> None:
        call, run = latin(request.words[0]), request.state.published
        if not run or not protocol_of(run).places_of(call):
            raise CommandRefused("no_place", call=request.words[0][:40])
        request.record(call, run=run.id)

    def document(self, office: Office, state: ContestState, decision: Decision) -> Errand:
        contest, call = state.contest, decision.callsign
        protocol = public_protocol(office, state, state.db.get_one(Run, decision.details["run"]))
        title = Text("pdf.extract")
        document = Document(
            title, [Banner(title, contest.rules.title), Para(Text("notice.extract", call=call))]
        )
        file = File(f"extract-{file_stem(call)}.pdf", extract_pdf(protocol, call, contest.public_renderer))
        history = state.history(call)
        return Errand(LetterKind.EXTRACT, document, [file], copy_to=history.owner if history else "")
