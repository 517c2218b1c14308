"""Recognises a protest, and the contest that it is about."""

import re

from robot import office
from robot.inbox.incoming import Incoming
from robot.inbox.work import Step
from robot.mail.prose import gist

_PROTEST = re.compile(r"протест(?!ир)|претензи(?!й)|апелляци|protest|appeal", re.IGNORECASE)
_NO_PROTEST = re.compile(
    r"\b(?:без|нет|не имею|это не|никаких|no|not a|not to|nothing to|not) (?:протест|претензи|protest|appeal)"
    r"|(?:протест|претензи)\w{0,3} (?:\w{1,30} ){0,2}?"
    r"(?:нет|не (?:имею|имеем|будет|буду|подаю)) ?(?:[.,;!]|$)",
    re.IGNORECASE | re.MULTILINE,
)
# How the subjects of our own letters about protests read, for a reply that cannot be matched to one.
_OUR_SUBJECT = re.compile(r"re:.*(?:протест №|подачи протестов|protest #|time for protests)", re.IGNORECASE)
_DISAGREEMENT = re.compile(r"не ?соглас|пересмотр|disagree|reconsider", re.IGNORECASE)


def protest(mail: Incoming) -> Step | None:
    published = {
        one: last.at for one in mail.contests if (last := office.ContestState(mail.db, one).publication)
    }
    earlier = mail.answered_letter
    follows_up = (earlier and earlier.kind.startswith("protest")) or _OUR_SUBJECT.match(mail.envelope.subject)
    if follows_up and not _PROTEST.match(gist(mail.added.words)):
        return None  # thanks, or more on a protest that has its number; the judges get it as a letter
    if any(one.contest not in published for one in mail.logs):
        return None  # a log that can still be judged is a log, whatever the mail calls it
    text = mail.words
    words = _NO_PROTEST.sub("", text)
    if not (_PROTEST.search(words) or (published and _DISAGREEMENT.search(words))) or not (
        published or mail.call
    ):
        return None
    contest = max(
        published, key=lambda one: (one is mail.answered_contest, published[one]), default=mail.contest
    )
    call = mail.call
    return lambda db: office.protest(db, contest, mail.origin, call, text, mail.now)
