"""`logrobot score`. With --json alone it loads no templates or tables, which would double its time."""

import sys
from datetime import date
from pathlib import Path

from robot.cli.exit_status import ExitStatus
from robot.cli.log_folder import Folder, read_folder
from robot.cli.progress import tracked
from robot.cli.round_of_logs import rules_for_folder
from robot.garbage import kept_until_exit
from robot.judging import Entrant, Results, judge
from robot.reports.documents.slips import slip_line
from robot.reports.i18n.voice import Voice, problem_text
from robot.reports.output.results_json import results_json
from robot.rulebook import Rules
from robot.rulecheck import check_rules


def score(
    path: Path,
    rules: str,
    day: date | None,
    second: list[str] | None,
    as_json: bool,
    out: Path | None,
    language: str,
) -> int:
    """The status is 1 if some call has two different logs, so that a person must choose."""
    other = None
    with kept_until_exit():
        folder, results = judged(path, rules_for_folder(path, rules, day, language))
        folders = [folder]
        if second:
            other_path, other_rules = second
            other_folder, other = judged(
                Path(other_path), rules_for_folder(Path(other_path), other_rules, None, language)
            )
            folders.append(other_folder)
    more: dict[str, object] = {
        "passed_over": [{"file": name, "code": problem.code} for name, problem in folder.passed_over],
        "duplicate_logs": [rivals._asdict() for rivals in folder.rivals],
        "signs": results.findings.signs,
    }
    if other or out or not as_json:
        from robot.cli.presenting import present

        more |= present(results, other, not as_json, out, language)
    if as_json:
        sys.stdout.buffer.writelines(results_json(results, more))
    sys.stdout.flush()
    for name in (rules, *(second or [])[1:]):
        for slip in check_rules(name):
            print(Voice(language)(slip_line(slip)), file=sys.stderr)
    for read in folders:
        report_unscored(read, language)
    all_clear = all(rivals.identical for read in folders for rivals in read.rivals)
    return ExitStatus.OK if all_clear else ExitStatus.FAULT_FOUND


def judged(path: Path, rules: Rules) -> tuple[Folder, Results]:
    folder = read_folder(path, rules)
    results = judge(map(Entrant, folder.logs), rules, tracked)
    return folder, results


def report_unscored(folder: Folder, language: str) -> None:
    """Names the files that were not scored."""
    say = Voice(language)
    for name, problem in folder.passed_over:
        print(say("cli.passed_over", file=name, why=problem_text(problem)), file=sys.stderr)
    for call, files, identical in folder.rivals:
        key = "cli.copies" if identical else "cli.rivals"
        print(say(key, call=call, files=files, used=files[0]), file=sys.stderr)
