"""The office with no mail server: mail is put into its queue, and letters are read from its outbox."""

import re
import shutil
import sqlite3
from contextlib import closing
from datetime import timedelta
from email import policy
from urllib.parse import parse_qs, unquote, urlsplit

import pytest
from sqlalchemy import create_engine, select
from sqlalchemy.orm import undefer

from robot.demo.servers import Delivery
from robot.inbox import MAILS
from robot.logs.archives import File
from robot.mail.headers import fingerprint
from robot.office import (
    UPLOADS,
    CommandRefused,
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
from robot.store.database import FILE_NAME
from robot.store.queries import set_mark
from robot.store.tables import JudgeNote, Letter, Mail, Run, Submission
from tests.support.judged import CW
from tests.support.mails import JUDGE, address, log, log_mail, mail, reply_to
from tests.support.world import CW_CONTEST, DAY, END, MINUTE, empty_database, toml

_SERVER = {"host": "127.0.0.1", "security": "none"}
_MAILBOX = {**_SERVER, "username": "robot@example.org", "password_file": "password"}
_COMPILED_SQL, _DIALECTS = {}, {}


def share_compiled_sql(monkeypatch):
    """SQLAlchemy compiles each statement once for each engine, which would be a third of a test's time."""

    def engine_that_shares(*args, **options):
        engine = create_engine(*args, execution_options={"compiled_cache": _COMPILED_SQL}, **options)
        engine.dialect = _DIALECTS.setdefault(engine.name, engine.dialect)  # it is part of the cache's keys
        return engine

    monkeypatch.setattr("robot.store.database.create_engine", engine_that_shares)


def buttons(letter):
    """The mails that a judge's mail program makes from a letter's mailto links, by their commands."""
    mails = {}
    for link in map(urlsplit, re.findall(r"<(mailto:[^>]+)>", letter.text)):
        fields = {name: value for name, [value] in parse_qs(link.query).items()}
        command = " ".join(fields["subject"].split()[2:])  # after JUDGE and the contest's id
        text = fields.get("body", "")
        mails[command] = mail(fields["subject"], sender=letter.recipient, to=unquote(link.path), text=text)
    return mails


class Desk:
    """The clock moves one second with each step, and wherever a test sets `now`.

    `top` and `contests` are the config. After a change to them, the next step starts the office anew.
    """

    def __init__(self, folder):
        self.folder = folder
        self.now = END + 10 * MINUTE
        self.top = {}
        self.contests = [{**CW_CONTEST, "id": "cw"}]
        self.mailbox = []
        self._office = None
        self._office_config = ""
        (folder / "data").mkdir()
        (folder / "data" / FILE_NAME).write_bytes(empty_database())
        (folder / "data" / SENT_FILE).touch()
        (folder / "password").write_text("unused")

    def _config_text(self):
        tables = [("", self.top), ("[smtp]", _SERVER), ("[[mailbox]]", _MAILBOX)]
        tables += [("[[contest]]", contest) for contest in self.contests]
        return "".join(toml(*table) for table in tables)

    @property
    def config(self):
        path = self.folder / "config.toml"
        path.write_text(self._config_text(), "utf-8")
        return path

    @property
    def office(self):
        if self._office_config != self._config_text():
            self.restart()
        if not self._office:
            self._office, self._office_config = Office(self.config), self._config_text()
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

    def install(self, database):
        """Starts from these bytes of a database."""
        (self.folder / "data" / FILE_NAME).write_bytes(database)

    def clock(self):
        return self._tick()

    def _tick(self):
        self.now += timedelta(seconds=1)
        return self.now

    # What people do. Each step returns the letters that it caused.

    def mail(self, *messages, at=None):
        self.now = at or self.now
        for message in messages:
            raw = message if isinstance(message, bytes) else message.as_bytes(policy=policy.SMTP)
            self.mailbox.append((raw, self._tick()))
            self._take_in(raw, self.now)
        return self.letters()

    def answer(self, message, at=None):
        """The only letter that a mail causes."""
        [letter] = self.mail(message, at=at)
        return letter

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

    def send_two_logs(self):
        """Of EW1AA and EW2BB, which confirm each other and score 4 points each."""
        return self.send_log() + self.send_log("EW2BB", log("EW2BB", ["EW1AA"]))

    def confirm(self, command_mail):
        """Mails a command, says yes to the robot's question, and lets the robot do what follows."""
        question = self.answer(command_mail)
        assert question.kind == "confirmation", question.text
        return self.mail(reply_to(question, "Да")) + self.work()

    def command(self, words, reason="Проверено", **options):
        """A judge's command by mail. `decide` is quicker, where the way that it comes by does not matter."""
        return self.confirm(mail(f"JUDGE {words}", sender=JUDGE, text=reason, **options))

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

    def refusal(self, *commands, **options):
        """The code with which the commands are refused."""
        with pytest.raises(CommandRefused) as refusal:
            self.decide(*commands, **options)
        return refusal.value.code

    def work(self, at=None):
        """The robot reads its mailbox to the end, and does the jobs that are due."""
        return [letter for letter in self._work(at) if letter.kind != "digest"]

    def digests(self, at=None):
        return [letter for letter in self._work(at) if letter.kind == "digest"]

    def digest(self, at=None):
        """By default the next day's."""
        return self.digests(at or self.now + DAY)[-1]

    def _work(self, at):
        self.now = at or self.now
        with self.office.database.reading() as db:
            left_by_pages = db.scalars(select(Mail.id).filter_by(state="new")).all()
        for number in left_by_pages:
            self._handle(number, UPLOADS)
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

    def look(self, question, contest=None):
        """By default at the first contest."""
        contest = contest or self.office.contests[0].id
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

    def protocol(self, contest=None):
        return self.look(lambda state: current_protocol(self.office, state), contest)

    def places(self, contest="cw"):
        rankings = self.protocol(contest).rankings
        return {row.callsign: (row.place, row.score) for ranking in rankings for row in ranking.rows}

    def standing(self, name="single-op", contest=None):
        """Each call's place and score in one table. A table that nobody is in does not exist."""
        tables = {ranking.id: ranking.rows for ranking in self.protocol(contest).rankings}
        return {row.callsign: (row.place, row.score) for row in tables.get(name, [])}

    def decisions(self):
        """With those that are undone."""
        return self.look(lambda state: state.all_decisions)

    def actions(self):
        return [decision.action for decision in self.decisions()]

    def protests(self):
        return self.look(lambda state: state.protests)

    def _stored(self, table):
        with self.office.database.reading() as db:
            return db.scalars(select(table).options(undefer("*")).order_by(table.id)).all()

    def submissions(self):
        """Of all contests, like the mails, the notes and the publications."""
        return self._stored(Submission)

    def mails(self):
        """With the uploads."""
        return self._stored(Mail)

    def notes(self):
        return self._stored(JudgeNote)

    def publications(self):
        return [run for run in self._stored(Run) if run.decision_id]

    def connection(self):
        """To the database, as another program would open it. For tests of the schema."""
        return closing(sqlite3.connect(self.folder / "data" / FILE_NAME, isolation_level=None))

    def rows(self, query):
        with self.connection() as db:
            return db.execute(query).fetchall()

    def open_items(self):
        return self.look(lambda state: list_open_items(self.office, state, None))

    def waiting(self):
        """The first command that each open item offers, or its phrase's key if it offers none."""
        items = self.open_items()
        return [item.actions[0].command if item.actions else item.card.title.key for item in items]

    @property
    def site(self):
        """The folder of the first contest's public files."""
        return self.office.contests[0].site

    def public_files(self, contest=None):
        site = self.office.contest(contest).site if contest else self.site
        return {path.relative_to(site).as_posix(): path.read_bytes() for path in site.rglob("?*.*")}
