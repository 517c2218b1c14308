"""A judge's commands by mail. Nothing takes effect here: he is asked, at his configured address."""

from collections.abc import Sequence

from robot.inbox.incoming import Incoming
from robot.inbox.work import Step
from robot.logs.archives import File
from robot.mail.prose import gist, only_courtesy
from robot.office import (
    Budget,
    CommandRefused,
    Contest,
    Order,
    Series,
    Vocabulary,
    ask_judge,
    check_for,
    command_link,
    judges_commands,
    orders_in,
    propose,
    question_about,
    reordered,
    reply,
    rounds_for_orders,
    short_letter,
    written_date,
)
from robot.reports.documents.blocks import Block, Card
from robot.reports.i18n.voice import Text
from robot.store.database import Session
from robot.store.kinds import LetterKind, NoteKind

_LONGEST_REASON = 4000
_LONGEST_TEXT = 100_000


def command(mail: Incoming) -> Step | None:
    judged = [contest for contest in mail.office.contests if mail.sender in contest.judges]
    first, *words = mail.envelope.subject.split() or [""]
    if not judged:
        return None
    if not Vocabulary(judged[0]).opens_commands(first):
        return _reply_to_digest(mail) or _command_without_its_word(mail)
    possible = _named(mail, words[0].lower()) if words else []
    by_button = bool(possible)  # a button names the contest, and writes its command in English for anybody
    if possible:
        del words[0]
    else:
        possible = [contest for contest in judged if mail.was_sent_to(contest)] or judged
        possible = [contest.series or contest for contest in possible]
    contests = [contest for one in possible for contest in _rounds_meant(mail, one, words)]
    contest = contests[0]
    orders, warnings = _orders_of(mail, contest, words)
    try:
        if len(contests) > 1:
            raise CommandRefused("which_contest", ids=[other.id for other in contests])
        proposal = propose(mail.office, mail.db, contest, orders, mail.sender, mail.now)
    except CommandRefused as refusal:
        return _refuse(mail, contest, refusal, orders, by_button)
    question = question_about(proposal, orders, mail.mail.id, *warnings)
    return lambda db: ask_judge(db, contest, mail.origin, question, mail.now)


def _named(mail: Incoming, word: str) -> Sequence[Contest | Series]:
    """What the word after JUDGE names, of all that he judges. A round may be named by its date."""
    office = mail.office
    found = [office.find(word) or office.find_series(word)]
    if day := written_date(word):
        sent_to = [series for series in office.series if mail.was_sent_to(series.first)]
        found += [series.of_day(day) for series in sent_to or office.series]
    return [
        one for one in found if one and mail.sender in (one.first if isinstance(one, Series) else one).judges
    ]


def _rounds_meant(mail: Incoming, named: Contest | Series, words: list[str]) -> list[Contest]:
    if isinstance(named, Contest):
        return [named]
    orders, _ = _orders_of(mail, named.latest(mail.now), words)
    return rounds_for_orders(mail.office, mail.db, named, orders, mail.sender, mail.now)


def _orders_of(mail: Incoming, contest: Contest, in_subject: list[str]) -> tuple[list[Order], list[Text]]:
    """One order in the subject, with the text as its reason, or several in the text. With any warnings."""
    text = gist(mail.added.words)
    listed = orders_in(contest, text[:_LONGEST_TEXT])
    paper = typed_log(contest, mail.contents.files)
    if listed and not in_subject:
        return [order._replace(reason=order.reason[:_LONGEST_REASON], file=paper) for order in listed], []
    passed_over = any(order.words[0] in judges_commands() and len(order.words) > 1 for order in listed)
    warnings = [Text("preview.text_is_reason")] if passed_over else []
    return [Order(in_subject, text[:_LONGEST_REASON], paper)], warnings


def _refuse(
    mail: Incoming, contest: Contest, refusal: CommandRefused, orders: list[Order], by_button: bool
) -> Step:
    """In the language that he wrote in, and with what he may have meant ready to send."""
    if refusal.code == "help":
        document = short_letter(contest, "help", more=refusal.details, id=contest.id)
    else:
        # Of several orders all must be sent again, so a button for one would lose the others.
        offers = _offers(contest, refusal.likely, orders[0].reason) if len(orders) == 1 else []
        document = short_letter(contest, "refused", "bad", [*offers, *refusal.details], why=refusal.text)
    typed_in_english = not by_button and mail.envelope.subject.isascii() and "en" in contest.config.languages
    language = mail.origin.language or ("en" if typed_in_english else "")
    origin = mail.origin._replace(language=language)
    return lambda db: reply(
        db, contest, origin, LetterKind.COMMAND_REFUSED, document, mail.now, budget=Budget.REFUSAL
    )


def _offers(contest: Contest, likely: list[str], reason: str) -> list[Block]:
    links = [(_as_he_would_say(command), command_link(contest, command, reason)) for command in likely]
    return [Card(None, Text("notice.did_you_mean"), links=links)] if links else []


def _as_he_would_say(command: str) -> object:
    """A button's label. Of several commands it shows the first."""
    first, *others = command.split("\n")
    name, *words = first.split()
    keywords = judges_commands()[name].keywords if name in judges_commands() else ()
    said = [Text(f"command.{word}") if word in keywords else word for word in words]
    return Text(f"command.{name}"), *said, "…" if others else ""


def _ask_whether_a_command(mail: Incoming, contest: Contest, orders: list[Order], why: object) -> Step:
    """Nothing is done, and nothing waits for a Yes: he must send the command itself."""
    commands = "\n".join(" ".join(order.words) for order in orders)
    offers = _offers(contest, [commands], orders[0].reason) if orders else []
    document = short_letter(contest, "refused", "bad", offers, why=why)

    def store(db: Session) -> None:
        mail.note(db, NoteKind.COMMENT, mail.words, contest, "")
        mail.reply(db, contest, LetterKind.COMMAND_REFUSED, document, budget=Budget.REFUSAL)

    return store


def _known_orders(contest: Contest, text: str) -> list[Order]:
    """With their words put in the right order. Each is checked only when he sends it as a command."""
    vocabulary, known = Vocabulary(contest), []
    for order in orders_in(contest, text[:_LONGEST_TEXT]):
        if meant := reordered(vocabulary, order.written):
            known += [order._replace(words=command.split()) for command in meant]
        elif order.words[0] in judges_commands():
            known.append(order)
    return known


def _reply_to_digest(mail: Incoming) -> Step | None:
    """A judge who writes "accept it" under the digest must not believe that it is done."""
    if not mail.answered_letter or mail.answered_letter.kind != LetterKind.DIGEST:
        return None
    contest, words = mail.answered_contest, mail.added.words
    if not contest or mail.sender not in contest.judges or mail.logs or only_courtesy(words):
        return None
    why = (Text("refused.no_command"), Text("digest.footer", id=contest.id))
    return _ask_whether_a_command(mail, contest, _known_orders(contest, gist(words)), why)


def _command_without_its_word(mail: Incoming) -> Step | None:
    """A judge's "Снять EW1XX" must not be taken for a log of EW1XX."""
    contest = next((contest for contest in mail.contests if mail.sender in contest.judges), None)
    orders = _known_orders(contest, mail.envelope.subject) if contest else []
    if not contest or not orders or (mail.logs and not judges_commands()[orders[0].words[0]].takes_file):
        return None
    orders = [order._replace(reason=order.reason or gist(mail.added.words)[:500]) for order in orders]
    if contest.series:  # the button names a round
        contest = rounds_for_orders(mail.office, mail.db, contest.series, orders, mail.sender, mail.now)[-1]
    return _ask_whether_a_command(mail, contest, orders, Text("refused.is_it_a_command"))


def typed_log(contest: Contest, files: list[File]) -> File | None:
    """The attachment that the command `paper` would enter."""
    return next((file for file in files if check_for(contest, file).checked.log.format), None)
