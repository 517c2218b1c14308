"""Operators' names and sport ranks, from NAME and from ERMAK's OPERATORS lines."""

import re

from msgspec.structs import replace

from robot.logs.callsigns import is_call, is_listener, latin
from robot.logs.model import Operator

RANKS = ("б/р", "3", "2", "1", "КМС", "МС", "МСМК", "ЗМС")

_CLASS = r"(?:-?[йы]й?)?[ -]?(?:(?:спорт\w*|взр\w*)\.? )?(?:разряд\w*|разр\.?|р-д|р\.?)"
_SPELLINGS = {
    "б/р": r"б[/\\.]? ?р\.?|без разряда|нет разряда|(?:[123]|I{1,3}) ?юн\w*\.?(?: разряд)?|no rank",
    "ЗМС": r"з\.?[мm]\.?[сc]\.?|zms|заслуженный мастер спорта",
    "МСМК": r"[мm]\.?[сc]\.?[мm]\.?[кk]\.?|msmk|мастер спорта международного класса",
    "КМС": r"[кk]\.? ?[мm]\.? ?[сcs]\.?|кандидат в мастера(?: спорта)?",
    "МС": r"[мm]\.?[сcs]\.?|мастер спорта",
    "3": rf"(?:3|III|третий){_CLASS}|III|3",
    "2": rf"(?:2|II|второй){_CLASS}|II|2",
    "1": rf"(?:1|I|первый){_CLASS}|I|1",
}
_RANK = re.compile(
    r"(?<![\w.])(?:" + "|".join(f"({spelling})" for spelling in _SPELLINGS.values()) + r")"
    r"(?: (?:РБ|РФ|СССР|России|Республики Беларусь))?(?![\w.])",
    re.IGNORECASE,
)
_TRAINER = re.compile(r"тренер|trainer|coach", re.IGNORECASE)
# A name is printed in public, so an address that follows it on the same line is cut off.
_CONTACT = re.compile(
    r"(?<!\w)(?:(?:ул|пр|пер|обл|кв|пос|дер|тел)\.|(?-i:[гдс]\.) ?\w{2}"
    r"|а/я|улица|p\.?o\.? box|e-?mail|[0-9]{5})",
    re.IGNORECASE,
)
_NAME_WORD = re.compile(r"[^\W\d_](?:[^\W\d_]|[.'’-])*")


def read_operators(names: list[str], operator_lines: list[str]) -> list[Operator]:
    listed = [operator for line in operator_lines for operator in _from_operators(line[:500])]
    named = [operator for line in names for operator in _from_name(line[:500])]
    if any(operator.name for operator in listed):
        people = [operator for operator in listed if operator.name]
        if any(operator.rank for operator in people) or not named:
            return people[:50]
    if len(listed) > len(named):
        return (named + listed[len(named) :])[:50]
    return named[:50]


def _from_name(text: str) -> list[Operator]:
    """Names and ranks take turns: Сидоров Иван Иванович, МС , Петров Сидор Иванович, КМС."""
    people: list[Operator] = []
    text = _CONTACT.split(" ".join(word for word in text.split() if "@" not in word))[0]
    for piece in re.split(r"[,;()]| и ", text):
        while piece.strip():
            rank, before, piece = _first_rank(piece)
            name = _name(before)
            if (
                name
                and people
                and not people[-1].rank
                and " " not in name
                and len(people[-1].name.split()) < 3
            ):
                people[-1] = Operator(f"{people[-1].name} {name}")  # Иванов, Иван, Иванович
            elif name:
                people.append(Operator(name))
            if rank and people and not people[-1].rank:
                people[-1] = replace(people[-1], rank=rank)
    return people


def _from_operators(text: str) -> list[Operator]:
    """Either Cabrillo's list of calls, or ERMAK's surname, name, patronymic, year, rank, call, class."""
    if _TRAINER.search(text):
        return []
    words = [word for word in re.split(r"[\s,;]+", _CONTACT.split(text)[0]) if word and "@" not in word]
    calls = [call for call in map(latin, words) if is_call(call) or is_listener(call)]
    rest = " ".join(word for word in words if latin(word) not in calls)
    year = re.search(r"(?<!\w)(?:[0-9.]{6})?(?:19|20)[0-9]{2}", rest)
    if calls and (len(calls) > 1 or not (year or len(rest.split()) > 1)):
        return [Operator(call=call) for call in dict.fromkeys(calls)]
    if not year and len(people := _from_name(text)) > 1:
        return people
    # The number after the call is the station's licence class, not a rank.
    upto = next((at for at, word in enumerate(words) if at and latin(word) in calls), len(words))
    rank, before, _ = _first_rank(" ".join(words[:upto]))
    name = _name(before)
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
    words = [word for word in text.split() if _NAME_WORD.fullmatch(word) and word not in ("г.р.", "г.")]
    return " ".join(word for word in words if set(latin(word)) != {"X"})[:120]
