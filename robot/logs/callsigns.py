"""Callsigns: their spelling, and finding them in a subject or a file name."""

import re

from robot.logs.decoding import normalized

# Marks of no width, and what bytes 80 to 9F stand for in CP1251: an editor may show nothing for them.
INVISIBLE = "\ufeff\ufffd\u200b\u200c\u200d\u200e\u200f\u2060\xadЂЃЉЊЌЋЏ†‡‰" + "".join(
    map(chr, (*range(0x80, 0xA0), *range(0x202A, 0x202F)))
)
_LATIN = str.maketrans("АВЕКМНОРСТУХІØ∅–—‑−", "ABEKMHOPCTYXI00----", INVISIBLE)

_HOME = r"(?:[A-Z]{1,3}|[0-9][A-Z]{1,2})[0-9]{1,4}[A-Z](?:[A-Z0-9]{0,6}[A-Z])?"
_CALL = re.compile(rf"(?:[A-Z0-9]{{1,4}}/)?{_HOME}(?:/[A-Z0-9]{{1,4}}){{0,2}}")
_LISTENER = re.compile(r"[A-Z]{1,3}[0-9]{0,2}[A-Z]?(?:-[A-Z0-9]{1,4})?-[0-9]{1,6}")
_ODD_CALL = re.compile(r"(?=.*[A-Z])[A-Z0-9/?]{3,16}")
# What people write straight after their call in a file's name: EW1AAcw2026.log.
_RUNS_ON = r"(?:CW|SSB|PH|MIX|RTTY|LOG|[0-9]{2,8}+){1,3}(?![A-Z0-9])"
_LONGEST_CALL = 16
_MOST_STRAY_MARKS = 2
_MOST_SEARCHED = 1000  # characters
# Commemorative stations and some listeners. In a subject such words would be taken for calls too often.
RARE_CALL = re.compile(r"^(?:RAEM|[A-Z]{1,3}[0-9]{3,6})$")
LOCATOR = re.compile(r"[A-R]{2}[0-9]{2}(?:[A-X]{2}(?:[0-9]{2})?)?")


def latin(text: str) -> str:
    """Upper case, with Cyrillic twins of Latin letters and the slashed zero replaced."""
    if text.isascii():
        return text.upper()
    return normalized("NFKC", text).upper().translate(_LATIN)


def is_call(word: str) -> bool:
    return _CALL.fullmatch(word) is not None


def is_station(word: str) -> bool:
    """Whether the word is a call and cannot be a locator, as KO33SV could."""
    return is_call(word) and not LOCATOR.fullmatch(word)


def is_listener(word: str) -> bool:
    return _LISTENER.fullmatch(word) is not None


def could_be_call(word: str) -> bool:
    """True also for a call that was miscopied or mistyped into something no licence has: EWIXX, E\\W1XX."""
    if len(word) > _LONGEST_CALL:
        return False
    if _ODD_CALL.fullmatch(word):
        return True
    kept = re.sub("[^A-Z0-9/]", "", word)
    if len(word) - len(kept) > _MOST_STRAY_MARKS:
        return False
    return is_call(kept) or bool(re.fullmatch("[A-Z]{1,2}[0-9][A-Z]*", kept))


def find_calls(text: str) -> list[str]:
    """The calls of stations and listeners in a text, other than those inside e-mail addresses."""
    found = []
    for word in re.findall(r"(?:[^\W_]|[/-])+", latin(re.sub(r"\S{1,64}@\S+", " ", text[:_MOST_SEARCHED]))):
        word = word.strip("/-")
        found += [word] if is_listener(word) else [part for part in word.split("-") if is_call(part)]
    return found


def first_call(text: str) -> str:
    """Empty if the text has no call."""
    return next(iter(find_calls(text)), "")


def home_call(call: str) -> str:
    """EW1XX for EW1XX/P or DL/EW1XX."""
    return max(call.split("/"), key=lambda part: (is_call(part), len(part)))


def located_call(call: str) -> str:
    """The call as it shows where the station is: UA0AA for UA3AA/0, and DL for DL/EW1XX."""
    parts = call.split("/")
    home = home_call(call)
    if parts[0] != home:
        return parts[0]
    for part in parts[1:]:
        if len(part) == 1 and part.isdigit():
            return re.sub(r"(?<=[A-Z])[0-9]", part, home, count=1)
        if any(char.isdigit() for char in part):
            return part
    return home


def names_call(text: str, call: str) -> bool:
    """Whether a subject or a file name stands for this call. A slash may be written as _ or -."""
    written = latin(text[:_MOST_SEARCHED])
    for spelling in (call, home_call(call)):
        pattern = r"[/_\\ -]".join(map(re.escape, re.split(r"[/-]", spelling)))
        # The call followed by /P, or after DL/, is another call.
        end = rf"(?={_RUNS_ON}|(?![A-Z0-9]|/(?:[0-9PM]|MM|AM|QRP)\b))"
        if re.search(rf"(?:(?<![A-Z0-9/])|(?<=(?<![A-Z0-9])20[0-9][0-9])){pattern}{end}", written):
            return True
    return False


def file_stem(call: str) -> str:
    """A file name for a call. Windows reserves none that is made of a valid call."""
    return re.sub(r"[^A-Z0-9-]", "_", call)
