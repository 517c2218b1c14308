"""The fixed words that the tables hold. A value is stored data, and never changes."""

from enum import StrEnum


class Proof(StrEnum):
    """How far a sender's address can be believed."""

    UNKNOWN = ""  # ordinary mail, of which the server says nothing
    PROVEN = "pass"
    FORGED = "fail"
    TYPED = "typed"  # into a form, where anybody can type any address
    AUTOMATIC = "automatic"  # a program sent it, so it is never answered
    HELD_BY_RELEASE_01 = "other_address"  # ordinary mail that release 0.1 held

    @property
    def is_believed(self) -> bool:
        """Whether we take it that the owner of the address sent it."""
        return self in (Proof.UNKNOWN, Proof.PROVEN, Proof.HELD_BY_RELEASE_01)


class Channel(StrEnum):
    MAIL = "mail"
    UPLOAD = "upload"
    JUDGE = "judge"  # a paper or moved log, which counts only while the judge's decision stands


class GrantKind(StrEnum):
    """What a version was once found to be."""

    VALID = "sound"
    IN_TIME = "in_time"
    HOLDERS = "trusted"


class CodeKind(StrEnum):
    """What a one-time code is for."""

    COMMAND = "command"
    REPLACEMENT = "replacement"
    SIGN_IN = "sign_in"
    SESSION = "session"
    FORM = "form"  # a form that was carried out, so that a second click does nothing


class MailState(StrEnum):
    NEW = "new"
    DONE = "done"
    PARKED = "parked"  # reading it failed, and a person must look


class LetterState(StrEnum):
    PREPARED = "prepared"  # it waits until the site shows what it speaks of
    WAITING = "waiting"
    DEFERRED = "deferred"  # by its recipient's budget
    WITHHELD = "withheld"  # after a restore: it may have gone out already
    SENT = "sent"
    FAILED = "failed"
    BOUNCED = "bounced"
    DROPPED = "dropped"  # it is no longer true, or it was purged


class NoteKind(StrEnum):
    """What a note for the judges is. The phrase note.<value> names it."""

    COMMENT = "comment"
    COURTESY = "courtesy"  # such as "73" or "log attached"; it is shown only with its log
    INSPECTOR = "inspector"
    ROSTER = "roster"
    RANK_CLAIM = "rank_claim"
    AWARD_CLAIM = "award_claim"
    UNANSWERED = "unanswered"
    AUTOMATIC = "automatic"
    BOUNCE = "bounce"
    CAPPED = "capped"
    LATE_PROTEST = "late_protest"
    AFTER_FINAL = "after_final"
    NO_CALL = "no_call"
    DISPLACED = "displaced"


class MailOutcome(StrEnum):
    """What a mail proved to be. A parked mail has the cause of its failure in this column instead."""

    TEST_LETTER = "test_letter"
    TOO_EARLY = "old_mail"
    BOUNCE = "bounce"
    AUTOMATIC = "automatic"
    ANSWER = "confirmation"
    COMMAND = "command"
    PROTEST = "protest"
    ATTACHED_LOGS = "attached_logs"
    PASTED_LOG = "pasted_log"
    NOTICE = "notices"
    MISSING_LOG = "missing_log"
    UNANSWERED = "unanswered"
    UPLOAD = "upload"
    LARGE = "large"  # it is not read yet, and needs a process of its own
    DISMISSED = "dismissed"
    PURGED = "purged"


class LetterKind(StrEnum):
    """The header X-Logrobot-Kind has it. A receipt is stored with its log's status as its kind instead."""

    ACKNOWLEDGEMENT = "acknowledgement"
    ALERT = "alert"
    COMMAND_DONE = "command_done"
    COMMAND_REFUSED = "command_refused"
    CONFIRMATION = "confirmation"
    DECISION = "decision"
    DIGEST = "digest"
    EXTRACT = "extract"
    PAGE_LINK = "page_link"
    PARKED = "parked"
    PROTEST = "protest"
    PROTEST_ANSWER = "protest_answer"
    PROTEST_REFUSED = "protest_refused"
    PROTOCOL = "protocol"
    REMINDER = "reminder"
    REPLACEMENT = "replacement"
    REPLY = "reply"
    REPORT = "report"
    RESULTS = "results"
    SIGN_IN = "sign_in"
    TEST = "test"
    WITHDRAWN = "withdrawn"
