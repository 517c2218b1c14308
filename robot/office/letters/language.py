"""Chooses the one language in which a reader is written to.

It is that of the page he used, or of his mail, or of his log, or of his country. Judges get the first
configured one. An empty language means that nothing tells, and then a letter has them all.
"""

import re
from collections.abc import Sequence

from sqlalchemy.orm import Session

from robot.geography import languages_of_call
from robot.office.contest import Contest
from robot.office.letters.origin import Origin
from robot.store.tables import Reader

_CYRILLIC = re.compile("[а-яёіїєґў]{2}", re.IGNORECASE)  # two, since one may be a call's twin letter
# The letters by which a text in Cyrillic shows its language. With none of them it is taken for Russian.
_TELLTALE = {"uk": re.compile("[їєґ]", re.IGNORECASE), "be": re.compile("[ўі]", re.IGNORECASE)}
# Words such as "log", "contest" and "73" are left out: every radio amateur uses them.
_ENGLISH = re.compile(
    r"\b(?:the|my|is|are|was|for|here|please|attached|thanks|thank you|hello|dear|regards"
    r"|this|what|when|how)\b",
    re.IGNORECASE,
)
_FOOTER = re.compile(r"(?im)^sent from .*")  # it is in English on many a Russian's telephone


def language_of_text(text: str, configured: Sequence[str]) -> str:
    words = " ".join(word for word in _FOOTER.sub("", text).split() if not any(map(str.isdigit, word)))
    if _CYRILLIC.search(words):
        likely = [language for language, letters in _TELLTALE.items() if letters.search(words)]
        return next((language for language in (*likely, "ru") if language in configured), "")
    return "en" if "en" in configured and _ENGLISH.search(words) else ""


def language_for(db: Session, contest: Contest, address: str, call: str = "") -> str:
    """For a letter that answers no mail or page which would tell."""
    configured = contest.config.languages
    if address in contest.judges:
        return configured[0]
    known = db.get(Reader, address)
    if known and known.language in configured:
        return known.language
    spoken = languages_of_call(call) if call else []
    return next((language for language in configured if language in spoken), "")


def remember_language(db: Session, origin: Origin) -> None:
    """Anybody can type or forge an address, so such a request changes no language that is known."""
    known = db.get(Reader, origin.sender)
    if origin.language and origin.sender and (not known or origin.proof.is_believed):
        db.merge(Reader(address=origin.sender, language=origin.language))
