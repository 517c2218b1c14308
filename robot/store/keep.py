"""A file of values that were slow to work out. It is no stored data: it may be deleted at any time.

Values are pickled. Only the robot writes these files, and only into its own private folder.
"""

import pickle
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

_BUSY_SECONDS = 60


class KeepFailure(OSError):
    """The file cannot be read or written, or what it holds is damaged."""


class Keep:
    def __init__(self, path: Path) -> None:
        self.path = path

    def get(self, key: str) -> Any:
        """None if there is no such value."""
        return next(self.get_each([key]))

    def get_each(self, keys: Iterable[str]) -> Iterator[Any]:
        if not self.path.exists():
            yield from (None for _ in keys)
            return
        with self._connected() as file:
            for key in keys:
                found = file.execute("SELECT value FROM kept WHERE key = ?", (key,)).fetchone()
                yield self._unpickled(found[0]) if found else None

    def keys(self) -> set[str]:
        with self._connected() as file:
            return {key for (key,) in file.execute("SELECT key FROM kept")}

    def put(self, values: Iterable[tuple[str, object]]) -> None:
        rows = ((key, pickle.dumps(value, pickle.HIGHEST_PROTOCOL)) for key, value in values)
        with self._connected() as file, file:
            file.executemany("INSERT OR REPLACE INTO kept VALUES (?, ?)", rows)

    def _unpickled(self, value: bytes) -> Any:
        try:
            return pickle.loads(value)
        except Exception as failure:  # damaged bytes can raise anything
            raise KeepFailure(f"{self.path}: {failure}") from None

    @contextmanager
    def _connected(self) -> Iterator[sqlite3.Connection]:
        """The file is open only for a moment, since Windows cannot delete an open one."""
        try:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, timeout=_BUSY_SECONDS)) as file:
                file.execute("CREATE TABLE IF NOT EXISTS kept (key TEXT PRIMARY KEY, value BLOB NOT NULL)")
                yield file
        except sqlite3.DatabaseError as failure:
            raise KeepFailure(f"{self.path}: {failure}") from None
