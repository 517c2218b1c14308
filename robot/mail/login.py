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


class Login:
    """`folder` keeps the newest refresh token of a provider that replaces it at each use."""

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
        self._good_until = 0

    def explain(self, failure: BaseException) -> Message:
        """The failure and its likely remedy. Some servers quote a refused password back."""
        said = " ".join(str(failure).split()) or type(failure).__name__
        text = said
        for spelling in (self._secret, repr(self._secret.encode())[2:-1]) if self._secret else ():
            text = text.replace(spelling, "***")
        hint = _remedy(failure, text.lower(), self._server)
        if isinstance(failure, Explained) and failure.message.values and text == said and len(text) <= 300:
            return message("{cause} {hint}", cause=failure, hint=hint)
        return message("{cause}. {hint}", cause=text[:300].rstrip("."), hint=hint)

    def _refresh(self, oauth: OAuth) -> None:
        given = oauth.refresh_token()
        # Named after the configured token, so that configuring a new one drops the kept one.
        kept = self._folder / f"oauth-{hashlib.sha256(given.encode()).hexdigest()[:16]}.token"
        token = kept.read_text("utf-8") if kept.exists() else given
        answer = refresh(self._server, oauth, token)
        self._secret = answer["access_token"]
        self._good_until = time.monotonic() + float(answer.get("expires_in") or 0) - 120
        if (answer.get("refresh_token") or token) != token:
            write_private(kept, answer["refresh_token"])


def write_private(path: Path, secret: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f"{path.name}.part")
    with open(part, "w", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as stream:
        stream.write(secret)
    part.replace(path)


def _remedy(failure: BaseException, text: str, server: Server) -> Message | str:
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
    return (
        message("Check host and port, and that this computer is online.")
        if isinstance(failure, OSError)
        else ""
    )
