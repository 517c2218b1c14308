"""Sends finished messages over one SMTP connection."""

import asyncio
import time
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any

import aiosmtplib

from robot.errors import Message, ServiceError, UsageError, located
from robot.mail.account import Smtp
from robot.mail.blame import TOO_MANY_LOGINS, Blame, blame_for_letter, blame_for_login
from robot.mail.login import Login

# RFC 5321 4.5.3.2.6: the server may be delivering the letter already, and giving up would repeat it.
_SECONDS_AFTER_DATA = 600
# RFC 5321 4.5.3.2.7: a server should wait five minutes for the next command.
_IDLE_SECONDS = 240
_PROBE_SECONDS = 5
_QUIT_SECONDS = 2
_FIRST_ERROR_CODE = 400


class SendError(ServiceError):
    """A letter did not leave. `blame` is whose fault the server's words suggest it is."""

    def __init__(self, blame: Blame, text: str | Message) -> None:
        super().__init__(text)
        self.blame = blame


class _Client(aiosmtplib.SMTP):
    """The library's client, with more patience after DATA and less with a limit on logins."""

    async def data(self, message: str | bytes, /, **_: Any) -> aiosmtplib.SMTPResponse:
        return await super().data(message, timeout=max(self.timeout or 0, _SECONDS_AFTER_DATA))

    async def execute_command(self, *args: bytes, **options: Any) -> aiosmtplib.SMTPResponse:
        """Stops at a complaint of too many logins.

        The library would try its next way to log in, and report only how that failed.
        """
        response = await super().execute_command(*args, **options)
        if response.code >= _FIRST_ERROR_CODE and TOO_MANY_LOGINS.search(response.message):
            raise aiosmtplib.SMTPResponseException(response.code, response.message)
        return response


class Courier:
    """One SMTP connection, kept until `close`, since providers limit logins. Use it from one thread."""

    def __init__(self, server: Smtp, login: Login, domain: str) -> None:
        # Looking this computer's name up can take seconds, and strict servers refuse `localhost`.
        self._ehlo_name = server.ehlo_name or domain
        self._server = server
        self._login = login
        self._runner = asyncio.Runner()
        self._client: aiosmtplib.SMTP | None = None
        self._used_at = 0.0

    def connect(self) -> None:
        try:
            self._runner.run(self._connect())
        except (aiosmtplib.SMTPException, OSError, ServiceError, UsageError, ValueError) as failure:
            self._login.refused()
            raise self._failed(blame_for_login(failure), failure) from None

    def send(self, sender: str, recipient: str, message: bytes) -> None:
        self._converse(self._connected().sendmail(sender, [recipient], message))

    def try_sender(self, sender: str) -> None:
        """Begins a letter to ourselves and drops it. Postfix judges the sender only at the recipient."""
        client = self._connected()
        self._converse(client.mail(sender))
        self._converse(client.rcpt(sender))
        self._converse(client.rset())

    def _connected(self) -> aiosmtplib.SMTP:
        if not self._still_answers():
            self.close()
            self.connect()
        assert self._client
        return self._client

    def _still_answers(self) -> bool:
        """Tries the kept connection. If the server has dropped it, that is no letter's failure."""
        if not (self._client and self._client.is_connected):
            return False
        try:
            self._runner.run(self._client.rset(timeout=_PROBE_SECONDS))
        except (aiosmtplib.SMTPException, OSError):
            return False
        return True

    def _converse(self, step: Coroutine[Any, Any, object]) -> None:
        """Runs one step of the dialogue with the server, and raises SendError if it fails."""
        try:
            self._runner.run(step)
        except aiosmtplib.SMTPRecipientsRefused as failure:
            [refusal] = failure.recipients  # a letter has one recipient
            raise self._failed(blame_for_letter(refusal), refusal) from None
        except aiosmtplib.SMTPResponseException as failure:
            raise self._failed(blame_for_letter(failure), failure) from None
        except (aiosmtplib.SMTPException, OSError) as failure:
            raise self._failed(Blame.LATER, failure) from None
        finally:
            self._used_at = time.monotonic()

    def close_if_idle(self) -> None:
        if self._client and time.monotonic() - self._used_at >= _IDLE_SECONDS:
            self.close()

    def close(self) -> None:
        if self._client:
            with suppress(aiosmtplib.SMTPException, OSError):
                self._runner.run(self._client.quit(timeout=_QUIT_SECONDS))
            self._client.close()
            self._client = None
        self._runner.close()
        self._runner = asyncio.Runner()

    async def _connect(self) -> None:
        server = self._server
        self._client = client = _Client(
            hostname=server.host,
            port=server.port,
            use_tls=server.security == "tls",
            start_tls=server.security == "starttls",
            tls_context=server.tls() if server.security != "none" else None,
            timeout=server.timeout_seconds,
            local_hostname=self._ehlo_name,
        )
        await client.connect()
        if server.oauth:
            await client.ehlo()
            await client.auth_xoauth2(server.username, self._login.secret())
        elif server.username:
            await client.login(server.username, self._login.secret())

    def _failed(self, blame: Blame, failure: BaseException) -> SendError:
        if blame is not Blame.RECIPIENT:
            self.close()
        if isinstance(failure, aiosmtplib.SMTPResponseException):
            failure = ServiceError(f"{failure.code} {failure.message}")
        return SendError(
            blame, located(f"SMTP {self._server.host}:{self._server.port}", self._login.explain(failure))
        )
