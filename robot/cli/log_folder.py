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


class _LogFile(NamedTuple):
    path: Path
    log: Log


class _Slot(NamedTuple):
    """What only one file can be scored for."""

    call: str
    band: str  # empty for a log of all bands


_Candidates = dict[_Slot, list[_LogFile]]


def read_file(path: Path) -> bytes:
    """Reads a file, but of one that is over the limit only enough to show that."""
    try:
        with path.open("rb") as stream:
            return stream.read(MAX_BYTES + 1 if os.fstat(stream.fileno()).st_size > MAX_BYTES else -1)
    except OSError as failure:
        raise UsageError("{path}: cannot be read: {cause}.", path=path, cause=failure.strerror) from None


def read_folder(folder: Path, rules: Rules) -> Folder:
    if not folder.is_dir():
        raise UsageError("{folder}: there is no such folder.", folder=folder)
    candidates, passed_over = _read_files(folder, rules)
    if not candidates:
        raise UsageError(
            "{folder}: none of its {count} files is a log. Subfolders are not read.",
            folder=folder,
            count=len(passed_over),
        )
    _merge_portable(candidates, rules)
    _merge_bands(candidates)
    chosen: dict[str, list[Log]] = defaultdict(list)  # by call
    rivals = []
    for files in candidates.values():
        if len(files) > 1:
            files.sort(key=lambda file: _merit(file, rules), reverse=True)
            rivals.append(_rivals(files))
        best = files[0].log
        chosen[best.callsign].append(best)
    return Folder([join_bands(logs) for logs in chosen.values()], passed_over, rivals)


def _read_files(folder: Path, rules: Rules) -> tuple[_Candidates, list[tuple[str, Problem]]]:
    """Gives the logs, and the name of everything else with the reason why it is none."""
    candidates: _Candidates = defaultdict(list)
    passed_over = []
    paths = sorted(folder.iterdir(), key=str)
    sizes = {path: path.stat().st_size for path in paths if path.is_file()}
    logs = read_logs(map(read_file, sizes), rules, sum(sizes.values()) > _LARGE_BYTES)
    for path in tracked(paths, "Reading logs"):
        if path not in sizes:
            passed_over.append((_name(path), error("folder")))
            continue
        log = next(logs)
        if log.qsos and not log.callsign:  # it stays faulty, but can confirm others
            log.callsign = next(iter(find_calls(path.stem)), "")
        if log.format and log.callsign:
            candidates[_Slot(log.callsign, log.band)].append(_LogFile(path, log))
        else:
            first_error = next(problem for problem in log.problems if problem.severity == "error")
            passed_over.append((_name(path), first_error))
    return candidates, passed_over


def _merge_portable(candidates: _Candidates, rules: Rules) -> None:
    """The same QSOs under EW1AA and EW1AA/P are two versions of one log."""
    by_home_call = defaultdict(list)
    for slot in sorted(candidates):
        by_home_call[home_call(slot.call), slot.band].append(slot)
    for slots in by_home_call.values():
        if len(slots) > 1:
            _merge_twins(candidates, slots, rules)


def _merge_twins(candidates: _Candidates, slots: list[_Slot], rules: Rules) -> None:
    seen_in: dict[str, _Slot] = {}  # by the digest of the QSOs
    for slot in slots:
        digests = [qso_digest(check_log(file.log, rules)) for file in candidates[slot] if file.log.qsos]
        twin = next((seen_in[digest] for digest in digests if digest in seen_in), slot)
        if twin != slot:
            candidates[twin] += candidates.pop(slot)
        seen_in |= dict.fromkeys(digests, twin)


def _merge_bands(candidates: _Candidates) -> None:
    """A log of all bands is a rival of each band's file."""
    for slot in list(candidates):
        all_bands = _Slot(slot.call, "")
        if slot.band and all_bands in candidates:
            candidates[all_bands] += candidates.pop(slot)


def _merit(file: _LogFile, rules: Rules) -> tuple[bool, bool, bool, int]:
    """Plain text with QSOs comes first, then a valid log, one named for its call, and the longer one."""
    plain = bool(file.log.qsos) and not file.log.document_text
    named_for_call = latin(file.path.stem) == file_stem(file.log.callsign)
    return plain, check_log(file.log, rules).accepted, named_for_call, len(file.log.qsos)


def _rivals(files: list[_LogFile]) -> Rivals:
    best = files[0].log
    identical = all(file.log.source == best.source for file in files)
    return Rivals(best.callsign, [_name(file.path) for file in files], identical)


def _name(path: Path) -> str:
    return path.name.encode("utf-8", "replace").decode()
