"""Decodes the bytes of a MIME part, and forgives the ways in which mail programs get that wrong."""

import binascii
import re
from contextlib import suppress
from email.message import Message

_NOT_BASE64 = re.compile(rb"[^A-Za-z0-9+/=]+")


def payload_of(part: Message) -> bytes:
    """Returns the part's decoded bytes. It changes the part's headers, so read those first."""
    encoding = str(part["content-transfer-encoding"] or "").strip()
    del part["content-transfer-encoding"]
    del part["content-type"]  # the bytes are wanted as they are, whatever charset is claimed
    in_base64 = encoding.lower() == "base64"
    part["Content-Transfer-Encoding"] = "8bit" if in_base64 else encoding
    data = part.get_payload(decode=True)
    if not isinstance(data, bytes):
        return b""
    return _unbase64(data) if in_base64 else data


def _unbase64(text: bytes) -> bytes:
    """Decodes base64 that may be in pieces, each with its own padding. A list's footer is no piece."""
    if footer := re.search(rb"=\s*\n(?:--|__)", text):
        text = text[: footer.start()]
    data = bytearray()
    for run in re.finditer(rb"[^=]{2,}", _NOT_BASE64.sub(b"", text)):
        digits = run[0]
        if len(digits) % 4 == 1:  # a lone last digit holds no whole byte
            digits = digits[:-1]
        data += binascii.a2b_base64(digits + b"==")
    return bytes(data)


def uudecode(lines: bytes) -> bytes:
    """Decodes the lines between `begin` and `end`, and passes over those that are damaged."""
    pieces = []
    for line in filter(None, lines.splitlines()):
        # The first character gives the number of bytes. Some programs write more than those need.
        byte_count = (line[0] - ord(" ")) % 64
        characters_needed = (byte_count * 4 + 5) // 3
        with suppress(binascii.Error):
            pieces.append(binascii.a2b_uu(line[:characters_needed]))
    return b"".join(pieces)
