"""A progress bar for long work, on a terminal only."""

import sys
from collections.abc import Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")

_FEWEST_TRACKED = 200


def tracked(items: Sequence[T], label: str) -> Iterable[T]:
    if not sys.stderr.isatty() or len(items) < _FEWEST_TRACKED:
        return items
    from rich.console import Console
    from rich.progress import track

    return track(items, f"{label:<16}", console=Console(stderr=True), transient=True)
