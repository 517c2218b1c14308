"""The secret that a server is given: a password, or an OAuth2 access token."""

import hashlib
import json
import os
import ssl
import threading
import time
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPSHandler, ProxyHandler, build_opener

from robot.errors import ServiceError
from robot.mail.account import OAuth, Server, is_loopback, read_secret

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
            read_secret("refresh_token", oauth.refresh_token_env, oauth.refresh_token_file)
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

    def explain(self, failure: BaseException) -> str:
        """The failure and its likely remedy. Some servers quote a refused password back."""
        text = " ".join(str(failure).split()) or type(failure).__name__
        for spelling in (self._secret, repr(self._secret.encode())[2:-1]) if self._secret else ():
            text = text.replace(spelling, "***")
        return f"{text[:300].rstrip('.')}. {_remedy(failure, text.lower(), self._server)}".strip()

    def _refresh(self, oauth: OAuth) -> None:
        given = read_secret("refresh_token", oauth.refresh_token_env, oauth.refresh_token_file)
        # Named after the configured token, so that configuring a new one drops the kept one.
        kept = self._folder / f"oauth-{hashlib.sha256(given.encode()).hexdigest()[:16]}.token"
        token = kept.read_text("utf-8") if kept.exists() else given
        form = {"grant_type": "refresh_token", "client_id": oauth.client_id, "refresh_token": token}
        if oauth.client_secret_env or oauth.client_secret_file:
            form["client_secret"] = read_secret(
                "client_secret", oauth.client_secret_env, oauth.client_secret_file
            )
        if oauth.scope:
            form["scope"] = oauth.scope
        proxies = ProxyHandler({} if is_loopback(urlsplit(oauth.token_url).hostname or "") else None)
        opener = build_opener(proxies, HTTPSHandler(context=self._server.tls()))
        try:
            with opener.open(
                oauth.token_url, urlencode(form).encode(), self._server.timeout_seconds
            ) as response:
                answer = json.load(response)
            self._secret = answer["access_token"]
        except HTTPError as failure:
            raise ServiceError(
                f"the OAuth2 server answered {failure.code}; check client_id, and get a new refresh token"
            ) from None
        except (ValueError, KeyError, TypeError):
            raise ServiceError("the OAuth2 server gave no access token; check token_url") from None
        self._good_until = time.monotonic() + float(answer.get("expires_in", 0)) - 120
        if answer.get("refresh_token", token) != token:
            write_private(kept, answer["refresh_token"])


def write_private(path: Path, secret: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f"{path.name}.part")
    with open(part, "w", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as stream:
        stream.write(secret)
    part.replace(path)


def _remedy(failure: BaseException, text: str, server: Server) -> str:
    if isinstance(failure, ssl.SSLCertVerificationError) or "certificate" in text:
        return "Check that host is the name on the server's certificate; for a private CA, set ca_file."
    if "ssl" in text or "tls" in text:
        return 'Check security against the port: "tls" goes with 993 and 465, "starttls" with 143 and 587.'
    if any(word in text for word in ("auth", "login", "credential", "password", "535")):
        if server.oauth:
            return "Check username and the OAuth2 scopes."
        return "Check username and password. Most providers need an app password, and IMAP switched on."
    if "timed out" in text or "timeout" in text:
        return "The server does not answer. Check host, port, security and the firewall."
    return "Check host and port, and that this computer is online." if isinstance(failure, OSError) else ""
