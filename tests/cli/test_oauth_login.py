"""`logrobot login`, and the configs that `init` writes for it."""

import os
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import urlsplit

import pytest

from robot.config import load_config
from robot.demo.servers import HOST
from robot.errors import ServiceError, UsageError
from robot.mail.account import OAuth
from robot.mail.oauth import OAuthError, Outage
from robot.mail.providers import sign_in_settings
from robot.office import Office
from tests.service.test_login import secured_smtp
from tests.support.authorization import authorization_server
from tests.support.judged import CUP
from tests.support.mails import log_mail

pytestmark = pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")

MICROSOFT = "https://login.microsoftonline.com/{}/oauth2/v2.0/{}"


def get(address, tls=None):
    url = urlsplit(address)
    connection = HTTPSConnection(HOST, url.port, context=tls) if tls else HTTPConnection(HOST, url.port)
    connection.request("GET", f"{url.path}?{url.query}")
    with connection.getresponse() as response:
        response.read()
        return response


@pytest.fixture
def world(own_dovecot, monkeypatch):
    """Both servers want XOAUTH2, and the browser signs in at once."""
    world = own_dovecot()

    def browser(address):
        back = get(address, world.imap.client_tls).headers["Location"]
        assert get(back.replace("state=", "state=old")).status == 404
        return get(back).status == 200

    monkeypatch.setattr("webbrowser.open", browser)
    (world.folder / "client").write_text("app-s3cret")
    with (
        authorization_server(world.imap.server_tls(), world.imap.password) as world.provider,
        secured_smtp(world, "starttls") as port,
    ):
        oauth = {
            "token_url": f"{world.provider.url}/token",
            "authorize_url": f"{world.provider.url}/authorize",
            "client_id": "robot",
            "client_secret_file": "client",
            "refresh_token_file": "secrets/token",
        }
        world.token = world.folder / "secrets" / "token"
        world.smtp |= {"port": port, "oauth": oauth | {"scope": "send offline"}}
        world.mailboxes[0] |= {"password_file": None, "oauth": oauth | {"scope": "read offline"}}
        yield world


def test_one_sign_in_lets_the_robot_read_and_send(world, office_cli):
    assert "Sign in with: logrobot login" in office_cli("doctor").out
    result = office_cli("login")
    assert result.status == 0
    assert world.token.read_text() == world.provider.token
    assert [asked["scope"] for asked in world.provider.asked] == ["read offline send"]
    assert world.provider.token not in result.out + result.err
    assert os.name != "posix" or world.token.stat().st_mode & 0o777 == 0o600
    assert world.answer(log_mail()).kind == "accepted"
    assert "method=XOAUTH2" in (world.imap.root / "log").read_text()


def test_a_withdrawn_token_is_explained_and_a_new_sign_in_replaces_it(world, office_cli):
    office_cli("login")
    world.run()
    world.provider.token = "withdrawn"
    with pytest.raises(ServiceError, match=r"AADSTS700082: \*\*\* has expired.*logrobot login"):
        world.run()
    office_cli("login")
    assert world.answer(log_mail()).kind == "accepted"


@pytest.mark.parametrize("flags", [["--paste"], []])
def test_with_no_browser_the_address_is_pasted(world, office_cli, monkeypatch, capfd, flags):
    def pasted():
        link = next(word for word in capfd.readouterr().out.split() if word.startswith("https://"))
        back = get(link, world.imap.client_tls).headers["Location"]
        yield from ("", "http://[", link, back.replace("state=", "state=old"), f" {back} ")

    lines = pasted()
    monkeypatch.setattr("webbrowser.open", lambda address: bool(flags) and pytest.fail("a browser opened"))
    monkeypatch.setattr("builtins.input", lambda prompt: next(lines))
    result = office_cli("login", "--lang", "ru", *flags)
    assert result.status == 0
    assert result.out.count("Это не ответ") == 4
    assert world.token.read_text() == world.provider.token


def test_a_failed_sign_in_says_why_and_keeps_the_old_token(world, office_cli):
    office_cli("login")
    before = world.token.read_text()
    for denial, answer, said in [
        ({"error": "invalid_request", "error_description": "AADSTS50194: one tenant"}, None, "AADSTS50194"),
        (None, (401, {"error": "odd", "error_description": "Wrong secret"}), "odd: Wrong secret"),
        (None, (200, {"access_token": "a"}), "no refresh token"),
        (None, (404, "<html>"), "HTTP 404"),
        (None, (200, []), "no access token"),
    ]:
        world.provider.denial, world.provider.answer = denial, answer
        result = office_cli("login")
        assert result.status == 3
        assert said in result.err
        assert world.token.read_text() == before


def test_accounts_are_signed_in_one_by_one(world, office_cli):
    world.smtp["oauth"]["refresh_token_file"] = "smtp-token"
    assert "These have: " in office_cli("login", "--username", "nobody").err
    assert office_cli("login", "--username", "Robot").status == 0
    assert not world.token.exists()
    assert office_cli("login").status == 0
    assert [asked["login_hint"] for asked in world.provider.asked] == ["robot", world.user, "robot"]


@pytest.mark.parametrize(
    ("key", "said"),
    [("refresh_token_file", "Add refresh_token_file"), ("authorize_url", "Add authorize_url")],
)
def test_a_table_that_cannot_sign_in_is_named_before_the_browser_opens(world, office_cli, key, said):
    del world.smtp["oauth"][key]
    world.smtp["oauth"]["refresh_token_env"] = "TOKEN"
    result = office_cli("login")
    assert result.status == 2
    assert said in result.err
    assert world.provider.asked == []


@pytest.mark.parametrize(
    ("flags", "endpoint"),
    [
        ("microsoft365", MICROSOFT.format("common", "authorize")),
        ("microsoft365 --tenant example.org", MICROSOFT.format("example.org", "authorize")),
        ("gmail-oauth", "https://accounts.google.com/o/oauth2/v2/auth?access_type=offline&prompt=consent"),
    ],
)
def test_init_writes_tables_for_a_sign_in_or_a_token_from_elsewhere(
    cli, tmp_path, monkeypatch, flags, endpoint
):
    line = f"--provider {flags} --username cw@example.org --rules {CUP} --judge a@example.org --client-id 1"
    result = cli("init", "--config", tmp_path / "c.toml", *line.split())
    assert ("single-tenant" in result.out) == (flags == "microsoft365")
    config = load_config(tmp_path / "c.toml")
    oauth = config.smtp.oauth
    assert oauth == config.mailbox[0].oauth
    assert sign_in_settings(oauth).endpoint == endpoint
    assert bool(oauth.client_secret_env) == (flags == "gmail-oauth")
    with pytest.raises(UsageError, match="logrobot login"):
        oauth.refresh_token()
    monkeypatch.setenv("LOGROBOT_REFRESH_TOKEN", "from elsewhere")
    assert oauth.refresh_token() == "from elsewhere"
    (tmp_path / "secrets").mkdir()
    (tmp_path / "secrets" / "c-refresh_token.txt").write_text("signed in")
    assert oauth.refresh_token() == "signed in"


@pytest.mark.parametrize(
    ("token_url", "scope", "asked"),
    [
        ("https://accounts.google.com/o/oauth2/token", "", "https://mail.google.com/"),
        (MICROSOFT.format("common", "token"), "mine", "mine offline_access"),
    ],
)
def test_a_table_that_was_written_for_refreshing_gets_the_scope_for_a_sign_in(token_url, scope, asked):
    assert sign_in_settings(OAuth(token_url, "1", refresh_token_file="token", scope=scope)).scope == asked


def failure_to_refresh(world):
    office = Office(world.config)
    with pytest.raises(ServiceError) as caught:
        office.login(office.config.smtp).secret()
    return caught.value


@pytest.mark.parametrize(
    ("answer", "kind"),
    [
        ((503, "<html>"), Outage),
        ((500, {"error": "internal_failure"}), Outage),
        ((429, ""), Outage),
        ((400, {"error": "temporarily_unavailable"}), Outage),
        ((400, {"error": "invalid_grant"}), OAuthError),
    ],
)
def test_a_token_server_that_is_down_is_told_from_one_that_refuses(world, office_cli, answer, kind):
    office_cli("login")
    world.provider.answer = answer
    assert type(failure_to_refresh(world)) is kind


def test_a_token_server_that_takes_no_connection_is_down(world, office_cli):
    office_cli("login")
    world.provider.shutdown()
    world.provider.server_close()
    assert type(failure_to_refresh(world)) is Outage


def test_after_an_outage_the_same_token_serves(world, office_cli):
    office_cli("login")
    world.provider.answer = (503, "")
    with pytest.raises(ServiceError) as caught:
        world.run(log_mail())
    assert "logrobot login" not in str(caught.value)
    world.provider.answer = None
    assert [letter.kind for letter in world.answers()] == ["accepted"]
