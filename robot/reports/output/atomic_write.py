"""Writes files so that a kill leaves the old ones or the new, never a part."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

File = tuple[str, bytes]

_LEDGER = ".logrobot-files"  # what we wrote here, as against the organizer's own files
_PART = ".part"  # ends the name of a file until it is whole
_INNER_FOLDERS = ("reports", "diplomas", "certificates", "standings")

# Arguments of Linux's renameat2
_AT_FDCWD = -100
_RENAME_EXCHANGE = 2


def write_files(folder: Path, files: Iterable[File]) -> None:
    """Each file appears whole or not at all. What an earlier run wrote about entrants is removed."""
    written = set()
    for name, content in files:
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        part = path.with_name(path.name + _PART)
        part.write_bytes(content)
        part.replace(path)
        written.add(name)
    if "protocol.pdf" in written:  # these are whole results, and not just the list of logs
        _remove_stale(folder, written)
        _write_ledger(folder, written)


def _remove_stale(folder: Path, written: set[str]) -> None:
    stale = _written_before(folder) - written
    for path in (path for inner in _INNER_FOLDERS for path in folder.glob(f"{inner}/*")):
        if path.relative_to(folder).as_posix() in stale:
            path.unlink()


def replace_folder(folder: Path, files: Iterable[File]) -> None:
    """The new site is made beside the old, and takes its place in one step. Unchanged files are kept."""
    folder = folder.resolve()
    fresh, old = folder.with_name(f".{folder.name}.new"), folder.with_name(f".{folder.name}.old")
    if old.exists() and not folder.exists():  # a kill came between the two renames below
        old.rename(folder)
    _remove(fresh, old)
    folder.mkdir(parents=True, exist_ok=True)
    fresh.mkdir()
    shutil.copymode(folder, fresh)
    written = _fill(fresh, files, folder)
    _take_over_organizers_files(fresh, folder, written)
    _write_ledger(fresh, written)
    if not _exchange(fresh, folder):
        folder.rename(old)
        fresh.rename(folder)
    _remove(fresh, old)


def _fill(fresh: Path, files: Iterable[File], current: Path) -> set[str]:
    """Writes the files and returns their names. One that is the same in `current` keeps its date."""
    written = set()
    for name, content in files:
        (fresh / name).parent.mkdir(parents=True, exist_ok=True)
        if (current / name).is_file() and (current / name).read_bytes() == content:
            _link(current / name, fresh / name)
        else:
            (fresh / name).write_bytes(content)
        written.add(name)
    return written


def _take_over_organizers_files(fresh: Path, current: Path, written: set[str]) -> None:
    ours = written | _written_before(current) | {_LEDGER, "index.html", "logs.html"}
    for path in current.rglob("*"):
        name = path.relative_to(current).as_posix()
        if path.is_file() and name.removesuffix(_PART) not in ours:
            (fresh / name).parent.mkdir(parents=True, exist_ok=True)
            _link(path, fresh / name)


def _remove(*folders: Path) -> None:
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


def _write_ledger(folder: Path, written: set[str]) -> None:
    (folder / _LEDGER).write_text("\n".join(sorted(written)), "utf-8")


def _written_before(folder: Path) -> set[str]:
    return set((folder / _LEDGER).read_text("utf-8").split()) if (folder / _LEDGER).exists() else set()


def _link(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def _exchange(first: Path, second: Path) -> bool:
    """Swaps two folders in one step, and says whether that could be done. Only Linux can do it.

    With two renames there is a moment with no site, and a kill in it leaves none until the next run.
    Python has no function for the swap, so the C library's is called.
    """
    swap = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    if swap is None:
        return False
    status: int = swap(_AT_FDCWD, bytes(first), _AT_FDCWD, bytes(second), _RENAME_EXCHANGE)
    return status == 0
