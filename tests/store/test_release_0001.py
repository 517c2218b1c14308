"""Data that the first release wrote. See tests/fixtures/0001/README.md."""

import io
import json
import lzma
import shutil
import sqlite3
import tomllib
import zipfile
from collections import defaultdict

import pytest

from robot.demo.servers import Delivery
from robot.office import ContestState, Office
from tests.support.judged import CW
from tests.support.mails import JUDGE, log, log_mail, reply_to
from tests.support.paths import ROOT
from tests.support.world import DAY, DEADLINE, HOUR, MINUTE, files, kinds, pdf_text

FIXTURES = ROOT / "tests" / "fixtures" / "0001"
# Each has a QSO whose line in the uncorrected log is faulty. The first release did not confirm it.
GAIN_A_QSO = {"EV2MWG", "EW5HEV"}
FACTS = (
    "SELECT id, callsign, mail_id, sender, arrived_at, dated_at, file_name, content FROM submissions",
    "SELECT * FROM decisions",
    "SELECT * FROM notes",
    "SELECT id, fingerprint, arrived_at, state, outcome, raw FROM mails",
    "SELECT id, key, kind, recipient, state, sent_at, raw FROM outbox",
    "SELECT id, stage, decision_id, submissions, rules, protocol, files FROM runs",
)


def rows(world, query):
    with world.database() as db:
        return db.execute(query).fetchall()


def install(world, name):
    world.contests = tomllib.loads((FIXTURES / "config.toml").read_text("utf-8"))["contest"]
    world.site = world.site.with_name("demo")
    (world.folder / "data").mkdir()
    packed = (FIXTURES / f"{name}.sqlite3.xz").read_bytes()
    (world.folder / "data" / "logrobot.sqlite3").write_bytes(lzma.decompress(packed))


def published(world):
    [packed] = world.column("SELECT files FROM runs WHERE stage = 'final'")
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rescored(old, new):
    """The calls whose score differs between two results.json."""
    was, now = (
        {
            (table["id"], row["callsign"], row["score"])
            for table in json.loads(one)["standings"]
            for row in table["rows"]
        }
        for one in (old, new)
    )
    return {call for _, call, _ in was ^ now}


def folder(path):
    return {one.relative_to(path).as_posix(): one.read_bytes() for one in path.rglob("?*.*")}


@pytest.mark.parametrize(
    ("name", "at"), [("before-deadline", None), ("final", DEADLINE + 4 * DAY)], ids=["early", "final"]
)
def test_everything_is_kept_and_nothing_is_sent_again(world, office_cli, name, at):
    install(world, name)
    before = [rows(world, query) for query in FACTS]
    assert world.answers(at=at) == []
    assert [rows(world, query)[: len(old)] for query, old in zip(FACTS, before, strict=True)] == before
    assert (world.column("PRAGMA integrity_check"), rows(world, "PRAGMA foreign_key_check")) == (["ok"], [])
    status = office_cli("status", "--json")
    assert (status.status, status.json["contests"][0]["logs"]) == (0, {"accepted": 19, "correction": 1})
    assert (world.folder / "data" / "before-migration-from-0001.sqlite3").exists()
    with world.database() as db, pytest.raises(sqlite3.IntegrityError):
        db.execute("UPDATE submissions SET content = ''")


def test_final_results_stay_as_they_were_published(world, office_cli):
    install(world, "final")
    before = published(world)
    world.run(at=DEADLINE + 4 * DAY)
    assert folder(world.site) == before
    assert office_cli("results", "--out", world.folder / "out").status == 0
    assert folder(world.folder / "out") == before
    assert office_cli("decisions").out.count("Decision") == 21

    # Neither today's judging, nor other rules, nor a site that is written anew changes them.
    (world.folder / "own.toml").write_text(f'extends = "{CW}"\n[[points]]\npoints = 9')
    world.contests[0]["rules"] = "own.toml"
    shutil.rmtree(world.site)
    assert kinds(world.answers(log_mail("EW3CC", to=world.contests[0]["address"]))) == ["checklog"]
    assert (folder(world.site), world.column("SELECT count(*) FROM runs")) == (before, [3])


def test_old_final_results_still_give_documents_and_let_a_name_be_hidden(world, office_cli):
    install(world, "final")
    world.run(at=DEADLINE + 4 * DAY)
    before = json.loads(published(world)["results.json"])
    call = before["standings"][0]["rows"][0]["callsign"]
    surname = next(one["name"] for one in before["entries"] if one["callsign"] == call).split()[0]
    for command in (f"extract {call}", f"report {call}", "protocol"):
        assert office_cli("judge", *command.split()).status == 0
    assert all(files(letter) for letter in world.answers())
    assert office_cli("judge", "hide", call).status == 0
    site = folder(world.site)
    assert json.loads(site["results.json"])["standings"] == before["standings"]
    assert [name for name, data in site.items() if surname.encode() in data] == []
    assert surname not in pdf_text(site["protocol.pdf"])


def test_a_contest_in_progress_is_played_to_final_results(world):
    install(world, "before-deadline")
    [(call, sender, content)] = rows(world, "SELECT callsign, sender, content FROM submissions WHERE id = 1")
    to = {"to": world.contests[0]["address"]}
    again = world.answer(log_mail(call, content, sender=sender, **to), at=DEADLINE - 5 * DAY)
    assert "prize places: met" in " ".join(again.text.split())
    assert kinds(world.answers(log_mail(call, log(call), sender="x@example.org", **to))) == [
        "held",
        "replacement",
    ]
    assert kinds(world.answers(at=DEADLINE - DAY + MINUTE)) == ["reminder"]
    world.run(at=DEADLINE + HOUR)

    old = sqlite3.connect(":memory:")
    data = bytearray(lzma.decompress((FIXTURES / "final.sqlite3.xz").read_bytes()))
    data[18:20] = b"\1\1"  # a database in memory cannot be in WAL mode
    old.deserialize(data)
    recorded = old.execute("SELECT action || ' ' || callsign FROM decisions WHERE action != 'publish'")
    orders = "\n".join(["refuse 23: Чужой отчёт", *(order for (order,) in recorded), "publish preliminary"])
    assert kinds(world.command("", orders, **to)).count("results") == 20
    world.run(at=DEADLINE + 4 * DAY)
    assert kinds(world.command("publish final", **to)).count("results") == 20
    [packed] = old.execute("SELECT files FROM runs WHERE stage = 'final'").fetchone()
    old.close()
    then = zipfile.ZipFile(io.BytesIO(packed)).read("results.json")
    assert rescored(then, (world.site / "results.json").read_bytes()) == GAIN_A_QSO


def test_held_late_and_overruled_logs_keep_their_status_and_an_open_question_can_be_answered(world, results):
    install(world, "oddities")
    assert world.answers(at=DEADLINE + 2 * HOUR) == []
    found = defaultdict(set)
    office = Office(world.config)
    with office.database.reading() as db:
        for history in ContestState(db, office.contests[0]).histories.values():
            for version in history.versions:
                found[version.status].add(version.number)
    office.database.close()
    assert found == {
        "accepted": {1, 2, 3, 4, 5, 6, 8, 14, 17, 20, 23, 25},  # a judge has given 17 a category
        "correction": {12, 13, 18, 19},
        "checklog": {15, 22},
        "held": {7, 10, 11, 16, 24},  # 16 and 24 are strangers' too, but were not held then
        "refused": {9},
    }
    assert {"EU3CC", "EU7GG", "EW4DD", "EW5EE"} <= results().keys()

    [raw] = world.column("SELECT raw FROM outbox WHERE kind = 'confirmation'")
    assert world.answer(reply_to(Delivery(JUDGE, raw), "")).kind == "command_done"
    assert "EW5EE" not in results()
    assert "Protest #1 EW1AA" in world.digest().text
