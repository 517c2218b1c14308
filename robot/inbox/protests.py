"""Recognises a protest, and the contest that it is about."""

import re
from datetime import datetime

from robot import office
from robot.inbox.incoming import Incoming
from robot.inbox.work import Step
from robot.mail.prose import gist
from robot.office import Contest, ContestState
from robot.store.kinds import LetterKind

_PROTEST = re.compile(r"протест(?!ир)|претензи(?!й)|апелляци|protest|appeal", re.IGNORECASE)
_NO_PROTEST = re.compile(
    r"\b(?:без|нет|не имею|это не|никаких|no|not a|not to|nothing to|not) (?:протест|претензи|protest|appeal)"
    r"|(?:протест|претензи)\w{0,3} (?:\w{1,30} ){0,2}?"
    r"(?:нет|не (?:имею|имеем|будет|буду|подаю)) ?(?:[.,;!]|$)",
    re.IGNORECASE | re.MULTILINE,
)
# How the subjects of our own letters about protests read, for a reply that cannot be matched to one.
_OUR_SUBJECT = re.compile(r"re:.*(?:протест №|подачи протестов|protest #|time for protests)", re.IGNORECASE)
_ABOUT_PROTESTS = (LetterKind.PROTEST, LetterKind.PROTEST_ANSWER, LetterKind.PROTEST_REFUSED)
_DISAGREEMENT = re.compile(r"не ?соглас|пересмотр|disagree|reconsider", re.IGNORECASE)


def protest(mail: Incoming) -> Step | None:
    if not (_PROTEST.search(mail.words) or _DISAGREEMENT.search(mail.words)):
        return None  # most mail, for which no contest need be looked at
    published = _publication_times(mail)
    if _follows_a_protest(mail):
        return None  # thanks, or more on a protest that has its number; the judges get it as a note
    if any(log.contest not in published for log in mail.logs):
        return None  # a log that can still be judged is a log, whatever the mail calls it
    text = mail.words
    words = _NO_PROTEST.sub("", text)
    if published:
        is_protest = _PROTEST.search(words) or _DISAGREEMENT.search(words)
    else:
        is_protest = _PROTEST.search(words) if mail.call else None
    if not is_protest:
        return None
    contest, call = _contest_meant(mail, published), mail.call
    return lambda db: office.protest(db, contest, mail.origin, call, text, mail.now)


def _publication_times(mail: Incoming) -> dict[Contest, datetime]:
    """Of the contests that the mail may be about, those whose results are out."""
    contests = (one for contest in mail.contests for one in _rounds_meant(mail, contest))
    publications = {contest: ContestState(mail.db, contest).publication for contest in contests}
    return {contest: decision.at for contest, decision in publications.items() if decision}


def _rounds_meant(mail: Incoming, contest: Contest) -> list[Contest]:
    """Of a series: the round of the letter that it answers, or the published ones that he has a log in."""
    answered = mail.answered_contest
    if not contest.series or (answered and answered.series is contest.series):
        return [mail.in_answered_round(contest)]
    states = (ContestState(mail.db, one) for one in office.unfinished_rounds(mail.db, contest.series))
    published = [state for state in states if state.publication]
    his = [state for state in published if state.history(mail.call)]
    return [state.contest for state in his or published] or [contest]


def _follows_a_protest(mail: Incoming) -> bool:
    earlier = mail.answered_letter
    in_its_thread = (earlier and earlier.kind in _ABOUT_PROTESTS) or _OUR_SUBJECT.match(mail.envelope.subject)
    return bool(in_its_thread) and not _PROTEST.match(gist(mail.added.words))


def _contest_meant(mail: Incoming, published: dict[Contest, datetime]) -> Contest:
    """That of the letter which it answers, or else the one that was published last."""
    if mail.answered_contest and mail.answered_contest in published:
        return mail.answered_contest
    return max(published, key=published.__getitem__, default=mail.contest)
