"""What a person wrote in a mail, apart from what he quoted and from his courtesies."""

import re

_QUOTED = re.compile(r"\s*[^\W\d]{0,3}>")  # The Bat! puts the author's initials before the mark
_ATTRIBUTION = re.compile(
    r"(?:.{0,200}(?:wrote|пишет|писал\(а\)|@\S+)|вы писали .{0,80}):\s*$", re.IGNORECASE
)
_NO_MORE_OF_HIS = re.compile(
    r"--\s*$|-{3,}\s*(?:original|исходное|forwarded|пересыл)|[_-]{10,}\s*$|(?:from|от|от кого|кому):.*@",
    re.IGNORECASE,
)
_GREETING = re.compile(
    r"\A(?:\s*(?:здравствуй\w*|добр\w+ (?:день|вечер|утро)|привет\w*|уважаем\w+|hello|hi|dear"
    r"|good (?:morning|afternoon|evening|day))\b"
    r"(?:,?(?: (?:(?-i:[A-ZА-ЯЁ])\w*|робот|судьи|коллеги|robot|judges|all)){1,3} ?(?:[!,.]|$)|[!,.]?))+",
    re.IGNORECASE | re.MULTILINE,
)
_SIGN_OFF = re.compile(
    r"\bс (?:уважением|наилучшими)|\b(?:best|kind) regards"
    r"|^ *(?:regards|sincerely|(?:vy )?73(?:[!,.]| de | *$)|отправлено (?:с|из) |sent from |тел[.:]|tel[.:])",
    re.IGNORECASE | re.MULTILINE,
)
_THANKS = re.compile(
    r"\b(?:спасибо|благодарю|большое|вам|получил\w*|принято|thanks?|many|you|tnx|73)\b", re.IGNORECASE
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
_WRAPS_AT = 68


def own_words(text: str) -> str:
    """What stands above, between and below the quoted lines, up to the signature."""
    lines = text[:50_000].split("\n")
    his: list[str] = []
    for at, line in enumerate(lines):
        if _QUOTED.match(line) or _wrapped_quote(lines, at):
            continue
        if _NO_MORE_OF_HIS.match(line):
            break
        if not _ATTRIBUTION.match(line):
            his.append(line)
            continue
        if his and re.match(r"On .*[0-9]{4}|\w\w, [0-9].*[0-9]{4}", his[-1]):
            his.pop()  # Gmail wraps its "On … wrote:"
        if not _QUOTED.match(next(filter(str.strip, lines[at + 1 : at + 5]), "")):
            break  # the quotation has no marks, so its end cannot be told
    return re.sub(r"\n\s*\n", "\n\n", "\n".join(his)).strip()[:20_000]


def _wrapped_quote(lines: list[str], at: int) -> bool:
    """Some programs wrap a long quoted line and leave its tail without the mark."""
    if not 0 < at < len(lines) - 1 or not (_QUOTED.match(lines[at - 1]) and _QUOTED.match(lines[at + 1])):
        return False
    return len(lines[at - 1]) + len(lines[at].partition(" ")[0]) > _WRAPS_AT


def gist(words: str) -> str:
    """Without the greeting, and without the sign-off with the telephone and address below it."""
    return _SIGN_OFF.split(_GREETING.sub("", words), 1)[0].strip()


def only_thanks(words: str) -> bool:
    return not re.search(r"\w", _THANKS.sub("", gist(words)))


def yes_or_no(words: str, silence: bool | None = None) -> bool | None:
    """None for anything short of a plain answer: a wrong guess would carry out what was not wanted."""
    text = _SIGN_OFF.split(words, 1)[0]
    if _NO.search(text):
        return None if _YES.search(_NO.sub("", text)) else False
    if _DOUBT.search(text):
        return None
    return True if _YES.search(text) else None if gist(text) else silence
