"""Ways to make a line illegible, which all formats share."""

import re
from itertools import pairwise

from robot.logs.callsigns import LOCATOR, is_call, is_listener, latin
from robot.logs.fields import MODES, looks_like_date, read_time
from robot.logs.text.tokens import DUPE_WORDS

WORD = re.compile(r'[^\s,;|│!"]+')
_PLAIN = re.compile(
    r"[0-9]{1,6}(?:[.:][0-9]{1,9})?|[0-9]{0,6}[A-Z]{1,3}[0-9]{0,3}|(?:X-)?QSO:?|(?:19|20)[0-9]{6}|[?-]+"
    r"|[A-Z0-9/]{0,10}[A-Z][0-9]{1,4}[A-Z][A-Z0-9/]{0,10}"  # a call that is glued to an exchange
)
_CONTEST_NAME = re.compile(r"(?!.*[0-9][0-9 ()-]{5})[\w /-]{1,40}")

_MOST_WORDS_TO_CALL = 7


def _is_plain(word: str) -> bool:
    """Whether it is of a kind that QSOs are made of."""
    word = latin(word)
    if word in MODES or word in DUPE_WORDS or _PLAIN.fullmatch(word) or LOCATOR.fullmatch(word):
        return True
    return is_call(word) or is_listener(word) or looks_like_date(word)


def plain_words(text: str, blot: bool = False) -> str:
    """Any other word becomes a question mark, or is blotted."""

    def shown(word: re.Match[str]) -> str:
        if _is_plain(word[0]):
            return word[0]
        return blotted(word[0]) if blot else "?"

    return WORD.sub(shown, text)


def blotted(text: str) -> str:
    """The outline of a text, for where the reader goes by its length or its number of words."""
    return re.sub(r"\d", "0", re.sub(r"[^\W\d]", "X", text))


def erasures(line: str) -> list[str]:
    """An empty line could let its neighbours be joined, or change which lines the reader samples."""
    return ["", "-", "X", blotted(line)]


def contest_name(value: str) -> str:
    return value if _CONTEST_NAME.fullmatch(value) else ""


def shows_a_qso(line: str) -> bool:
    """Whether a time is followed by a call."""
    words = [word for word in WORD.findall(latin(line)) if word not in MODES]
    return any(
        read_time(time) is not None and is_call(call) for time, call in pairwise(words[:_MOST_WORDS_TO_CALL])
    )
