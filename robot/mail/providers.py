"""Settings of common mail providers, from their help pages. None was tried against the live service."""

from typing import NamedTuple


class Provider(NamedTuple):
    imap: str
    smtp: str
    advice: str
    limits: tuple[tuple[str, int], ...] = ()
    token_url: str = ""
    scope: str = ""


PROVIDERS = {
    "gmail": Provider(
        "imap.gmail.com:993",
        "smtp.gmail.com:465",
        "Turn on 2-Step Verification in the Google account, and create an app password.",
        (("per_day", 500), ("quota_pause_minutes", 60)),
    ),
    "yandex": Provider(
        "imap.yandex.ru:993",
        "smtp.yandex.ru:465",
        "Switch IMAP on in the mail settings, and create an app password in Yandex ID.",
        # Trying during a block makes it 24 hours longer.
        (("per_day", 500), ("quota_pause_minutes", 1450)),
    ),
    "mailru": Provider(
        "imap.mail.ru:993",
        "smtp.mail.ru:465",
        "Create a password for external applications in the account's security settings.",
        (("quota_pause_minutes", 60),),
    ),
    "microsoft365": Provider(
        "outlook.office365.com:993",
        "smtp.office365.com:587",
        "Register an application in Entra, allow SMTP AUTH for the mailbox, and get a refresh token.",
        (("per_minute", 30), ("quota_pause_minutes", 60)),
        "https://login.microsoftonline.com/common/oauth2/v2.0/token",
        "https://outlook.office.com/IMAP.AccessAsUser.All https://outlook.office.com/SMTP.Send "
        "offline_access",
    ),
}
