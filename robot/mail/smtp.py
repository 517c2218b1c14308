"""Sends finished messages, and says what kind of failure a failure is."""

import asyncio
import re
from contextlib import suppress
from typing import Literal

import aiosmtplib

from robot.errors import ServiceError, UsageError
from robot.mail.account import Smtp
from robot.mail.login import Login

# Providers report a used-up quota with permanent codes: Gmail's is "550 5.4.5".
_QUOTA = re.compile(
    r"5\.4\.5|sending (quota|limit)|daily|per day|rate.?limit|too many (messages|mails)|submissionquota"
    r"|suspicion of spam",
    re.IGNORECASE,
)
# The robot's own account is at fault, whichever command the server chose to say so.
_OUR_ACCOUNT = re.compile(r"relay|authenticat|sender address|not owned", re.IGNORECASE)

Blame = Literal["server", "quota", "later", "content", "recipient"]


class SendError(ServiceError):
    """`blame` tells whether all mail must wait (server, quota), or this one, or it is hopeless."""

    def __init__(self, blame: Blame, text: str) -> None:
        super().__init__(text)
        self.blame = blame


class Courier:
    """One SMTP connection, kept until `close`. Use it from one thread."""

    def __init__(self, server: Smtp, login: Login) -> None:
        self._server = server
        self._login = login
        self._runner = asyncio.Runner()
        self._client: aiosmtplib.SMTP | None = None

    def connect(self) -> None:
        try:
            self._runner.run(self._connect())
        except (aiosmtplib.SMTPException, OSError, ServiceError, UsageError, ValueError) as failure:
            self._login.refused()
            raise self._failed("quota" if _QUOTA.search(str(failure)) else "server", failure) from None

    def send(self, sender: str, recipient: str, message: bytes) -> None:
        if not (self._client and self._client.is_connected):
            self.connect()
        assert self._client
        try:
            self._runner.run(self._client.sendmail(sender, [recipient], message))
        except aiosmtplib.SMTPRecipientsRefused as failure:
            raise self._refused(failure.recipients[0], "recipient") from None
        except aiosmtplib.SMTPResponseException as failure:
            raise self._refused(
                failure, "content" if isinstance(failure, aiosmtplib.SMTPDataError) else "later"
            ) from None
        except (aiosmtplib.SMTPException, OSError) as failure:
            raise self._failed("later", failure) from None

    def close(self) -> None:
        if self._client:
            with suppress(aiosmtplib.SMTPException, OSError):
                self._runner.run(self._client.quit(timeout=2))
            self._client.close()
            self._client = None
        self._runner.close()
        self._runner = asyncio.Runner()

    async def _connect(self) -> None:
        server = self._server
        self._client = client = aiosmtplib.SMTP(
            hostname=server.host,
            port=server.port,
            use_tls=server.security == "tls",
            start_tls=server.security == "starttls",
            tls_context=server.tls() if server.security != "none" else None,
            timeout=server.timeout_seconds,
            local_hostname="[127.0.0.1]",  # looking our own name up can take seconds
        )
        await client.connect()
        if server.oauth:
            await client.ehlo()
            await client.auth_xoauth2(server.username, self._login.secret())
        elif server.username:
            await client.login(server.username, self._login.secret())

    def _refused(self, failure: aiosmtplib.SMTPResponseException, if_permanent: Blame) -> SendError:
        if _QUOTA.search(failure.message):
            return self._failed("quota", failure)
        permanent = failure.code >= 500 and failure.code != 530 and not _OUR_ACCOUNT.search(failure.message)
        return self._failed(if_permanent if permanent else "later", failure)

    def _failed(self, blame: Blame, failure: BaseException) -> SendError:
        self.close()
        if isinstance(failure, aiosmtplib.SMTPResponseException):
            failure = ServiceError(f"{failure.code} {failure.message}")
        return SendError(
            blame, f"SMTP {self._server.host}:{self._server.port}: {self._login.explain(failure)}"
        )
