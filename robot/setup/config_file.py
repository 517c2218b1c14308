"""Writes the config, for both `setup` and `init`."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit import TOMLDocument

from robot.config import Config
from robot.mail.providers import Provider
from robot.reports.i18n.voice import Voice
from robot.setup.documents import Keys, new_table, put, replace_file
from robot.tomlfile import convert

OTHER_PROVIDER = "other"
ANY_TENANT = "common"

_SMTP_PORT = 465
_IMAP_PORT = 993
_STARTTLS_PORTS = (25, 143, 587)


def new_config(say: Voice) -> TOMLDocument:
    config = tomlkit.document()
    config.add(tomlkit.comment(say.phrase("init.comment")))
    config["data_dir"] = "data"
    config["smtp"] = tomlkit.table()
    config["mailbox"] = tomlkit.aot()
    config["mailbox"].append(_after_a_blank_line({}))
    return config


def _after_a_blank_line(keys: Mapping[str, object]) -> Any:
    table = new_table(keys)
    table.trivia.indent = "\n"
    return table


def servers_of(config: Keys) -> tuple[Keys, Keys]:
    """The tables of the SMTP server and of the first mailbox."""
    return config["smtp"], config["mailbox"][0]


def set_servers(config: Keys, preset: Provider) -> None:
    smtp, imap = servers_of(config)
    smtp.update({**_server_keys(preset.smtp, _SMTP_PORT), **dict(preset.limits)})
    imap.update(_server_keys(preset.imap, _IMAP_PORT))


def _server_keys(host_and_port: str, usual_port: int) -> dict[str, object]:
    host, _, written = host_and_port.partition(":")
    port = int(written or usual_port)
    return {"host": host, "port": port, "security": "starttls" if port in _STARTTLS_PORTS else "tls"}


def set_login(servers: Iterable[Keys], account: Mapping[str, str], oauth: Mapping[str, str]) -> None:
    """`account` has the username, and says where the password is unless there is `oauth`."""
    for server in servers:
        for key in ("username", "password_env", "password_file"):
            put(server, key, account.get(key))
        if not oauth:
            server.pop("oauth", None)
        elif "oauth" in server:
            server["oauth"].update(oauth)
            if "client_secret_file" in oauth:
                server["oauth"].pop("client_secret_env", None)
        else:
            server["oauth"] = new_table(oauth)


def has_tenants(preset: Provider) -> bool:
    return "{tenant}" in preset.token_url


def oauth_keys(path: Path, preset: Provider, client_id: str, tenant: str | None) -> dict[str, str]:
    return {
        "token_url": preset.token_url.format(tenant=tenant),
        "scope": preset.scope,
        "client_id": client_id,
        "refresh_token_file": secret_file(path, "refresh_token"),
        "refresh_token_env": "LOGROBOT_REFRESH_TOKEN",
    }


def secret_file(path: Path, key: str) -> str:
    """Where the config at `path` keeps a secret, as the config names it."""
    return f"secrets/{path.stem}-{key}.txt"


def add_contest(config: Keys, keys: Mapping[str, object]) -> Keys:
    if "contest" not in config:
        config["contest"] = tomlkit.aot()
    config["contest"].append(_after_a_blank_line(keys))
    contest: Keys = config["contest"][-1]
    return contest


def write_config(path: Path, config: TOMLDocument) -> None:
    """Writes nothing unless the text loads."""
    text = config.as_string()
    convert(tomlkit.parse(text).unwrap(), Config, path)
    replace_file(path, text.encode())
