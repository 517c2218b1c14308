"""The secret that a server is given: a password, or an OAuth2 access token."""

import hashlib
import os
import ssl
import threading
import time
from pathlib import Path

from robot.errors import Explained, Message, message
from robot.mail.account import OAuth, Server
from robot.mail.blame import TOO_MANY_LOGINS
from robot.mail.oauth import OAuthError, Outage, refresh

_REFRESHING = threading.Lock()
_RENEW_EARLY_SECONDS = 120
_LONGEST_CAUSE = 300


class Login:
    """Provides the secret for one server, and explains why a login failed.

    `folder` keeps the newest refresh token of a provider that replaces it at each use.
    """

    def __init__(self, server: Server, folder: Path) -> None:
        self._server = server
        self._folder = folder
        self._secret = ""
        self._good_until = 0.0

    def verify_settings(self) -> None:
        """Fails early, and with no traffic, if a secret or a certificate is not where the config says."""
        if self._server.ca_file:
            self._server.tls()
        if oauth := self._server.oauth:
            oauth.refresh_token()
        elif self._server.username:
            self._server.password()

    def secret(self) -> str:
        if not self._server.oauth:
            self._secret = self._server.password()
        elif time.monotonic() >= self._good_until:
            with _REFRESHING:
                self._refresh(self._server.oauth)
        return self._secret

    def refused(self) -> None:
        """Drops the access token, so that the next login gets a new one."""
        self._good_until = 0

    def explain(self, failure: BaseException) -> Message:
        """Words the failure and its likely remedy."""
        said = " ".join(str(failure).split()) or type(failure).__name__
        text = self._without_secret(said)
        hint = _remedy(failure, text.lower(), self._server)
        # Our own message can be translated, so it is passed on whole unless it must be censored or cut.
        translatable = isinstance(failure, Explained) and bool(failure.message.values)
        if translatable and text == said and len(text) <= _LONGEST_CAUSE:
            return message("{cause} {hint}", cause=failure, hint=hint)
        return message("{cause}. {hint}", cause=text[:_LONGEST_CAUSE].rstrip("."), hint=hint)

    def _without_secret(self, text: str) -> str:
        """Hides the secret, since some servers quote a refused password back."""
        if not self._secret:
            return text
        as_bytes_are_shown = repr(self._secret.encode()).removeprefix("b")[1:-1]
        return text.replace(self._secret, "***").replace(as_bytes_are_shown, "***")

    def _refresh(self, oauth: OAuth) -> None:
        given = oauth.refresh_token()
        # Named after the configured token, so that configuring a new one drops the kept one.
        kept = self._folder / f"oauth-{hashlib.sha256(given.encode()).hexdigest()[:16]}.token"
        token = kept.read_text("utf-8") if kept.exists() else given
        answer = refresh(self._server, oauth, token)
        self._secret = answer["access_token"]
        self._good_until = time.monotonic() + float(answer.get("expires_in") or 0) - _RENEW_EARLY_SECONDS
        if (answer.get("refresh_token") or token) != token:
            write_private(kept, answer["refresh_token"])


def write_private(path: Path, secret: str) -> None:
    """Writes a file that only its owner can read. A kill leaves the old file or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f"{path.name}.part")
    with open(part, "w", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as stream:
        stream.write(secret)
    part.replace(path)


def _remedy(failure: BaseException, text: str, server: Server) -> Message | str:
    """Guesses from the failure's words what the organizer should check."""
    if isinstance(failure, OAuthError | Outage):
        return ""
    if TOO_MANY_LOGINS.search(text):
        return message("The provider limits logins. The robot waits, and tries again.")
    if isinstance(failure, ssl.SSLCertVerificationError) or "certificate" in text:
        return message(
            "Check that host is the name on the server's certificate; for a private CA, set ca_file."
        )
    if "ssl" in text or "tls" in text:
        return message(
            'Check security against the port: "tls" goes with 993 and 465, "starttls" with 143 and 587.'
        )
    if any(word in text for word in ("auth", "login", "credential", "password", "535")):
        if server.oauth:
            return message("Check username and the OAuth2 scopes.")
        return message(
            "Check username and password. Most providers need an app password, and IMAP switched on."
        )
    if "timed out" in text or "timeout" in text:
        return message("The server does not answer. Check host, port, security and the firewall.")
    if isinstance(failure, OSError):
        return message("Check host and port, and that this computer is online.")
    return ""
