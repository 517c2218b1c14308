"""`logrobot compare`."""

import os
import sys
from datetime import date
from pathlib import Path

import msgspec

from robot.cli.log_folder import read_file, read_folder
from robot.cli.round_of_logs import rules_for_folder
from robot.cli.terminal import show
from robot.comparison import Comparison, compare, extending_text, read_table
from robot.errors import UsageError
from robot.reports.documents.comparison import change_text, comparison_blocks
from robot.reports.i18n.voice import Voice, problem_text, whole
from robot.rulebook.loading import source_of
from robot.rulebook.source import Source
from robot.shipped import shipped


def compare_with_table(
    path: Path, table: Path, rules: str, day: date | None, as_json: bool, write: Path | None, language: str
) -> None:
    say, loaded, source = Voice(language), rules_for_folder(path, rules, day, language), source_of(rules)
    if write and write.resolve() in [file.path.resolve() for file in source.files]:
        raise UsageError("--write: {path} is one of the rules being compared. Give a new name.", path=write)
    published = read_table(read_file(table), str(table))
    folder = read_folder(path, loaded)
    comparison = compare(folder.logs, published, loaded)
    if not comparison.compared:
        raise UsageError("{table}: none of its calls has a log in {folder}.", table=table, folder=path)
    if write:
        changes = comparison.suggestions[0].changes if comparison.suggestions else ()
        write.parent.mkdir(parents=True, exist_ok=True)
        write.write_text(extending_text(_as_seen_from(write, source), changes, source), "utf-8")
    if as_json:
        sys.stdout.buffer.write(msgspec.json.encode(_as_json(comparison, say)) + b"\n")
    else:
        show(comparison_blocks(comparison), say)
    sys.stdout.flush()
    for name, problem in folder.passed_over:
        print(say("cli.passed_over", file=name, why=problem_text(problem)), file=sys.stderr)
    if write:
        key = "cli.written" if comparison.suggestions else "compare.written_unchanged"
        print(say(key, path=str(write)), file=sys.stderr if as_json else sys.stdout)


def _as_seen_from(written: Path, source: Source) -> str:
    """How the new file must name the rules that it extends."""
    path = source.files[0].path.resolve()
    if path.is_relative_to(shipped("rules").resolve()):
        return path.stem
    try:
        return Path(os.path.relpath(path, written.resolve().parent)).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()


def _as_json(comparison: Comparison, say: Voice) -> dict[str, object]:
    different = [
        {
            "callsign": gap.callsign,
            "score": whole(gap.ours),
            "official": whole(gap.official),
            "lines": [{"line": line.qso.line, "verdict": line.verdict} for line in gap.lines],
            "exact": gap.is_exact,
        }
        for gap in comparison.different
    ]
    suggestions = [
        {
            "changes": {change.name: change.value for change in changes},
            "words": [say(change_text(change, comparison.rules)) for change in changes],
            "same": same,
            "whole": same == comparison.compared,
        }
        for changes, same in comparison.suggestions
    ]
    return {
        "same": len(comparison.same),
        "different": different,
        "suggestions": suggestions,
        "columns": comparison.columns,
        "without_log": comparison.without_log,
        "without_score": comparison.without_score,
    }
