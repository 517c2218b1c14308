"""`logrobot check`: says of each log what its receipt would say."""

import sys
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import msgspec

from robot.cli.exit_status import ExitStatus
from robot.cli.log_folder import read_file
from robot.cli.round_of_logs import days_told
from robot.judging import CheckedLog, check_log
from robot.judging.hints import contest_hints
from robot.logs import Log, Problem, Shape, read_log
from robot.reports.documents.blocks import Banner, Block, Facts
from robot.reports.documents.problem_cards import problem_cards
from robot.reports.documents.receipts import understood
from robot.reports.i18n.safe_text import printable
from robot.reports.i18n.voice import Text, Voice, problem_text, whole
from robot.rulebook import Rules, Timetable, load_rules
from robot.rulebook.rounds import rules_of_round
from robot.service.timing import utc_now


class _Outcome(NamedTuple):
    log: Log
    checked: CheckedLog | None  # None if no rules were given
    problems: list[Problem]

    @property
    def accepted(self) -> bool:
        return all(problem.severity != "error" for problem in self.problems)


def check(paths: list[Path], rules: str | None, day: date | None, as_json: bool, language: str) -> int:
    contest = load_rules(rules, day) if rules else None
    contents = [read_file(path) for path in paths]
    status = ExitStatus.OK
    for path, content in zip(paths, contents, strict=True):
        outcome = _examine(content, contest if day else _in_its_round(contest, content, language))
        if not outcome.accepted:
            status = ExitStatus.FAULT_FOUND
        if as_json:
            sys.stdout.buffer.write(_as_json(path, outcome) + b"\n")
        else:
            _show(path, outcome, language)
    return status


def _in_its_round(rules: Rules | None, content: bytes, language: str) -> Rules | None:
    """A log that tells no round is checked as the robot would: for the latest that has begun."""
    if not rules or not (calendar := rules.period.calendar):
        return rules
    if told := days_told(rules, [content]):
        [day], key = told, "rounds.told_by_logs"
    else:
        now = utc_now()
        rounds = (
            rules_of_round(rules, held.day) for held in calendar.backward(now.date() + timedelta(days=1))
        )
        begun = (one.period.date for one in rounds if Timetable(one).start <= now)
        day, key = next(begun, next(calendar.onward()).day), "rounds.none_told"
    print(Voice(language)(key, date=day), file=sys.stderr)
    return rules_of_round(rules, day)


def _examine(content: bytes, rules: Rules | None) -> _Outcome:
    if not rules:
        log = read_log(content, Shape())
        return _Outcome(log, None, log.problems)
    log = read_log(content, Timetable(rules).shape)
    checked = check_log(log, rules)
    return _Outcome(log, checked, [*contest_hints(checked), *checked.problems])


def _show(path: Path, outcome: _Outcome, language: str) -> None:
    from robot.cli.terminal import show  # it is slow to load, and --json does not need it

    log, checked, problems = outcome
    title = Text("cli.accepted" if outcome.accepted else "cli.returned", file=str(path))
    blocks: list[Block] = [Banner(title, tone="good" if outcome.accepted else "bad")]
    if log.format:
        blocks.append(Facts([(Text(f"fact.{key}"), value) for key, value in understood(log, checked)]))
    blocks += problem_cards(problems, log, checked)
    show(blocks, Voice(language, checked.timetable.zone) if checked else Voice(language))


def _as_json(path: Path, outcome: _Outcome) -> bytes:
    log, checked, problems = outcome
    claimed = checked.entry.tally if checked and outcome.accepted else None
    english, russian = Voice("en"), Voice("ru")
    return msgspec.json.encode(
        {
            "file": printable(str(path)),
            "accepted": outcome.accepted,
            "callsign": log.callsign or None,
            "name": log.name or None,
            "qsos": len(log.qsos),
            "claimed_score": whole(claimed.score) if claimed else None,
            "claimed_points": whole(claimed.qso_points) if claimed else None,
            "claimed_multipliers": claimed.multipliers if claimed else None,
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
