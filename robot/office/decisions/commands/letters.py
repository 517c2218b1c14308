"""Commands that mail a judge's own words to a participant."""

import re

from sqlalchemy import select

from robot.logs.callsigns import latin
from robot.office.decisions.command import Argument, Command, CommandRefused
from robot.office.decisions.request import Request
from robot.office.entries.news import News
from robot.office.letters.outbox import short_letter
from robot.office.state import ContestState
from robot.reports.documents.blocks import Card
from robot.store.kinds import LetterKind, NoteKind
from robot.store.tables import Decision, JudgeNote, Protest


class _Letter(Command):
    reason_is_letter = True
    bears_on_results = False


class Answer(_Letter):
    name = "answer"
    position = 160
    arguments = (Argument("PROTEST", "protest"),)

    def draft(self, request: Request) -> None:
        [number] = request.words
        for protest in request.state.open_protests:
            if str(protest.number) == number:
                request.record(protest.callsign, protest=protest.number)
                return
        raise CommandRefused("protest", number=number[:20])

    def follow_up(self, state: ContestState, decision: Decision, news: News) -> None:
        contest = state.contest
        protest = state.db.get_one(Protest, (contest.id, decision.details["protest"]))
        document = short_letter(
            contest, "protest_answer", more=[Card(None, decision.reason)], number=protest.number
        )
        news.send(contest, LetterKind.PROTEST_ANSWER, protest.sender, decision.callsign, document)


class Reply(_Letter):
    name = "reply"
    position = 170
    arguments = (Argument("CALL|MAIL", "call_mail"),)
    works_after_final = True
    can_be_undone = False
    depends_on_log = False
    is_public = False
    addresses = ("to",)

    def draft(self, request: Request) -> None:
        [whom] = request.words
        if re.fullmatch("[0-9]{1,9}", whom):
            query = select(JudgeNote).filter_by(contest=request.contest.id, mail_id=int(whom)).limit(1)
            note = request.state.db.scalar(query)
            if note and note.sender and note.kind not in (NoteKind.AUTOMATIC, NoteKind.BOUNCE):
                request.record(note.callsign, to=note.sender, mail=note.mail_id)
                return
        elif history := request.state.history(latin(whom)):
            log = (history.contact or history.chosen or history.versions[-1]).submission
            if "@" in log.sender:
                request.record(log.callsign, to=log.sender)
                return
        raise CommandRefused("no_address", whom=whom[:40])

    def follow_up(self, state: ContestState, decision: Decision, news: News) -> None:
        document = short_letter(state.contest, "reply", more=[Card(None, decision.reason)])
        news.send(state.contest, LetterKind.REPLY, decision.details["to"], decision.callsign, document)
