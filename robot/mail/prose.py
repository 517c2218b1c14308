"""What a person's own words mean: the gist of them, thanks, a yes or a no."""

import re

_GREETING = re.compile(
    r"\A(?:\s*+(?:здравствуй\w*|добр\w+ (?:день|вечер|утро)|привет\w*|уважаем\w+|hello|hi|dear"
    r"|good (?:morning|afternoon|evening|day))\b"
    r"(?:,?(?: (?:(?-i:[A-ZА-ЯЁ])\w*|робот|судьи|коллеги|robot|judges|all)){1,3} ?(?:[!,.]|$)|[!,.]?)){1,3}",
    re.IGNORECASE | re.MULTILINE,
)
_SIGN_OFF = re.compile(
    r"\bс (?:уважением|наилучшими)|\b(?:best|kind) regards|^(?:-- ?$|regards|sincerely"
    r"|(?:vy )?73(?:[!,.]| de | *$)|отправлено (?:с|из) |sent from |тел[.:]|tel[.:])",
    re.IGNORECASE | re.MULTILINE,
)
_THANKS = re.compile(r"\b(?:спасибо|благодар\w+|дзякуй|thanks?|tnx|tks|73)\b", re.IGNORECASE)
_COURTESY = re.compile(
    r"\b(?:большое|огромное|вам|вас|всем|за|и|ответ|квитанцию|соревнования|работу|тест|диплом|получил\w*|принято"
    r"|понял\w*|хорошо|ок|ok|many|you|a|lot|very|much|for|the|contest|receipt|got|it|de|\w+\d\w+)\b",
    re.IGNORECASE,
)
_YES = re.compile(
    r"\b(?:да|yes|ok|okay|ок|подтвержд\w+|confirm\w*|соглас[ен]\w+|верно|конечно)\b", re.IGNORECASE
)
_NO = re.compile(
    r"\b(?:нет|no|отмен\w+|cancel\w*|стоп|stop|не (?:надо|нужно|мо[йёе]|я|подтвержд\w+)"
    r"|not (?:mine|me)|(?:do not|don.t) confirm)\b",
    re.IGNORECASE,
)
_DOUBT = re.compile(r"\?|\b(?:не|но|not|but|wait|подожд\w+|ошиб\w+|mistake)\b|n.t\b", re.IGNORECASE)
_FIRM_OBJECTION = re.compile(r"(?i)^\W*(?:p\.?s\.? )?(?:нет\b|no[,.!])|отмен|cancel|не надо|не подтвер")
_MOST_WORDS_OF_OBJECTION = 4


def gist(words: str) -> str:
    """Returns the words without the greeting, and without the sign-off and whatever stands below it."""
    text, *_ = _SIGN_OFF.split(_GREETING.sub("", words), maxsplit=1)
    return text.strip()


def gives_thanks(words: str) -> bool:
    return bool(_THANKS.search(gist(words)))


def only_courtesy(words: str) -> bool:
    """Whether the words say nothing, or nothing but thanks."""
    return not re.search(r"\w", _COURTESY.sub("", _THANKS.sub("", gist(words))))


def hesitates(text: str) -> bool:
    """Whether the text has a no, a but or a question in it."""
    return bool(_NO.search(text) or _DOUBT.search(text))


def yes_or_no(words: str, elsewhere: str = "") -> bool | None:
    """Returns True for a plain yes, False for a plain no, and None for anything else.

    It does not guess, since a wrong guess would carry out what was not wanted.
    `elsewhere` is text that may be his too, in a quotation or the subject. It can only undo a yes.
    """
    text, *below = _SIGN_OFF.split(words, maxsplit=1)
    if _NO.search(text):
        return None if _YES.search(_NO.sub("", text)) else False
    if _DOUBT.search(text) or any(map(_objects, "\n".join([*below, elsewhere]).split("\n"))):
        return None
    opening = gist(text).partition("\n")[0] or text
    return True if _YES.search(opening) else None


def _objects(line: str) -> bool:
    """Whether a line outside the answer takes a yes back.

    It is told from a firm's footer, such as "No virus found in this message", by its brevity or its comma.
    """
    brief = len(line.split()) <= _MOST_WORDS_OF_OBJECTION
    return bool(_FIRM_OBJECTION.search(line)) or (brief and hesitates(line))
