"""`logrobot setup`: serves the organizer's pages until he has finished."""

import webbrowser
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from robot.cli.log_folder import read_folder
from robot.logs import Log
from robot.reports.i18n.voice import Voice
from robot.rulebook import Rules
from robot.setup.server import serving
from robot.setup.session import Setup

_WAKE_SECONDS = 0.5  # on Windows, Ctrl+C does not end a wait


def logs_in(folder: Path, rules: Rules) -> list[Log]:
    return read_folder(folder, rules).logs


def setup(config: Path, port: int, no_browser: bool, language: str) -> None:
    with TemporaryDirectory(prefix="logrobot-setup-", ignore_cleanup_errors=True) as scratch:
        state = Setup(config, Path(scratch), language, lambda: datetime.now(UTC), logs_in)
        with serving(state, port) as link:
            print(Voice(language).phrase("setup.open"), link, sep="\n\n", flush=True)
            if not no_browser:
                webbrowser.open(link)
            while not state.finished.wait(_WAKE_SECONDS):
                pass
