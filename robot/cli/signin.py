"""`logrobot login`: the first OAuth2 sign-in, which gives the robot its refresh token."""

import webbrowser
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from robot.cli.redirect_listener import answer_in, listening
from robot.config import load_config
from robot.errors import ServiceError, UsageError
from robot.mail.account import OAuth, Server
from robot.mail.login import write_private
from robot.mail.oauth import OAuthError, Outage, SignIn
from robot.mail.providers import sign_in_settings
from robot.reports.i18n.voice import Voice


class _Account(NamedTuple):
    """A table of the config that signs in with OAuth2."""

    server: Server
    oauth: OAuth


def login(config: Path, username: str | None, paste: bool, language: str) -> None:
    say = Voice(language)
    settings = load_config(config)
    accounts = [
        _Account(server, server.oauth) for server in (*settings.mailbox, settings.smtp) if server.oauth
    ]
    if not accounts:
        raise UsageError(say("login.no_oauth", config=config))
    chosen = _named(accounts, username, say) if username else accounts
    for file, (server, oauth) in _by_token_file(chosen, say).items():
        token = _sign_in(server, oauth, _scope_of(file, accounts), paste, say)
        write_private(Path(file), token)
        print(say("login.stored", username=server.username, file=file))
    print(say("login.next", config=config))


def _named(accounts: list[_Account], username: str, say: Voice) -> list[_Account]:
    named = [account for account in accounts if account.server.username.lower() == username.lower()]
    if not named:
        known = sorted({account.server.username for account in accounts})
        raise UsageError(say("login.unknown", username=username, known=known))
    return named


def _by_token_file(accounts: list[_Account], say: Voice) -> dict[str, _Account]:
    """Picks one account for each file. All are checked first, before any browser opens."""
    by_file: dict[str, _Account] = {}
    for account in accounts:
        if not account.oauth.refresh_token_file:
            raise UsageError(say("login.no_file", username=account.server.username))
        if not sign_in_settings(account.oauth).endpoint:
            raise UsageError(say("login.no_endpoint", username=account.server.username))
        by_file.setdefault(account.oauth.refresh_token_file, account)
    return by_file


def _scope_of(file: str, accounts: list[_Account]) -> str:
    """One token serves every table that names its file, so it needs the scopes of them all."""
    scopes = []
    for account in accounts:
        if account.oauth.refresh_token_file == file:
            scopes += sign_in_settings(account.oauth).scope.split()
    return " ".join(dict.fromkeys(scopes))


def _sign_in(server: Server, oauth: OAuth, scope: str, paste: bool, say: Voice) -> str:
    with listening(say.phrase("login.page")) as listener:
        # Entra's form takes localhost but not 127.0.0.1. Both providers allow any port.
        attempt = SignIn(server, oauth, f"http://localhost:{listener.server_port}/")
        listener.state = attempt.state
        address = attempt.address(sign_in_settings(oauth).endpoint, scope)
        print(say("login.open", username=server.username), address, sep="\n\n", end="\n\n", flush=True)
        if not paste and webbrowser.open(address):
            print(say.phrase("login.waiting"), flush=True)
            query = listener.wait_for_answer()
        else:
            query = _pasted(attempt.state, say)
    try:
        token = attempt.finish(query)
    except OAuthError as refusal:
        raise ServiceError(say("login.refused", answer=refusal.answer)) from None
    except Outage as outage:
        raise ServiceError(say("login.unreachable", url=oauth.token_url, why=outage.cause)) from None
    except OSError as failure:
        raise ServiceError(say("login.unreachable", url=oauth.token_url, why=failure)) from None
    if not token:
        raise ServiceError(say.phrase("login.no_token"))
    return token


def _pasted(state: str, say: Voice) -> str:
    with suppress(ImportError):
        import_module("readline")  # without it a terminal may cut a line at 1,024 characters
    print(say.phrase("login.paste"))
    while True:
        try:
            query = answer_in(input("> ").strip(), state)
        except EOFError:
            raise UsageError(say.phrase("login.not_pasted")) from None
        if query:
            return query
        print(say.phrase("login.other_address"))
