"""Operators' names and sport ranks, from NAME and from ERMAK's OPERATORS lines."""

import re

from msgspec.structs import replace

from robot.logs.callsigns import is_call, is_listener, latin
from robot.logs.model import Operator

RANKS = ("б/р", "3", "2", "1", "КМС", "МС", "МСМК", "ЗМС")

_WORD_FOR_RANK = r"(?:(?:спорт\w*|взр\w*)\.? )?(?:р[ао]зряд\w*|разр\.?|р-д|р\.?)"
_CLASS = rf"(?:-?[йы]й?)?[ -]?{_WORD_FOR_RANK}"
_BARE = r"(?!-?[яй]? ?(?:кат|класс|cat|class))"  # such a number is the licence's
_SPELLINGS = {
    "б/р": r"б[/\\.]? ?р\.?|без разряда|нет разряда|(?:[123]|I{1,3}) ?юн\w*\.?(?: разряд)?|no rank",
    "ЗМС": r"з\.?[мm]\.?[сc]\.?|zms|заслуженный мастер спорта",
    "МСМК": r"[мm]\.?[сc]\.?у?[мm]\.?[кk]\.?|msmk|мастер спорта международного класса",
    "КМС": r"[кk]\.? ?[мm]\.? ?[сcs]\.?|кандидат в мастера(?: спорта)?",
    "МС": r"(?!(?-i:Mc \w))[мm]\.?[сcs]\.?|мастер спорта",
    "3": rf"(?:3|[IІ]{{3}}|третий){_CLASS}|(?:[IІ]{{3}}|3){_BARE}",
    "2": rf"(?:2|[IІ]{{2}}|второй){_CLASS}|(?:[IІ]{{2}}|2){_BARE}",
    "1": rf"(?:1|[IІ]|первый){_CLASS}|(?:[IІ](?! [^\W\d])|1){_BARE}",
}
_RANK = re.compile(
    r"(?<![\w.])(?:" + "|".join(f"({spelling})" for spelling in _SPELLINGS.values()) + r")"
    r"(?:У| ?(?:РБ|РФ|СССР)| (?:России|Украины|Республики Беларусь))?(?![\w.])",
    re.IGNORECASE,
)
_NO_PART_OF_NAME = re.compile(
    r"г\.?(?:р\.?)?|р\.|года?|рожд\w*\.?|р[ао]зряд|спорт\w+|звание|кат\.?|категори\w+|класс|[xх]+",
    re.IGNORECASE,
)
_TRAINER = re.compile(r"тренер|trainer|coach", re.IGNORECASE)
# A name is printed in public, so an address that follows it on the same line is cut off.
_CONTACT = re.compile(
    r"(?<!\w)(?:(?:ул|пр|пер|обл|кв|пос|дер|тел)\.|(?<![0-9]{4} )(?-i:[гдс]\.) ?\w{2}"
    r"|а/я|улица|p\.?o\.? box|e-?mail|[0-9]{5})",
    re.IGNORECASE,
)
_YEAR = re.compile(r"(?<!\w)(?:[0-9.]{6})?(?:19|20)[0-9]{2}")
# From a name through its year of birth, up to the next word that is written as names are.
_NEXT_PERSON = re.compile(rf"\S.*?{_YEAR.pattern}.*?(?=[A-ZА-ЯЁ][a-zа-яё]+[ ,]+[A-ZА-ЯЁ]|$)")
_NAME_WORD = re.compile(r"[^\W\d_](?:[^\W\d_]|[.'’`-])*")


def read_operators(names: list[str], operator_lines: list[str]) -> list[Operator]:
    listed = [operator for line in operator_lines for operator in _from_operators(line[:500])]
    named = [operator for line in names for operator in _from_name(line[:500])]
    if any(operator.name for operator in listed):
        people = [operator for operator in listed if operator.name]
        if any(operator.rank for operator in people) or len(people) > len(named):
            return people[:50]
    if len(listed) > len(named):
        return (named + listed[len(named) :])[:50]
    return named[:50]


def _from_name(text: str) -> list[Operator]:
    """Names and ranks take turns: Сидоров Иван Иванович, МС , Петров Сидор Иванович, КМС."""
    people: list[Operator] = []
    leading = ""  # a rank that stands before its name
    ranks_lead = False
    text = _CONTACT.split(" ".join(word for word in text.split() if "@" not in word))[0]
    for piece in re.split(r"[,;()]| и ", text):
        while piece.strip():
            rank, before, piece = _first_rank(piece)
            name = _name(before)
            last = people[-1] if people else None
            if name and last and not last.rank and " " not in name and len(last.name.split()) < 3:
                people[-1] = Operator(f"{last.name} {name}")  # Иванов, Иван, Иванович
            elif name:
                people.append(Operator(name, leading))
                leading = ""
            if rank and (ranks_lead or not people):
                leading, ranks_lead = rank, True
            elif rank and not people[-1].rank:
                people[-1] = replace(people[-1], rank=rank)
    # One word without a rank, after a full name, is a town or a club.
    full = bool(people) and " " in people[0].name
    return [one for one in people if not full or one.rank or " " in one.name]


def _from_operators(text: str) -> list[Operator]:
    """Either Cabrillo's list of calls, or ERMAK's surname, name, patronymic, year, rank, call, class."""
    if len(_YEAR.findall(text)) > 1 and len(parts := _NEXT_PERSON.findall(text)) > 1:
        return [operator for part in parts for operator in _from_operators(part)]
    if _TRAINER.search(text):
        return []
    words = [word for word in re.split(r"[\s,;]+", _CONTACT.split(text)[0]) if word and "@" not in word]
    calls = [call for call in map(latin, words) if is_call(call) or is_listener(call)]
    rest = " ".join(word for word in words if latin(word) not in calls)
    year = _YEAR.search(rest)
    if not year and len(people := _from_name(text)) > 1 and len(people) >= len(calls):
        return people
    if calls and (len(calls) > 1 or not (year or len(rest.split()) > 1)):
        return [Operator(call=call) for call in dict.fromkeys(calls)]
    # A bare number after the call is the station's licence class, not a rank.
    upto = next((at for at, word in enumerate(words) if at and latin(word) in calls), len(words))
    rank, before, after = _first_rank(" ".join(words[:upto]))
    name = _name(before) or _name(after)
    rank = rank or _first_rank(re.sub(r"\b[1-4]\b(?![ -]?[йр])", "", " ".join(words[upto:])))[0]
    return [Operator(name, rank, calls[0] if calls else "")] if name else []


def _first_rank(text: str) -> tuple[str, str, str]:
    """The rank, the text before it and the text after it."""
    for match in _RANK.finditer(text):
        # "Иванов М.С." has initials where "Иванов Иван Иванович М.С." has a rank.
        initials = match[0] in ("М.С.", "M.C.", "M.S.", "I") and len(text.replace(match[0], "").split()) == 1
        if not initials:
            return list(_SPELLINGS)[(match.lastindex or 1) - 1], text[: match.start()], text[match.end() :]
    return "", text, ""


def _name(text: str) -> str:
    words = [word.strip("\"«»“”':") for word in text.replace("/", " ").split()]
    names = [word for word in words if _NAME_WORD.fullmatch(word)]
    # "Г." and "Р." are initials, where "г." and "р." belong to the year of birth.
    kept = (
        word for word in names if not _NO_PART_OF_NAME.fullmatch(word) or re.fullmatch(r"(?:[ГР]\.?)+", word)
    )
    return " ".join(kept)[:120]
