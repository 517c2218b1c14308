"""Builds the MIME message of a letter."""

import re
import secrets
from collections.abc import Mapping, Sequence
from datetime import datetime
from email.header import Header
from email.mime.application import MIMEApplication
from email.mime.multipart import MIMEMultipart
from email.mime.text import MIMEText
from email.policy import compat32
from email.utils import format_datetime

from robot.logs.archives import File

OUR_MESSAGE_ID = re.compile(r"<logrobot\.[0-9a-f]{24}@[\w.-]{1,253}>")
_LONGEST_LINE = 998  # RFC 5322 2.1.1
_TYPES = {
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "txt": "text/plain; charset=utf-8",  # a telephone opens no file whose type it is not told
    "cbr": "text/plain; charset=utf-8",
    "html": "text/html; charset=utf-8",
}


def new_message_id(sender: str) -> str:
    return f"<logrobot.{secrets.token_hex(12)}@{sender.rpartition('@')[2]}>"


def compose(
    headers: Mapping[str, str],
    text: str,
    html: str,
    now: datetime,
    thread: Sequence[str] | None,
    files: Sequence[File],
) -> bytes:
    """Returns the message as it is sent.

    For a reply, `thread` has the Message-IDs up to the mail that it answers. For any other letter it is None.
    """
    message = MIMEMultipart("alternative", secrets.token_hex(16))
    message.attach(MIMEText(text.replace("\n", "\r\n"), "plain", "utf-8"))
    message.attach(MIMEText(html, "html", "utf-8"))
    if files:
        message = MIMEMultipart("mixed", secrets.token_hex(16), [message])
    for file in files:
        part = MIMEApplication(file.data)
        part.replace_header(
            "Content-Type", _TYPES.get(file.name.rpartition(".")[2], "application/octet-stream")
        )
        part.add_header("Content-Disposition", "attachment", filename=_one_line(file.name))
        message.attach(part)
    standard = {
        "Date": format_datetime(now),
        "Auto-Submitted": "auto-replied" if thread is not None else "auto-generated",
        "X-Auto-Response-Suppress": "OOF, AutoReply",
    }
    if thread:
        standard |= {"In-Reply-To": thread[-1], "References": " ".join(thread)}
    for name, value in {**headers, **standard}.items():
        line = _one_line(value)
        message[name] = line if line.isascii() else Header(line, "utf-8", header_name=name).encode()
    return message.as_bytes(policy=compat32.clone(linesep="\r\n", max_line_length=_LONGEST_LINE))


def _one_line(value: str) -> str:
    return " ".join(re.sub(r"[\0-\x1f\x7f]", " ", value).split())
