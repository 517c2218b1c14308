"""`logrobot init`: a few questions, and a config that loads."""

import json
import re
import sys
from argparse import ArgumentTypeError
from collections.abc import Callable, Mapping
from datetime import date
from getpass import getpass
from pathlib import Path
from typing import TypeVar

from robot.cli.arguments import read_day
from robot.config import address_of, load_config
from robot.errors import UsageError
from robot.mail.login import write_private
from robot.mail.providers import PROVIDERS, Provider
from robot.rulebook import load_rules, shipped_rules
from robot.tomlfile import suggest

T = TypeVar("T")


def init(
    config: Path,
    provider: str | None,
    username: str | None,
    address: str | None,
    rules: str | None,
    day: date | None,
    judges: list[str] | None,
    imap: str | None,
    smtp: str | None,
    client_id: str | None,
) -> None:
    """With all the needed flags given, nothing optional is asked."""
    if config.exists():
        raise UsageError(f"{config} exists already. Edit it, or name another file with --config.")
    interview = not (provider and (username or address) and rules and judges)
    name = _ask(provider, "provider", f"Mail provider ({', '.join(PROVIDERS)}, other)", _provider)
    preset = PROVIDERS.get(name) or Provider(
        _ask(imap, "imap", "IMAP server (host, or host:port)", _host),
        _ask(smtp, "smtp", "SMTP server (host, or host:port)", _host),
        "Use the mailbox's password, or an app password if the provider has them.",
    )
    login = _ask(username or address, "username", "The mailbox's login", str.strip)
    address = _ask(
        address or (None if interview else login), "address", "The address for logs", address_of, login
    )
    rules = _ask(rules, "rules", f"Rules: a file, or one of {', '.join(shipped_rules())}", _rules)
    printed = str(load_rules(rules).period.date)
    day = day or _ask(None if interview else printed, "date", "The contest's date", read_day, printed)
    judges = _ask(",".join(judges or ()), "judge", "The judges' addresses, with commas", _addresses)
    oauth = {"token_url": preset.token_url, "scope": preset.scope} if preset.token_url else {}
    if oauth:
        oauth["client_id"] = _ask(client_id, "client-id", "The OAuth2 application's client id", str.strip)
    print(preset.advice)
    secret = _keep_secret(
        config, "refresh_token" if oauth else "password", ask=interview and sys.stdin.isatty()
    )

    text = '# Every key is explained in config.example.toml.\ndata_dir = "data"\n'
    for header, place, usual_port, limits in (
        ("[smtp]", preset.smtp, 465, dict(preset.limits)),
        ("[[mailbox]]", preset.imap, 993, {}),
    ):
        host, _, written = place.partition(":")
        port = int(written or usual_port)
        keys = {"host": host, "port": port, "security": "starttls" if port in (25, 143, 587) else "tls"}
        text += _table(header, {**keys, "username": login, **({} if oauth else secret), **limits})
        text += _table(f"[{header.strip('[]')}.oauth]", oauth | secret) if oauth else ""
    text += _table("[[contest]]", {"rules": rules, "date": day, "address": address, "judges": judges})
    config.parent.mkdir(parents=True, exist_ok=True)
    config.write_text(text, "utf-8")
    load_config(config)
    print(f"Wrote {config}. Next, run: logrobot doctor --config {config}")


def _keep_secret(config: Path, key: str, ask: bool) -> dict[str, str]:
    """The config's key that says where the secret is."""
    what, variable = key.replace("_", " "), f"LOGROBOT_{key.upper()}"
    if ask and (secret := getpass(f"The {what}, to keep in a private file (or Enter, to use {variable}): ")):
        file = f"secrets/{config.stem}-{key}.txt"
        write_private(config.parent / file, secret)
        return {f"{key}_file": file}
    print(f"Put the {what} in the environment variable {variable}.")
    return {f"{key}_env": variable}


def _ask(given: str | None, flag: str, question: str, read: Callable[[str], T], default: str = "") -> T:
    prompt = f"{question} [{default}]: " if default else f"{question}: "
    while True:
        try:
            if answer := given or input(prompt).strip() or default:
                return read(answer)
        except (ValueError, UsageError, ArgumentTypeError) as failure:
            if given or not sys.stdin.isatty():
                raise UsageError(f"--{flag}: {failure}") from None
            print(failure)
        except EOFError:
            raise UsageError(f"--{flag} is needed. Nothing was written.") from None


def _provider(word: str) -> str:
    plain = re.sub(r"\W", "", word.lower())
    name = "microsoft365" if plain in ("microsoft", "m365", "office365", "outlook") else plain
    if name not in (*PROVIDERS, "other"):
        raise ValueError(f"'{word}' is not known. {suggest(word, (*PROVIDERS, 'other'))}")
    return name


def _host(text: str) -> str:
    found = re.fullmatch(r"[\w.-]+(?::([0-9]{1,5}))?", text.strip())
    if not found or int(found[1] or 0) > 65535:
        raise ValueError("Write it as mail.example.org or mail.example.org:993.")
    return found[0]


def _rules(name: str) -> str:
    load_rules(name)
    return name if name in shipped_rules() else Path(name).absolute().as_posix()


def _addresses(text: str) -> list[str]:
    return [address_of(one) for one in re.split(r"[,;]", text.strip(" ,;"))]


def _table(header: str, keys: Mapping[str, object]) -> str:
    """JSON's strings, numbers and lists are TOML's too."""
    lines = [
        f"{key} = {value if isinstance(value, date) else json.dumps(value, ensure_ascii=False)}"
        for key, value in keys.items()
    ]
    return "\n".join(["", header, *lines, ""])
