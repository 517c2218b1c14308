"""Whose fault an SMTP server's refusal is, as far as its words tell."""

import re
from enum import Enum, auto

from aiosmtplib import SMTPRecipientRefused, SMTPResponseException, SMTPSenderRefused

# Gmail's is "454 4.7.0 Too many login attempts, please try again later".
TOO_MANY_LOGINS = re.compile(r"too many (login|auth)", re.IGNORECASE)
# Providers report a used-up quota with permanent codes: Gmail's is "550 5.4.5".
_QUOTA = re.compile(r"^5\.4\.5\b|sending (quota|limit)|submissionquota")
# Yandex says "suspicion of spam" both of one letter and of a blocked account.
_LIMIT = re.compile(r"daily|per day|rate.?limit|too many (messages|mails)|spam")
# A letter has one recipient, so these are about him also after DATA, where Mail.ru says them.
_NO_RECIPIENT = re.compile(
    r"^5\.1\.([1-36]|10)\b|recipient verif\w+ failed|unroute?able address"
    r"|(user|recipient|mailbox) (unknown|not found|does not exist|is terminated)"
    r"|(unknown|no such|invalid) (user|recipient|mailbox)\b"
)
# Disabled or full. After DATA that may be our own mailbox.
_CLOSED_MAILBOX = re.compile(r"^5\.2\.[12]\b")
# The robot's own account is at fault, whichever command the server chose to say so.
_OUR_ACCOUNT = re.compile(r"relay|authenticat|authoriz|sender address|not owned|send ?as|helo|^5\.1\.[78]\b")

_FIRST_PERMANENT_CODE = 500
_LOGIN_REQUIRED = 530
_TOO_LARGE = 552


class Blame(Enum):
    """What an SMTP server seems to mean by a failure."""

    SERVER = auto()  # it cannot be reached, or refuses the login
    LOGINS = auto()  # it has had too many logins from us
    BLOCKED = auto()  # it refuses the login, and speaks of a limit
    QUOTA = auto()  # it says plainly that the account's quota is used up
    LIMIT = auto()  # it speaks of a limit or of spam, which may be the account's or this letter's
    ACCOUNT = auto()  # it does not let us send as this sender
    LETTER = auto()  # it refuses for good, and does not say whose fault that is
    RECIPIENT = auto()  # there is no such address
    LATER = auto()  # it failed for now, and may work at the next try


def blame_for_login(failure: Exception) -> Blame:
    """Reads a failure to connect or to log in."""
    words = _words(str(failure))
    if TOO_MANY_LOGINS.search(words):
        return Blame.LOGINS
    if _QUOTA.search(words) or _LIMIT.search(words):
        return Blame.BLOCKED
    return Blame.SERVER


def blame_for_letter(failure: SMTPResponseException) -> Blame:
    """Reads the server's refusal of one letter."""
    words = _words(failure.message)
    permanent = failure.code >= _FIRST_PERMANENT_CODE
    if TOO_MANY_LOGINS.search(words):
        return Blame.LOGINS
    if _QUOTA.search(words):
        return Blame.QUOTA
    if permanent and _is_about_recipient(failure, words):
        return Blame.RECIPIENT
    if _LIMIT.search(words):
        return Blame.LIMIT
    if not permanent:
        return Blame.LATER
    return Blame.ACCOUNT if _is_about_account(failure, words) else Blame.LETTER


def _is_about_account(failure: SMTPResponseException, words: str) -> bool:
    sender_refused = isinstance(failure, SMTPSenderRefused) and failure.code != _TOO_LARGE
    return sender_refused or failure.code == _LOGIN_REQUIRED or bool(_OUR_ACCOUNT.search(words))


def _is_about_recipient(failure: SMTPResponseException, words: str) -> bool:
    if isinstance(failure, SMTPSenderRefused) or "sender" in words:
        return False
    if isinstance(failure, SMTPRecipientRefused) and _CLOSED_MAILBOX.search(words):
        return True
    return bool(_NO_RECIPIENT.search(words))


def _words(answer: str) -> str:
    """Returns the answer in lower case, without the addresses and links: daily@ is somebody's name."""
    return " ".join(word for word in answer.lower().split() if "@" not in word and "://" not in word)
