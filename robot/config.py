"""The organizer's config file. config.example.toml explains every key."""

import datetime
import re
from email.utils import parseaddr
from enum import StrEnum
from pathlib import Path
from typing import Annotated
from urllib.parse import quote, urlsplit

from apscheduler.triggers.cron import CronTrigger
from msgspec import Meta, Struct

from robot.mail.account import Mailbox, Server, Smtp
from robot.mail.headers import ADDRESS
from robot.reports.documents.protocol import Official
from robot.tomlfile import Invalid, convert, read_table

Positive = Annotated[int, Meta(ge=1, le=100_000)]

# A browser would shorten a path with . or .. in it. Only letters beyond ASCII may be percent-encoded.
_URL = re.compile(r"https?://[\w.:\[\]-]+(?:/(?!\.\.?(?:/|$))(?:[\w.-]|%[89A-Fa-f][0-9A-Fa-f])+)*")
_LINK = re.compile(r"https?://[\w.:\[\]-]+(?:[/?#][^\s@<>\"]{0,500})?")
_LONGEST_NAME = 200


def address_of(written: str) -> str:
    """The address in `judge@example.org` or `Chief judge <judge@example.org>`."""
    address = parseaddr(written)[1].lower()
    if not ADDRESS.fullmatch(address):
        raise Invalid("'{written}' is no e-mail address.", written=written)
    return address


def digest_trigger(when: str, zone: datetime.tzinfo) -> CronTrigger:
    """From `09:00`, `mon,thu 09:00` or `*:00`."""
    match = re.fullmatch(r"(?:([a-z,-]+) +)?([0-9]{1,2}|\*):([0-9]{2}|\*)", when.strip().lower())
    try:
        if match:
            return CronTrigger(day_of_week=match[1], hour=match[2], minute=match[3], timezone=zone)
    except ValueError:
        pass
    raise Invalid(
        'digest_at: \'{when}\' is no time. Write "09:00", "mon,thu 09:00" or, for every hour, "*:00".',
        when=when,
    )


def ascii_url(written: str) -> str:
    """A site's address as browsers send it: the host in Punycode, and the path percent-encoded."""
    if not _URL.fullmatch(written):
        raise ValueError(written)
    url = urlsplit(written)
    name = url.hostname or ""
    host = name.encode("idna").decode()
    # Python's codec turns a few letters, such as ß, into others, and so would name another host.
    if not host or url.port == 0 or (host != name and host.encode().decode("idna") != name):
        raise ValueError(written)
    return f"{url.scheme}://{url.netloc.lower().replace(name, host, 1)}{quote(url.path, '/%')}"


def check_organizer(name: str | None, regulations_url: str | None) -> None:
    """Both are shown to everybody."""
    if name and ("@" in name or len(name) > _LONGEST_NAME or not name.isprintable()):
        raise Invalid(
            "organizer_name is public: write one line of at most {most} characters, with no e-mail address.",
            most=_LONGEST_NAME,
        )
    if regulations_url and not (_LINK.fullmatch(regulations_url) and regulations_url.isprintable()):
        raise Invalid(
            'regulations_url must be an address such as "https://example.org/rules.pdf", with no @ or spaces.'
        )


class AutoPublish(StrEnum):
    """How far the results may go out with no judge's command."""

    OFF = "off"
    PRELIMINARY = "preliminary"
    FINAL = "final"


class ContestConfig(Struct, forbid_unknown_fields=True):
    rules: str
    address: str
    judges: Annotated[tuple[str, ...], Meta(min_length=1)]
    date: datetime.date | None = None
    id: str = ""
    other_addresses: tuple[str, ...] = ()
    lead_in_days: Annotated[int, Meta(ge=0, le=3660)] = 30
    digest_at: tuple[str, ...] = ("09:00",)
    site_url: str = ""
    upload: bool = False
    auto_publish: AutoPublish = AutoPublish.OFF
    officials: tuple[Official, ...] = ()
    organizer_name: str | None = None
    logo_file: str | None = None
    regulations_url: str | None = None

    def __post_init__(self) -> None:
        check_organizer(self.organizer_name, self.regulations_url)
        self.address = address_of(self.address)
        self.other_addresses = tuple(map(address_of, self.other_addresses))
        for judge in self.judges:
            address_of(judge)
        for when in self.digest_at:
            digest_trigger(when, datetime.UTC)
        if self.id and not re.fullmatch(r"[a-z0-9][a-z0-9-]{0,79}", self.id):
            raise Invalid("id may hold only small Latin letters, digits and hyphens.")


class Web(Struct, forbid_unknown_fields=True):
    public_url: str
    port: Annotated[int, Meta(ge=1, le=65535)] = 8080
    host: str = "127.0.0.1"
    proxies: Annotated[int, Meta(ge=0, le=5)] | None = None
    max_upload_mib: Annotated[int, Meta(ge=1, le=20)] = 5
    uploads_per_minute: Positive = 120

    def __post_init__(self) -> None:
        try:
            self.public_url = ascii_url(self.public_url.rstrip("/"))
        except ValueError:
            raise Invalid('public_url must be an address such as "https://logs.example.org".') from None


class Config(Struct, forbid_unknown_fields=True):
    smtp: Smtp
    mailbox: Annotated[tuple[Mailbox, ...], Meta(min_length=1)]
    contest: Annotated[tuple[ContestConfig, ...], Meta(min_length=1)]
    web: Web | None = None
    data_dir: str = "data"
    site_dir: str = ""
    rules_dir: str = ""
    country_file: str = ""
    templates_dir: str = ""
    languages: Annotated[tuple[str, ...], Meta(min_length=1, max_length=6)] = ("ru", "en")
    all_languages: bool = False
    organizer: str = ""
    organizer_name: str = ""
    logo_file: str = ""
    regulations_url: str = ""
    alert_after_minutes: Annotated[float, Meta(gt=0, le=100_000)] = 10
    max_mail_mib: Positive = 25
    replies_per_sender_per_day: Positive = 30
    confirmation_hours: Positive = 24

    def __post_init__(self) -> None:
        check_organizer(self.organizer_name, self.regulations_url)
        self.organizer = self.organizer and address_of(self.organizer)
        if len({mailbox.name for mailbox in self.mailbox}) < len(self.mailbox):
            raise Invalid("[[mailbox]]: one mailbox is listed twice. List its folders in `folders` instead.")


def load_config(path: Path) -> Config:
    """Every path in the result is absolute; in the file they are relative to it."""
    config = convert(read_table(path), Config, path)
    config.data_dir = config.data_dir or "."
    config.site_dir = config.site_dir or str(Path(config.data_dir) / "site")
    servers: list[Server] = [config.smtp, *config.mailbox]
    for table in (config, *config.contest, *servers, *(server.oauth for server in servers if server.oauth)):
        for key in table.__struct_fields__:
            if key.endswith(("_dir", "_file")) and (value := getattr(table, key)):
                setattr(table, key, str(path.absolute().parent / Path(value).expanduser()))
    return config
