"""Two files beside the database that keep a letter from going out twice when the database cannot."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from robot.errors import ServiceError
from robot.office.letters.outbox import identity
from robot.store.tables import Letter

SENT_FILE = "sent-letters"
_LAST_SENT_FILE = "last-sent"
_LAST_SENT_BYTES = 512


class SentList:
    """Lists every letter that has gone out, so that a restored database knows what was sent since."""

    def __init__(self, data_dir: Path) -> None:
        self._path = data_dir / SENT_FILE

    def exists(self) -> bool:
        return self._path.exists()

    def add(self, letters: Iterable[Letter]) -> None:
        with suppress(OSError), self._path.open("a", encoding="ascii") as stream:
            stream.writelines(f"{identity(letter)}\n" for letter in letters)

    def read(self) -> list[str] | None:
        """Returns the identities of the letters, or None if the list is lost."""
        return self._path.read_text("ascii", "replace").split() if self.exists() else None


class LastSent:
    """Holds the Message-ID of a letter that the server has taken, until the database knows of it.

    The file has a fixed size and is overwritten in place, so it works even when the database cannot grow.
    """

    def __init__(self, data_dir: Path) -> None:
        self._path = data_dir / _LAST_SENT_FILE

    def read(self) -> str:
        return self._path.read_text("ascii", "replace").strip() if self._path.exists() else ""

    def write(self, message_id: str) -> None:
        try:
            with self._path.open("r+b" if self._path.exists() else "wb") as stream:
                stream.write(message_id.encode().ljust(_LAST_SENT_BYTES))
        except OSError as failure:
            raise ServiceError(
                "{slip}: {cause}. Check the disk's free space and permissions.",
                slip=self._path,
                cause=failure.strerror,
            ) from None

    def clear(self) -> None:
        self.write("")
