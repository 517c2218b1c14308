"""Commands that run the robot and look after its data."""

import logging
import signal
import time
from contextlib import suppress
from pathlib import Path

from robot.cli.exit_status import ExitStatus
from robot.cli.terminal import show
from robot.errors import ServiceError, UsageError
from robot.office import Office
from robot.office.contest_ids import archive
from robot.reports.i18n.voice import Voice
from robot.service.backups import back_up, restore_from
from robot.service.doctor import examine
from robot.service.in_force import running_data_dir, written_data_dir
from robot.service.journal import start_journal
from robot.service.reloading import ReloadAnswer, describe_change, reply_to_reload
from robot.service.requests import POLL_SECONDS
from robot.service.robot import Robot
from robot.service.supervisor import Supervisor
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
        supervisor = Supervisor(office, utc_now, language)
        with suppress(KeyboardInterrupt), supervisor.running():
            logger.info("%s", say("cli.running", ids=[contest.configured_id for contest in office.contests]))
            if office.config.web:
                logger.info("%s", say("cli.serving", url=office.config.web.public_url))
            while True:
                time.sleep(POLL_SECONDS)
                supervisor.attend()


def reload(config: Path, language: str) -> None:
    say = Voice(language)
    try:
        show(describe_change(config, utc_now(), language), say)
    except UsageError:
        if running_data_dir(config):
            print(say.phrase("reload.refused"), flush=True)
        raise
    reply = reply_to_reload(config)
    if reply.answer is ReloadAnswer.NOT_RUNNING:
        raise ServiceError(say("reload.not_running", data_dir=str(written_data_dir(config))))
    if reply.cause:
        print(say.phrase("reload.refused"), flush=True)
        raise UsageError(reply.cause)
    print(say.phrase("reload.taken_up"))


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
