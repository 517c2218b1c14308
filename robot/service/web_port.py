"""Finds out whether the web pages could be served, without serving them."""

import socket

from robot.config import Web
from robot.errors import ServiceError


def try_port(web: Web) -> None:
    """Raises the error that a start would raise."""
    host = None if web.host == "*" else web.host.strip("[]")
    try:
        found = socket.getaddrinfo(host, web.port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
        for family, *_, address in found:
            socket.create_server(address, family=family).close()
    except (OSError, ValueError) as failure:
        raise ServiceError(
            "[web]: cannot listen on {host}:{port}: {cause}. Choose another host or port.",
            host=web.host,
            port=web.port,
            cause=getattr(failure, "strerror", failure),
        ) from None
