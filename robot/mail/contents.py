"""What is in a mail: its text, and its files from however they were wrapped."""

import re
from contextlib import suppress
from email import message_from_bytes
from email.message import Message

from msgspec import Struct

from robot.logs.archives import MAX_FILES, File, OverLimit, Unpacker, base_name
from robot.logs.decoding import decode, in_charset
from robot.mail.headers import MAX_HEADER_BYTES, header_text, split_mail, unfolded
from robot.mail.html_text import text_of_html
from robot.mail.transfer_encodings import payload_of, uudecode

MAX_MIME_DEPTH = 20
MAX_MAIL_LINES = 1_000_000
_MOST_BOUNDARY_LINES = 20 * MAX_FILES  # generous, since a line of dashes in a text looks like a boundary
_VCARD_START = b"BEGIN:VCARD"

_UUENCODED = re.compile(
    rb"^begin [0-7]{3,4} ([^\r\n]{1,255})\r?\n((?:[ -`]{0,90}\r?\n)*+)end\b", re.MULTILINE
)
# The MIME parser also takes a lone CR for the end of a line.
_HUGE_FIELD = re.compile(
    rb"content-(?<![^\r\n]content-)(?:type|disposition):(?:[^\r\n]|(?:\r\n?|\n)[ \t]){8000}", re.IGNORECASE
)
_NESTING = re.compile(rb"content-(?<![^\r\n]content-)type:\s*(?:multipart|message)/", re.IGNORECASE)
_TRIMMING_TYPE = re.compile(r".*(?:vcard|-signature|pgp-keys|email-reaction.*|amp-html|watch-html|calendar)")
_TRIMMING_NAME = re.compile(r"(?i)(?:\.vcf|\.p7s|^signature\.asc)$")


class Contents(Struct):
    """The text and the files of a mail. Of a mail that breaks a limit, only `over_limit` is known."""

    text: str = ""
    html: str = ""  # the text of its HTML parts
    files: list[File] = []
    trimmings: int = 0  # cards, signatures and reactions
    over_limit: OverLimit | None = None


def read_contents(raw: bytes, most_bytes: int | None = None) -> Contents:
    """Takes a mail apart. Raises Large if its archives hold more than `most_bytes`."""
    parts = _Parts(Unpacker(most_bytes))
    try:
        parts.add_mail(raw, depth=0)
    except OverLimit as limit:
        return Contents(over_limit=limit.with_traceback(None))
    plain = "\n".join(parts.plain).replace("\r\n", "\n")
    html = text_of_html("\n".join(parts.html)).replace("\r\n", "\n")
    return Contents(plain if plain.strip() else html, html, parts.files, parts.trimmings)


class _Parts:
    """Collects the texts and files of a mail, and of the mails and archives inside it."""

    def __init__(self, unpacker: Unpacker) -> None:
        self.plain: list[str] = []
        self.html: list[str] = []
        self.files: list[File] = []
        self.trimmings = 0
        self._unpacker = unpacker

    def add_mail(self, raw: bytes, depth: int) -> None:
        _check_limits(raw)
        try:
            message = message_from_bytes(raw)
        except RecursionError:
            raise OverLimit("too_deep", MAX_MIME_DEPTH) from None
        except (ValueError, LookupError, TypeError):  # a Content-Type that the parser chokes on
            self.plain.append(decode(split_mail(raw).body))
            return
        self._add_part(message, depth)

    def _add_part(self, part: Message, depth: int) -> None:
        if depth > MAX_MIME_DEPTH:
            raise OverLimit("too_deep", MAX_MIME_DEPTH)
        if not part.is_multipart():
            self._add_leaf(part, depth)
            return
        for child in part.get_payload():
            assert isinstance(child, Message)
            if _is_mail_in_base64(part):
                child["Content-Transfer-Encoding"] = "base64"
                self.add_mail(payload_of(child), depth + 1)
            else:
                self._add_part(child, depth + 1)

    def _add_leaf(self, part: Message, depth: int) -> None:
        """Adds a part that has no parts of its own: a trimming, a file or a text."""
        name = _file_name(part)
        kind = part.get_content_type()
        charset = _charset(part)
        data = payload_of(part)
        if _TRIMMING_TYPE.fullmatch(kind):
            self._unpacker.count_one()
            self.trimmings += 1
        elif (
            name or part.get_content_disposition() == "attachment" or kind not in ("text/plain", "text/html")
        ):
            self._add_file(File(name, data), depth)
        else:
            self._unpacker.count_one()
            for file_name, lines in _UUENCODED.findall(data):
                self._add_file(File(base_name(decode(file_name)), uudecode(lines)), depth)
            texts = self.plain if kind == "text/plain" else self.html
            texts.append(in_charset(_UUENCODED.sub(b"", data), charset))

    def _add_file(self, attachment: File, depth: int) -> None:
        for file in self._unpacker.unpack(attachment):
            if file.name.lower().endswith(".eml"):
                self.add_mail(file.data, depth + 1)
            elif _TRIMMING_NAME.search(file.name) or file.data[: len(_VCARD_START)].upper() == _VCARD_START:
                self.trimmings += 1
            else:
                self.files.append(file)


def _check_limits(raw: bytes) -> None:
    """Raises OverLimit for a mail that would overwhelm the MIME parser, which has no limits of its own."""
    if len(split_mail(raw).head) > MAX_HEADER_BYTES or _HUGE_FIELD.search(raw):
        raise OverLimit("headers_too_large", MAX_HEADER_BYTES // 1024)
    if max(raw.count(b"\n"), raw.count(b"\r")) > MAX_MAIL_LINES:
        raise OverLimit("too_many_lines", MAX_MAIL_LINES)
    if len(_NESTING.findall(raw)) > MAX_FILES:
        raise OverLimit("too_deep", MAX_MIME_DEPTH)
    if raw.count(b"\n--") + raw.count(b"\r--") > _MOST_BOUNDARY_LINES:
        raise OverLimit("too_many_parts", MAX_FILES)


def _is_mail_in_base64(part: Message) -> bool:
    """Whether the part is a forwarded mail in base64. That is against the standard, but webmail does it."""
    if part.get_content_maintype() != "message":
        return False
    return "base64" in str(part["content-transfer-encoding"]).lower()


def _charset(part: Message) -> str | None:
    with suppress(ValueError, LookupError, TypeError):
        return part.get_content_charset()
    return None


def _file_name(part: Message) -> str:
    readable = Message()
    for name, value in part.raw_items():
        if name.lower() in ("content-type", "content-disposition"):
            readable[name] = unfolded(value)
    with suppress(ValueError, LookupError, TypeError):
        return base_name(header_text(readable.get_filename("")))
    return ""
