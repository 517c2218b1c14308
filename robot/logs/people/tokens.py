"""Cuts a NAME or OPERATORS line into tokens, and says what each is."""

import re
from enum import Enum, auto
from typing import NamedTuple

from robot.logs.callsigns import is_call, is_listener, latin
from robot.logs.ranks import RANK


class Kind(Enum):
    WORD = auto()
    INITIALS = auto()
    PLACE = auto()  # a word such as «область» or «клуб»
    RANK = auto()
    DIGIT = auto()  # a bare 2 or II
    DATE = auto()
    CALL = auto()
    LICENCE = auto()  # its class
    TRAINER = auto()
    OFFICIAL = auto()
    CONTACT = auto()  # the start of an address or a telephone number
    BREAK = auto()  # a comma, a bracket, «и»
    NOISE = auto()  # known words that say nothing
    OTHER = auto()


WORDS = (Kind.WORD, Kind.INITIALS, Kind.PLACE)
ROLES = (Kind.TRAINER, Kind.OFFICIAL)

_LONGEST_LINE = 500
_PASSED_OVER = " /\"«»“”':-–—"
_MONTH = "янв|фев|мар|апр|ма[яй]|июн|июл|авг|сен|окт|ноя|дек|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_END = r"(?!\w)"

# At each place in the line the first pattern that fits says what stands there.
_LEXICON: list[tuple[Kind, re.Pattern[str]]] = [
    (Kind.OTHER, re.compile(r"[^\s,;@]{0,64}@[^\s,;]*")),
    (Kind.TRAINER, re.compile(rf"(?i)(?:тр[еэ]нер\w*|trainer|coach){_END}|(?i:тр(?:ен)?\.)")),
    (
        Kind.OFFICIAL,
        re.compile(
            r"(?i)(?:судья|суддзя|комиссар|контрол[её]р|[иі]нспект[оа]р|руководитель|начальник|наставник|"
            rf"judge|referee|inspector){_END}"
        ),
    ),
    # A title that is denied or hoped for, a maiden name, a former call, and the number of an item in a list.
    (Kind.NOISE, re.compile(rf"(?i)не (?:{RANK.pattern})|(?:звания )?[КЗ]?МС не имею")),
    (Kind.NOISE, re.compile(r"\([А-ЯЁ]\w+\)(?= \w+ \w+[вч]на\b)")),
    (
        Kind.NOISE,
        re.compile(r"(?i)(?:норматив|присво|претенд|выполн)[^,;]*|(?:ex|экс)[ .:-]{1,2}\w*[0-9]\w*"),
    ),
    (Kind.BREAK, re.compile(r"(?<![(\w])[1-9]\)(?= ?\w)")),
    (Kind.DATE, re.compile(r"[0-9]{1,2} (?:[0-9]{1,2}|[IVX]{1,4}) (?:19|20)[0-9]{2}")),
    (Kind.DATE, re.compile(r"[0-9]{1,4}[./-][0-9]{1,2}[./-][0-9]{2,4}(?![0-9])")),
    (Kind.DATE, re.compile(rf"(?i)[0-9]{{1,2}}(?:-?го)? ?(?:{_MONTH})\w*\.?(?: [0-9]{{4}})?")),
    (Kind.DATE, re.compile(r"(?:19|20)[0-9]{2}(?![0-9])(?: ?(?:г\.? ?р\.?|года?|г\.?)(?![^\W\d]))?")),
    (
        Kind.CONTACT,
        re.compile(r"(?i)(?:ул|пр|пер|обл|кв|пос|дер|тел)\.|(?-i:[гдс]\.) ?\w{2}|[0-9]{5}|\+[0-9]"),
    ),
    # A town or a village, in Russian, Belarusian or Ukrainian.
    (
        Kind.CONTACT,
        re.compile(r"(?:(?:[мпхв]|ст|аг|сел|гор|г\.п|вул)\. ?|(?:смт|пгт|місто|село)\.? )[А-ЯЁІЇЄ]\w{2}"),
    ),
    (Kind.CONTACT, re.compile(rf"(?i)(?:а/я|улица|адрес|телефон|p\.?o\.? box|e-?mail|tel){_END}")),
    (Kind.LICENCE, re.compile(r"(?i)(?:[1-4]|I{1,3}|IV)(?:-?а?[яй])? ?(?:кат|класс|cat|class)\w*\.?")),
    (
        Kind.LICENCE,
        re.compile(rf"(?i)(?:кат|класс|cat|class)\w*[ .:–—-]{{0,3}}(?:[1-4A-C]|I{{1,3}}|IV){_END}"),
    ),
    (Kind.RANK, RANK),
    (Kind.DIGIT, re.compile(r"(?:[123](?:-?й)?|[IІ]{1,3})(?![\w./-])")),
    (Kind.NOISE, re.compile(r"(?:по|for|in) \w+(?: (?:на|по) \w+)?|г\.(?:р\.?)?|р\.")),
    (Kind.INITIALS, re.compile(r"(?:[^\W\d_]\. ?){1,2}(?:(?!(?<= )[иі] )[^\W\d_](?![\w.]))?")),
    (Kind.INITIALS, re.compile(r"[А-ЯЁ] [А-ЯЁ](?![\w./'’-])")),
    (Kind.BREAK, re.compile(rf"[,;()&+]|(?:и|і|and){_END}")),
    (
        Kind.NOISE,
        re.compile(rf"(?i)(?:года?|рожд\w*|р[ао]зряд|спорт\w+|звание|категори\w+|[xх]{{2,}}|op){_END}"),
    ),
    (Kind.NOISE, re.compile(rf"(?i)(?:оператор\w*|operator(?= ?[:0-9])|капитан|позывной|нет|фио){_END}")),
    (
        Kind.PLACE,
        re.compile(
            r"(?i)(?:област\w+|обл|район\w*|р-н|край|округ\w*|город|республик\w+|беларусь|россия|досааф|"
            rf"(?:радио)?клуб\w*|школ[аы]|центр\w?|команд[аы]|region|district|club|team|society){_END}"
        ),
    ),
    (Kind.WORD, re.compile(r"[^\W\d_]+(?:['’-][^\W\d_]+)*(?![\w-])\.?")),
    (Kind.OTHER, re.compile(r"\w[\w/-]*|\S")),
]
_CALL_LIKE = re.compile(r"[\w/-]+")
_GLUED = re.compile(r"(?<=[а-яё]{3})(?:-(?=[КЗ]?МС)|(?=[0-9]))")  # Иванович-КМС, Иванович1950
_TWO_INITIALS = re.compile(r"\w[. ] ?\w\.?")
_APOSTROPHE = re.compile(r"(?<=[^\W\d_])[\"”`´ʼ*](?=[^\W\d_])")


class Token(NamedTuple):
    kind: Kind
    text: str


def name_tokens(line: str) -> list[Token]:
    """A name is printed in public, so nothing is read from where an address begins, up to a semicolon."""
    text = " ".join(_GLUED.sub(" ", _APOSTROPHE.sub("'", line[:_LONGEST_LINE])).split())
    tokens: list[Token] = []
    at = 0
    while at < len(text):
        token, at = _token_at(text, at)
        if not token:
            continue
        if token.kind is not Kind.CONTACT:
            tokens.append(token)
            continue
        at = text.find(";", at)
        if at < 0 or not any(earlier.kind is Kind.WORD for earlier in tokens):
            break
    return _with_initials(tokens)


def _token_at(text: str, at: int) -> tuple[Token | None, int]:
    """Gives the token that begins there, if any does, and where to go on."""
    word = _CALL_LIKE.match(text, at)
    if word and _is_call(word[0]) and not text.startswith("@", word.end()):
        return Token(Kind.CALL, latin(word[0])), word.end()
    if text[at] in _PASSED_OVER:
        return None, at + 1
    kind, found = next((kind, found) for kind, form in _LEXICON if (found := form.match(text, at)))
    return Token(kind, found[0].strip()), found.end()


def _with_initials(tokens: list[Token]) -> list[Token]:
    word_places = {at for at, token in enumerate(tokens) if token.kind is Kind.WORD}
    return [
        Token(Kind.INITIALS, token.text) if _is_rather_initials(token, at, word_places) else token
        for at, token in enumerate(tokens)
    ]


def _is_rather_initials(token: Token, at: int, word_places: set[int]) -> bool:
    """Beside a lone surname, М.С. and Б.Р. are initials; after it or between two names, so is I."""
    word_before, word_after = at - 1 in word_places, at + 1 in word_places
    if word_before == word_after:
        return word_before and token.text == "I"
    beyond_the_word = at - 2 if word_before else at + 2
    if beyond_the_word in word_places:
        return False
    if token.text == "I":
        return word_before
    return token.kind is Kind.RANK and token.text.isupper() and bool(_TWO_INITIALS.fullmatch(token.text))


def _is_call(word: str) -> bool:
    """Søren is no S0REN."""
    return (is_call(latin(word)) or is_listener(latin(word))) and (word.isupper() or not word.isalpha())
