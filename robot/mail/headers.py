"""What a mail's headers say: who wrote to whom, when, and whether a person did."""

import hashlib
import re
from datetime import UTC, datetime
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message
from email.parser import BytesHeaderParser
from email.utils import parsedate_to_datetime
from typing import NamedTuple

from mailparser import MailParser
from msgspec import Struct

from robot.logs.decoding import decode, in_charset
from robot.mail.authentication import Authenticity, judge_sender

MAX_HEADER_BYTES = 256 * 1024
ADDRESS = re.compile(r"[A-Za-z0-9!#$%&'*+/=^_`{|}~.-]{1,64}@[A-Za-z0-9](?:[A-Za-z0-9.-]{0,250}[A-Za-z0-9])?")

_LONGEST_HEADER = 8000
_LONGEST_FROM = 1000
_LONGEST_SUBJECT = 500
_MOST_REFERENCES = 10
_MESSAGE_ID = re.compile(r"<[!-;=?-~]{1,900}>")
_RECIPIENT_HEADERS = ("to", "cc", "bcc", "resent-to", "delivered-to", "x-original-to", "envelope-to")
_AUTOMATIC_HEADERS = ("list-", "x-autorepl", "x-autorespon", "x-logrobot")  # how their names begin
_DAEMON = re.compile(r"(mailer-daemon|postmaster)@")
_NO_REPLY = re.compile(r"(no-?reply|do-?not-?reply)[@+.-]")
_AUTOMATIC_SUBJECT = re.compile(
    r"\W*(auto(matic)?[ -]?(reply|response)|auto:|out of (the )?office|автоответ|автоматический ответ)",
    re.IGNORECASE,
)


class Envelope(Struct):
    """What the robot needs to know of a mail's headers."""

    sender: str  # empty if there is no address that can be written to
    recipients: set[str]
    subject: str
    message_id: str
    references: list[str]
    dated: datetime | None
    relayed: datetime | None  # when the last server took it, by its Received header
    automatic: bool
    bounce: bool
    verdicts: list[str]  # Authentication-Results, ours first
    test: bool  # sent by `doctor --send-test`

    def authentication(self, authserv_id: str) -> Authenticity:
        return judge_sender(self.verdicts, self.sender.rpartition("@")[2], authserv_id)


class MailHalves(NamedTuple):
    head: bytes  # with the empty line that ends it
    body: bytes


class _Fields:
    """The header fields of a mail, each on one line, by their names in lower case."""

    def __init__(self, raw: bytes) -> None:
        parsed = BytesHeaderParser().parsebytes(split_mail(raw).head[:MAX_HEADER_BYTES])
        self.by_name: dict[str, list[str]] = {}
        for name, value in parsed.raw_items():
            self.by_name.setdefault(name.lower(), []).append(unfolded(value))

    def all(self, name: str) -> list[str]:
        return self.by_name.get(name, [])

    def first(self, name: str) -> str:
        return next(iter(self.all(name)), "")


def split_mail(raw: bytes) -> MailHalves:
    gap = re.search(rb"\n\r?\n", raw)
    return MailHalves(raw[: gap.end()], raw[gap.end() :]) if gap else MailHalves(raw, b"")


def fingerprint(raw: bytes) -> str:
    """Returns a hash that is the same for two deliveries of one mail, whose trace headers differ."""
    head, body = split_mail(raw)
    own = re.findall(rb"(?im)^(?:message-id|from|subject|date):.*(?:\n[ \t].*)*", head[:MAX_HEADER_BYTES])
    digest = hashlib.sha256(b"\n".join(sorted(b" ".join(line.split()) for line in own)))
    digest.update(body.replace(b"\r\n", b"\n").rstrip())
    return digest.hexdigest()


def read_envelope(raw: bytes) -> Envelope:
    """Reads a mail's headers, however damaged they are."""
    fields = _Fields(raw)
    sender = _sender(fields.first("from"))
    subject = header_text(fields.first("subject"))[:_LONGEST_SUBJECT]
    bounce = _is_bounce(fields, sender)
    cited_ids = _MESSAGE_ID.findall(f"{fields.first('references')} {fields.first('in-reply-to')}")
    return Envelope(
        sender=sender,
        recipients=_recipients(fields),
        subject=subject,
        message_id=next(iter(_MESSAGE_ID.findall(fields.first("message-id"))), ""),
        references=list(dict.fromkeys(cited_ids))[-_MOST_REFERENCES:],
        dated=_moment(fields.first("date")),
        relayed=_moment(fields.first("received").rpartition(";")[2]),
        automatic=bounce or _is_marked_automatic(fields) or _reads_as_automatic(sender, subject),
        bounce=bounce,
        verdicts=[value.lower() for value in fields.all("authentication-results")],
        test=fields.first("x-logrobot-kind") == "test",
    )


def _recipients(fields: _Fields) -> set[str]:
    """Returns every address that the mail was sent to, both with and without a +tag."""
    written_to = " ".join(value for name in _RECIPIENT_HEADERS for value in fields.all(name))
    addresses = {address.lower().lstrip("'") for address in ADDRESS.findall(written_to)}
    return addresses | {re.sub(r"\+[^@]*", "", address) for address in addresses}


def _is_bounce(fields: _Fields, sender: str) -> bool:
    content_type = fields.first("content-type").lower()
    delivery_report = "multipart/report" in content_type and "delivery-status" in content_type
    return delivery_report or bool(_DAEMON.match(sender)) or "x-failed-recipients" in fields.by_name


def _is_marked_automatic(fields: _Fields) -> bool:
    """Whether some header says that a program or a mailing list sent the mail."""
    auto_submitted = fields.first("auto-submitted").lower().partition(";")[0].strip()
    empty_return_path = fields.first("return-path").replace(" ", "") in ("<>", "")
    return (
        auto_submitted not in ("", "no")
        or "multipart/report" in fields.first("content-type").lower()
        or fields.first("precedence").lower() in ("bulk", "list", "junk", "auto_reply")
        or any(name.startswith(_AUTOMATIC_HEADERS) for name in fields.by_name)
        or ("return-path" in fields.by_name and empty_return_path)
    )


def _reads_as_automatic(sender: str, subject: str) -> bool:
    return bool(_NO_REPLY.match(sender) or _AUTOMATIC_SUBJECT.match(subject))


def unfolded(raw_value: str) -> str:
    """Returns a header on one line. Old mail programs put raw CP1251 or KOI8-R in it."""
    value = raw_value[:_LONGEST_HEADER]
    return " ".join((value if value.isascii() else decode(value.encode("utf-8", "surrogateescape"))).split())


def header_text(value: str) -> str:
    """Decodes RFC 2047 words; what cannot be decoded stays as it is."""

    def decoded(run: re.Match[str]) -> str:
        try:
            pieces = decode_header(run[0])
        except (HeaderParseError, ValueError):
            return run[0]
        return "".join(
            in_charset(data, charset) if isinstance(data, bytes) else data for data, charset in pieces
        )

    word = r"=\?[\w*-]{1,40}\?[bqBQ]\?[!->@-~ ]*\?="
    return " ".join(re.sub(rf"{word}(?:\s*{word})*", decoded, value).split())


def _sender(header: str) -> str:
    message = Message()
    message["From"] = header[:_LONGEST_FROM]
    found = [address for _, address in MailParser(message).from_] or re.findall(r"<([^<>\s]+)>\s*$", header)
    local, _, domain = next(iter(found), "").rpartition("@")
    try:
        address = f"{local}@{domain.encode('idna').decode()}".lower()
    except UnicodeError:
        return ""
    return address if ADDRESS.fullmatch(address) else ""


def _moment(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).astimezone(UTC)
    except (ValueError, OverflowError, IndexError):
        return None
