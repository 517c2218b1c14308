"""Protests: numbered and acknowledged in time, politely refused after it."""

import re

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.mail.prose import gist
from robot.office.case import Case
from robot.office.desk import Contest
from robot.office.dossiers import sending_time
from robot.office.post import notice
from robot.store.queries import decisions_in_force
from robot.store.tables import Protest

_PROTEST = re.compile(r"протест(?!ир)|претензи(?!й)|апелляци|protest|appeal", re.IGNORECASE)
_NO_PROTEST = re.compile(
    r"\b(?:без|нет|не имею|это не|никаких|no|not a|not to|nothing to|not) (?:протест|претензи|protest|appeal)"
    r"|(?:протест|претензи)\w* (?:\w+ ){0,2}?(?:нет|не (?:имею|имеем|будет|буду|подаю))\s*(?:[.,;!]|$)",
    re.IGNORECASE | re.MULTILINE,
)
# How the subjects of our own letters about protests read, for a reply that names no Message-ID.
_OUR_SUBJECT = re.compile(r"re:.*(?:протест №|подачи протестов|protest #|time for protests)", re.IGNORECASE)
_DISAGREEMENT = re.compile(r"не\s*соглас|пересмотр|disagree|reconsider", re.IGNORECASE)


def protest(case: Case) -> bool:
    published = [(one, last) for one in case.contests if (last := one.last_publication(case.db))]
    earlier = case.answered_letter
    follows_up = (earlier and earlier.kind.startswith("protest")) or _OUR_SUBJECT.match(case.envelope.subject)
    if follows_up and not _PROTEST.match(gist(case.contents.own_words)):
        return False  # thanks, or more on a protest that has its number; the judges get it as a letter
    if case.logs and (
        not published or any(one.contest.last_publication(case.db) is None for one in case.logs)
    ):
        return False  # a log that can still be judged is a log, whatever the mail calls it
    words = _NO_PROTEST.sub("", case.words)
    if not (_PROTEST.search(words) or (published and _DISAGREEMENT.search(words))):
        return False
    published.sort(key=lambda pair: (pair[0] is case.answered_contest, pair[1].at))
    contest, publication = published[-1] if published else (case.contest, None)
    if not (publication or case.call):
        return False
    sent = sending_time(case.mail.arrived_at, case.envelope.dated)
    if publication and (
        publication.details["stage"] == "final" or sent >= contest.protests_close(publication)
    ):
        key = "protest_final" if publication.details["stage"] == "final" else "protest_late"
        case.note("late_protest", case.words, contest, case.call)
        case.reply(
            contest,
            "protest_refused",
            notice(contest, key, "wait", until=contest.protests_close(publication)),
            case.call,
        )
        return True
    number = 1 + (case.db.scalar(select(func.max(Protest.number)).where(Protest.contest == contest.id)) or 0)
    case.db.add(
        Protest(
            contest=contest.id,
            number=number,
            callsign=case.call,
            mail_id=case.mail.id,
            sender=case.sender,
            at=sent,
            text=case.words,
        )
    )
    case.reply(
        contest, "protest", notice(contest, "protest_taken", "good", number=number, at=sent), case.call
    )
    return True


def open_protests(db: Session, contest: Contest) -> list[Protest]:
    answered = {
        one.details["protest"] for one in decisions_in_force(db, contest.id) if one.action == "answer"
    }
    protests = db.scalars(select(Protest).where(Protest.contest == contest.id).order_by(Protest.number))
    return [one for one in protests if one.number not in answered]
