"""The files that a judge may take away from the console."""

import zipfile
from tempfile import TemporaryFile
from typing import IO

from robot.logs.callsigns import file_stem
from robot.office.entries.version import Version
from robot.office.state import ContestState


def file_name_of(version: Version) -> str:
    return f"{file_stem(version.submission.callsign)}-{version.number}.log"


def all_logs(state: ContestState) -> IO[bytes]:
    """A ZIP file of every version as it came: those that are judged in scored/, and the rest in other/."""
    file = TemporaryFile()  # noqa: SIM115 - whoever sends it closes it
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for history in state.histories.values():
            for version in history.versions:
                folder = "scored" if version in history.files else "other"
                archive.writestr(f"{folder}/{file_name_of(version)}", version.submission.content)
                state.db.expire(version.submission, ["content"])  # so that they are not all in memory at once
    file.seek(0)
    return file
