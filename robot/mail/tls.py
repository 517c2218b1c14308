"""Builds TLS contexts and keeps them, because loading the system's certificates takes 0.1 s each time."""

import ssl
import time
from functools import lru_cache
from pathlib import Path

# The system's certificates can be updated while the robot runs, so a context is not kept for ever.
_KEEP_SECONDS = 600


def client_context(ca_file: str) -> ssl.SSLContext:
    """Returns a context that trusts the system's certificates, and those in `ca_file` if one is named.

    A changed file takes effect at once. Raises OSError if the file holds no readable certificate.
    """
    content = Path(ca_file).read_bytes() if ca_file else b""
    period = int(time.monotonic() // _KEEP_SECONDS)
    return _build_context(ca_file, content, period)


@lru_cache(maxsize=8)
def _build_context(ca_file: str, content: bytes, period: int) -> ssl.SSLContext:
    """Builds a new context. `content` and `period` only tell the cache when the kept one is out of date."""
    context = ssl.create_default_context()
    if ca_file:
        context.load_verify_locations(ca_file)
    return context
