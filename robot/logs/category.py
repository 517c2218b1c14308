"""The category that a log declares, in Cabrillo's tags or in free words."""

import re
from functools import lru_cache

from msgspec.structs import replace

from robot.logs.callsigns import latin
from robot.logs.fields import MODES, band_named
from robot.logs.model import Category

PARTS = ("operator", "band", "mode", "power")

_LONGEST_TEXT = 200
_LONGEST_HEADER = 40
_UNRANKED = ("checklog", "listener")  # the first wins over the second


def _pattern(words: str) -> re.Pattern[str]:
    """A * ends a word's stem, and a space stands for any separator or none."""
    choices = latin(words).replace("*", r"\w*").replace(" ", r"[\s_.-]*")
    return re.compile(rf"(?<![^\W_])(?:{choices})(?![^\W_])")


# Words, and what they say. Of two that speak of one part the first wins: SINGLE-OP does not hide SWL.
_MEANINGS = [
    (_pattern(words), meaning)
    for words, meaning in (
        ("CHECK LOG|CHECK|для к[ао]нтрол[яю]|контроль|к[ао]нтрольн*", {"operator": "checklog"}),
        ("SWL|LISTENERS?|наблюдател[ьи]|наблюдательск*|наблюдени*|назіральнік", {"operator": "listener"}),
        ("(?:MULTI|ALL) MODES?|MIX*|микс|смешан*|змешан*|все виды", {"mode": "mixed"}),
        ("ALL BAND*|MULTI BAND|ALL|AB|вс[её]х? диапазон*|многодиапазон*", {"band": "all"}),
        ("SINGLE BAND|од(?:ин|ном) диапазон*|однодиапазон*", {"band": "one"}),
        ("MULTI (?:ONE|SINGLE)|MOST|M/S", {"operator": "multi", "transmitter": "ONE"}),
        ("MULTI TWO|MO2T|M/2", {"operator": "multi", "transmitter": "TWO"}),
        ("MULTI (?:MULTI|UNLIMITED)|MOMT|M/M", {"operator": "multi", "transmitter": "UNLIMITED"}),
        ("MULTI OP*|MULTI|MOAB|MOMB|MOSB|(?:TWO|THREE|[2-9]) OP(?:S|ERATORS)?", {"operator": "multi"}),
        (
            "(?:дв[ау]*|тр[иеёы]*|(?:2-)?[2-9](?:-?[мх]я?)?|нескольк*|мног*) [ао]перат[ао]р*",
            {"operator": "multi"},
        ),
        (
            "SINGLE OP*|SINGLE|SO|SOAB|SOSB|SOMB|SO[12]R|INDIVIDUAL|(?:ONE|1) OP(?:ERATOR)?"
            "|индивид*|індывід*|личн*|(?:[ао]д[инз]*|1(?:-?м)?) [ао]перат[ао]р*",
            {"operator": "single"},
        ),
        ("MO|MS|CLUB STATION|коллект*|калект*|клубн*|команд[аы]|командн*", {"operator": "multi"}),
        ("QRP", {"power": "qrp"}),
        ("LOW|LP|мал* мощност*", {"power": "low"}),
        ("HIGH|HP|больш* мощност*", {"power": "high"}),
        ("NON ASSISTED|UNASSISTED", {"assisted": "NON-ASSISTED"}),
        ("ASSISTED", {"assisted": "ASSISTED"}),
        (
            "X{2,}|POWER|ONE|TWO|ONLY|BAND|MODE|OP|OPERATOR|AND|N/A|[KM]HZ|METERS?|GROUP|CLASS|только"
            "|MS|команд[аы]"  # beside "single": a rank, or a region's team
            "|(?:радио)?станц*|[км]гц|отч[её]т|гр"
            "|(?:под)?групп*|категори*|зач[её]т*|вид*|работ*|диапазон*|метр*|абсолютн*",
            {},
        ),
    )
]
_MODE_STEMS = {
    latin("ТЕЛЕГРАФ"): "CW",
    latin("ТЭЛЕГРАФ"): "CW",
    latin("ТЕЛЕФОН"): "PH",
    latin("ТЭЛЕФОН"): "PH",
}
_MODES = {word: mode for word, mode in MODES.items() if word not in ("A1", "AM", "PM")}  # a group, or prose
# What would be misread word by word: a denial, an inspector, an age, a telephone, an address, initials.
_ASIDE = re.compile(
    r"(?<!\w)(?:(?i:(?:не|без|кроме|not|no|except) \w+|(?:старше|моложе|до|over|under|мощность) [0-9]+"
    r"|(?:с|под|при|спортивн\w+|очн\w+) (?:контрол|наблюд)\w+(?: наблюд\w+)?"
    r"|[0-9]+ (?:лет|года?|years?)|телефон:? [+(]?[0-9][0-9 ()-]{5,}|а/я ?[0-9]*)"
    r"|[гдс]\. ?[А-ЯЁ]\w+|[А-ЯЁ]\. ?[А-ЯЁ]\.)"
)
_GLUED = re.compile(r"(?i)\b(SO(?:AB|SB)?|MO)(?=QRP|[HL]P|CW|SSB|MIX|[0-9]{2})")
_WATTS = re.compile(r"(?i)(?<![0-9])[0-9]{1,5} ?(?:W|WATTS?|Вт|ватт)(?!\w)")
_METRES = re.compile(r"(?i)(?<=[0-9]) [MМ](?!\w)")
# In running Russian text a lone letter is a preposition, unless it is called a group.
_PREPOSITION = re.compile(
    r"(?i)(?<!группа )(?<!группе )(?<!категория )(?<!гр\. )(?<![\w«\"])"
    r"[авикосуc] (?!один )(?=[а-яё]{2}|[1-9]-?\w{0,2} оп)"
)
_CONJUNCTION = re.compile(r"(?<= )и(?= )")
_YEAR = re.compile(r"19[3-9][0-9]|20[0-9]{2}")
_WORD = re.compile(r"[^\W_]+(?:[.,][0-9]+)?")


@lru_cache(maxsize=1024)
def read_category(text: str) -> Category:
    """Reads free words. Those that are not understood are kept in `other`."""
    if latin(text).startswith("XXX"):  # the sample in the regulations, left as printed
        return Category()
    text = _GLUED.sub(r"\1 ", _METRES.sub("M", _WATTS.sub(" ", text[:_LONGEST_TEXT])))
    other = [aside.upper() for aside in _ASIDE.findall(text)]
    written = _CONJUNCTION.sub(" ", _PREPOSITION.sub("  ", _ASIDE.sub(" ", text)))
    # Letter for letter, so that a word that is not understood can be shown as it was written.
    left = "".join((latin(char) or " ")[0] for char in written)
    found, left = _take_known_words(left)
    bands, modes = set(), set()
    for match in _WORD.finditer(left):
        if mode := _mode_in(match[0]):
            modes.add(mode)
        elif band := _band_in(match[0]):
            bands.add(band)
        else:
            other.append(written[match.start() : match.end()].upper())
    return _category(found, bands, modes, other)


def _take_known_words(text: str) -> tuple[dict[str, str], str]:
    """Gives what the words of _MEANINGS say, and the text with spaces in their place."""
    found: dict[str, str] = {}
    for pattern, meaning in _MEANINGS:
        if {found.get("operator"), meaning.get("operator")} == {"single", "multi"}:
            continue  # the word stays, to be shown as not understood
        text, hits = pattern.subn(lambda match: " " * len(match[0]), text)
        if hits:
            found = meaning | found
    return found, text


def _mode_in(word: str) -> str:
    return _MODES.get(word) or next((mode for stem, mode in _MODE_STEMS.items() if word.startswith(stem)), "")


def _band_in(word: str) -> str:
    """A lone digit and 02 number a class, and 2018 is a year."""
    if len(word) == 1 or word.startswith("0") or _YEAR.fullmatch(word):
        return ""
    return band_named(word)


def _category(found: dict[str, str], bands: set[str], modes: set[str], other: list[str]) -> Category:
    band, mode = found.get("band", ""), found.get("mode", "")
    if modes and not mode:
        mode = modes.pop() if len(modes) == 1 else "mixed"
    if bands and band != "all":
        band = bands.pop() if len(bands) == 1 else "all"
    headers = sorted((name, value) for name, value in found.items() if name not in PARTS)
    return Category(
        found.get("operator", ""), band, mode, found.get("power", ""), tuple(other), tuple(headers)
    )


def read_statement(tag: str, value: str) -> Category:
    """Reads what one line of the header says of the category."""
    part = tag.removeprefix("CATEGORY").strip("-").lower()
    counted = part == "operator" and latin(value) in ("ONE", "TWO", "THREE")
    stated = read_category(f"{value} OP" if counted else value)
    if part in ("", "operator"):
        return stated
    unranked = stated.operator if stated.operator in _UNRANKED and part != "location" else ""
    if part not in PARTS:
        return Category(unranked, headers=((part, "-".join(latin(value[:_LONGEST_HEADER]).split())),))
    return replace(_only_part(stated, part), operator=unranked)


def _only_part(stated: Category, part: str) -> Category:
    """Keeps what a line for the band, the mode or the power is entitled to say."""
    if part == "mode" and stated.band == "all" and not stated.mode:
        return Category(mode="mixed")
    said = getattr(stated, part)
    # A mode means the same on any line, while 10 or HIGH may be a band or a power.
    mode = stated.mode if stated.mode != "mixed" else ""
    return replace(Category(mode=mode, other=() if said else stated.other), **{part: said})


def declared_category(statements: list[Category]) -> Category:
    """Merges the header's lines. A check log or a listener is one whichever line says so."""
    operators = [statement.operator for statement in statements]
    category = Category(next((kind for kind in _UNRANKED if kind in operators), ""))
    for statement in statements:
        category = merge(category, statement)
    return category


def merge(first: Category, second: Category) -> Category:
    """The first, with its gaps filled from the second."""
    named_band = first.band == "one" and second.band not in ("", "all")
    return Category(
        first.operator or second.operator,
        second.band if named_band else first.band or second.band,
        first.mode or second.mode,
        first.power or second.power,
        first.other + second.other,
        tuple(sorted((dict(second.headers) | dict(first.headers)).items())),
    )
