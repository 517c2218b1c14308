"""`logrobot rules check`."""

import sys
from datetime import date
from pathlib import Path

import msgspec

from robot.cli.exit_status import ExitStatus
from robot.cli.log_folder import read_folder
from robot.cli.round_of_logs import rules_for_folder
from robot.cli.terminal import show
from robot.judging import Entrant, judge
from robot.reports.documents.slips import slip_blocks, slip_text, usage_blocks
from robot.reports.i18n.voice import Voice
from robot.rulebook.loading import source_of
from robot.rulecheck import Slip, check_rules
from robot.rulecheck.usage import Usage, usage_in


def check(name: str, logs: Path | None, day: date | None, as_json: bool, language: str) -> int:
    slips, usage, say = check_rules(name), None, Voice(language)
    if logs:
        rules = rules_for_folder(logs, name, day, language)
        usage = usage_in(judge(map(Entrant, read_folder(logs, rules).logs), rules), source_of(name))
    if as_json:
        sys.stdout.buffer.write(msgspec.json.encode(_as_json(slips, usage, say)) + b"\n")
    else:
        show([*slip_blocks(slips), *(usage_blocks(usage) if usage else [])], say)
    return ExitStatus.FAULT_FOUND if slips else ExitStatus.OK


def _as_json(slips: list[Slip], usage: Usage | None, say: Voice) -> dict[str, object]:
    report: dict[str, object] = {
        "findings": [
            {"code": slip.code, "file": str(slip.path), "line": slip.line, "message": say(slip_text(slip))}
            for slip in slips
        ]
    }
    if usage:
        report["usage"] = [
            {"table": table, "number": number, "file": str(spot.path), "line": spot.line, "uses": uses}
            for table, number, spot, uses in usage.rules
        ]
        report["qsos_without_points"] = usage.qsos_without_points
        report["calls_without_standing"] = usage.calls_without_standing
    return report
