"""A Yes or a No to one of our questions: a judge's on his commands, or a holder's on a held log."""

from collections.abc import Sequence

from robot.inbox.commands import typed_log
from robot.inbox.incoming import Incoming
from robot.inbox.work import Step
from robot.mail.contents import read_contents
from robot.mail.prose import yes_or_no
from robot.office import (
    CODE,
    Budget,
    CommandRefused,
    Contest,
    Kind,
    ask_judge,
    confirm_by_mail,
    done_letter,
    find_code,
    find_mail,
    made_by,
    renewed_question,
    settle,
    short_letter,
    vouch,
)
from robot.reports.documents.blocks import Document, Para
from robot.reports.i18n.voice import Text
from robot.store.database import Session
from robot.store.kinds import CodeKind, LetterKind, NoteKind
from robot.store.tables import Confirmation, Decision


def answer(mail: Incoming) -> Step | None:
    asked = find_code(mail.db, mail.envelope.subject)
    if (
        not asked
        or asked.kind not in (CodeKind.COMMAND, CodeKind.REPLACEMENT)
        or mail.sender != asked.address
    ):
        return None
    contest = mail.office.find(asked.contest)
    if not contest or (asked.kind is CodeKind.REPLACEMENT and mail.logs):
        return None  # a log of his own is no Yes or No
    return _Answer(mail, contest, asked).store


class _Answer:
    """Read with no lock held, since a new preview may take a scoring."""

    def __init__(self, mail: Incoming, contest: Contest, asked: Confirmation) -> None:
        self._mail = mail
        self._contest = contest
        self._words = mail.words
        self._yes = _says_yes(mail, asked.kind)
        self._paper = self._renewed = None
        if self._yes and asked.kind is CodeKind.COMMAND and not asked.used_at:
            source = find_mail(mail.db, asked.request["mail"])
            self._paper = typed_log(contest, read_contents(source.raw).files)
            self._renewed = renewed_question(mail.office, mail.db, contest, asked, self._paper, mail.now)

    def store(self, db: Session) -> None:
        mail = self._mail
        asked = find_code(db, mail.envelope.subject)  # again, since it may have been answered meanwhile
        assert asked
        if asked.used_at and (made := made_by(db, asked)):
            self._reply(
                db, LetterKind.COMMAND_DONE, self._done(made, [Text("refused.code_used")]), Budget.NOISE
            )
        elif asked.used_at or mail.mail.arrived_at >= asked.expires_at:
            why = Text("refused.code_used" if asked.used_at else "refused.code_expired")
            self._reply(db, LetterKind.COMMAND_REFUSED, self._not_done(why), Budget.NOISE)
        elif self._yes is None:
            mail.note(db, NoteKind.COMMENT, self._words, self._contest)
            document = self._not_done(Text("refused.yes_or_no"))
            document.subject = (document.subject, *CODE.findall(mail.envelope.subject)[:1])
            self._reply(db, LetterKind.COMMAND_REFUSED, document, Budget.REFUSAL)
        elif self._renewed:
            asked.used_at = mail.now
            ask_judge(db, self._contest, mail.origin, self._renewed, mail.now)
        else:
            asked.used_at = mail.now
            try:
                self._reply(db, LetterKind.COMMAND_DONE, self._carry_out(db, asked), Budget.ANSWER)
            except CommandRefused as refusal:
                self._reply(db, LetterKind.COMMAND_REFUSED, self._not_done(refusal.text), Budget.ANSWER)

    def _carry_out(self, db: Session, asked: Confirmation) -> Document:
        mail, contest = self._mail, self._contest
        if asked.kind is CodeKind.REPLACEMENT:
            number, his = asked.request["submission"], bool(self._yes)
            decision, news = vouch(mail.office, db, contest, number, asked.address, his, mail.now, mail.mail)
            settle(asked, [decision], mail.now)
            return self._done([decision], news if his else [Text("news.judges_decide")])
        if not self._yes:
            raise CommandRefused("cancelled")
        return self._done(
            confirm_by_mail(mail.office, db, contest, asked, self._paper, mail.mail, mail.now), []
        )

    def _done(self, decisions: list[Decision], news: Sequence[object]) -> Document:
        return done_letter(self._contest, decisions, [Para(text) for text in news])

    def _not_done(self, why: Text) -> Document:
        return short_letter(self._contest, "refused", "bad", why=why)

    def _reply(self, db: Session, kind: Kind, document: Document, budget: Budget) -> None:
        self._mail.reply(db, self._contest, kind, document, budget=budget)


def _says_yes(mail: Incoming, kind: CodeKind) -> bool | None:
    """None if it is unclear. A judge may confirm by adding nothing; an entry is never handed over on that."""
    if mail.contents.over_limit:
        return None
    if mail.added.nothing and kind is CodeKind.COMMAND:
        return True
    return yes_or_no(mail.added.words, mail.added.elsewhere)
