"""What a person's own words mean: the gist of them, thanks, a yes or a no."""

import re

from robot.logs.callsigns import find_calls
from robot.mail.signature import SENT_FROM_DEVICE, without_signature

_GREETING = re.compile(
    r"\A(?:\s*+(?:здравствуй\w*|добр\w+ (?:день|вечер|утро)|привет\w*|уважаем\w+|hello|hi|dear"
    r"|good (?:morning|afternoon|evening|day))\b"
    r"(?:,?(?: (?!(?:да|yes|ok|ок|подтверждаю)\b)(?:(?-i:[A-ZА-ЯЁ])\w*|робот|судьи|коллеги|robot|judges|all))"
    r"{1,3} ?(?:[!,.]|$)|[!,.]?)){1,3}",
    re.IGNORECASE | re.MULTILINE,
)
_SIGN_OFF = re.compile(
    r"\bс (?:уважением|наилучшими)|\b(?:best|kind) regards|^(?:-- ?$|regards|sincerely"
    rf"|(?:vy )?73(?:[!,.]| de | *$)|{SENT_FROM_DEVICE}|тел[.:]|tel[.:])",
    re.IGNORECASE | re.MULTILINE,
)
_THANKS = re.compile(r"\b(?:спасибо|благодар\w+|дзякуй|thanks?|tnx|tks|73)\b", re.IGNORECASE)
_COURTESY = re.compile(
    r"\b(?:большое|огромное|вам|вас|всем|за(?: диплом)?|и|ответ|квитанцию|соревнования|работу|тест"
    r"|получил\w*|принято|понял\w*|хорошо|ок|ok|many|you|a|lot|very|much|for|the|contest|receipt|got|it|de"
    r"|(?=\d*[^\W\d])\w+\d\w+)\b",
    re.IGNORECASE,
)
_YES = re.compile(
    r"\b(?:да|yes|ok|okay|ок|подтвержд\w+|confirm\w*|соглас[ен]\w+|верно|конечно)\b", re.IGNORECASE
)
_PLAIN_YES = re.compile(
    r"\b(?:да|yes|ok|okay|ок|подтвержд(?:аю|аем|ено)|(?<!please )confirm(?:ed)?|соглас(?:ен|на|ны)|верно"
    r"|конечно)\b",
    re.IGNORECASE,
)
# What may stand beside a yes. Any other word may be a condition, or may put the answer off.
_WITH_A_YES = re.compile(
    r"""\b(?:
        я | мы | это | вс[её] | так | и | мо[йяё] | наш | отч[её]т | лог | файл | решени[ея] | команд[уы]
        | (?:отправ|присл|посл)[аи]л | правильно
        | выполн(?:ить|яйте|ите) | пожалуйста | большое | вам | за\ (?:работу|помощь)
        | (?:it|this|that)(?:.s|\ is) | i | we | it | this | and | my | mine | log | all | correct | right
        | please | go\ ahead | do\ it | proceed | many | you | very\ much
    )\b""",
    re.IGNORECASE | re.VERBOSE,
)
# A mail program puts its owner's signature, whatever that says, under two hyphens.
_SET_SIGNATURE = re.compile(r"^-- ?(?:\n.+)+", re.MULTILINE)
_SIGN_OF_NO = re.compile("[👎❌🚫⛔🤔]")
_POSTSCRIPT = re.compile(r"\b(?:P\.? ?S|П\. ?С|ПС|З\.? ?Ы)\b", re.IGNORECASE)
_NO = re.compile(
    r"\b(?:нет|no|отмен\w+|cancel\w*|стоп|stop|не (?:надо|нужно|мо[йёе]|я|подтвержд\w+)"
    r"|not (?:mine|me)|(?:do not|don.t) confirm)\b",
    re.IGNORECASE,
)
_DOUBT = re.compile(
    r"\?|\b(?:не|но|кроме|только|not|but|except|only|wait|подожд\w+|ошиб\w+|mistake)\b|n.t\b", re.IGNORECASE
)
_FIRM_OBJECTION = re.compile(r"(?i)^\W*(?:p\.?s\.? )?(?:нет\b|no[,.!])|отмен|cancel|не надо|не подтвер")
_MOST_WORDS_OF_OBJECTION = 4


def gist(words: str) -> str:
    """Returns the words without the greeting, and without the sign-off and whatever stands below it."""
    text, *_ = _SIGN_OFF.split(_GREETING.sub("", words), maxsplit=1)
    return text.strip()


def all_said(words: str) -> str:
    """Returns the words without the greeting and the signature, but with any remark below the signature."""
    return without_signature(_GREETING.sub("", words))


def has_postscript(words: str) -> bool:
    return bool(_POSTSCRIPT.search(words))


def gives_thanks(words: str) -> bool:
    return bool(_THANKS.search(gist(words)))


def only_courtesy(words: str) -> bool:
    """Whether the words say nothing, or nothing but thanks."""
    return not re.search(r"\w", without_thanks(all_said(words)))


def without_thanks(text: str) -> str:
    return _COURTESY.sub("", _THANKS.sub("", text))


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
    return True if _is_plain_yes(words) else None


def _is_plain_yes(words: str) -> bool:
    """Whether the words are a yes, with nothing more than courtesy and a signature."""
    in_signature = "\n".join(_SET_SIGNATURE.findall(words))
    if has_postscript(words) or find_calls(without_signature(in_signature)):
        return False
    typed = _SET_SIGNATURE.sub("--", words)
    if len(set(find_calls(typed))) > 1 or _SIGN_OF_NO.search(typed):  # he signs with one call
        return False
    said = all_said(typed)
    rest = _WITH_A_YES.sub("", _THANKS.sub("", _PLAIN_YES.sub("", said)))
    return bool(_PLAIN_YES.search(said)) and not re.search(r"\w", rest)


def _objects(line: str) -> bool:
    """Whether a line outside the answer takes a yes back.

    It is told from a firm's footer, such as "No virus found in this message", by its brevity or its comma.
    """
    brief = len(line.split()) <= _MOST_WORDS_OF_OBJECTION
    return bool(_FIRM_OBJECTION.search(line)) or (brief and hesitates(line))
