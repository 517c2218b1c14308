"""One contest from its first log to its final results, between real servers, with every job open to kills."""

import random
import shutil
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from email import policy
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

from benchmarks.soak import checks
from benchmarks.soak.checks import Facts, require
from benchmarks.soak.killing import Fault, Killer
from robot.demo.championship import championship
from robot.demo.servers import PostOffice, imap_server
from robot.office import Office, Order, decide
from robot.office.cache import Cache
from robot.office.letters.arrivals import requeue
from robot.service import backups
from robot.service.robot import Robot
from robot.service.worker import Worker
from robot.store.database import FILE_NAME, Database
from tests.support.mails import JUDGE, address, mail, reply_to
from tests.support.world import DAY, DEADLINE, END, MINUTE, World

# How often a step draws the kill when it begins. These fill the five phases at about the same pace.
CHANCES = {
    "intake": {
        "fetching mail": 0.35,
        "handling a mail": 0.45,
        "parking a mail": 0.4,
        "sending a letter": 0.4,
        "listing the logs": 0.6,
    },
    "decisions": {
        "handling a mail": 0.8,
        "parking a mail": 0.3,
        "sending a letter": 0.6,
        "deciding at the command line": 0.9,
    },
    "publication": {
        "scoring": 0.5,
        "writing a digest": 0.5,
        "making the results": 0.7,
        "replacing the site": 0.9,
        "sending a letter": 0.35,
    },
    "backup": {"backing up": 0.96},
    "restore": {"restoring": 0.96},
}
_KILLS_IN_A_ROW = 17


def decide_at_once(office: Office, orders: list[Order], now: datetime) -> None:
    with office.database.writing() as db:
        decide(office, db, office.contests[0], orders, JUDGE, now)


def _in_this_process(_: Worker, job: Callable[[], object], *budget: int) -> int:
    job()
    return 0


@contextmanager
def staged(folder: Path, killer: Killer) -> Iterator["Stage"]:
    """A worker's job runs in the robot's process: the kill ends both, and no interpreter has to start."""
    post, user, password = PostOffice(), "robot@example.org", "soak"
    with (
        imap_server(user, password) as imap,
        post.server() as smtp,
        patch.object(Worker, "run", _in_this_process),
    ):
        settings = {"port": imap, "security": "none"}
        server = SimpleNamespace(user=user, password=password, port=imap, settings=settings)
        yield Stage(World(folder, server, post, smtp), killer)


class Stage:
    def __init__(self, world: Any, killer: Killer) -> None:
        self._world, self._killer = world, killer
        self._office = Office(world.config)
        self._live = self._office.data_dir / FILE_NAME
        self._site = self._office.contests[0].site
        self._parcels = championship(self._office.contests[0].rules)
        self._now: datetime = END
        self._most: dict[str, int] = {}
        self._sent: list[Any] = []
        self.counts: Counter[str] = Counter()
        # A contest in this process loads the modules, templates and queries that every fork then has.
        # Typst is left out: its threads would not survive a fork.
        with patch.object(killer, "run", self._run_here), patch("typst.compile", return_value=b"%PDF"):
            self.play({})

    def _run_here(self, phase: str, job: Callable[[], object], chances: dict[str, float]) -> bool:
        job()
        self._let_go()
        return True

    def play(self, most: dict[str, int]) -> dict[str, object]:
        """Kills in each phase until it has had so many. Returns what an undisturbed run must equal."""
        self._begin(most)
        parcels = random.Random(11).sample(self._parcels[6:], 5) + self._parcels[1:4]
        first, second, third = (parcel.call for parcel in parcels[:3])

        self._send_logs(parcels[:4])
        self._pass("intake")
        early = self._back_up()
        # The second version lacks a QSO, so the results show which of the two has counted.
        lines = parcels[4].content.splitlines(keepends=True)
        self._send_logs([*parcels[4:], parcels[4]._replace(content=b"".join(lines[:-2] + lines[-1:]))])
        self._pass("intake")
        self._restore(early, "intake")
        self._send_logs([parcel._replace(content=parcel.corrected) for parcel in parcels if parcel.corrected])
        self._pass("intake")

        self._now = DEADLINE + MINUTE
        self._pass("publication")
        self._command(
            f"inspector {first}", f"checklog {second}: no signature", f"rank {third} 1 КМС: a paper"
        )
        self._decide("undo 2", f"inspector {second}", f"inspector {third}")
        self._command("publish preliminary", phase="publication")
        self._command(f"disqualify {first}: a protest", f"roster {second}")
        self._now += 30 * DAY
        self._pass("publication")
        self._decide("publish final")
        late = self._back_up()
        self._pass("publication")
        self._restore(late, "publication")
        return self._outcome()

    def _begin(self, most: dict[str, int]) -> None:
        with self._world.client() as client:
            client.select_folder("INBOX")
            client.delete_messages(client.search())
            client.expunge()
        shutil.rmtree(self._office.data_dir, ignore_errors=True)
        self._world.post.delivered.clear()
        self._sent.clear()
        self._most, self._now = most, END + 10 * MINUTE
        Database(self._office.data_dir).close()

    def _let_go(self) -> None:
        """A fork must inherit no connection, and no memory of another contest."""
        self._office.database.close()
        self._office.contests[0].cache = Cache()

    def _deliver(self, message: Any) -> None:
        self._now += timedelta(seconds=5)
        self._world.deliver(message.as_bytes(policy=policy.SMTP), at=self._now)
        self._sent.append(message)

    def _send_logs(self, parcels: list[Any]) -> None:
        for parcel in parcels:
            self._deliver(mail(parcel.call, {parcel.file_name: parcel.content}, address(parcel.call)))

    def _tries(self, phase: str, job: Callable[[], object]) -> Iterator[Facts]:
        """Runs the job until it comes to its end, and gives what the database holds after each try."""
        ended = False
        while not ended:
            due = self._killer.kills(phase) < self._most.get(phase, 0)
            ended = self._killer.run(phase, job, CHANCES[phase] if due else {})
            yield checks.sound_facts(self._live)
        checks.nothing_is_left_over(self._world.folder)

    def _pass(self, phase: str, decisions: int = 0, site: bool = True) -> None:
        """As `run --once`. A mail that was parked after two kills is rerun, as the alert tells one to."""
        self._now += MINUTE
        before = checks.sound_facts(self._live)
        shown = self._shown()
        while True:
            for facts in self._tries(phase, lambda: Robot(self._office, lambda: self._now).run_once()):
                require(
                    all(set(before[name]) <= set(facts[name]) for name in facts), "something stored is lost"
                )
                made = len(facts["decisions"]) - len(before["decisions"])
                require(made in (0, decisions), f"{made} decisions of {decisions} are stored")
                if site or self._shown() != shown:
                    checks.site_is_whole(self._site, self._live)
                    require(self._shown() or not shown, "the results have vanished from the site")
            if not self._rerun_parked_mail():
                break
        require(made == decisions, "a confirmed command is not carried out")

    def _rerun_parked_mail(self) -> bool:
        """Says whether there was any."""
        with checks.opened(self._live) as db:
            parked = db.execute("SELECT id, outcome FROM mails WHERE state != 'done'").fetchall()
        for number, why in parked:
            require(why == "reading it stopped the robot twice", f"mail {number} is not handled: {why}")
            requeue(self._office, number)
            self.counts["mails parked after two kills, and rerun"] += 1
        if parked:
            self._let_go()
        return bool(parked)

    def _shown(self) -> dict[Path, bytes]:
        """The published results."""
        files = (path for path in self._site.rglob("*") if path.is_file() and path.name != "logs.html")
        return {path: path.read_bytes() for path in files} if (self._site / "results.json").exists() else {}

    def _command(self, *lines: str, phase: str = "decisions") -> None:
        self._deliver(mail("JUDGE", sender=JUDGE, text="\n".join(lines)))
        self._pass("decisions")
        *_, question = (letter for letter in self._world.post.delivered if letter.kind == "confirmation")
        self._deliver(reply_to(question, "Да"))
        self._pass(phase, len(lines))

    def _decide(self, *lines: str) -> None:
        """After a kill the judge looks whether his command was recorded, and gives it again if not."""
        orders = [Order(line.split(), "checked") for line in lines]
        before = len(checks.sound_facts(self._live)["decisions"])
        for facts in self._tries("decisions", lambda: decide_at_once(self._office, orders, self._now)):
            if made := len(facts["decisions"]) - before:
                break
        require(made == len(orders), f"{made} decisions of {len(orders)} are stored")

    def _stamp(self) -> datetime:
        """Another for each try, as a backup's name has in life."""
        return self._now + timedelta(seconds=self._killer.landed.total() + self._killer.strays)

    def _again(self, phase: str) -> Iterator[None]:
        """A short job is done over and over, until it has had this contest's share of the kills."""
        enough = min(self._most.get(phase, 0), self._killer.kills(phase) + _KILLS_IN_A_ROW)
        for _ in range(10 * _KILLS_IN_A_ROW):
            yield
            if self._killer.kills(phase) >= enough:
                return
        raise Fault(f"the kills keep missing the {phase}")

    def _back_up(self) -> Path:
        before, folder = checks.sound_facts(self._live), self._office.data_dir / "backups"
        shutil.rmtree(folder, ignore_errors=True)
        for _ in self._again("backup"):
            for path in folder.glob("*.sqlite3"):
                path.unlink()
            for facts in self._tries("backup", lambda: backups.back_up(self._office, None, self._stamp())):
                require(facts == before, "a backup has changed the database")
                made = map(checks.sound_facts, folder.glob("*.sqlite3"))
                require(all(copy == before for copy in made), "a backup is not what the database holds")
        return max(folder.glob("*.sqlite3"))

    def _restore(self, backup: Path, phase: str) -> None:
        """The robot then catches up from the mailbox and the decisions, and sends nothing anew."""
        old, new = checks.sound_facts(self._live), checks.sound_facts(backup)
        letters, data = checks.letters(self._world.post.delivered), self._office.data_dir
        files = {path: path.read_bytes() for path in data.glob(f"{FILE_NAME}*")}

        def restore() -> None:
            backups.restore_from(self._office, backup, self._stamp())

        for _ in self._again("restore"):
            for path, content in files.items():
                path.write_bytes(content)
            for facts in self._tries("restore", restore):
                kept = [checks.sound_facts(path / FILE_NAME) for path in data.glob("before-restore-*")]
                require(
                    facts == old or (facts == new and old in kept), "neither the old database nor the new"
                )
            require(facts == new, "the backup is not restored")
            for path in data.glob("before-restore-*"):
                shutil.rmtree(path)
        self._pass(phase, site=False)
        checks.site_is_whole(self._site, self._live)
        require(checks.sound_facts(self._live) == old, "the robot has not caught up after a restore")
        again = checks.letters(self._world.post.delivered) - letters
        require(not again, f"sent again after a restore: {again}")

    def _outcome(self) -> dict[str, object]:
        delivered, facts = self._world.post.delivered, checks.sound_facts(self._live)
        answered = {letter.message["In-Reply-To"] for letter in delivered if letter.kind != "parked"}
        for message in self._sent:  # a request for confirmation starts a thread of its own
            require(
                message["Message-ID"] in answered or message["Subject"] == "JUDGE", "a mail has no answer"
            )
        require(len(facts.pop("mails")) == len(self._sent), "a mail is lost or stored twice")
        if self._most:
            repeats = checks.repeats(delivered)
            self.counts.update(
                {
                    "contests": 1,
                    "mails": len(self._sent),
                    "logs": len(facts["logs"]),
                    "decisions": len(facts["decisions"]),
                    "letters": len(delivered) - repeats,
                    "letters repeated, with the same Message-ID and bytes": repeats,
                }
            )
        results = {name: (self._site / name).read_bytes() for name in ("results.json", "results.csv")}
        files = sorted(path.relative_to(self._site) for path in self._site.rglob("*"))
        return {**facts, **results, "the site's files": files, "letters": checks.letters(delivered)}
