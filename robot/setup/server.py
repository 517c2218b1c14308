"""Serves the setup to this computer alone."""

import logging
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from waitress import create_server, wasyncore

from robot.errors import ServiceError
from robot.setup.app import HOST, make_app
from robot.setup.session import Setup


@contextmanager
def serving(state: Setup, port: int) -> Iterator[str]:
    """Gives the one-time link. With port 0, any free one is taken."""
    try:
        listener = socket.create_server((HOST, port))
    except (OSError, OverflowError) as failure:
        raise ServiceError(
            "--port: cannot listen on {port}: {cause}. Choose another port.", port=port, cause=failure
        ) from None
    port = listener.getsockname()[1]
    sockets: dict[int, Any] = {}
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # One thread, since every page works on the same draft.
    server = create_server(
        make_app(state, port), map=sockets, sockets=[listener], threads=1, ident="logrobot"
    )
    stop = threading.Event()

    def listen() -> None:
        while not stop.is_set():
            wasyncore.loop(timeout=0.2, map=sockets, count=1)

    thread = threading.Thread(target=listen, daemon=True)
    thread.start()
    try:
        yield f"http://{HOST}:{port}/enter/{state.key}"
    finally:
        server.task_dispatcher.shutdown()  # the last page is sent first
        stop.set()
        thread.join()
        wasyncore.close_all(sockets)
