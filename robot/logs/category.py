"""The category that a log declares, in Cabrillo's tags or in free words."""

import re
from functools import lru_cache

from robot.logs.callsigns import latin
from robot.logs.fields import MODES, read_frequency
from robot.logs.model import Category


def _pattern(words: str) -> re.Pattern[str]:
    """A * ends a word's stem, and a space stands for any separator or none."""
    choices = latin(words).replace("*", r"\w*").replace(" ", r"[\s_.-]*")
    return re.compile(rf"(?<![^\W_])(?:{choices})(?![^\W_])")


# Within each part the first match wins, so SINGLE-OP does not hide SWL or CHECKLOG.
_MEANINGS = [
    (part, value, _pattern(words))
    for part, value, words in (
        ("operator", "checklog", "CHECK LOG|CHECK|для контроля|контрол*"),
        ("operator", "listener", "SWL|LISTENER|наблюд*"),
        ("band", "", "SINGLE BAND|один диапазон|однодиапазон*"),
        ("band", "all", "ALL BAND*|MULTI BAND|ALL|AB|все диапазоны"),
        ("mode", "mixed", "MULTI MODE|MIX*|CW SSB|CW/SSB|SSB/CW|SSB CW|CW[+]SSB|смешан*|телеграф телефон"),
        (
            "operator",
            "multi",
            "MULTI OP*|MULTI SINGLE|MULTI*|MOST|MOMT|MOAB|MOMB|M/[SM2]|коллект*",
        ),
        ("operator", "multi", "(?:два|три|[2-9]) оператора|(?:несколько|много) операторов"),
        (
            "operator",
            "single",
            "SINGLE OP*|SINGLE|SO|SOAB|SOSB|SOMB|SO[12]R|SO[HL]P|индивид*|(?:один|1) оператор",
        ),
        ("operator", "multi", "MO|MS|команд*"),  # beside "single" they are a rank or a region's team
        ("power", "qrp", "QRP"),
        ("power", "low", "LOW|LP"),
        ("power", "high", "HIGH|HP"),
    )
]
_FILLER = _pattern(
    "X{2,}|NON ASSISTED|ASSISTED|POWER|ONE|TWO|ONLY|BAND|MODE|OP|OPERATOR|только|радиостанц*|N/A"
)
_GLUED = re.compile(r"\b(SO(?:AB|SB)?|MO)(?=QRP|[HL]P|CW|SSB|MIX|[0-9]{2})")
_WATTS = re.compile(latin(r"[0-9]+ ?(?:W|WATTS?|Вт)(?![A-Z])"))
_TAG_PARTS = {"CATEGORY-BAND": "band", "CATEGORY-MODE": "mode", "CATEGORY-POWER": "power"}


@lru_cache(maxsize=1024)
def read_category(text: str) -> Category:
    text = latin(text)
    if text.startswith("XXX"):  # the sample in the regulations, left as printed
        return Category()
    text = _WATTS.sub(" ", _GLUED.sub(r"\1 ", text))
    found: dict[str, str] = {}
    for part, value, pattern in _MEANINGS:
        text, hits = pattern.subn(" ", text)
        if hits and value:
            found.setdefault(part, value)
    other = []
    bands, modes = set(), set()
    for word in re.findall(r"[^\W_]+(?:[.,][0-9]+)?", _FILLER.sub(" ", text)):
        frequency = read_frequency(word)
        if word in MODES:
            modes.add(MODES[word])
        elif frequency and frequency[1] and len(word) > 1:
            bands.add(frequency[1])
        else:
            other.append(word)
    if modes:
        found.setdefault("mode", modes.pop() if len(modes) == 1 else "mixed")
    if bands:
        found.setdefault("band", bands.pop() if len(bands) == 1 else "all")
    return Category(**found, other=tuple(other))


def category_from_tags(tags: list[tuple[str, str]]) -> Category:
    """Cabrillo 3's separate tags outrank the one-line CATEGORY."""
    category = Category()
    for tag, value in sorted(tags, key=lambda pair: pair[0] == "CATEGORY"):
        stated = read_category(value)
        if tag in _TAG_PARTS:
            part = _TAG_PARTS[tag]
            stated = Category(**{part: getattr(stated, part)})
            if part == "mode" and latin(value).strip() == "ALL":
                stated = Category(mode="mixed")
        if stated.operator in ("listener", "checklog") and category.operator != "checklog":
            category = merge(Category(operator=stated.operator), category)
        if tag in ("CATEGORY", "CATEGORY-OPERATOR") or tag in _TAG_PARTS:
            category = merge(category, stated)
    return category


def merge(first: Category, second: Category) -> Category:
    """The first, with its gaps filled from the second."""
    return Category(
        first.operator or second.operator,
        first.band or second.band,
        first.mode or second.mode,
        first.power or second.power,
        first.other + second.other,
    )
