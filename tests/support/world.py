"""A robot between a real IMAP and a real SMTP server, on a clock that the test sets."""

import io
import json
import secrets
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from datetime import UTC, date, datetime, timedelta
from email import policy
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import parse_qs, unquote, urlsplit

from imapclient import IMAPClient
from pypdf import PdfReader

from robot.demo.play import JumpingClock
from robot.demo.servers import HOST, PostOffice, wait_until
from robot.office import Office
from robot.office.letters.outbox import STATUSES
from robot.service.robot import Robot
from robot.store.database import FILE_NAME, Database
from tests.support.judged import CW
from tests.support.mails import CW_ADDRESS, JUDGE, mail, reply_to
from tests.support.paths import ROOT

END = datetime(2013, 10, 6, 7, tzinfo=UTC)
WINDOW = END + timedelta(hours=1)
DEADLINE = datetime(2013, 10, 16, 21, tzinfo=UTC)
MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)
CW_CONTEST = {"rules": CW, "address": CW_ADDRESS, "judges": [JUDGE]}


class MoodyPostOffice(PostOffice):
    """`refusals` maps a recipient, or `*`, to the SMTP stage and the answer that it gets there."""

    def __init__(self):
        super().__init__()
        self.refusals = {}
        self.tries = []

    def _refusal(self, recipient, stage):
        at, answer = self.refusals.get(recipient) or self.refusals.get("*") or (None, None)
        return answer if at == stage else None

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.tries.append(address)
        envelope.rcpt_tos.append(address)
        return self._refusal(address, "RCPT") or "250 OK"

    async def handle_DATA(self, server, session, envelope):
        return self._refusal(envelope.rcpt_tos[0], "DATA") or await super().handle_DATA(
            server, session, envelope
        )


def toml(header, table):
    def value(item):
        if isinstance(item, dict):
            return "{ " + ", ".join(f"{key} = {value(inner)}" for key, inner in item.items()) + " }"
        if isinstance(item, list):
            return f"[{', '.join(map(value, item))}]"
        return str(item) if isinstance(item, date) else json.dumps(item, ensure_ascii=False)

    return "\n".join(
        [header, *(f"{key} = {value(item)}" for key, item in table.items() if item is not None), ""]
    )


@cache
def empty_database():
    """The bytes of a new database. Migrating takes longer than most tests, so it is done once."""
    with TemporaryDirectory() as folder:
        Database(Path(folder)).close()
        return (Path(folder) / FILE_NAME).read_bytes()


class World:
    def __init__(self, folder, imap, post, smtp_port):
        self.folder, self.imap, self.post = folder, imap, post
        self.user = getattr(imap, "user", None) or f"{secrets.token_hex(6)}@example.org"
        self.clock = JumpingClock(END + 10 * MINUTE)
        self.path = folder / "config.toml"
        (folder / "password").write_text(imap.password)
        self.top = {}
        self.smtp = {"host": HOST, "port": smtp_port, "security": "none"}
        self.mailboxes = [
            {
                "host": HOST,
                "username": self.user,
                "password_file": "password",
                "poll_seconds": 0.3,
                **imap.settings,
            }
        ]
        self.contests = [dict(CW_CONTEST)]
        self.site = folder / "data" / "site" / f"{CW}-20131006"
        self._read = 0

    @property
    def config(self):
        tables = [("", self.top), ("[smtp]", self.smtp)]
        tables += [("[[mailbox]]", mailbox) for mailbox in self.mailboxes]
        tables += [("[[contest]]", contest) for contest in self.contests]
        self.path.write_text("".join(toml(*table) for table in tables), "utf-8")
        return self.path

    def open_office(self):
        """The office of the present config. A new one gets a copy of a migrated database, to save time."""
        office = Office(self.config)
        if not office.data_dir.exists():
            office.data_dir.mkdir(0o700, parents=True)
            (office.data_dir / FILE_NAME).touch(0o600)
            (office.data_dir / FILE_NAME).write_bytes(empty_database())
        return office

    def in_real_time(self):
        """For a robot in a process of its own: the contest was two days ago. Returns its date."""
        self.clock.jump(datetime.now(UTC))
        self.contests[0] |= {"date": (self.clock() - 2 * DAY).date(), "digest_at": []}
        return str(self.contests[0]["date"])

    @contextmanager
    def client(self, user=None):
        tls = getattr(self.imap, "client_tls", None)
        with IMAPClient(HOST, self.imap.port, ssl=bool(tls), ssl_context=tls, timeout=60) as client:
            client.login(user or self.user, self.imap.password)
            yield client

    def deliver(self, *messages, at=None, folder="INBOX", user=None):
        with self.client(user) as client:
            for message in messages:
                raw = message if isinstance(message, bytes) else message.as_bytes(policy=policy.SMTP)
                client.append(folder, raw, msg_time=at or self.clock())

    def run(self, *messages, at=None):
        """Delivers the mail, runs the robot once, and returns the letters sent since the last call."""
        if at:
            self.clock.jump(at)
        if messages:
            self.deliver(*messages)
        office = self.open_office()
        try:
            Robot(office, self.clock).run_once()
        finally:
            office.database.close()
        return self.news()

    def news(self):
        letters = self.post.delivered[self._read :]
        self._read += len(letters)
        return letters

    def answers(self, *messages, at=None):
        return [letter for letter in self.run(*messages, at=at) if letter.kind != "digest"]

    def answer(self, message, at=None):
        [letter] = self.answers(message, at=at)
        return letter

    def digest(self, *messages, at=None):
        """The last one, by default up to the next day's."""
        letters = self.run(*messages) + self.run(at=at or self.clock() + DAY)
        return [letter for letter in letters if letter.kind == "digest"][-1]

    def told_judges(self, *messages):
        """The words of all digests up to the next day's."""
        self.run(*messages)
        self.run(at=self.clock() + DAY)
        return " ".join(words(letter) for letter in self.post.delivered if letter.kind == "digest")

    def receipts(self):
        return [letter for letter in self.post.delivered if letter.kind in STATUSES]

    def await_receipts(self, count):
        wait_until(lambda: len(self.receipts()) >= count, f"{count} receipts", 90)

    def confirm(self, command_mail):
        """Mails a command, answers the robot's question, and returns what it sends then."""
        question = self.answer(command_mail)
        assert question.kind == "confirmation", question.text
        return self.answers(reply_to(question, "Да"))

    def command(self, words, reason="Проверено", **options):
        return self.confirm(mail(f"JUDGE {words}", sender=JUDGE, text=reason, **options))

    @contextmanager
    def running(self):
        office = self.open_office()
        with Robot(office, self.clock).running(tick=0.2):
            yield
        office.database.close()

    def spawn(self, *flags, **options):
        command = [sys.executable, "-m", "robot", "run", "--config", self.config, *flags]
        return subprocess.Popen(command, **{"cwd": ROOT, "stderr": subprocess.DEVNULL, **options})

    def database(self):
        return closing(
            sqlite3.connect(self.folder / "data" / "logrobot.sqlite3", timeout=30, isolation_level=None)
        )

    def column(self, query):
        with self.database() as db:
            return [row[0] for row in db.execute(query)]


def words(letter):
    """Its text, without the line breaks."""
    return " ".join(letter.text.split())


def follow(letter, label):
    """The mail that a judge's mail program makes from the first link with this label."""
    link = urlsplit(letter.text.split(f"{label}: <")[1].partition(">")[0])
    fields = {key: value for key, [value] in parse_qs(link.query).items()}
    return mail(
        fields["subject"], sender=letter.recipient, to=unquote(link.path), text=fields.get("body", "")
    )


def pdf_text(data):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages).split())


def files(letter):
    return {part.get_filename(): part.get_content() for part in letter.message.iter_attachments()}


def kinds(letters):
    return sorted(letter.kind for letter in letters)
