"""Runs the pages under waitress, in threads of the robot's process."""

import ipaddress
import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import Any
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from waitress import create_server, wasyncore

from robot.errors import ServiceError
from robot.office import Office
from robot.web.app import make_app

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_MOST_BODY = 64 * 2**20  # up to here a file that is too large gets our own refusal, in the reader's language


@contextmanager
def serving(office: Office, clock: Callable[[], datetime], wake: Callable[[], None]) -> Iterator[None]:
    """Waitress gives a request to a thread only once all of it has come, so a slow client holds none."""
    web = office.config.web
    assert web
    public = urlsplit(web.public_url)
    behind_proxy = web.host in _LOOPBACK and public.hostname not in _LOOPBACK
    proxies = int(behind_proxy) if web.proxies is None else web.proxies
    trust = {"trusted_proxy": "*", "trusted_proxy_count": proxies, "trusted_proxy_headers": "x-forwarded-for"}
    sockets: dict[int, Any] = {}
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        server = create_server(
            _with_client_address(make_app(office, clock, wake)),
            map=sockets,
            host=web.host,
            port=web.port,
            url_prefix=_prefix(public.path),
            threads=8,
            ident="logrobot",
            connection_limit=400,
            channel_timeout=60,
            max_request_body_size=_MOST_BODY,
            **(trust if proxies else {}),
        )
    except (OSError, ValueError) as failure:
        wasyncore.close_all(sockets)
        raise ServiceError(
            "[web]: cannot listen on {host}:{port}: {cause}. Choose another host or port.",
            host=web.host,
            port=web.port,
            cause=failure,
        ) from None
    stop = threading.Event()

    def listen() -> None:
        while not stop.is_set():
            wasyncore.loop(timeout=0.5, map=sockets, use_poll=True, count=1)

    thread = threading.Thread(target=listen, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
        server.task_dispatcher.shutdown()
        wasyncore.close_all(sockets)


def _prefix(path: str) -> str:
    """A path as WSGI spells it. The slash keeps waitress from taking its last byte for a space."""
    return f"{unquote(path, 'latin-1')}/" if path else ""


def _with_client_address(app: WSGIApplication) -> WSGIApplication:
    """Gives each client behind a proxy one address: waitress reads ::ffff:192.0.2.1 as ::ffff and a port.

    It has already cut the header down to what the trusted proxies wrote, or dropped it.
    """

    def mended(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        forwarded = environ.get("HTTP_X_FORWARDED_FOR", "").partition(",")[0].strip(' "')
        for written in (environ["REMOTE_ADDR"], forwarded):
            with suppress(ValueError):
                address = ipaddress.IPv6Address(written)
                environ["REMOTE_ADDR"] = str(address.ipv4_mapped or address)
        return app(environ, start)

    return mended
