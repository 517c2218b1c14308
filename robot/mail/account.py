"""How to reach a mail server and log in. These classes are tables of the config file."""

import ipaddress
import os
import ssl
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import urlsplit

from msgspec import Meta, Struct

from robot.errors import UsageError
from robot.logs.decoding import decode
from robot.mail.tls import client_context
from robot.tomlfile import Invalid

Seconds = Annotated[float, Meta(gt=0, le=3600)]
Count = Annotated[int, Meta(ge=0)]

# The usual port for each value of `security`.
_SMTP_PORTS = {"tls": 465, "starttls": 587, "none": 25}
_IMAP_PORTS = {"tls": 993, "starttls": 143, "none": 143}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def read_secret(what: str, variable: str, file: str) -> str:
    """Reads a secret from its file, or else from its environment variable.

    It is read at each use, so that a changed password file needs no restart.
    """
    if file:
        try:
            secret = decode(Path(file).read_bytes()).strip()
        except OSError as failure:
            raise UsageError(
                "{what}_file: {file} cannot be read: {cause}.", what=what, file=file, cause=failure.strerror
            ) from None
        if not secret:
            raise UsageError(
                "{what}_file: {file} is empty. Put the {secret} in it.",
                what=what,
                file=file,
                secret=what.replace("_", " "),
            )
        return secret
    if not os.environ.get(variable):
        # A name in lower case is most likely the secret itself, put in the wrong place.
        named = f" {variable}" if variable.isupper() and variable.isidentifier() else ""
        raise UsageError(
            "{what}_env: the environment variable{named} is not set. Set it, or use {what}_file.",
            what=what,
            named=named,
        )
    return os.environ[variable]


class OAuth(Struct, forbid_unknown_fields=True):
    """The settings for logging in with OAuth2 in place of a password."""

    token_url: str
    client_id: str
    client_secret_env: str = ""
    client_secret_file: str = ""
    refresh_token_env: str = ""
    refresh_token_file: str = ""
    scope: str = ""
    authorize_url: str = ""

    def __post_init__(self) -> None:
        url = urlsplit(self.token_url)
        if url.scheme != "https" and not (url.scheme == "http" and is_loopback(url.hostname or "")):
            raise Invalid("token_url must begin with https://.")
        if not (self.refresh_token_env or self.refresh_token_file):
            raise Invalid("give refresh_token_env or refresh_token_file.")
        if self.authorize_url and urlsplit(self.authorize_url).scheme != "https":
            raise Invalid("authorize_url must begin with https://.")

    def client_secret(self) -> str | None:
        if not (self.client_secret_env or self.client_secret_file):
            return None
        return read_secret("client_secret", self.client_secret_env, self.client_secret_file)

    def refresh_token(self) -> str:
        """Reads the refresh token.

        If both a file and a variable are named, the variable serves until `logrobot login` writes the file.
        """
        file = self.refresh_token_file
        if file and not Path(file).exists():
            if not os.environ.get(self.refresh_token_env):
                raise UsageError(
                    "refresh_token_file: there is no {file}. Sign in with: logrobot login", file=file
                )
            file = ""
        return read_secret("refresh_token", self.refresh_token_env, file)


class Server(Struct, forbid_unknown_fields=True):
    """The settings that IMAP and SMTP servers have in common."""

    host: str
    port: Annotated[int, Meta(ge=0, le=65535)] = 0
    security: Literal["tls", "starttls", "none"] = "tls"
    username: str = ""
    password_env: str = ""
    password_file: str = ""
    oauth: OAuth | None = None
    ca_file: str = ""
    timeout_seconds: Seconds = 30

    def __post_init__(self) -> None:
        if self.security == "none" and not is_loopback(self.host):
            raise Invalid('security = "none" is for loopback only. Use "tls" or "starttls".')
        secrets_given = [given for given in (self.password_env, self.password_file, self.oauth) if given]
        secrets_needed = 1 if self.username else 0
        if len(secrets_given) != secrets_needed:
            raise Invalid("a username needs exactly one of password_env, password_file and an oauth table.")

    def password(self) -> str:
        return read_secret("password", self.password_env, self.password_file)

    def tls(self) -> ssl.SSLContext:
        """The context that checks this server's certificate. It is shared, so do not change it."""
        try:
            return client_context(self.ca_file)
        except OSError as failure:
            raise UsageError(
                "ca_file: {ca_file} is no readable PEM certificate: {cause}",
                ca_file=self.ca_file,
                cause=failure,
            ) from None


class Smtp(Server):
    """The server that sends our letters, with the provider's limits. A limit of zero is no limit."""

    per_minute: Count = 0
    per_day: Count = 0
    quota_pause_minutes: Count = 0
    ehlo_name: Annotated[str, Meta(pattern=r"^[!-~]*$")] = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.port = self.port or _SMTP_PORTS[self.security]

    @property
    def quota_pause(self) -> timedelta:
        """How long nothing is sent once the provider says that a limit is reached. Zero for no pause."""
        return timedelta(minutes=self.quota_pause_minutes)


class Mailbox(Server):
    """An IMAP mailbox that the robot reads."""

    folders: Annotated[tuple[str, ...], Meta(min_length=1)] = ("INBOX",)
    spam: bool = True
    poll_seconds: Seconds = 10
    authserv_id: str = ""

    def __post_init__(self) -> None:
        if not self.username:
            raise Invalid("the key 'username' is missing.")
        super().__post_init__()
        self.port = self.port or _IMAP_PORTS[self.security]

    @property
    def name(self) -> str:
        return f"{self.username} at {self.host}:{self.port}"
