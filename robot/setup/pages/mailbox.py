"""The provider, and the login to the mailbox."""

import re

from robot.mail.account import is_loopback
from robot.mail.providers import PROVIDERS, Provider
from robot.reports.i18n.voice import Text
from robot.setup import answers, config_file
from robot.setup.config_file import ANY_TENANT, OTHER_PROVIDER, servers_of
from robot.setup.documents import Keys, value_at
from robot.setup.draft import Draft
from robot.setup.forms import Answers, Control, Page, Question, Refused, choices


def _written_provider(draft: Draft) -> str:
    smtp, imap = servers_of(draft.config)
    for name, preset in PROVIDERS.items():
        hosts = [server.partition(":")[0] for server in (preset.smtp, preset.imap)]
        if hosts == [smtp.get("host"), imap.get("host")] and bool(preset.token_url) == ("oauth" in imap):
            return name
    return OTHER_PROVIDER if "host" in imap else ""


def provider_of(draft: Draft) -> str:
    return draft.provider or _written_provider(draft)


def _provider_questions(draft: Draft) -> list[Question]:
    offered = choices(*PROVIDERS, OTHER_PROVIDER)
    return [Question("provider", "", str, Control.RADIO, offered, True, provider_of(draft))]


def _choose_provider(draft: Draft, given: Answers) -> None:
    draft.provider = given["provider"]


def _where(server: Keys) -> str:
    return ":".join(str(server[key]) for key in ("host", "port") if server.get(key))


def _security(draft: Draft) -> str:
    plain = all(server.get("security") == "none" for server in servers_of(draft.config))
    return "unencrypted" if plain else "encrypted"


def _login_questions(draft: Draft) -> list[Question]:
    smtp, imap = servers_of(draft.config)
    preset = PROVIDERS.get(provider_of(draft))
    asked = [Question("username", required=True, default=imap.get("username", ""))]
    if preset and preset.token_url:
        asked.append(Question("client_id", required=True, default=value_at(imap, "oauth.client_id") or ""))
        if config_file.has_tenants(preset):
            found = re.search(r"/([^/]+)/oauth2/", value_at(imap, "oauth.token_url") or "")
            asked.append(Question("tenant", read=answers.tenant, default=found[1] if found else ""))
        if preset.client_secret:
            asked.append(Question("client_secret", control=Control.SECRET))
    else:
        asked.append(Question("password", control=Control.SECRET))
    if not preset:
        ways = choices("encrypted", "unencrypted")
        asked += [
            Question("imap", read=answers.host, required=True, default=_where(imap)),
            Question("smtp", read=answers.host, required=True, default=_where(smtp)),
            Question("security", "", str, Control.SELECT, ways, True, _security(draft)),
        ]
    return [*asked, Question("address", "contest.address", answers.address)]


def _log_in(draft: Draft, given: Answers) -> None:
    if "address" not in draft.contest:
        try:
            draft.contest["address"] = answers.address(given["username"])
        except answers.WrongAnswer:
            raise Refused("address", Text("wrong.needed")) from None
    smtp, imap = servers_of(draft.config)
    before = (smtp.get("host"), imap.get("host"), imap.get("username"))
    preset = _set_servers(draft, given)
    # A stored secret is never sent to a server, or for a login, that it was not given for.
    same_account = before == (smtp["host"], imap["host"], given["username"])
    sends_as_another = smtp["host"] == before[0] and smtp.get("username") != imap.get("username")
    servers = [imap] if sends_as_another else [smtp, imap]
    account = {"username": given["username"]}
    if preset.token_url:
        oauth = config_file.oauth_keys(
            draft.path, preset, given["client_id"], given.get("tenant") or ANY_TENANT
        )
        known = same_account and "oauth" in imap
        if known:
            oauth = {key: oauth[key] for key in ("token_url", "client_id")}
        if preset.client_secret:
            oauth |= _secret(draft, "client_secret", given, known)
        config_file.set_login(servers, account, oauth)
    else:
        known = same_account and ("oauth" not in imap or provider_of(draft) == OTHER_PROVIDER)
        if password := _secret(draft, "password", given, known):
            config_file.set_login(servers, account | password, {})


def _set_servers(draft: Draft, given: Answers) -> Provider:
    smtp, imap = servers_of(draft.config)
    if preset := PROVIDERS.get(provider_of(draft)):
        if provider_of(draft) != _written_provider(draft):
            config_file.set_servers(draft.config, preset)
        return preset
    preset = Provider(given["imap"], given["smtp"])
    if (preset.imap, preset.smtp, given["security"]) != (_where(imap), _where(smtp), _security(draft)):
        config_file.set_servers(draft.config, preset)
        if given["security"] == "unencrypted":
            if not (is_loopback(smtp["host"]) and is_loopback(imap["host"])):
                raise Refused("security", Text("wrong.unencrypted"))
            smtp["security"] = imap["security"] = "none"
    return preset


def _secret(draft: Draft, key: str, given: Answers, known: bool) -> dict[str, str]:
    """Gives the config's key for a secret that was typed. With none typed, the known one stays."""
    if not given[key]:
        if known:
            return {}
        raise Refused(key, Text("wrong.needed"))
    file = config_file.secret_file(draft.path, key)
    draft.secrets[file] = given[key]
    return {f"{key}_file": file}


PROVIDER = Page("provider", _provider_questions, _choose_provider)
LOGIN = Page("login", _login_questions, _log_in)
