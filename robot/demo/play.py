"""Plays a contest through the real robot: participants and a judge mail it, and the clock jumps."""

import json
import re
import secrets
import smtplib
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from email.message import EmailMessage
from email.utils import format_datetime, make_msgid
from pathlib import Path

from robot.demo.championship import Parcel
from robot.demo.servers import HOST, Delivery, PostOffice, append, free_port, imap_server, wait_until
from robot.logs.callsigns import file_stem
from robot.mail.login import write_private
from robot.office import ContestState, Office, Order, count_handled_mail, count_waiting_letters, decide
from robot.office.health.mailboxes import mail_is_read, mailboxes_of
from robot.reports.documents.protocol import Stage
from robot.reports.i18n.voice import Voice
from robot.service.robot import Robot
from robot.store.database import Session

ADDRESS, JUDGE = "contest@example.org", "judge@example.org"
_PATIENCE = 120  # seconds, and one more for each mail

_CONFIG = """\
data_dir = "data"
site_dir = "site"
all_languages = true  # so that anybody can read the sample letters

[smtp]
host = "{host}"
port = {smtp}
security = "none"

[[mailbox]]
host = "{host}"
port = {imap}
security = "none"
username = "{address}"
password_file = "data/password.txt"
poll_seconds = 0.5

[[contest]]
id = "demo"
rules = {rules}
address = "{address}"
judges = ["{judge}"]
"""
_PAGES = """\
upload = true

[web]
port = {web}
public_url = "http://{host}:{web}"
"""


class JumpingClock:
    """Runs at the usual speed from whatever moment it was last set to."""

    def __init__(self, moment: datetime) -> None:
        self.jump(moment)

    def jump(self, moment: datetime) -> None:
        self._set = moment, time.monotonic()

    def __call__(self) -> datetime:
        moment, since = self._set
        return moment + timedelta(seconds=time.monotonic() - since)


@contextmanager
def staged(rules: str, folder: Path, pages: bool = False) -> Iterator["Play"]:
    """Starts the servers and the robot. All the mail is in `folder` afterwards."""
    password, post = secrets.token_hex(8), PostOffice()
    write_private(folder / "data" / "password.txt", password)
    with imap_server(ADDRESS, password) as imap, post.server() as smtp:
        values = {"host": HOST, "smtp": smtp, "imap": imap, "address": ADDRESS, "judge": JUDGE}
        template = _CONFIG + _PAGES if pages else _CONFIG
        config = template.format(rules=json.dumps(rules, ensure_ascii=False), web=free_port(), **values)
        (folder / "config.toml").write_text(config, "utf-8")
        play = Play(Office(folder / "config.toml"), post, smtp)
        post.mailboxes[ADDRESS] = lambda raw: append(imap, ADDRESS, password, raw, play.clock())
        with Robot(play.office, play.clock).running(tick=0.3):
            yield play
        play.office.database.close()
    _save_mail(post.delivered, folder / "mail")


class Play:
    def __init__(self, office: Office, post: PostOffice, smtp_port: int) -> None:
        self.office = office
        self.contest = office.contests[0]
        self.clock = JumpingClock(self.contest.timetable.end + timedelta(minutes=10))
        self._post = post
        self._smtp_port = smtp_port

    def letters(self, *kinds: str) -> list[Delivery]:
        return [
            delivery
            for delivery in self._post.delivered
            if delivery.recipient != ADDRESS and delivery.kind in kinds
        ]

    def mail_logs(self, parcels: list[Parcel]) -> None:
        for parcel in parcels:
            self._send(f"{file_stem(parcel.call).lower()}@example.org", parcel.call, parcel.text, parcel)
        self._settle(lambda: True, "the replies")

    def pass_deadline(self) -> None:
        times = self.contest.timetable
        if times.window:
            self.clock.jump(times.window + timedelta(minutes=1))
            self._settle(lambda: self.letters("digest"), "the digest")
        self.clock.jump(times.deadline + timedelta(minutes=1))
        milestone = Voice("en").phrase("digest.at_deadline")
        self._settle(lambda: any(milestone in digest.text for digest in self.letters("digest")), "scoring")

    def record_conditions(self) -> None:
        """Gives every ranked entry its inspector or its roster, as `logrobot judge` would."""
        prizes = self.contest.rules.prizes
        if not (prizes.inspector_below_rank or prizes.roster):
            return
        with self.office.database.writing() as db:
            needed = {"multi": "roster", "single": "inspector"}
            orders = [
                Order([needed[history.category.operator], history.callsign])
                for history in ContestState(db, self.contest).histories.values()
                if not history.check_log and history.category.operator in needed
            ]
            decide(self.office, db, self.contest, orders, JUDGE, self.clock())

    def publish(self, stage: Stage) -> None:
        """The judge mails the command, and answers the robot's request for confirmation."""
        if stage is Stage.FINAL:
            self.clock.jump(self.clock() + timedelta(days=self.contest.rules.deadlines.protest_days, hours=1))
            mailboxes, moment = mailboxes_of(self.office, self.contest), self.clock()
            self._settle(lambda: self._ask(lambda db: mail_is_read(db, mailboxes, moment)), "the mailbox")
        asked = len(self.letters("confirmation"))
        self._send(JUDGE, f"JUDGE publish {stage}", "")
        self._settle(lambda: self.letters("confirmation")[asked:], "the request for confirmation")
        self._send(JUDGE, f"Re: {self.letters('confirmation')[-1].message['Subject']}", "Да")
        index = self.contest.site / "index.html"
        self._settle(lambda: f'class="stage {stage}"' in index.read_text("utf-8"), "the site")

    def _send(self, sender: str, subject: str, text: str, parcel: Parcel | None = None) -> None:
        message = EmailMessage()
        message["From"], message["To"], message["Subject"] = sender, ADDRESS, subject
        message["Date"] = format_datetime(self.clock())
        message["Message-ID"] = make_msgid(domain="example.org")
        message.set_content(text)
        if parcel:
            message.add_attachment(parcel.content, "application", "octet-stream", filename=parcel.file_name)
        with smtplib.SMTP(HOST, self._smtp_port, "localhost", timeout=60) as client:
            client.send_message(message)

    def _ask(self, question: Callable[[Session], object]) -> object:
        with self.office.database.reading() as db:
            return question(db)

    def _settle(self, done: Callable[[], object], what: str) -> None:
        """Waits for that, and until all mail is handled and every letter sent."""

        def quiet(db: Session) -> bool:
            came = sum(delivery.recipient == ADDRESS for delivery in self._post.delivered)
            return count_handled_mail(db) == came and not count_waiting_letters(db)

        wait_until(lambda: done() and self._ask(quiet), what, _PATIENCE + len(self._post.delivered))


def _save_mail(delivered: list[Delivery], folder: Path) -> None:
    """Saves each mail as an .eml file, and the robot's letters also as a page to open in a browser."""
    folder.mkdir()
    for number, delivery in enumerate(delivered, 1):
        incoming = delivery.recipient == ADDRESS
        who = re.sub(r"[^\w-]", "_", str(delivery.message["From" if incoming else "To"]).partition("@")[0])
        stem = f"{number:04}-from-{who}" if incoming else f"{number:04}-{delivery.kind}-to-{who}"
        (folder / f"{stem}.eml").write_bytes(delivery.raw)
        if page := delivery.message.get_body(("html",)):
            (folder / f"{stem}.html").write_text(page.get_content(), "utf-8")
