"""A small HTTP server on loopback, to which the browser brings the answer to an OAuth2 sign-in."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from urllib.parse import parse_qs, urlsplit

_POLL_SECONDS = 0.1


def answer_in(address: str, state: str) -> str:
    """Gives the address's query if it is the provider's answer to this very sign-in, or else nothing."""
    try:
        query = urlsplit(address).query
    except ValueError:
        return ""
    values = parse_qs(query)
    return query if values.get("state") == [state] and values.keys() & {"code", "error"} else ""


class RedirectListener(ThreadingHTTPServer):
    """It has threads, because a browser opens spare connections and leaves them idle."""

    def __init__(self, page: str) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.page = page  # what the browser shows afterwards
        self.state = ""  # of the sign-in whose answer is awaited
        self._query = ""
        self._answered = Event()

    def take_answer(self, query: str) -> None:
        self._query = query
        self._answered.set()

    def wait_for_answer(self) -> str:
        while not self._answered.wait(_POLL_SECONDS):  # on Windows, Ctrl+C does not end an endless wait
            pass
        return self._query


class _Handler(BaseHTTPRequestHandler):
    server: RedirectListener

    def do_GET(self) -> None:
        if not (query := answer_in(self.path, self.server.state)):
            self.send_error(HTTPStatus.NOT_FOUND)
            return
        with suppress(OSError):
            self.send_response(HTTPStatus.OK)
            self.send_header("Content-Type", "text/plain; charset=utf-8")
            self.end_headers()
            self.wfile.write(self.server.page.encode())
        self.server.take_answer(query)

    def log_message(self, format: str, *args: object) -> None:
        """The request holds the code, so it is not printed."""


@contextmanager
def listening(page: str) -> Iterator[RedirectListener]:
    with RedirectListener(page) as listener:
        Thread(target=listener.serve_forever, args=(_POLL_SECONDS,), daemon=True).start()
        try:
            yield listener
        finally:
            listener.shutdown()
