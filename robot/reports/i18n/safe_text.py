"""Makes users' text safe to show."""

import re

# Control characters and the marks that reverse the direction of text.
_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


_ADDRESS = re.compile(r"[^\s@<>(),;:]{1,64}@[\w.-]+")


def printable(text: str) -> str:
    return text if text.isprintable() else _UNPRINTABLE.sub("\ufffd", text)


def without_addresses(text: str) -> str:
    return _ADDRESS.sub("…", text) if "@" in text else text
