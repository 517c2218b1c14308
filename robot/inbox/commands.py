"""A judge's commands by mail. Nothing takes effect here: he is asked, at his configured address."""

from robot.inbox.incoming import Incoming
from robot.inbox.work import Step
from robot.logs.archives import File
from robot.mail.prose import gist, only_courtesy
from robot.office import (
    Budget,
    CommandRefused,
    Contest,
    Order,
    ask_judge,
    check_for,
    judges_commands,
    orders_in,
    propose,
    question_about,
    short_letter,
    vocabulary,
)
from robot.reports.documents.blocks import Document
from robot.reports.i18n.voice import Text
from robot.store.database import Session
from robot.store.kinds import LetterKind, NoteKind

_LONGEST_REASON = 4000
_LONGEST_TEXT = 100_000


def command(mail: Incoming) -> Step | None:
    judged = [contest for contest in mail.office.contests if mail.sender in contest.judges]
    first, *words = mail.envelope.subject.split() or [""]
    if not judged or vocabulary(judged[0]).get(first.lower().strip(":")) != "judge":
        return _reply_to_digest(mail, judged)
    possible = [contest for contest in judged if words and words[0].lower() == contest.id]
    if possible:
        del words[0]
    else:
        possible = [contest for contest in judged if contest in mail.addressed] or judged
    contest = possible[0]
    orders, warnings = _orders_of(mail, contest, words)
    try:
        if len(possible) > 1:
            raise CommandRefused("which_contest", ids=[other.id for other in possible])
        proposal = propose(mail.office, mail.db, contest, orders, mail.sender, mail.now)
    except CommandRefused as refusal:
        document = _refusal(contest, refusal)
        return lambda db: mail.reply(db, contest, LetterKind.COMMAND_REFUSED, document, budget=Budget.REFUSAL)
    question = question_about(proposal, orders, mail.mail.id, *warnings)
    return lambda db: ask_judge(db, contest, mail.origin, question, mail.now)


def _orders_of(mail: Incoming, contest: Contest, in_subject: list[str]) -> tuple[list[Order], list[Text]]:
    """One order in the subject, with the text as its reason, or several in the text. With any warnings."""
    text = gist(mail.added.words)
    listed = orders_in(contest, text[:_LONGEST_TEXT])
    paper = typed_log(contest, mail.contents.files)
    if listed and not in_subject:
        return [Order(order.words, order.reason[:_LONGEST_REASON], paper) for order in listed], []
    passed_over = any(order.words[0] in judges_commands() and len(order.words) > 1 for order in listed)
    warnings = [Text("preview.text_is_reason")] if passed_over else []
    return [Order(in_subject, text[:_LONGEST_REASON], paper)], warnings


def _refusal(contest: Contest, refusal: CommandRefused) -> Document:
    if refusal.code == "help":
        return short_letter(contest, "help", more=refusal.details, id=contest.id)
    return short_letter(contest, "refused", "bad", refusal.details, why=refusal.text)


def _reply_to_digest(mail: Incoming, judged: list[Contest]) -> Step | None:
    """A judge who writes "accept it" under the digest must not believe that it is done."""
    if not judged or not mail.answered_letter or mail.answered_letter.kind != LetterKind.DIGEST:
        return None
    contest, words = mail.answered_contest, mail.added.words
    if not contest or contest not in judged or mail.logs or only_courtesy(words):
        return None
    why = (Text("refused.no_command"), Text("digest.footer", id=contest.id))

    def store(db: Session) -> None:
        mail.note(db, NoteKind.COMMENT, words, contest, "")
        mail.reply(
            db,
            contest,
            LetterKind.COMMAND_REFUSED,
            short_letter(contest, "refused", "bad", why=why),
            budget=Budget.REFUSAL,
        )

    return store


def typed_log(contest: Contest, files: list[File]) -> File | None:
    """The attachment that the command `paper` would enter."""
    return next((file for file in files if check_for(contest, file).checked.log.format), None)
