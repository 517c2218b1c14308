"""The ways in which people type a log. Each takes the text of a clean Cabrillo log."""

import re
from collections.abc import Callable

_SIDES = re.compile(r"^(QSO: (?:\S+ ){4})((?:\S+ ){2}\S+) (\S+ \S+ \S+)", re.MULTILINE)


def small_letters_and_twins(text: str) -> str:
    """Typed on two keyboard layouts."""
    text = re.sub(r"(?<=[0-9] )[A-Z]{2}$", lambda district: district[0].lower(), text, flags=re.MULTILINE)
    return text.replace(" EW", " ЕW").replace(" CW ", " ТЛГ ")


def glued_exchange(text: str) -> str:
    return re.sub(r" ([0-9]{3}) ([A-Z]{2})\b", r" 599 \1\2", text)


def header_in_words(text: str) -> str:
    """Neither the date of birth nor the trainer may become a rank or an operator."""
    text = text.replace("CALLSIGN:", "Позывной:").replace(
        "CATEGORY-OPERATOR: SINGLE-OP", "CATEGORY: один оператор"
    )
    return re.sub(r"NAME: (.*), (.*)", r"Ф.И.О.: \1, 2/05/1961, \2, тренер Белов П.П., ЗМС", text)


def slips_of_the_hand(text: str) -> str:
    """A letter for a zero, and a call in pieces."""
    text = re.sub(r" 0([0-9]{2} [A-Z]{2})$", r" О\1", text, count=1, flags=re.MULTILINE)
    return re.sub(r"( 005 [A-Z]{2} E[UVW])([0-9])", r"\1 \2 ", text, count=1)


def sides_swapped(text: str) -> str:
    return _SIDES.sub(r"\1\3 \2", text)


def no_last_line(text: str) -> str:
    return text.replace("END-OF-LOG:", "")


def no_received_serials(text: str) -> str:
    """This one cannot be judged, and is returned."""
    return re.sub(r" [0-9]{3}( [A-Z]{2}(?: DUPE)?)$", r" 000\1", text, flags=re.MULTILINE)


READABLE: tuple[Callable[[str], str], ...] = (
    small_letters_and_twins,
    glued_exchange,
    header_in_words,
    slips_of_the_hand,
    sides_swapped,
    no_last_line,
)
