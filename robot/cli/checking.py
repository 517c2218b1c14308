"""`logrobot check`."""

import sys
from datetime import date
from pathlib import Path

import msgspec

from robot.cli.log_folder import read_file
from robot.judging import CheckedLog, check_log
from robot.judging.hints import contest_hints
from robot.logs import Log, Problem, Shape, read_log
from robot.reports.documents.blocks import Banner, Facts
from robot.reports.documents.receipts import problem_cards, understood
from robot.reports.i18n.safe_text import printable
from robot.reports.i18n.voice import Text, Voice, problem_text, whole
from robot.rulebook import Timetable, load_rules


def check(paths: list[Path], rules: str | None, day: date | None, as_json: bool, language: str) -> int:
    contest = load_rules(rules, day) if rules else None
    contents = [read_file(path) for path in paths]
    all_accepted = True
    for path, data in zip(paths, contents, strict=True):
        log = read_log(data, Timetable(contest).shape if contest else Shape())
        checked = check_log(log, contest) if contest else None
        problems = [*contest_hints(checked), *checked.problems] if checked else log.problems
        accepted = all(problem.severity != "error" for problem in problems)
        all_accepted &= accepted
        if as_json:
            sys.stdout.buffer.write(_as_json(path, accepted, log, checked, problems) + b"\n")
            continue
        from robot.cli.terminal import show

        title = Text("cli.accepted" if accepted else "cli.returned", file=str(path))
        facts = [(Text(f"fact.{key}"), value) for key, value in understood(log, checked) if log.format]
        blocks = [Banner(title, tone="good" if accepted else "bad"), Facts(facts)][: 1 + bool(facts)]
        say = Voice(language, checked.timetable.zone) if checked else Voice(language)
        show([*blocks, *problem_cards(problems, log, checked)], say)
    return 0 if all_accepted else 1


def _as_json(
    path: Path, accepted: bool, log: Log, checked: CheckedLog | None, problems: list[Problem]
) -> bytes:
    english, russian = Voice("en"), Voice("ru")
    return msgspec.json.encode(
        {
            "file": printable(str(path)),
            "accepted": accepted,
            "callsign": log.callsign or None,
            "name": log.name or None,
            "qsos": len(log.qsos),
            "claimed_score": whole(checked.entry.tally.score) if checked and accepted else None,
            "claimed_points": whole(checked.entry.tally.qso_points) if checked and accepted else None,
            "claimed_multipliers": checked.entry.tally.multipliers if checked and accepted else None,
            "problems": [
                {
                    "line": problem.line,
                    "severity": problem.severity,
                    "code": problem.code,
                    "message": english(problem_text(problem)),
                    "message_ru": russian(problem_text(problem)),
                }
                for problem in problems
            ],
        }
    )
