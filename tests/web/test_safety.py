import http.client
import re
import socket
from contextlib import ExitStack

import pytest

from robot.errors import ServiceError
from tests.support.judged import SSB
from tests.support.mails import SSB_ADDRESS, log, log_mail, mail
from tests.support.pages import link_in, with_pages
from tests.support.phrases import says

ORGANIZER = "boss@example.org"
SECRETS = (ORGANIZER, "ew1aa@example.org", "judge@example.org", "Садовая", "EW8SECRET", "my question")
MARKUP = "<script>alert(1)</script><img src=x>{{7*7}}"


def routes(site, **values):
    adapter = site.app.url_map.bind("")
    for rule in site.app.url_map.iter_rules():
        for method in sorted(rule.methods - {"HEAD", "OPTIONS"}):
            yield (
                rule.endpoint,
                method,
                adapter.build(rule.endpoint, {k: values[k] for k in rule.arguments}, method),
            )


VALUES = {"contest": "cw", "number": 1, "action": "accept", "stage": "final", "name": "index.html"}
VALUES |= {"index": 1, "year": 2013, "call": "EW1AA"}
VALUES |= {"code": "LR-" + "0" * 20, "token": "0" * 64, "key": "1-" + "0" * 32}
FORM = {"call": "EW1AA", "version": 1, "orders": "checklog EW1AA", "reason": "x", "seen": "0", "his": "no"}
FORM |= {"tick": "inspector EW1AA", "text": "x"}


@pytest.mark.parametrize("who", ["the public", "another entrant", "another contest's judge"])
def test_no_route_opens_to_an_outsider(site, desk, who):
    desk.top["organizer"] = ORGANIZER
    desk.contests.append(
        {"id": "ssb", "rules": SSB, "address": SSB_ADDRESS, "judges": ["ssb-judge@example.org"]}
    )
    desk.mail(log_mail(content=log(worked=("EW8SECRET",))), mail("Hello", text="my question"))
    key = link_in(desk.answer(log_mail("EW2BB", log("EW2BB", ("EW1AA",))))).rpartition("/")[2]
    keys = [VALUES["key"]]
    if who == "another entrant":
        keys += [key, "1" + key[1:]]
    visitor = site.judge("ssb", "ssb-judge@example.org") if "judge" in who else site.visitor()
    token = visitor.open("/cw/upload").page.find(attrs={"name": "csrf_token"})["value"]
    tried = set()
    for key in keys:
        for endpoint, method, url in routes(site, **VALUES | {"key": key}):
            fields = {"data": FORM | {"csrf_token": token}} if method == "POST" else {}
            visitor.request(method, url + "?call=EW1AA&version=1&orders=checklog+EW1AA", **fields)
            assert not [secret for secret in SECRETS if secret in visitor.response.text], url
            assert "default-src 'none'" in visitor.response.headers["Content-Security-Policy"]
            assert visitor.status < 500, url
            if endpoint.startswith(("console", "deciding", "entrant")) and endpoint != "console.waiting":
                assert visitor.status in (403, 404), url
            tried.add(endpoint)
    assert tried == set(site.app.view_functions)
    assert desk.decisions() == []
    assert desk.protests() == []
    assert len(desk.submissions()) == 2


def test_every_post_needs_its_token(site, desk):
    key = link_in(desk.answer(log_mail())).rpartition("/")[2]
    judge = site.judge()
    posts = [url for _, method, url in routes(site, **VALUES | {"key": key}) if method == "POST"]
    assert len(posts) > 8
    for url in posts:
        judge.request("POST", url, data=FORM)
        assert judge.status == 400, url
        assert says(judge, "web.stale_form") or says(judge, "entrant.stale"), url


def test_text_from_logs_stays_text_and_no_address_is_public(site, desk):
    header = f"CATEGORY: SINGLE-OP\r\nSOAPBOX: </textarea>{MARKUP}\r\nCLUB: {MARKUP}"
    content = log(header=header).replace("Иванов".encode(), f"me@example.org {MARKUP}".encode())
    key = link_in(desk.answer(log_mail(content=content, text=MARKUP))).rpartition("/")[2]
    site.judge().decide(f"name EW1AA 1 {MARKUP} me@example.org", f"{MARKUP} ask me@example.org")
    site.publish()
    site.visitor().open(f"/cw/log/{key}/protest").submit("/protest", text=MARKUP)
    judge, shown = site.judge(), 0
    for name in (
        "index.html",
        "entries.js",
        "reports/EW1AA.html",
        "reports/EW1AA.txt",
        "results.json",
        "results.csv",
    ):
        assert "me@" not in site.visitor().open(f"/cw/results/{name}").response.text, name
    for endpoint, method, url in routes(site, **VALUES | {"key": key}):
        if method == "GET":
            search = f'">{MARKUP}' if endpoint == "console.logs" else ""
            judge.open(url, call="EW1AA", q=search, reason=MARKUP)
            sources = {tag.get("src") for tag in judge.page(["script", "img"])}
            assert sources <= {"entries.js", "search.js", "/cw/forms.js"}, url
            assert not (endpoint.startswith("public") and "me@" in judge.response.text), url
            shown += "<script>" in judge.text
    assert shown > 5


@pytest.mark.parametrize("name", ["../../logrobot.sqlite3", "..%2f..%2flogrobot.sqlite3", "%00", "reports"])
def test_only_the_sites_files_are_served(site, desk, name):
    desk.answer(log_mail())
    site.publish()
    assert site.visitor().open(f"/cw/results/{name}").status == 404


def test_under_https_the_cookie_is_secure_and_links_ignore_the_host(site, desk):
    desk.top["web"]["public_url"] = "https://logs.example.org"
    client = site.app.test_client()
    cookie = client.get("/cw/upload").headers["Set-Cookie"]
    assert all(flag in cookie for flag in ("Secure", "HttpOnly", "SameSite=Lax"))
    assert client.get("/cw", headers={"Host": "evil.example.org"}).location == "https://logs.example.org/cw/"


def test_too_many_uploads_are_refused_clearly(site, desk):
    desk.top["web"]["uploads_per_minute"] = 2
    *taken, refused = (site.upload(call) for call in ("EW1AA", "EW2BB", "EW3CC"))
    assert [visitor.status for visitor in (*taken, refused)] == [200, 200, 429]
    assert says(refused, "web.error_429")


def test_stalled_clients_hold_up_neither_mail_nor_pages(world):
    with_pages(world, "https://example.org/robot")
    port = world.top["web"]["port"]
    with world.running(), ExitStack() as stack:
        for _ in range(40):
            slow = stack.enter_context(socket.create_connection(("127.0.0.1", port)))
            slow.sendall(b"POST /robot/cw/upload HTTP/1.1\r\nHost: x\r\nContent-Length: 9999\r\n\r\nlog=")
        world.deliver(log_mail())
        world.await_receipts(1)
        client = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        client.request("GET", "/robot/cw/")
        page = client.getresponse().read().decode()
    assert "EW1AA" in page
    assert all(link.startswith("/robot/") for link in re.findall(r'href="(/[^"]*)', page))
    assert link_in(world.receipts()[0]).startswith("https://example.org/robot/cw/log/")


def test_a_port_that_is_taken_is_named(world):
    with_pages(world)
    port = world.top["web"]["port"]
    with (
        socket.create_server(("127.0.0.1", port)),
        pytest.raises(ServiceError, match=str(port)),
        world.running(),
    ):
        pass
