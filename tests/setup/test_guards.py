"""Who may use the setup's pages."""

import re
import socket

from tests.setup.conftest import PASSWORD


def routes(app):
    for rule in app.url_map.iter_rules():
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            yield method, re.sub("<.*>", "provider", rule.rule)


def test_without_the_link_only_the_style_sheet_opens(organizer):
    stranger = organizer.app.test_client()
    answers = {route: stranger.open(route[1], method=route[0]) for route in routes(organizer.app)}
    assert len(answers) > 15
    assert [route for route, answer in answers.items() if answer.status_code != 403] == [
        ("GET", "/style.css")
    ]
    for answer in answers.values():
        assert answer.headers["Cache-Control"] == "no-store"
        assert "default-src 'none'" in answer.headers["Content-Security-Policy"]


def test_the_link_works_once(organizer):
    assert organizer.app.test_client().get(organizer.link).status_code == 403
    assert organizer.client.get(organizer.link).status_code == 303


def test_another_host_name_is_refused_even_with_the_cookie(organizer):
    cookie = organizer.client.get_cookie("logrobot-setup-8000")
    client = organizer.app.test_client(use_cookies=False)

    def statuses(host):
        headers = {"Host": host, "Cookie": f"{cookie.key}={cookie.value}"}
        return {
            client.open(path, method=how, headers=headers).status_code for how, path in routes(organizer.app)
        }

    assert statuses("example.org:8000") == {403}
    assert 403 not in statuses("127.0.0.1:8000")


def test_no_form_is_taken_without_its_token(organizer):
    posts = [path for method, path in routes(organizer.app) if method == "POST"]
    assert {organizer.client.post(path).status_code for path in posts} == {400}


def test_a_password_is_never_shown(organizer):
    organizer.take_ready()
    assert PASSWORD not in str(organizer.open("/ask/login"))
    assert PASSWORD not in str(organizer.send("/ask/login", {"password": PASSWORD, "address": "no"}))
    assert organizer.faulty() == ["address"]


def test_a_stored_password_does_not_go_to_another_server(organizer):
    organizer.give_mailbox()
    organizer.answer("/ask/login")
    organizer.answer("/ask/provider", {"provider": "other"})
    organizer.send("/ask/login", {"imap": "imap.example.org", "smtp": "smtp.example.org"})
    assert organizer.faulty() == ["password"]


def test_a_port_in_use_is_explained(cli, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        answer = cli("setup", "--config", tmp_path / "config.toml", "--port", port, "--no-browser")
    assert answer.status == 3
    assert str(port) in answer.err
