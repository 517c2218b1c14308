"""Copies of the files that are read again after the start: templates, logos and country files.

A running robot and its processes read only these copies, so an edit reaches none of them unasked.
"""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from robot.config import Config


class Copies(NamedTuple):
    """Where each copy lies. A folder is filled once, so whatever is cached by its path stays true."""

    folder: Path

    @property
    def templates(self) -> Path:
        return self.folder / "templates"

    def logo(self, contest_id: str) -> Path:
        return self.folder / "logos" / contest_id

    def country_file(self, contest_id: str, original: str) -> Path:
        return self.folder / "countries" / contest_id / Path(original).name


def template_files(folder: Path, config: Config) -> Iterator[Path]:
    """Every file, as a path from `folder`. Hidden files and the robot's own folders are left out."""
    own = {Path(config.data_dir).resolve(), Path(config.site_dir).resolve()}
    for parent, folders, names in os.walk(folder, followlinks=True):
        visible = (name for name in folders if not name.startswith("."))
        folders[:] = sorted(name for name in visible if Path(parent, name).resolve() not in own)
        paths = (Path(parent, name) for name in sorted(names) if not name.startswith("."))
        yield from (path.relative_to(folder) for path in paths if path.is_file())
