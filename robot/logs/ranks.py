"""Sport ranks, and how people write them."""

import re

RANKS = ("б/р", "3", "2", "1", "КМС", "МС", "МСМК", "ЗМС")

_SPORTING = r"(?:(?:сп[ао]рт\w{0,8}|сп|взр\w{0,6})\.? )?"
_WORD = _SPORTING + r"(?:р[ао]зрад|р[ао]зряд\w{0,3}|разр\.?|р-д|р(?!-н)\.?|взр(?:ослый|\.)?|rank)"
_ENDING = r"(?:-?[йыіио]й?|st|nd|rd)?[ -]?"
_MASTER = r"(?:мастер|майст[ае]р|м-р) спорт[ауе]|master of sports?"
_MS = r"[мm][./]?[сcs]\.?"
_FIGURE = r"(?:[123]|I{1,3})(?:-?й)?"
_YOUTH = r"юн(?:ош\w{0,8})?\.?"
_OF_COUNTRY = r"(?:У| ?(?:РБ|РФ|СССР)| (?:России|Украины|Беларуси|Республики Беларусь))?"

# The first that fits is meant, so a longer title stands before the one that it contains.
_SPELLINGS = {
    "б/р": r"б[/\\.]? ?р\.?|б[ея]з разр[яа]д[ау]|нет разряда|разряда (?:нет|не имею)|no rank"
    rf"|{_FIGURE} ?юн\w{{0,8}}\.?(?: {_WORD})?"
    rf"|{_FIGURE} ?{_WORD} \(?{_YOUTH}\)?|{_YOUTH} {_FIGURE}(?: ?{_WORD})?",
    "ЗМС": rf"з\.?[мm]\.?[сc]\.?|zms|засл(?:уженный|ужаны|\.) ?(?:{_MASTER}|{_MS})",
    "МСМК": rf"[мm]\.?[сc]\.?у?[мm]\.?[кk]\.?|msmk|(?:{_MASTER}|МС){_OF_COUNTRY}(?:-| \(?)"
    r"(?:международного класса|міжнароднага клас[ау]|межд(?:\w{0,10}|\.) ?кл(?:асса|\.)?|м/?к)",
    "КМС": r"[кk][./]? ?[мm][./]? ?[сcs]\.?|cms|candidate (?:for )?master(?: of sports?)?"
    rf"|(?:канд(?:идат|ыдат|\.)?|к-т) ?(?:(?:в )?(?:мастера?|{_MS})|[уў] майстры)(?: спорт[ау])?",
    "МС": rf"(?!(?-i:Mc \w|Ms\.? \w)){_MS}|{_MASTER}",
    **{
        digit: rf"(?:{digit}|[IІ]{{{digit}}}|{word}){_ENDING}{_WORD}"
        rf"|{_WORD}:? ?(?:{digit}|[IІ]{{{digit}}}|{word})"
        for digit, word in (("3", "третий|трэці"), ("2", "второй|другі"), ("1", "первый|першы"))
    },
}
RANK = re.compile(
    "(?:" + "|".join(f"({spelling})" for spelling in _SPELLINGS.values()) + rf"){_OF_COUNTRY}(?![\w/]|\.\w)",
    re.IGNORECASE,
)


def read_rank(text: str) -> str:
    """The rank that the whole text names, also as a bare 2 or II; empty if none."""
    if found := RANK.fullmatch(text):
        # Each spelling is one group of the pattern, in the same order.
        return list(_SPELLINGS)[(found.lastindex or 1) - 1]
    if figure := re.fullmatch(r"(?P<digit>[123])(?:-?й)?", text):
        return figure["digit"]
    return str(len(text)) if re.fullmatch("[IІ]{1,3}", text) else ""


def is_youth_rank(text: str) -> bool:
    return bool(re.search(rf"(?<![^\W\d]){_YOUTH}(?!\w)", text, re.IGNORECASE))
