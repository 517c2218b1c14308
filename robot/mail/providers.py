"""Settings of common mail providers, from their help pages. None was tried against the live service."""

from typing import NamedTuple
from urllib.parse import urlsplit

from robot.mail.account import OAuth


class Provider(NamedTuple):
    """What `init` writes into the config for a provider. `limits` are keys of the [smtp] table."""

    imap: str
    smtp: str
    limits: tuple[tuple[str, int], ...] = ()
    token_url: str = ""
    scope: str = ""
    client_secret: bool = False


class SignInSettings(NamedTuple):
    endpoint: str
    scope: str


_GMAIL = Provider(
    imap="imap.gmail.com:993",
    smtp="smtp.gmail.com:465",
    limits=(("per_day", 500), ("quota_pause_minutes", 60)),
)
_GOOGLE_HOSTS = ("oauth2.googleapis.com", "www.googleapis.com", "accounts.google.com")
# Google gives a refresh token only for offline access, and a second one only after fresh consent.
_GOOGLE_SIGN_IN = "https://accounts.google.com/o/oauth2/v2/auth?access_type=offline&prompt=consent"

PROVIDERS = {
    "gmail": _GMAIL,
    "gmail-oauth": _GMAIL._replace(
        token_url="https://oauth2.googleapis.com/token", scope="https://mail.google.com/", client_secret=True
    ),
    "yandex": Provider(
        imap="imap.yandex.ru:993",
        smtp="smtp.yandex.ru:465",
        # Trying during a block makes it 24 hours longer.
        limits=(("per_day", 500), ("quota_pause_minutes", 1450)),
    ),
    "mailru": Provider(
        imap="imap.mail.ru:993", smtp="smtp.mail.ru:465", limits=(("quota_pause_minutes", 60),)
    ),
    "microsoft365": Provider(
        imap="outlook.office365.com:993",
        smtp="smtp.office365.com:587",
        limits=(("per_minute", 30), ("quota_pause_minutes", 60)),
        token_url="https://login.microsoftonline.com/{tenant}/oauth2/v2.0/token",
        scope="https://outlook.office.com/IMAP.AccessAsUser.All https://outlook.office.com/SMTP.Send "
        "offline_access",
    ),
}


def sign_in_settings(oauth: OAuth) -> SignInSettings:
    """Returns where to sign in and with what scope.

    These are the table's own, or else those of the provider that token_url belongs to. Empty if unknown.
    """
    url = urlsplit(oauth.token_url)
    endpoint, scope = "", oauth.scope
    if url.hostname in _GOOGLE_HOSTS:
        endpoint, scope = _GOOGLE_SIGN_IN, scope or PROVIDERS["gmail-oauth"].scope
    elif url.hostname == "login.microsoftonline.com" and url.path.endswith("/oauth2/v2.0/token"):
        endpoint = url._replace(path=url.path.removesuffix("token") + "authorize").geturl()
        scope = scope or PROVIDERS["microsoft365"].scope
        if "offline_access" not in scope.split():
            scope += " offline_access"
    return SignInSettings(oauth.authorize_url or endpoint, scope)
