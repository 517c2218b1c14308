"""`logrobot login`: the first OAuth2 sign-in, which gives the robot its refresh token."""

import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib import import_module
from pathlib import Path
from threading import Event, Thread
from urllib.parse import parse_qs, urlsplit

from robot.config import load_config
from robot.errors import ServiceError, UsageError
from robot.mail.account import OAuth, Server
from robot.mail.login import write_private
from robot.mail.oauth import OAuthError, Outage, SignIn
from robot.mail.providers import sign_in_settings
from robot.reports.i18n.voice import Voice


def login(config: Path, username: str | None, paste: bool, language: str) -> None:
    say = Voice(language)
    settings = load_config(config)
    tables = [(server, server.oauth) for server in (*settings.mailbox, settings.smtp) if server.oauth]
    if not tables:
        raise UsageError(say("login.no_oauth", config=config))
    chosen = [table for table in tables if not username or table[0].username.lower() == username.lower()]
    if not chosen:
        known = sorted({server.username for server, _ in tables})
        raise UsageError(say("login.unknown", username=username, known=known))
    accounts: dict[str, tuple[Server, OAuth]] = {}
    for server, oauth in chosen:
        if not oauth.refresh_token_file:
            raise UsageError(say("login.no_file", username=server.username))
        if not sign_in_settings(oauth).endpoint:
            raise UsageError(say("login.no_endpoint", username=server.username))
        accounts.setdefault(oauth.refresh_token_file, (server, oauth))
    for file, (server, oauth) in accounts.items():
        # One token serves every table that names its file, so it needs the scopes of them all.
        scopes = " ".join(sign_in_settings(one).scope for _, one in tables if one.refresh_token_file == file)
        token = _sign_in(server, oauth, " ".join(dict.fromkeys(scopes.split())), paste, say)
        write_private(Path(file), token)
        print(say("login.stored", username=server.username, file=file))
    print(say("login.next", config=config))


def _sign_in(server: Server, oauth: OAuth, scope: str, paste: bool, say: Voice) -> str:
    with _listening(say.phrase("login.page")) as listener:
        # Entra's form takes localhost but not 127.0.0.1. Both providers allow any port.
        attempt = SignIn(server, oauth, f"http://localhost:{listener.server_port}/")
        listener.state = attempt.state
        address = attempt.address(sign_in_settings(oauth).endpoint, scope)
        print(say("login.open", username=server.username), address, sep="\n\n", end="\n\n", flush=True)
        if not paste and webbrowser.open(address):
            print(say.phrase("login.waiting"), flush=True)
            while not listener.answered.wait(0.5):  # on Windows, Ctrl+C does not end an endless wait
                pass
            query = listener.query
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
            query = _answer_in(input("> ").strip(), state)
        except EOFError:
            raise UsageError(say.phrase("login.not_pasted")) from None
        if query:
            return query
        print(say.phrase("login.other_address"))


def _answer_in(address: str, state: str) -> str:
    """The address's query, if it is the server's answer to this very sign-in."""
    try:
        query = urlsplit(address).query
    except ValueError:
        return ""
    values = parse_qs(query)
    return query if values.get("state") == [state] and values.keys() & {"code", "error"} else ""


class _Listener(ThreadingHTTPServer):
    """Threads, because a browser opens spare connections and leaves them idle."""

    def __init__(self, page: str) -> None:
        super().__init__(("127.0.0.1", 0), _Redirect)
        self.page = page
        self.state = self.query = ""
        self.answered = Event()


class _Redirect(BaseHTTPRequestHandler):
    server: _Listener

    def do_GET(self) -> None:
        if not (query := _answer_in(self.path, self.server.state)):
            self.send_error(404)
            return
        with suppress(OSError):
            self.send_response(200)
            self.send_header("Content-Type", "text/plain; charset=utf-8")
            self.end_headers()
            self.wfile.write(self.server.page.encode())
        self.server.query = query
        self.server.answered.set()

    def log_message(self, format: str, *args: object) -> None:
        """The request holds the code, so it is not printed."""


@contextmanager
def _listening(page: str) -> Iterator[_Listener]:
    with _Listener(page) as listener:
        Thread(target=listener.serve_forever, args=(0.1,), daemon=True).start()
        try:
            yield listener
        finally:
            listener.shutdown()
