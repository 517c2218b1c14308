"""`logrobot init`: a few questions, and a config that loads."""

import json
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from getpass import getpass
from pathlib import Path
from typing import TypeVar

from robot.cli.arguments import read_day
from robot.cli.parsing import WrongValue
from robot.config import address_of, load_config
from robot.errors import UsageError
from robot.mail.login import write_private
from robot.mail.providers import PROVIDERS, Provider
from robot.reports.i18n.voice import Voice
from robot.rulebook import load_rules, shipped_rules

T = TypeVar("T")
Keys = Mapping[str, object]  # a table of the config

_CHOICES = [*PROVIDERS, "other"]
_ALIASES = {
    **{name.replace("-", ""): name for name in _CHOICES},
    **dict.fromkeys(("microsoft", "m365", "office365", "outlook"), "microsoft365"),
}
_SMTP_PORT = 465
_IMAP_PORT = 993
_STARTTLS_PORTS = (25, 143, 587)
_HIGHEST_PORT = 65535
_ANY_TENANT = "common"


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
    tenant: str | None,
    language: str,
) -> None:
    """With all the needed flags given, nothing optional is asked."""
    say = Voice(language)
    ask = _Questions(say)
    if config.exists():
        raise UsageError(say("init.exists", config=config))
    interview = not all((provider, username or address, rules, judges))
    name = ask(provider, "provider", _provider, choices=_CHOICES)
    preset = PROVIDERS.get(name) or Provider(ask(imap, "imap", _host), ask(smtp, "smtp", _host))
    login = ask(username or address, "username", str.strip)
    address = ask.with_default(address, "address", _address, login, interview)
    contest = _contest_keys(address, rules, day, judges, interview, ask)
    at_keyboard = interview and sys.stdin.isatty()

    oauth = _oauth_keys(config, preset, client_id, tenant, at_keyboard, say) if preset.token_url else {}
    for flag in _unused_flags(preset, client_id, tenant):
        print(say("init.unused", flag=flag, provider=name))
    print(say.phrase(f"advice.{name}"))
    account = {"username": login}
    if not oauth:
        account |= _keep_secret(config, "password", at_keyboard, say)
    elif preset.client_secret:
        oauth |= _keep_secret(config, "client_secret", at_keyboard, say)

    config.parent.mkdir(parents=True, exist_ok=True)
    config.write_text(_config_text(preset, account, oauth, contest, say), "utf-8")
    load_config(config)
    print(say("init.wrote", config=config, command="login" if oauth else "doctor"))


def _contest_keys(
    address: str,
    rules: str | None,
    day: date | None,
    judges: list[str] | None,
    interview: bool,
    ask: "_Questions",
) -> Keys:
    rules = ask(rules, "rules", _rules, choices=list(shipped_rules()))
    printed = str(load_rules(rules).period.date)
    day = day or ask.with_default(None, "date", read_day, printed, interview)
    judges = ask(",".join(judges or ()), "judge", _addresses)
    return {"rules": rules, "date": day, "address": address, "judges": judges}


def _oauth_keys(
    config: Path, preset: Provider, client_id: str | None, tenant: str | None, at_keyboard: bool, say: Voice
) -> dict[str, str]:
    ask = _Questions(say)
    client_id = ask(client_id, "client-id", str.strip)
    if _has_tenants(preset):
        # A script that pipes its answers in may have none for this question.
        tenant = ask.with_default(tenant, "tenant", _tenant, _ANY_TENANT, at_keyboard)
        if tenant == _ANY_TENANT:
            print(say.phrase("init.common"))
    return {
        "token_url": preset.token_url.format(tenant=tenant),
        "scope": preset.scope,
        "client_id": client_id,
        "refresh_token_file": f"secrets/{config.stem}-refresh_token.txt",
        "refresh_token_env": "LOGROBOT_REFRESH_TOKEN",
    }


def _has_tenants(preset: Provider) -> bool:
    return "{tenant}" in preset.token_url


def _unused_flags(preset: Provider, client_id: str | None, tenant: str | None) -> Iterator[str]:
    if client_id and not preset.token_url:
        yield "--client-id"
    if tenant and not _has_tenants(preset):
        yield "--tenant"


def _config_text(preset: Provider, account: Keys, oauth: Keys, contest: Keys, say: Voice) -> str:
    text = f'# {say.phrase("init.comment")}\ndata_dir = "data"\n'
    text += _table("[smtp]", {**_server_keys(preset.smtp, _SMTP_PORT), **account, **dict(preset.limits)})
    if oauth:
        text += _table("[smtp.oauth]", oauth)
    text += _table("[[mailbox]]", {**_server_keys(preset.imap, _IMAP_PORT), **account})
    if oauth:
        text += _table("[mailbox.oauth]", oauth)
    return text + _table("[[contest]]", contest)


def _server_keys(host_and_port: str, usual_port: int) -> Keys:
    host, _, written = host_and_port.partition(":")
    port = int(written or usual_port)
    return {"host": host, "port": port, "security": "starttls" if port in _STARTTLS_PORTS else "tls"}


def _keep_secret(config: Path, key: str, ask: bool, say: Voice) -> dict[str, str]:
    """Gives the config's key that says where the secret is."""
    what, variable = say.phrase(f"init.{key}"), f"LOGROBOT_{key.upper()}"
    if ask and (secret := getpass(f"{say('ask.secret', what=what, variable=variable)}: ")):
        file = f"secrets/{config.stem}-{key}.txt"
        write_private(config.parent / file, secret)
        return {f"{key}_file": file}
    print(say("init.variable", what=what, variable=variable))
    return {f"{key}_env": variable}


class _Questions:
    """Reads the value of a flag, or asks for it if the flag was not given."""

    def __init__(self, say: Voice) -> None:
        self._say = say

    def __call__(
        self, given: str | None, flag: str, read: Callable[[str], T], default: str = "", **values: object
    ) -> T:
        question = self._say.phrase(f"ask.{flag}", **values)
        prompt = f"{question} [{default}]: " if default else f"{question}: "
        while True:
            try:
                if answer := given or input(prompt).strip() or default:
                    return read(answer)
            except WrongValue as failure:
                self._refuse_answer(flag, self._say.phrase(str(failure), answer=answer, **values), given)
            except (ValueError, UsageError) as failure:
                self._refuse_answer(flag, self._say("init.unusable", why=failure), given)
            except EOFError:
                raise UsageError(self._say("init.needed", flag=flag)) from None

    def with_default(
        self, given: str | None, flag: str, read: Callable[[str], T], default: str, asking: bool
    ) -> T:
        """Offers the default if it is `asking`, and otherwise just takes it."""
        if not given and not asking:
            given = default
        return self(given, flag, read, default)

    def _refuse_answer(self, flag: str, why: str, given: str | None) -> None:
        if given or not sys.stdin.isatty():
            raise UsageError(f"--{flag}: {why}") from None
        print(why)


def _provider(word: str) -> str:
    if name := _ALIASES.get(re.sub(r"\W", "", word.lower())):
        return name
    raise WrongValue("init.bad_provider")


def _tenant(text: str) -> str:
    if not re.fullmatch(r"[a-z0-9][a-z0-9.-]*", tenant := text.strip().lower()):
        raise WrongValue("init.bad_tenant")
    return tenant


def _host(text: str) -> str:
    found = re.fullmatch(r"[\w.-]+(?::([0-9]{1,5}))?", text.strip())
    if not found or int(found[1] or 0) > _HIGHEST_PORT:
        raise WrongValue("init.bad_host")
    return found[0]


def _rules(name: str) -> str:
    load_rules(name)
    return name if name in shipped_rules() else Path(name).absolute().as_posix()


def _address(text: str) -> str:
    try:
        return address_of(text)
    except ValueError:
        raise WrongValue("init.bad_address") from None


def _addresses(text: str) -> list[str]:
    return [_address(part) for part in re.split(r"[,;]", text.strip(" ,;"))]


def _table(header: str, keys: Keys) -> str:
    """JSON's strings, numbers and lists are TOML's too."""
    lines = [
        f"{key} = {value if isinstance(value, date) else json.dumps(value, ensure_ascii=False)}"
        for key, value in keys.items()
    ]
    return "\n".join(["", header, *lines, ""])
