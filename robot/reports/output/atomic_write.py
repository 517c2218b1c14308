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
_HERE, _EXCHANGE = -100, 2  # Linux's AT_FDCWD and RENAME_EXCHANGE


def write_files(folder: Path, files: Iterable[File]) -> None:
    """Each file appears whole or not at all. Reports and diplomas of an earlier run are removed."""
    written = set()
    for name, content in files:
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        part = path.with_name(path.name + _PART)
        part.write_bytes(content)
        part.replace(path)
        written.add(name)
    if "protocol.pdf" in written:
        note_written(folder, written)


def note_written(folder: Path, written: set[str]) -> None:
    stale = _written_before(folder) - written
    for path in (*folder.glob("reports/*"), *folder.glob("diplomas/*")):
        if path.relative_to(folder).as_posix() in stale:
            path.unlink()
    (folder / _LEDGER).write_text("\n".join(sorted(written)), "utf-8")


def replace_folder(folder: Path, files: Iterable[File]) -> None:
    """The new site is made beside the old, and takes its place in one step. Unchanged files are kept."""
    folder = folder.resolve()
    fresh, old = (folder.with_name(f".{folder.name}.{suffix}") for suffix in ("new", "old"))
    if old.exists() and not folder.exists():
        old.rename(folder)
    for leftover in (fresh, old):
        shutil.rmtree(leftover, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    fresh.mkdir()
    shutil.copymode(folder, fresh)
    written = set()
    for name, content in files:
        (fresh / name).parent.mkdir(parents=True, exist_ok=True)
        if (folder / name).is_file() and (folder / name).read_bytes() == content:
            _link(folder / name, fresh / name)
        else:
            (fresh / name).write_bytes(content)
        written.add(name)
    ours = written | _written_before(folder) | {_LEDGER, "index.html", "logs.html"}
    for path in folder.rglob("*"):
        name = path.relative_to(folder).as_posix()
        if path.is_file() and name.removesuffix(_PART) not in ours:
            (fresh / name).parent.mkdir(parents=True, exist_ok=True)
            _link(path, fresh / name)
    (fresh / _LEDGER).write_text("\n".join(sorted(written)), "utf-8")
    if not _exchange(fresh, folder):
        folder.rename(old)
        fresh.rename(folder)
    for leftover in (fresh, old):
        shutil.rmtree(leftover, ignore_errors=True)


def _written_before(folder: Path) -> set[str]:
    return set((folder / _LEDGER).read_text("utf-8").split()) if (folder / _LEDGER).exists() else set()


def _link(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def _exchange(one: Path, other: Path) -> bool:
    """Only Linux swaps two folders at once. Elsewhere it takes two renames; the next run mends a kill."""
    swap = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    return swap is not None and bool(swap(_HERE, bytes(one), _HERE, bytes(other), _EXCHANGE) == 0)
