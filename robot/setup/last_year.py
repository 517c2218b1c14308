"""Compares the draft's rules with last year's results, and takes what the comparison suggests."""

from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import tomlkit
from msgspec.structs import replace

from robot.comparison import Comparison, compare, read_table
from robot.comparison.settings import Change
from robot.errors import UsageError
from robot.logs import Log
from robot.logs.archives import File, OverLimit, Unpacker
from robot.logs.callsigns import file_stem, find_calls
from robot.reports.i18n.voice import Text
from robot.rulebook import Rules
from robot.setup import answers
from robot.setup.documents import Keys, new_table, put
from robot.setup.draft import Draft
from robot.setup.forms import Refused

LogReader = Callable[[Path, Rules], list[Log]]  # reads a folder


def compare_files(
    draft: Draft, logs: Sequence[File], table: File | None, day: str, read_logs: LogReader
) -> Comparison:
    rules = draft.load()
    if not logs or not table:
        raise Refused("table" if logs else "logs", Text("wrong.no_file"))
    try:
        rules = replace(rules, period=replace(rules.period, date=answers.day(day)))
    except answers.WrongAnswer as failure:
        raise Refused("date", Text(str(failure))) from None
    try:
        published = read_table(table.data, table.name)
    except UsageError as failure:
        raise Refused("table", failure) from None
    comparison = compare(_logs_in(logs, rules, draft.scratch, read_logs), published, rules)
    if not comparison.compared:
        raise Refused("table", Text("wrong.other_calls"))
    return comparison


def _logs_in(uploads: Sequence[File], rules: Rules, scratch: Path, read_logs: LogReader) -> list[Log]:
    try:
        files = [file for upload in uploads for file in Unpacker().unpack(upload)]
    except OverLimit:
        raise Refused("logs", Text("wrong.archive")) from None
    with TemporaryDirectory(dir=scratch) as folder:
        for number, file in enumerate(files):
            # Of a name that came from outside, only the call in it goes into a path.
            stem = file_stem(next(iter(find_calls(file.name.rpartition(".")[0])), "")) or "log"
            path = Path(folder, f"{stem}.log")
            (path.with_stem(f"{stem} ({number})") if path.exists() else path).write_bytes(file.data)
        try:
            return read_logs(Path(folder), rules)
        except UsageError:
            raise Refused("logs", Text("wrong.no_logs")) from None


def with_changes(draft: Draft, changes: Sequence[Change]) -> Draft:
    """The changes go into the organizer's own file, so that he still has only one."""
    changed = draft.copy()
    rules: Keys = changed.rules
    for key, value in changes:
        if key[0] == "exchange":
            if "exchange" not in rules:  # a list is replaced whole
                inherited = draft.values()["rules"]["exchange"]
                rules["exchange"] = tomlkit.items.AoT(list(map(new_table, inherited)))
            next(field for field in rules["exchange"] if field["name"] == key[1])[key[2]] = value
        else:
            put(rules, ".".join(key), list(value) if isinstance(value, tuple) else value)
    changed.load()
    return changed
