"""Tries whether the disks still take what the robot must write."""

import os
from pathlib import Path
from tempfile import TemporaryFile

from robot.errors import ServiceError
from robot.office import Office
from robot.reports.i18n.voice import Text

_TRIAL_BYTES = 2**20


def disk_faults(office: Office) -> list[Text]:
    """Returns what is wrong with the disks of the data and of the site."""
    return data_faults(office) + _folder_faults(Path(office.config.site_dir))


def data_faults(office: Office) -> list[Text]:
    """Returns what is wrong with the data folder.

    On a full disk a database may still write, in its journal's old space. So a new file is tried too.
    """
    try:
        office.database.try_write()
    except ServiceError as failure:
        return [Text("transport.database", error=failure)]
    return _folder_faults(office.data_dir)


def _folder_faults(folder: Path) -> list[Text]:
    try:
        if folder.exists():
            try_file(folder)
    except OSError as failure:
        return [Text("transport.disk", path=folder, error=failure.strerror)]
    return []


def try_file(folder: Path) -> None:
    """Raises OSError unless the folder takes a new file of some size. Nothing is left behind."""
    with TemporaryFile(dir=folder) as file:
        file.write(os.urandom(_TRIAL_BYTES))  # zeros would take no room on a disk that compresses
        file.flush()
        os.fsync(file.fileno())
