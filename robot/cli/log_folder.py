"""Reads a folder of logs, and accounts for every file in it."""

import os
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from robot.cli.progress import tracked
from robot.errors import UsageError
from robot.judging import check_log
from robot.judging.reading import read_logs
from robot.judging.sameness import qso_digest
from robot.logs import Log, Problem, join_bands
from robot.logs.callsigns import file_stem, find_calls, home_call, latin
from robot.logs.model import error
from robot.logs.reader import MAX_BYTES
from robot.rulebook import Rules

_LARGE_BYTES = 12_000_000  # some 200,000 QSOs


class Rivals(NamedTuple):
    """Files with a log for one call. The first is scored."""

    callsign: str
    files: list[str]
    identical: bool


class Folder(NamedTuple):
    logs: list[Log]
    passed_over: list[tuple[str, Problem]]
    rivals: list[Rivals]


def read_file(path: Path) -> bytes:
    """No more of it than shows that it is over the limit."""
    try:
        with path.open("rb") as stream:
            return stream.read(MAX_BYTES + 1 if os.fstat(stream.fileno()).st_size > MAX_BYTES else -1)
    except OSError as failure:
        raise UsageError("{path}: cannot be read: {cause}.", path=path, cause=failure.strerror) from None


def read_folder(folder: Path, rules: Rules) -> Folder:
    if not folder.is_dir():
        raise UsageError("{folder}: there is no such folder.", folder=folder)
    found = Folder([], [], [])
    by_call: dict[tuple[str, str], list[tuple[Path, Log]]] = defaultdict(list)
    paths = sorted(folder.iterdir(), key=str)
    sizes = {path: path.stat().st_size for path in paths if path.is_file()}
    logs = read_logs(map(read_file, sizes), rules, sum(sizes.values()) > _LARGE_BYTES)
    for path in tracked(paths, "Reading logs"):
        if path not in sizes:
            found.passed_over.append((_name(path), error("folder")))
            continue
        log = next(logs)
        if log.qsos and not log.callsign:  # it stays faulty, but can confirm others
            log.callsign = next(iter(find_calls(path.stem)), "")
        if log.format and log.callsign:
            by_call[log.callsign, log.band].append((path, log))
        else:
            found.passed_over.append(
                (_name(path), next(one for one in log.problems if one.severity == "error"))
            )
    if not by_call:
        raise UsageError(
            "{folder}: none of its {count} files is a log. Subfolders are not read.",
            folder=folder,
            count=len(found.passed_over),
        )
    _merge_portable(by_call, rules)
    entries: dict[str, list[Log]] = defaultdict(list)
    for (call, band), files in by_call.items():
        # A log of all bands is a rival of each band's file.
        if band and (call, "") in by_call:
            by_call[call, ""] += files
    for (call, band), files in by_call.items():
        if band and (call, "") in by_call:
            continue
        if len(files) > 1:
            files.sort(key=lambda file: _merit(file[0], file[1], rules), reverse=True)
            identical = all(log.source == files[0][1].source for _, log in files)
            found.rivals.append(Rivals(files[0][1].callsign, [_name(path) for path, _ in files], identical))
        entries[files[0][1].callsign].append(files[0][1])
    found.logs.extend(map(join_bands, entries.values()))
    return found


def _merge_portable(by_call: dict[tuple[str, str], list[tuple[Path, Log]]], rules: Rules) -> None:
    """The same QSOs under EW1AA and EW1AA/P are two versions of one log."""
    alike = defaultdict(list)
    for call, band in sorted(by_call):
        alike[home_call(call), band].append((call, band))
    for keys in (keys for keys in alike.values() if len(keys) > 1):
        first: dict[str, tuple[str, str]] = {}
        for key in keys:
            digests = [qso_digest(check_log(log, rules)) for _, log in by_call[key] if log.qsos]
            twin = next((first[one] for one in digests if one in first), key)
            if twin != key:
                by_call[twin] += by_call.pop(key)
            first |= dict.fromkeys(digests, twin)


def _merit(path: Path, log: Log, rules: Rules) -> tuple[bool, bool, int]:
    return check_log(log, rules).accepted, latin(path.stem) == file_stem(log.callsign), len(log.qsos)


def _name(path: Path) -> str:
    return path.name.encode("utf-8", "replace").decode()
