"""Every command and its arguments.

This is argparse because loading Typer takes half of the time allowed for scoring a small contest.
"""

import os
from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from datetime import date
from pathlib import Path
from typing import Any

from robot import __version__

_EXIT = (
    "exit status: 0 done, 1 a log needs correction, 2 wrong usage, config or rules, 3 a server or disk failed"
)
_RULES = "the name of shipped rules (see: logrobot rules list), or a rules file"
_DECISIONS = """\
decisions:
  accept RECEIPT                    a held, faulty or late log
  refuse RECEIPT
  choose RECEIPT                    the version to score
  paper POSTMARK [HH:MM]            with --file
  category CALL WORDS...
  time RECEIPT DATE HH:MM [UTC]     the time that counts
  checklog CALL
  disqualify CALL
  inspector CALL [NAME...]
  roster CALL [NAMES...]
  verdict CALL LINE VERDICT
  answer PROTEST                    --reason is the answer
  publish preliminary|final [early]
  extract CALL                      from the protocol, for a rank claim
  undo DECISION
"""


def read_day(text: str) -> date:
    try:
        return date.fromisoformat("-".join(reversed(text.strip().split("."))))
    except ValueError:
        raise ArgumentTypeError("write a date as 2027-10-03") from None


def _number(text: str) -> int:
    if not (text.isdecimal() and len(text) < 12):
        raise ArgumentTypeError("a whole number is needed")
    return int(text)


def _shared() -> dict[str, dict[str, Any]]:
    config, language = os.environ.get("LOGROBOT_CONFIG", "config.toml"), os.environ.get("LOGROBOT_LANG")
    return {
        "--config": {"type": Path, "default": config, "metavar": "FILE", "help": "by default config.toml"},
        "--contest": {"help": "its id, a part of the id, or its address"},
        "--rules": {"metavar": "RULES", "help": _RULES},
        "--date": {"type": read_day, "dest": "day", "help": "the same rules on another day: 2027-10-03"},
        "--json": {"action": "store_true", "dest": "as_json", "help": "print JSON"},
        "--lang": {
            "choices": ("ru", "en"),
            "default": "ru" if language == "ru" else "en",
            "dest": "language",
        },
    }


class _Commands:
    def __init__(self, parser: ArgumentParser) -> None:
        self._group = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(self, name: str, function: str, summary: str, shared: str = "", more: str = "") -> ArgumentParser:
        """`function` is in this package, and gets the arguments by name."""
        parser = self._group.add_parser(
            name, help=summary, description=summary, epilog=more, formatter_class=RawDescriptionHelpFormatter
        )
        parser.set_defaults(command=function)
        options = _shared()
        for flag in shared.split():
            parser.add_argument(flag, **options[flag])
        return parser


def make_parser(command: str) -> ArgumentParser:
    summary = "Takes contest logs by e-mail, answers each, cross-checks and scores them."
    parser = ArgumentParser("logrobot", description=summary, epilog=_EXIT)
    parser.add_argument("--version", action="version", version=f"logrobot {__version__}")
    commands = _Commands(parser)
    # Declaring the other commands would take `score` longer than judging ten logs.
    for add in (_on_files,) if command == "score" else (_setting_up, _on_files, _for_judges, _upkeep):
        add(commands)
    return parser


def _setting_up(commands: _Commands) -> None:
    demo = commands.add("demo", "demonstration.demo", "run a contest on local mail servers", "--rules --lang")
    demo.add_argument("--logs", type=Path, metavar="FOLDER", help="mail these logs instead of simulated ones")
    demo.add_argument("--out", type=Path, metavar="FOLDER", help="a new folder; by default logrobot-demo")

    init = commands.add(
        "init", "wizard.init", "write a config, asking what the flags leave out", "--config --rules --date"
    )
    init.add_argument("--provider", help="gmail, yandex, mailru, microsoft365 or other")
    init.add_argument("--username", help="the mailbox's login, usually its address")
    init.add_argument("--address", help="where logs are sent, if not to the login")
    init.add_argument(
        "--judge", action="append", dest="judges", metavar="ADDRESS", help="repeat it for more judges"
    )
    for server in ("--imap", "--smtp"):
        init.add_argument(server, metavar="HOST[:PORT]", help="for another provider")
    init.add_argument("--client-id", help="the OAuth2 application's id, for Microsoft 365")

    commands.add(
        "doctor", "operation.doctor", "try every login, folder, rules file and the database", "--config"
    )
    run = commands.add(
        "run", "operation.run", "watch the mailboxes, answer, score, write to the judges", "--config"
    )
    run.add_argument(
        "--once", action="store_true", help="take in waiting mail, do what is due, send, and exit"
    )
    run.add_argument("--dry-run", action="store_true", help="show what would be sent; send and store nothing")
    commands.add(
        "status",
        "glance.status",
        "show every contest; exit with 3 if help is needed",
        "--config --json --lang",
    )


def _on_files(commands: _Commands) -> None:
    alone = "Without --rules, the format alone is checked."
    check = commands.add(
        "check", "checking.check", "check logs as the robot would", "--rules --json --date --lang", alone
    )
    check.add_argument("paths", nargs="+", type=Path, metavar="FILE")

    score = commands.add(
        "score", "scoring.score", "cross-check and score a folder of logs", "--json --date --lang"
    )
    score.add_argument("path", type=Path, metavar="FOLDER")
    score.add_argument("--rules", required=True, metavar="RULES", help=_RULES)
    score.add_argument(
        "--out", type=Path, metavar="FOLDER", help="write the site, reports, spreadsheets and PDFs"
    )
    score.add_argument(
        "--with",
        nargs=2,
        dest="second",
        metavar=("FOLDER", "RULES"),
        help="the other contest of a combined title",
    )

    rules = _Commands(commands.add("rules", "", "list the shipped rules, or explain a rules file"))
    rules.add("list", "rulefiles.list_rules", "list the shipped rules", "--lang")
    show = rules.add(
        "show", "rulefiles.show_rules", "say what a rules file means, and run its example", "--date --lang"
    )
    show.add_argument("name", metavar="RULES", help=_RULES)


def _for_judges(commands: _Commands) -> None:
    shared = "--config --contest --lang"
    judge = commands.add("judge", "judges.judge", "record a judge's decision", shared, _DECISIONS)
    judge.add_argument("words", nargs="+", metavar="DECISION")
    judge.add_argument("--reason", default="", help="why; the entrant's check report shows it")
    judge.add_argument("--by", default="", help="the judge's address or name, if there are several judges")
    judge.add_argument("--file", type=Path, help="the typed log, for paper")

    logs = commands.add(
        "logs", "judges.logs", "list every version of every log, with its receipt number", shared
    )
    logs.add_argument("call", nargs="?", metavar="CALL", help="only this callsign's")
    logs.add_argument("--out", type=Path, metavar="FOLDER", help="save each version as CALL-RECEIPT.txt")
    commands.add("decisions", "judges.decisions", "list the decisions so far: who, when and why", shared)
    results = commands.add(
        "results", "judges.results", "show the standings as they are now; publish nothing", shared
    )
    results.add_argument("--out", type=Path, metavar="FOLDER", help="write the site, with results.json")


def _upkeep(commands: _Commands) -> None:
    backup = commands.add(
        "backup", "operation.backup", "copy the database, also while the robot runs", "--config"
    )
    backup.add_argument(
        "target", nargs="?", type=Path, help="a file or folder; by default backups/ in the data folder"
    )
    restore = commands.add(
        "restore", "operation.restore", "put a backup in place, keeping the old database", "--config"
    )
    restore.add_argument("source", type=Path, metavar="BACKUP")

    mail = _Commands(commands.add("mail", "", "look at stored mail, re-run it, or resend letters"))
    listing = mail.add(
        "list", "post.list_mail", "list mail that came, and letters that have not gone", "--config"
    )
    listing.add_argument("--last", type=_number, default=50, metavar="N", help="how many of the newest")
    show = mail.add("show", "post.show_mail", "show a mail and our replies to it", "--config")
    show.add_argument("--out", type=Path, metavar="FILE", help="save it, as an .eml file for a mail program")
    rerun = mail.add("rerun", "post.rerun", "handle a parked or unanswered mail again", "--config")
    dismiss = mail.add("dismiss", "post.dismiss", "mark a parked mail as dealt with by hand", "--config")
    for parser in (show, rerun, dismiss):
        parser.add_argument(
            "number", type=_number, metavar="N", help="as in the digest, or in: logrobot mail list"
        )
    mail.add("resend", "post.resend", "put letters that failed or bounced back in the outbox", "--config")
