"""`logrobot init`: a few questions, and a config that loads."""

import re
import sys
from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime
from getpass import getpass
from pathlib import Path
from typing import TypeVar

from robot.cli.arguments import read_day
from robot.cli.parsing import WrongValue
from robot.errors import UsageError
from robot.mail.login import write_private
from robot.mail.providers import PROVIDERS, Provider
from robot.reports.i18n.languages import LANGUAGES
from robot.reports.i18n.voice import Voice
from robot.rulebook import load_rules, shipped_rules
from robot.setup import answers, config_file
from robot.setup.config_file import ANY_TENANT, OTHER_PROVIDER, has_tenants
from robot.setup.documents import Keys, inline_tables, put

T = TypeVar("T")

_CHOICES = [*PROVIDERS, OTHER_PROVIDER]
_ALIASES = {
    **{name.replace("-", ""): name for name in _CHOICES},
    **dict.fromkeys(("microsoft", "m365", "office365", "outlook"), "microsoft365"),
}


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
    preset = PROVIDERS.get(name) or Provider(ask(imap, "imap", answers.host), ask(smtp, "smtp", answers.host))
    login = ask(username or address, "username", str.strip)
    address = ask.with_default(address, "address", answers.address, login, interview)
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

    document = config_file.new_config(say)
    config_file.set_servers(document, preset)
    config_file.set_login(config_file.servers_of(document), account, oauth)
    table = config_file.add_contest(document, contest)
    if at_keyboard:
        _ask_the_rest(document, table, ask)
    config_file.write_config(config, document)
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
    printed = load_rules(rules).period.date
    coming = answers.next_like(printed, datetime.now(UTC).date())
    if not day and interview and sys.stdin.isatty():
        day = ask(None, "date", read_day, str(coming))
    elif not day and interview:  # a script's empty line keeps the rules' own date, even a past one
        day = ask(None, "date", read_day, str(printed), offered=coming == printed)
    day = day or printed
    judges = ask(",".join(judges or ()), "judge", answers.addresses)
    return {"rules": rules, "date": day, "address": address, "judges": judges}


def _oauth_keys(
    config: Path, preset: Provider, client_id: str | None, tenant: str | None, at_keyboard: bool, say: Voice
) -> dict[str, str]:
    ask = _Questions(say)
    client_id = ask(client_id, "client-id", str.strip)
    if has_tenants(preset):
        # A script that pipes its answers in may have none for this question.
        tenant = ask.with_default(tenant, "tenant", answers.tenant, ANY_TENANT, at_keyboard)
        if tenant == ANY_TENANT:
            print(say.phrase("init.common"))
    return config_file.oauth_keys(config, preset, client_id, tenant)


def _unused_flags(preset: Provider, client_id: str | None, tenant: str | None) -> Iterator[str]:
    if client_id and not preset.token_url:
        yield "--client-id"
    if tenant and not has_tenants(preset):
        yield "--tenant"


def _ask_the_rest(document: Keys, contest: Keys, ask: "_Questions") -> None:
    if languages := ask.optional("languages", _languages, ", ".join(LANGUAGES)):
        document["languages"] = languages
    if officials := ask.optional("officials", _officials):
        contest["officials"] = inline_tables(officials)
    if url := ask.optional("pages", answers.site_address):
        put(document, "web.public_url", url)
        if ask.optional("upload", _yes_or_no):
            contest["upload"] = True


def _keep_secret(config: Path, key: str, ask: bool, say: Voice) -> dict[str, str]:
    """Gives the config's key that says where the secret is."""
    what, variable = say.phrase(f"init.{key}"), f"LOGROBOT_{key.upper()}"
    if ask and (secret := getpass(f"{say('ask.secret', what=what, variable=variable)}: ")):
        file = config_file.secret_file(config, key)
        write_private(config.parent / file, secret)
        return {f"{key}_file": file}
    print(say("init.variable", what=what, variable=variable))
    return {f"{key}_env": variable}


class _Questions:
    """Reads the value of a flag, or asks for it if the flag was not given."""

    def __init__(self, say: Voice) -> None:
        self._say = say

    def __call__(
        self,
        given: str | None,
        flag: str,
        read: Callable[[str], T],
        default: str = "",
        offered: bool = True,
        **values: object,
    ) -> T:
        question = self._say.phrase(f"ask.{flag}", **values)
        prompt = f"{question} [{default}]: " if default and offered else f"{question}: "
        while True:
            try:
                if answer := given or input(prompt).strip() or default:
                    return read(answer)
            except (WrongValue, answers.WrongAnswer) as failure:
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

    def optional(self, name: str, read: Callable[[str], T], default: str = "") -> T | None:
        """A question with no flag, for a keyboard only. None for no answer, which keeps the default."""
        question = self._say.phrase(f"ask.{name}")
        while True:
            try:
                answer = input(f"{question} [{default}]: " if default else f"{question}: ").strip()
                return read(answer) if answer else None
            except (WrongValue, answers.WrongAnswer) as failure:
                print(self._say.phrase(str(failure)))
            except EOFError:
                return None

    def _refuse_answer(self, flag: str, why: str, given: str | None) -> None:
        if given or not sys.stdin.isatty():
            raise UsageError(f"--{flag}: {why}") from None
        print(why)


def _provider(word: str) -> str:
    if name := _ALIASES.get(re.sub(r"\W", "", word.lower())):
        return name
    raise WrongValue("init.bad_provider")


def _rules(name: str) -> str:
    load_rules(name)
    return name if name in shipped_rules() else Path(name).absolute().as_posix()


def _languages(text: str) -> list[str]:
    codes = list(dict.fromkeys(answers.words(text.lower())))
    if not codes or not set(codes) <= set(LANGUAGES):
        raise WrongValue("wrong.languages")
    return codes


def _officials(text: str) -> list[dict[str, str]]:
    pairs = [part.partition(":") for part in text.strip(" ;").split(";")]
    if not all(role.strip() and name.strip() for role, _, name in pairs):
        raise WrongValue("wrong.officials")
    return [{"role": role.strip(), "name": name.strip()} for role, _, name in pairs]


def _yes_or_no(text: str) -> bool:
    """Takes the word, or its beginning, in either language."""
    for language in LANGUAGES:
        for word in ("yes", "no"):
            if Voice(language).phrase(f"choice.{word}").lower().startswith(text.lower()):
                return word == "yes"
    raise WrongValue("wrong.yes_or_no")
