"""Talks to an OAuth2 server: the first sign-in, and new access tokens after it."""

import json
import secrets
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPSHandler, ProxyHandler, build_opener

from oauthlib.oauth2 import OAuth2Error, WebApplicationClient

from robot.errors import ServiceError, message
from robot.mail.account import OAuth, Server, is_loopback

_BUSY_STATUSES = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
_BUSY_ERRORS = ("temporarily_unavailable", "server_error")  # RFC 6749 4.1.2.1
_LONGEST_ANSWER = 180


class Outage(ServiceError):
    """The server is down or busy, which says nothing about the token."""

    def __init__(self, cause: object) -> None:
        self.cause = cause
        super().__init__(
            message(
                "the OAuth2 server is down or out of reach ({cause}). "
                "If that lasts, check token_url and that this computer is online.",
                cause=cause,
            )
        )


class OAuthError(ServiceError):
    """The server has refused the token or the sign-in. `answer` is its own account of that."""

    def __init__(self, answer: str) -> None:
        self.answer = " ".join(answer.split())
        super().__init__(
            f"the OAuth2 server answered: {self.answer[:_LONGEST_ANSWER].rstrip('.')}. "
            "Check the oauth table, and get a new refresh token with logrobot login"
        )


class SignIn:
    """One try at the authorization code flow, with PKCE."""

    def __init__(self, server: Server, oauth: OAuth, redirect: str) -> None:
        self._server, self._oauth, self._redirect = server, oauth, redirect
        self._client = WebApplicationClient(oauth.client_id)
        self._client_secret = oauth.client_secret()
        self._verifier = secrets.token_urlsafe(64)
        self.state = secrets.token_urlsafe(24)

    def address(self, endpoint: str, scope: str) -> str:
        """Returns the address that the person opens in a browser."""
        return self._client.prepare_request_uri(
            endpoint,
            self._redirect,
            scope,
            self.state,
            self._client.create_code_challenge(self._verifier, "S256"),
            "S256",
            login_hint=self._server.username,
        )

    def finish(self, query: str) -> str:
        """Takes the query that the browser came back with, and returns the refresh token if there is one."""
        with _refusals():
            # The library reads only https addresses, and this one never left the machine.
            self._client.parse_request_uri_response(f"https://localhost/?{query}", self.state)
        form = self._client.prepare_request_body(
            redirect_uri=self._redirect, code_verifier=self._verifier, client_secret=self._client_secret
        )
        return str(_tokens(self._server, self._oauth, form, self._client_secret).get("refresh_token") or "")


def refresh(server: Server, oauth: OAuth, token: str) -> dict[str, Any]:
    """Trades a refresh token for an access token, and returns the server's whole answer."""
    secret = oauth.client_secret()
    form = WebApplicationClient(oauth.client_id).prepare_refresh_body(
        refresh_token=token, scope=oauth.scope, client_id=oauth.client_id, client_secret=secret
    )
    return _tokens(server, oauth, form, token, secret)


def _post(server: Server, oauth: OAuth, form: str) -> tuple[int, str]:
    """Sends a form to the token server, and returns the status and the body of its answer."""
    proxies = ProxyHandler({} if is_loopback(urlsplit(oauth.token_url).hostname or "") else None)
    opener = build_opener(proxies, HTTPSHandler(context=server.tls()))
    try:
        try:
            response = opener.open(oauth.token_url, form.encode(), server.timeout_seconds)
        except HTTPError as failure:
            response = failure
        with response:
            return response.status, response.read().decode(errors="replace")
    except (OSError, HTTPException) as failure:
        cause = getattr(failure, "reason", failure)
        if isinstance(cause, ssl.SSLCertVerificationError):
            raise  # waiting does not mend it
        raise Outage(cause) from None


def _tokens(server: Server, oauth: OAuth, form: str, *hidden: str | None) -> dict[str, Any]:
    """Asks for tokens. The `hidden` secrets are kept out of any error."""
    status, body = _post(server, oauth, form)
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR or status in _BUSY_STATUSES:
        raise Outage(f"HTTP {status}")
    try:
        keys = json.loads(body).keys()
        if "error" in keys or ("access_token" in keys and status < HTTPStatus.MULTIPLE_CHOICES):
            with _refusals(*hidden):
                return dict(WebApplicationClient(oauth.client_id).parse_request_body_response(body))
    except (ValueError, AttributeError, TypeError):
        pass
    raise OAuthError(f"HTTP {status}, no access token from token_url")


@contextmanager
def _refusals(*hidden: str | None) -> Iterator[None]:
    """Turns the library's errors into ours, without any secret that their description quotes back."""
    try:
        yield
    except OAuth2Error as failure:
        if failure.error in _BUSY_ERRORS:
            raise Outage(failure.error) from None
        answer = f"{failure.error}: {failure.description}" if failure.description else str(failure.error)
        for secret in filter(None, hidden):
            answer = answer.replace(secret, "***")
        raise OAuthError(answer) from None
