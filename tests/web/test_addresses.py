"""The pages' own address and their clients', under the real web server."""

import http.client
import re
from contextlib import closing
from types import SimpleNamespace
from urllib.parse import quote, urlencode

import pytest

from robot.config import Web, ascii_url
from robot.tomlfile import Invalid
from tests.support.pages import with_pages

HOST = "xn--c1akhm.example.org"  # логи.example.org


def request(world, method, path, body=None, **headers):
    with closing(http.client.HTTPConnection("127.0.0.1", world.top["web"]["port"], timeout=60)) as client:
        client.request(method, path, body, {name.replace("_", "-"): text for name, text in headers.items()})
        response = client.getresponse()
        response.text = response.read().decode()
        return response


def ask_for_link(world, path, action="", **headers):
    """Fills in the judges' sign-in form. `action` sends it to an address below the form's own."""
    form = request(world, "GET", path, **headers)
    token = re.search(r'name="csrf_token" value="([^"]+)', form.text)[1]
    return request(
        world,
        "POST",
        path + action,
        urlencode({"csrf_token": token, "email": "nobody@example.org"}),
        Cookie=form.headers["Set-Cookie"].partition(";")[0],
        Content_Type="application/x-www-form-urlencoded",
        **headers,
    )


@pytest.mark.parametrize(
    ("written", "kept"),
    [
        ("https://Логи.example.org/", f"https://{HOST}"),
        ("https://логи.example.org:8443/я/a.b", f"https://{HOST}:8443/%D1%8F/a.b"),
        ("http://[::1]:8080/robot", "http://[::1]:8080/robot"),
        ("https://example.org/.robot", "https://example.org/.robot"),
    ],
)
def test_the_public_url_is_kept_as_browsers_send_it(written, kept):
    assert Web(written).public_url == kept
    assert ascii_url(kept) == kept


@pytest.mark.parametrize(
    "written",
    [
        "https://example.org:port",
        "https://example.org:99999",
        "https://[example.org",
        "https://:8080",
        "https://logs..example.org",
        "https://straße.example.org",
        "https://example.org//robot",
        "https://example.org/a/../b",
        "https://example.org/a%2Fb",
    ],
)
def test_a_public_url_that_cannot_work_is_refused(written):
    with pytest.raises(Invalid):
        Web(written)


@pytest.mark.parametrize("path", ["", "/кубок", "/успех"])
def test_pages_work_under_a_cyrillic_address(world, path):
    with_pages(world, f"https://логи.example.org{path}")
    prefix = quote(path)
    with world.running():
        redirect = request(world, "GET", f"{prefix}/cw")
        left = ask_for_link(world, f"{prefix}/cw/judge", "/leave")
        form = request(world, "GET", f"{prefix}/cw/judge")
        asked = ask_for_link(world, f"{prefix}/cw/judge")
    assert redirect.headers["Location"] == f"https://{HOST}{prefix}/cw/"
    assert left.headers["Location"] == f"{prefix}/cw/"
    assert f'href="{path}/cw/' in form.text
    assert f"Path={prefix or '/'};" in form.headers["Set-Cookie"]
    assert asked.status == 200


@pytest.mark.parametrize(
    ("proxies", "second", "status"),
    [
        (1, "::ffff:192.0.2.2", 200),
        (1, "192.0.2.1", 429),
        (1, "[::ffff:192.0.2.1]:4711", 429),
        (1, "::ffff:192.0.2.2, ::ffff:192.0.2.1", 429),
        (0, "::ffff:192.0.2.2", 429),
    ],
)
@pytest.mark.slow
def test_each_client_behind_a_proxy_has_one_limit(world, monkeypatch, proxies, second, status):
    monkeypatch.setattr("limits.storage.memory.time", SimpleNamespace(time=lambda: 1e10))
    with_pages(world, "https://logs.example.org")
    world.top["web"]["proxies"] = proxies
    with world.running():
        for _ in range(20):
            ask_for_link(world, "/cw/judge", X_Forwarded_For="::ffff:192.0.2.1")
        assert ask_for_link(world, "/cw/judge", X_Forwarded_For=second).status == status
