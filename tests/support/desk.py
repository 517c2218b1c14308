"""The office with no mail server: mail is put into its queue, and letters are read from its outbox."""

import shutil
from datetime import timedelta
from email import policy
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import select

from robot.demo.servers import Delivery
from robot.inbox import MAILS
from robot.logs.archives import File
from robot.mail.headers import fingerprint
from robot.office import (
    UPLOADS,
    ContestState,
    FromPage,
    Office,
    Order,
    current_protocol,
    decide,
    list_open_items,
    long_jobs,
    quick_jobs,
    review_stored_logs,
    store_upload,
)
from robot.office.letters.arrivals import handle
from robot.office.letters.outbox import identity
from robot.service.backups import back_up, restore_from
from robot.service.sent_files import SENT_FILE
from robot.store.database import FILE_NAME, Database
from robot.store.queries import set_mark
from robot.store.tables import Letter, Mail
from tests.support.judged import CW
from tests.support.mails import JUDGE, address, log, log_mail
from tests.support.world import CW_CONTEST, DAY, END, MINUTE, toml

_SERVER = {"host": "127.0.0.1", "security": "none"}
_MAILBOX = {**_SERVER, "username": "robot@example.org", "password_file": "password"}


@cache
def _empty_database():
    """Migrating takes longer than most tests, so it is done once."""
    with TemporaryDirectory() as folder:
        Database(Path(folder)).close()
        return (Path(folder) / FILE_NAME).read_bytes()


class Desk:
    """The clock moves one second with each step, and wherever a test sets `now`."""

    def __init__(self, folder):
        self.folder = folder
        self.now = END + 10 * MINUTE
        self.top = {}
        self.contests = [{**CW_CONTEST, "id": "cw"}]
        self.mailbox = []
        self._office = None
        (folder / "data").mkdir()
        (folder / "data" / FILE_NAME).write_bytes(_empty_database())
        (folder / "data" / SENT_FILE).touch()
        (folder / "password").write_text("unused")

    @property
    def config(self):
        tables = [("", self.top), ("[smtp]", _SERVER), ("[[mailbox]]", _MAILBOX)]
        tables += [("[[contest]]", contest) for contest in self.contests]
        path = self.folder / "config.toml"
        path.write_text("".join(toml(*table) for table in tables), "utf-8")
        return path

    @property
    def office(self):
        if not self._office:
            self._office = Office(self.config)
            review_stored_logs(self._office, self._tick())
        return self._office

    def restart(self):
        """The next step reads the config anew."""
        if self._office:
            self._office.database.close()
        self._office = None

    def change_rules(self, text):
        (self.folder / "own.toml").write_text(f'extends = "{CW}"\n{text}', "utf-8")
        self.contests[0]["rules"] = "own.toml"
        self.restart()

    def _tick(self):
        self.now += timedelta(seconds=1)
        return self.now

    # What people do. Each step returns the letters that it caused.

    def mail(self, message):
        raw = message if isinstance(message, bytes) else message.as_bytes(policy=policy.SMTP)
        self.mailbox.append((raw, self._tick()))
        self._take_in(raw, self.now)
        return self.letters()

    def _take_in(self, raw, arrived):
        with self.office.database.writing() as db:
            if db.scalar(select(Mail.id).filter_by(fingerprint=fingerprint(raw))):
                return
            stored = Mail(fingerprint=fingerprint(raw), mailbox=self.office.config.mailbox[0].name, raw=raw)
            stored.arrived_at, stored.size, stored.whole, stored.state = arrived, len(raw), True, "new"
            db.add(stored)
        self._handle(stored.id, MAILS)

    def _handle(self, number, handler):
        handle(self.office, number, handler, self._tick(), most_bytes=None)
        with self.office.database.reading() as db:
            stored = db.get_one(Mail, number)
            assert stored.state == "done", stored.outcome

    def send_log(self, call="EW1AA", content=None, **options):
        return self.mail(log_mail(call, content, **options))

    def upload(self, call="EW1AA", content=None, sender=None, page=None):
        """`page` is the receipt number of the upload whose page it is sent from."""
        file = File(f"{call}.cbr", content or log(call))
        contest, sender = self.office.contests[0], sender or address(call)
        sent_from = page and FromPage(self.look(lambda state: state.find(page))[1].submission, mailed=False)
        self._handle(store_upload(self.office, contest, file, sender, self._tick(), sent_from).id, UPLOADS)
        return self.letters()

    def decide(self, *commands, reason="Checked", file=None, contest="cw", who=JUDGE):
        typed = File("typed.cbr", file) if file else None
        orders = [Order(command.split(), reason, typed) for command in commands]
        with self.office.database.writing() as db:
            decide(self.office, db, self.office.contest(contest), orders, who, self._tick())
        return self.letters()

    def work(self, at=None):
        """The robot reads its mailbox to the end, and does the jobs that are due."""
        return [letter for letter in self._work(at) if letter.kind != "digest"]

    def digest(self):
        """The next day's."""
        return [letter for letter in self._work(self.now + DAY) if letter.kind == "digest"][-1]

    def _work(self, at):
        self.now = at or self.now
        with self.office.database.writing() as db:
            set_mark(db, f"read {self.office.config.mailbox[0].name}", self._tick())
        long_jobs(self.office, self.now)
        quick_jobs(self.office, self.now)
        return self.letters()

    def back_up(self):
        return back_up(self.office, self.folder / f"backup-{self._tick():%j%H%M%S}.sqlite3", self.now)

    def restore(self, backup):
        """The mail that came after the backup is read again, as from a mailbox."""
        office = self.office
        self.restart()
        shutil.rmtree(restore_from(office, backup, self._tick()))
        for raw, arrived in self.mailbox:
            self._take_in(raw, arrived)
        return self.letters()

    # What can be seen.

    def letters(self):
        """Takes the waiting letters out, as the sender would."""
        with self.office.database.writing() as db, (self.office.data_dir / SENT_FILE).open("a") as sent:
            waiting = db.scalars(select(Letter).filter_by(state="waiting").order_by(Letter.id)).all()
            for letter in waiting:
                letter.state, letter.sent_at = "sent", self.now
                sent.write(f"{identity(letter)}\n")
            return [Delivery(letter.recipient, letter.raw) for letter in waiting]

    def look(self, question, contest="cw"):
        with self.office.database.reading() as db:
            return question(ContestState(db, self.office.contest(contest)))

    def history(self, call="EW1AA"):
        return self.look(lambda state: state.history(call))

    def scored(self, call="EW1AA"):
        """The receipt numbers of the files that count."""
        history = self.history(call)
        return [version.number for version in history.files] if history else []

    def statuses(self, call="EW1AA"):
        return {version.number: version.status for version in self.history(call).versions}

    def protocol(self, contest="cw"):
        return self.look(lambda state: current_protocol(self.office, state), contest)

    def places(self, contest="cw"):
        rankings = self.protocol(contest).rankings
        return {row.callsign: (row.place, row.score) for ranking in rankings for row in ranking.rows}

    def open_items(self):
        return self.look(lambda state: list_open_items(self.office, state, None))

    def waiting(self):
        """The first command that each open item offers, or its phrase's key if it offers none."""
        items = self.open_items()
        return [item.actions[0].command if item.actions else item.card.title.key for item in items]

    def public_files(self, contest="cw"):
        site = self.office.contest(contest).site
        return {path.relative_to(site).as_posix(): path.read_bytes() for path in site.rglob("?*.*")}
