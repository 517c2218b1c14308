"""Guesses the code page of text that is not UTF-8.

General detectors need more text than the one Russian name in a log's header, so the code
pages in real use are told apart by how much each reading looks like words.
"""

import re
from collections import Counter
from math import log

# Each with a cost for its rarity: capitals in one of the first two are small letters in the other.
_CODE_PAGES = {"cp1251": 0, "koi8-r": 2, "cp866": 0, "cp1252": 0}

# Russian and Belarusian letters, commonest in personal names and addresses first.
_BY_FREQUENCY = "аоеинврлсктмдпучйяьгбзыхшжюфцэщёіўъ"
_LETTER_COST = {letter: 2.3 + log(1 + rank**1.6 / 14) for rank, letter in enumerate(_BY_FREQUENCY)}
_TWINS = frozenset("АВЕКМНОРСТУХІ")
_PUNCTUATION = frozenset("\xa0№…«»–—“”’°")
_UNSAYABLE = re.compile(r"^[йьъы]|[аоеиуыэюя][ьъы]|[^аоеиуыэюяёіь]{4}|[аоеиуыэюя]{3}|[^аоеиуыэюяі]й")
_NAME_ENDING = re.compile(r"(?:[оеё]в|ин)а?$|(?:ич|вна|[иеоы]й|ых|ко|ая|[ую]к)$")
# Czech ř ě č ů read as CP1252 give letters that hardly a western name has beside á í ý š ž.
_CZECH = (re.compile("[øìèù]"), re.compile("[áíýšžŠŽ]"))
_TELLING = re.compile(rb"[\xc0-\xff]|[\x80-\xbf]{2}")
_HIGH_WORD = re.compile(rb"[0-9A-Za-z\x80-\xff]+")
_SIGN_IN_WORD = re.compile(r"[A-Za-z][№…«»°“”]|[№…»°”][a-z]")
_LATIN_ENDS = "\u0180"  # the letters of European languages lie below it
_SAMPLE_LINES, _SAMPLE_BYTES = 300, 30_000
_SHORTEST_WORD = 3  # fewer letters are rather initials or a code
_LONGEST_CODE = 3

# A cost says how unlikely something is. It is roughly a negative log probability.
_PUNCTUATION_COST = 3
_SIGN_IN_WORD_COST = 9
_STRANGE_CHARACTER_COST = 12
_TWIN_CAPITAL_COST = 2.4  # a Cyrillic capital that looks like a Latin one
_TWIN_CAPITAL_IN_LATIN_WORD_COST = 3.6
_TWIN_IN_CALL_COST = 3
_TWIN_AMONG_LATIN_COST = 5
_CYRILLIC_AMONG_LATIN_COST = 9
_ACCENT_COST = 3.5
_MISPLACED_ACCENT_COST = 8
_MIXED_CASE_COST = 8
_UNSAYABLE_COST = 4
_NO_CAPITAL_COST = 1
_NAME_ENDING_GAIN = 3


def guess_code_page(lines: list[bytes]) -> str:
    sample = b" ".join(lines[:_SAMPLE_LINES])[:_SAMPLE_BYTES]
    if not _TELLING.search(sample):
        return "cp1251"  # where stray bytes are signs or nothing, rather than letters
    words = Counter(word for word in _HIGH_WORD.findall(sample) if not word.isascii())
    page = min(
        _CODE_PAGES,
        key=lambda page: _CODE_PAGES[page] + sum(_cost(word.decode(page, "replace")) for word in words),
    )
    western = sample.decode("cp1252", "replace")
    return "cp1250" if page == "cp1252" and all(letters.search(western) for letters in _CZECH) else page


def _cost(text: str) -> float:
    cost = float(_SIGN_IN_WORD_COST * len(_SIGN_IN_WORD.findall(text)))
    for piece in re.findall(r"\w+|\W", text):
        if piece.isalnum():
            cost += _Word(piece).cost()
        else:
            cost += _PUNCTUATION_COST if piece in _PUNCTUATION else _STRANGE_CHARACTER_COST
    return cost


class _Word:
    """A word as one code page reads it."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._high = [char for char in text if not char.isascii()]
        self._is_call = any(map(str.isdigit, text)) or "Ø" in text.upper()
        self._has_latin = any(char.isascii() and char.isalpha() for char in text)

    def cost(self) -> float:
        text = self._text
        if text.isupper() and _TWINS.issuperset(self._high):
            return self._twin_capital_cost() * len(self._high)
        cost = 0.0
        for char in self._high:
            cost += self._character_cost(char)
        if not (text.islower() or text.isupper() or text.istitle() or self._is_call):
            cost += _MIXED_CASE_COST
        if len(self._high) == len(text) >= _SHORTEST_WORD:
            cost += self._spelling_cost()
            if _NAME_ENDING.search(text.lower()):
                cost -= _NAME_ENDING_GAIN
        return cost

    def _twin_capital_cost(self) -> float:
        """People do type them into calls and codes, but seldom into longer Latin words."""
        in_latin_word = self._has_latin and not self._is_call and len(self._text) > _LONGEST_CODE
        return _TWIN_CAPITAL_IN_LATIN_WORD_COST if in_latin_word else _TWIN_CAPITAL_COST

    def _character_cost(self, char: str) -> float:
        if char.lower() in _LETTER_COST:
            return self._cyrillic_cost(char)
        if char.isalpha() and char < _LATIN_ENDS:
            return _ACCENT_COST if self._may_have_accents() else _MISPLACED_ACCENT_COST
        return _STRANGE_CHARACTER_COST

    def _cyrillic_cost(self, letter: str) -> float:
        if not self._has_latin:
            return _LETTER_COST[letter.lower()]
        if letter.upper() not in _TWINS:
            return _CYRILLIC_AMONG_LATIN_COST
        return _TWIN_IN_CALL_COST if self._is_call else _TWIN_AMONG_LATIN_COST

    def _may_have_accents(self) -> bool:
        mostly_latin = self._has_latin and len(self._high) * 2 <= len(self._text)
        return mostly_latin and (not self._is_call or "ø" in self._text.lower())

    def _spelling_cost(self) -> int:
        cost = _UNSAYABLE_COST * len(_UNSAYABLE.findall(self._text.lower()))
        return cost + _NO_CAPITAL_COST if self._text.islower() else cost
