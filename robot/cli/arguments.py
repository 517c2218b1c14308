"""Every command and its arguments. Their help is in templates/languages/*/setup.toml."""

import os
from argparse import SUPPRESS, ArgumentParser
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

from robot import __version__
from robot.cli.parsing import Command, WrongValue
from robot.reports.i18n.languages import LANGUAGES
from robot.reports.i18n.voice import Voice

_MOST_DIGITS = 11  # SQLite takes no endless number


def read_day(text: str) -> date:
    """Reads 2027-10-03 or 03.10.2027."""
    try:
        return date.fromisoformat("-".join(reversed(text.strip().split("."))))
    except ValueError:
        raise WrongValue("usage.date") from None


def _number(text: str) -> int:
    if not (text.isdecimal() and len(text) <= _MOST_DIGITS):
        raise WrongValue("usage.number")
    return int(text)


def _add(
    group: Command, word: str, function: str, shared: str = "", epilog: Callable[[], str] | None = None
) -> Command:
    """Adds a command, with those of the usual flags that `shared` names.

    Any command may be given --lang. Naming it in `shared` passes `language` to the function.
    """
    config = os.environ.get("LOGROBOT_CONFIG", "config.toml")
    options: dict[str, dict[str, Any]] = {
        "--config": {"type": Path, "default": config, "metavar": "FILE"},
        "--contest": {"metavar": "CONTEST"},
        "--rules": {"metavar": "RULES"},
        "--date": {"type": read_day, "dest": "day", "metavar": "DATE"},
        "--json": {"action": "store_true", "dest": "as_json"},
        "--lang": {"choices": LANGUAGES, "default": group.say.language, "dest": "language"},
    }
    command = group.command(word, function, epilog)
    for flag in shared.split():
        command.argument(flag, **options[flag])
    return command


def make_parser(language: str) -> ArgumentParser:
    say = Voice(language)
    parser = ArgumentParser(
        "logrobot", description=say.phrase("usage.robot"), epilog=say.phrase("usage.exit")
    )
    robot = Command(parser, say)
    robot.argument("--version", action="version", version=f"logrobot {__version__}")
    robot.argument("--lang", choices=LANGUAGES, default=SUPPRESS)
    for add in (_setting_up, _on_files, _for_judges, _upkeep):
        add(robot)
    return parser


def _setting_up(robot: Command) -> None:
    demo = _add(robot, "demo", "demonstration.demo", "--rules --lang")
    demo.argument("--logs", "FOLDER", type=Path)
    demo.argument("--serve", action="store_true")
    demo.argument("--out", "FOLDER", type=Path)

    setup = _add(robot, "setup", "setting_up.setup", "--config --lang")
    setup.argument("--port", "N", type=_number, default=0)
    setup.argument("--no-browser", action="store_true")

    init = _add(robot, "init", "wizard.init", "--config --rules --date --lang")
    init.argument("--provider", "PROVIDER")
    init.argument("--username", "LOGIN")
    init.argument("--address", "ADDRESS")
    init.argument("--judge", "ADDRESS", action="append", dest="judges")
    init.argument("--imap", "HOST[:PORT]")
    init.argument("--smtp", "HOST[:PORT]")
    init.argument("--client-id", "ID")
    init.argument("--tenant", "ID")

    login = _add(robot, "login", "signin.login", "--config --lang")
    login.argument("--username", "LOGIN")
    login.argument("--paste", action="store_true")

    doctor = _add(robot, "doctor", "operation.doctor", "--config --lang")
    doctor.argument("--send-test", action="store_true")

    run = _add(robot, "run", "operation.run", "--config --lang")
    run.argument("--once", action="store_true")
    run.argument("--dry-run", action="store_true")

    _add(robot, "reload", "operation.reload", "--config --lang")
    _add(robot, "status", "status.status", "--config --json --lang")


def _on_files(robot: Command) -> None:
    check = _add(robot, "check", "checking.check", "--rules --json --date --lang")
    check.argument("paths", "FILE", nargs="+", type=Path)

    score = _add(robot, "score", "scoring.score", "--json --date --lang")
    score.argument("path", "FOLDER", type=Path)
    score.argument("--rules", "RULES", required=True)
    score.argument("--out", "FOLDER", type=Path)
    score.argument("--with", "FOLDER RULES", nargs=2, dest="second")

    season = _add(robot, "season", "seasons.season", "--json --lang")
    season.argument("paths", "FOLDER", nargs="+", type=Path)
    season.argument("--rules", "RULES", required=True)
    season.argument("--out", "FOLDER", type=Path)

    compare = _add(robot, "compare", "comparing.compare_with_table", "--json --date --lang")
    compare.argument("path", "FOLDER", type=Path)
    compare.argument("table", "TABLE", type=Path)
    compare.argument("--rules", "RULES", required=True)
    compare.argument("--write", "FILE", type=Path)

    rules = robot.command("rules")
    _add(rules, "list", "rules_files.list_rules", "--lang")
    show = _add(rules, "show", "rules_files.show_rules", "--date --lang")
    show.argument("name", "RULES")
    slips = _add(rules, "check", "rules_checking.check", "--json --date --lang")
    slips.argument("name", "RULES")
    slips.argument("--logs", "FOLDER", type=Path)


def _decisions(say: Voice) -> str:
    from robot.office import command_help  # the office is slow to load, and most commands need none of it

    lines = (f"  {say(line)}" for line in command_help())
    return "\n".join([say.phrase("usage.decisions"), *lines])


def _for_judges(robot: Command) -> None:
    shared = "--config --contest --lang"
    judge = _add(robot, "judge", "judges.judge", shared, lambda: _decisions(robot.say))
    judge.argument("words", "DECISION", nargs="+")
    judge.argument("--reason", "TEXT", default="")
    judge.argument("--by", "WHO", default="")
    judge.argument("--preview", action="store_true", dest="only_preview")
    judge.argument("--file", "FILE", type=Path)

    logs = _add(robot, "logs", "judges.logs", shared)
    logs.argument("call", "CALL", nargs="?")
    logs.argument("--out", "FOLDER", type=Path)

    _add(robot, "decisions", "judges.decisions", shared)

    results = _add(robot, "results", "judges.results", shared)
    results.argument("--out", "FOLDER", type=Path)


def _upkeep(robot: Command) -> None:
    backup = _add(robot, "backup", "operation.backup", "--config")
    backup.argument("target", "PATH", nargs="?", type=Path)
    restore = _add(robot, "restore", "operation.restore", "--config --lang")
    restore.argument("source", "BACKUP", type=Path)

    archive = _add(robot, "archive", "operation.archive_logs", "--config --lang")
    archive.argument("name", "ID")
    archive.argument("--into", "CONTEST")

    purge = _add(robot, "purge", "purging.purge", "--config --contest --lang")
    purge.argument("name", "ID", nargs="?")
    purge.argument("--yes", action="store_true")

    mail = robot.command("mail")
    listing = _add(mail, "list", "stored_mail.list_mail", "--config --lang")
    listing.argument("--last", "N", type=_number, default=50)
    show = _add(mail, "show", "stored_mail.show_mail", "--config")
    show.argument("--out", "FILE", type=Path)
    rerun = _add(mail, "rerun", "stored_mail.rerun", "--config --lang")
    dismiss = _add(mail, "dismiss", "stored_mail.dismiss", "--config --lang")
    for command in (show, rerun, dismiss):
        command.argument("number", "N", type=_number)
    resend = _add(mail, "resend", "stored_mail.resend", "--config --lang")
    resend.argument("--drop", action="store_true")
