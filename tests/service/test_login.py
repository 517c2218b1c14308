"""TLS, passwords and OAuth2."""

import base64
import json
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import pytest
from aiosmtpd.smtp import AuthResult

from robot.demo.servers import HOST
from robot.errors import ServiceError
from tests.support.mails import log_mail

pytestmark = pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")


def secured_smtp(world, security):
    """A server that wants the mailbox's password, or the same word as an OAuth2 access token."""
    secret = world.imap.password.encode()

    async def xoauth2(server, args):
        good = base64.b64decode(args[1]) == b"user=robot\1auth=Bearer " + secret + b"\1\1"
        return AuthResult(success=good, handled=False)

    world.post.auth_XOAUTH2 = xoauth2
    options = {"authenticator": lambda *args: AuthResult(success=args[-1].password == secret, handled=False)}
    if security == "tls":
        options |= {"tls": world.imap.server_tls(), "auth_require_tls": False}
    else:
        options |= {"tls_context": world.imap.server_tls(), "require_starttls": True}
    world.smtp |= {"security": security, "ca_file": str(world.imap.ca_file), "username": "robot"}
    return world.post.server(auth_required=True, **options)


@pytest.mark.parametrize("security", ["tls", "starttls"])
def test_logins_over_tls_with_a_private_ca(own_dovecot, monkeypatch, security):
    world = own_dovecot()
    monkeypatch.setenv("LOGROBOT_PASSWORD", world.imap.password)
    if security == "starttls":
        world.mailboxes[0] |= {"security": security, "port": world.imap.plain_port}
    with secured_smtp(world, security) as port:
        world.smtp |= {"port": port, "password_env": "LOGROBOT_PASSWORD"}
        assert world.answer(log_mail()).kind == "accepted"


def test_an_unknown_certificate_is_refused(own_dovecot, cli):
    world = own_dovecot()
    with secured_smtp(world, "tls") as port:
        world.smtp |= {"port": port, "password_file": "password", "ca_file": None}
        world.mailboxes[0]["ca_file"] = None
        result = cli("doctor", "--config", world.config)
    assert result.status == 3
    assert result.out.count("for a private CA, set ca_file") == 2


@pytest.mark.slow
def test_a_refused_password_appears_nowhere(own_dovecot):
    world = own_dovecot()
    with secured_smtp(world, "tls") as port:
        (world.folder / "password").write_text("wr0ng-s3cret")
        world.smtp |= {"port": port, "password_file": "password"}
        robot = world.spawn("--once", stderr=subprocess.STDOUT, stdout=subprocess.PIPE)
        printed = robot.communicate()[0]
    stored = b"".join(path.read_bytes() for path in (world.folder / "data").glob("logrobot*"))
    assert robot.returncode == 3
    assert b"app password" in printed
    assert b"wr0ng" not in printed + stored


def test_oauth2_with_a_refresh_token_that_is_replaced_at_each_use(own_dovecot):
    world = own_dovecot()
    valid = ["first"]

    class TokenServer(BaseHTTPRequestHandler):
        def do_POST(self):
            form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
            good = form["refresh_token"] == valid[-1:] and form["client_id"] == ["robot"]
            valid.append(f"token-{len(valid)}")
            self.send_response(200 if good else 400)
            self.end_headers()
            answer = {"access_token": world.imap.password, "expires_in": 3600, "refresh_token": valid[-1]}
            self.wfile.write(json.dumps(answer).encode())

    (world.folder / "token").write_text("first")
    with HTTPServer((HOST, 0), TokenServer) as tokens, secured_smtp(world, "starttls") as port:
        threading.Thread(target=tokens.serve_forever, daemon=True).start()
        oauth = {
            "token_url": f"http://{HOST}:{tokens.server_port}/",
            "client_id": "robot",
            "refresh_token_file": "token",
        }
        world.smtp |= {"port": port, "oauth": oauth}
        world.mailboxes[0] |= {"password_file": None, "oauth": oauth}
        assert [world.answer(log_mail(call)).kind for call in ("EW1AA", "EW2BB")] == ["accepted"] * 2
        valid.append("revoked")
        with pytest.raises(ServiceError, match="get a new refresh token"):
            world.run()
        tokens.shutdown()
    assert "method=XOAUTH2" in (world.imap.root / "log").read_text()
