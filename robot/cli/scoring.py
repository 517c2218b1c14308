"""`logrobot score`. With --json alone it loads no templates or tables, which would double its time."""

import gc
import sys
from datetime import date
from pathlib import Path

from robot.cli.log_folder import Folder, read_folder
from robot.cli.progress import tracked
from robot.judging import Entrant, Results, judge
from robot.reports.output.results_json import results_json
from robot.rulebook import Rules, load_rules

_KEPT: list[object] = []  # until the process exits, which is quicker than freeing them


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
    gc.disable()  # nothing made here is garbage, and looking for some costs a third of the time
    folder, results = _judged(path, load_rules(rules, day))
    other_folder, other = (
        _judged(Path(second[0]), load_rules(second[1])) if second else (Folder([], [], []), None)
    )
    more: dict[str, object] = {
        "passed_over": [{"file": name, "code": problem.code} for name, problem in folder.passed_over],
        "duplicate_logs": [rivals._asdict() for rivals in folder.rivals],
    }
    gc.freeze()
    if other or out or not as_json:
        gc.enable()
        from robot.cli.presenting import present

        more |= present(results, other, not as_json, out, language)
    if as_json:
        sys.stdout.buffer.writelines(results_json(results, more))
    sys.stdout.flush()
    for one in (folder, other_folder):
        if one.passed_over or one.rivals:
            _report(one, language)
    return 0 if all(rivals.identical for rivals in (*folder.rivals, *other_folder.rivals)) else 1


def _judged(path: Path, rules: Rules) -> tuple[Folder, Results]:
    folder = read_folder(path, rules)
    results = judge(map(Entrant, folder.logs), rules, tracked)
    _KEPT.append(results)
    return folder, results


def _report(folder: Folder, language: str) -> None:
    from robot.reports.i18n.voice import Voice, problem_text

    say = Voice(language)
    for name, problem in folder.passed_over:
        print(say("cli.passed_over", file=name, why=problem_text(problem)), file=sys.stderr)
    for call, files, identical in folder.rivals:
        key = "cli.copies" if identical else "cli.rivals"
        print(say(key, call=call, files=files, used=files[0]), file=sys.stderr)
