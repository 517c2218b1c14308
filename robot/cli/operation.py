"""Commands that run the robot and look after its data."""

import logging
import signal
import time
from contextlib import suppress
from pathlib import Path

from robot.cli.exit_status import ExitStatus
from robot.errors import UsageError
from robot.office import Office
from robot.office.contest_ids import archive
from robot.reports.i18n.voice import Voice
from robot.service.backups import back_up, restore_from
from robot.service.doctor import examine
from robot.service.journal import start_journal
from robot.service.robot import Robot
from robot.service.timing import utc_now

logger = logging.getLogger(__name__)


def run(config: Path, once: bool, dry_run: bool, language: str) -> None:
    start_journal(logging.INFO)
    office = Office(config)
    robot, say = Robot(office, utc_now, language), Voice(language)
    if dry_run:
        from robot.cli.stored_mail import print_letter

        robot.rehearse(print_letter)
        print(say.phrase("cli.dry_run"))
    elif once:
        robot.run_once()
    else:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt), robot.running():
            logger.info("%s", say("cli.running", ids=[contest.id for contest in office.contests]))
            if office.config.web:
                logger.info("%s", say("cli.serving", url=office.config.web.public_url))
            while True:
                time.sleep(3600)


def doctor(config: Path, language: str, send_test: bool) -> int:
    office, failures = Office(config), set()
    say = Voice(language, office.contests[0].timetable.zone)
    for subject, lines, failure in examine(office, utc_now(), language, send_test):
        mark = say.phrase("doctor.fail" if failure else "doctor.ok")
        head = f"{mark:<5}{say(subject)}"
        print("\n".join([head, *map(say, lines)]).replace("\n", "\n     "), flush=True)
        failures.add(failure)
    if failures - {None}:
        return ExitStatus.WRONG_USAGE if UsageError in failures else ExitStatus.SERVICE_FAILED
    print(say.phrase("doctor.all_well"))
    return ExitStatus.OK


def backup(target: Path | None, config: Path) -> None:
    print(back_up(Office(config), target, utc_now()))


def restore(source: Path, config: Path, language: str) -> None:
    kept, say = restore_from(Office(config), source, utc_now()), Voice(language)
    print(say("cli.restored", source=str(source)), say("cli.old_kept", path=str(kept)) if kept else "")
    print(say.phrase("cli.after_restore"))


def archive_logs(name: str, into: str | None, config: Path, language: str) -> None:
    office = Office(config)
    contest = office.contest(into) if into else None
    count = archive(office, name, contest, utc_now())
    say = Voice(language)
    if contest:
        print(say("cli.entered", count=count, id=contest.id))
    else:
        print(say("cli.archived", count=count, id=name))
