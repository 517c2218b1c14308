"""The files in which one contest's work is kept."""

import hashlib
import shutil
from contextlib import suppress
from pathlib import Path

from robot.office.contest import Contest
from robot.office.entries.history import LogHistory
from robot.office.office import Office
from robot.office.state import ContestState
from robot.store.keep import Keep

_MOST_CROSS_CHECKS = 3  # as the logs stand, as they stood, and as a previewed decision would leave them


class KeptFiles:
    def __init__(self, office: Office, contest: Contest) -> None:
        self.folder = _folder(office, contest.id)
        self.read_logs = Keep(self.folder / f"read-{contest.basis}.keep")
        self.lock = self.folder / "lock"  # held by the process that cross-checks
        self.progress = self.folder / "progress"

    def cross_check(self, key: str) -> Keep:
        return Keep(self.folder / f"judged-{key}.keep")

    def tidy(self) -> None:
        """Deletes what other rules have left, and the oldest cross-checks."""
        with suppress(OSError):  # a file that is in use is deleted the next time
            judged = sorted(self.folder.glob("judged-*.keep"), key=lambda path: path.stat().st_mtime)
            read = [path for path in self.folder.glob("read-*.keep") if path != self.read_logs.path]
            for path in (*judged[:-_MOST_CROSS_CHECKS], *read, *self.folder.glob("*.part*")):
                path.unlink()


def _folder(office: Office, contest_id: str) -> Path:
    return office.data_dir / "kept" / contest_id


def erase_kept(office: Office, contest_id: str) -> None:
    if _folder(office, contest_id).exists():
        shutil.rmtree(_folder(office, contest_id))


def scored_histories(state: ContestState) -> dict[str, LogHistory]:
    return {call: history for call, history in state.histories.items() if history.files}


def cross_check_key(state: ContestState) -> str:
    """Changes with whatever one entry's verdicts and points take from the others."""
    by_power = "power" in state.contest.rules.names
    keys = [state.contest.basis]
    for history in scored_histories(state).values():
        keys.append(history.files_key)
        if history.rulings.incomplete:
            keys.append("incomplete")
        if by_power and history.rulings.category:
            keys.append(history.rulings.category.power)
    return hashlib.sha256("\n".join(keys).encode()).hexdigest()[:32]
