"""Bytes to text, for files that do not say how they are encoded."""

import codecs
import re
import unicodedata
from contextlib import suppress
from typing import Literal

from robot.logs.code_pages import guess_code_page

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_ASCII = re.compile(r"[\0-\x7f]?[^\0-\x7f]{1,64}")
_RECORD_END = re.compile(r"<eor>", re.IGNORECASE)
# Python also has codecs such as punycode, which are no charsets and take quadratic time.
_CHARSET = re.compile(r"utf-|cp\d|iso8859-|iso2022|koi8-|mac-|gb|big5|euc_|shift_jis|tis-|kz1048|ptcp154")
_EUROPEAN = re.compile(r"[\0-\u017f\u0400-\u045f\u2000-\u21ff]*")  # Latin, Cyrillic and punctuation
_WIDE_SAMPLE = 4096  # bytes
# In UTF-16, one byte in so many is zero, and those are so many times more often on one side.
_ONE_ZERO_IN, _ZEROS_LOPSIDED = 8, 4
_GOOD_PER_STRAY_BYTE = 3


def decode(data: bytes) -> str:
    """Gives the text of a file in any encoding. A Mac may write й as two characters; here it is one."""
    return normalized("NFC", _decode(data))


def normalized(form: Literal["NFC", "NFKC"], text: str) -> str:
    """Normalizes piece by piece, because sorting a long run of combining marks takes quadratic time."""
    if text.isascii():
        return text
    return _NOT_ASCII.sub(lambda piece: unicodedata.normalize(form, piece[0]), text)


def _decode(data: bytes) -> str:
    if wide := _wide_encoding(data):
        return data.decode(wide, "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode()
    except UnicodeDecodeError:
        pass
    # A file edited in two programs can hold UTF-8 on some lines and a code page on others.
    lines = data.splitlines(keepends=True)
    legacy = {line for line in lines if not line.isascii() and not _is_utf8_text(line)}
    page = guess_code_page([line for line in lines if line in legacy])
    return "".join(line.decode(page if line in legacy else "utf-8", "replace") for line in lines)


def split_lines(text: str) -> list[str]:
    """Lines as an editor numbers them. A doubled CR, left by converting twice, is one line end.

    ADIF with all its records on one line is numbered by records, or no QSO could be told from another.
    """
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    first = _RECORD_END.search(text) if "<" in text else None
    if first and "\n" not in text[first.end() :].rstrip():
        text = _RECORD_END.sub(lambda end: f"{end[0]}\n", text)
    return text.rstrip("\x1a\0").split("\n")


def _wide_encoding(data: bytes) -> str | None:
    for bom, encoding in _BOMS:
        if data.startswith(bom):
            return encoding
    sample = data[:_WIDE_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / _ONE_ZERO_IN and min(even, odd) * _ZEROS_LOPSIDED < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8_text(line: bytes) -> bool:
    """A few code-page letters can form valid UTF-8 by chance, but then for some far-off script."""
    text = line.decode(errors="ignore")
    stray = len(line) - len(text.encode())
    # One damaged byte does not make it a code page.
    if _GOOD_PER_STRAY_BYTE * stray > len(text.encode()) - len(text):
        return False
    return _EUROPEAN.fullmatch(text) is not None


def in_charset(data: bytes, charset: str | None) -> str:
    """Believes a stated charset only if the bytes fit it, and guesses otherwise."""
    with suppress(LookupError, ValueError):
        if charset and _CHARSET.match(codecs.lookup(charset).name):
            return data.decode(charset).encode().decode()  # the round trip refuses lone surrogates
    return decode(data)
