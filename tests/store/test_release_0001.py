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
from tests.support.judged import CW
from tests.support.mails import JUDGE, log, log_mail, reply_to
from tests.support.paths import ROOT
from tests.support.phrases import says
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


def install(desk, name):
    desk.contests = tomllib.loads((FIXTURES / "config.toml").read_text("utf-8"))["contest"]
    packed = (FIXTURES / f"{name}.sqlite3.xz").read_bytes()
    desk.install(lzma.decompress(packed))


def published(desk):
    [(packed,)] = desk.rows("SELECT files FROM runs WHERE stage = 'final'")
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rescored(old, new):
    """The calls whose score differs between two results.json."""
    was, now = (
        {
            (table["id"], row["callsign"], row["score"])
            for table in json.loads(results)["standings"]
            for row in table["rows"]
        }
        for results in (old, new)
    )
    return {call for _, call, _ in was ^ now}


def folder(path):
    return {file.relative_to(path).as_posix(): file.read_bytes() for file in path.rglob("?*.*")}


@pytest.mark.parametrize(
    ("name", "at"), [("before-deadline", None), ("final", DEADLINE + 4 * DAY)], ids=["early", "final"]
)
def test_everything_is_kept_and_nothing_is_sent_again(desk, desk_cli, name, at):
    install(desk, name)
    before = [desk.rows(query) for query in FACTS]
    assert desk.work(at) == []
    assert [desk.rows(query)[: len(old)] for query, old in zip(FACTS, before, strict=True)] == before
    assert desk.rows("PRAGMA integrity_check") == [("ok",)]
    assert desk.rows("PRAGMA foreign_key_check") == []
    status = desk_cli("status", "--json")
    assert status.status == 0
    assert status.json["contests"][0]["logs"] == {"accepted": 19, "correction": 1}
    assert (desk.folder / "data" / "before-migration-from-0001.sqlite3").exists()
    with desk.connection() as db, pytest.raises(sqlite3.IntegrityError):
        db.execute("UPDATE submissions SET content = ''")


@pytest.mark.slow
def test_final_results_stay_as_they_were_published(desk, desk_cli):
    install(desk, "final")
    before = published(desk)
    desk.work(DEADLINE + 4 * DAY)
    assert folder(desk.site) == before
    assert desk_cli("results", "--out", desk.folder / "out").status == 0
    assert folder(desk.folder / "out") == before
    assert len(desk.decisions()) == 21
    assert says(desk_cli("decisions").out, "decision.record", number=21)

    # Neither today's judging, nor other rules, nor a site that is written anew changes them.
    (desk.folder / "own.toml").write_text(f'extends = "{CW}"\n[[points]]\npoints = 9')
    desk.contests[0]["rules"] = "own.toml"
    shutil.rmtree(desk.site)
    assert kinds(desk.mail(log_mail("EW3CC", to=desk.contests[0]["address"]))) == ["checklog"]
    desk.work()
    assert folder(desk.site) == before
    assert desk.rows("SELECT count(*) FROM runs") == [(3,)]


@pytest.mark.slow
def test_old_final_results_still_give_documents_and_let_a_name_be_hidden(desk, desk_cli):
    install(desk, "final")
    desk.work(DEADLINE + 4 * DAY)
    before = json.loads(published(desk)["results.json"])
    call = before["standings"][0]["rows"][0]["callsign"]
    surname = next(entry["name"] for entry in before["entries"] if entry["callsign"] == call).split()[0]
    for command in (f"extract {call}", f"report {call}", "protocol"):
        assert desk_cli("judge", *command.split()).status == 0
    assert all(files(letter) for letter in desk.work())
    assert desk_cli("judge", "hide", call).status == 0
    site = folder(desk.site)
    assert json.loads(site["results.json"])["standings"] == before["standings"]
    assert [name for name, data in site.items() if surname.encode() in data] == []
    assert surname not in pdf_text(site["protocol.pdf"])


@pytest.mark.slow
def test_a_contest_in_progress_is_played_to_final_results(desk):
    install(desk, "before-deadline")
    [(call, sender, content)] = desk.rows("SELECT callsign, sender, content FROM submissions WHERE id = 1")
    to = {"to": desk.contests[0]["address"]}
    again = desk.answer(log_mail(call, content, sender=sender, **to), at=DEADLINE - 5 * DAY)
    assert says(again, "receipt.window_met")
    assert kinds(desk.mail(log_mail(call, log(call), sender="x@example.org", **to))) == [
        "held",
        "replacement",
    ]
    assert kinds(desk.work(DEADLINE - DAY + MINUTE)) == ["reminder"]
    desk.work(DEADLINE + HOUR)

    old = sqlite3.connect(":memory:")
    data = bytearray(lzma.decompress((FIXTURES / "final.sqlite3.xz").read_bytes()))
    data[18:20] = b"\1\1"  # a database in memory cannot be in WAL mode
    old.deserialize(data)
    recorded = old.execute("SELECT action || ' ' || callsign FROM decisions WHERE action != 'publish'")
    orders = "\n".join(["refuse 23: Чужой отчёт", *(order for (order,) in recorded), "publish preliminary"])
    assert kinds(desk.command("", orders, **to)).count("results") == 20
    desk.work(DEADLINE + 4 * DAY)
    assert kinds(desk.command("publish final", **to)).count("results") == 20
    [packed] = old.execute("SELECT files FROM runs WHERE stage = 'final'").fetchone()
    old.close()
    then = zipfile.ZipFile(io.BytesIO(packed)).read("results.json")
    assert rescored(then, (desk.site / "results.json").read_bytes()) == GAIN_A_QSO


def test_held_late_and_overruled_logs_keep_their_status_and_an_open_question_can_be_answered(desk):
    install(desk, "oddities")
    assert desk.work(DEADLINE + 2 * HOUR) == []
    found = defaultdict(set)
    for history in desk.look(lambda state: state.histories).values():
        for version in history.versions:
            found[version.status].add(version.number)
    assert found == {
        "accepted": {1, 2, 3, 4, 5, 6, 8, 14, 17, 20, 23, 25},  # a judge has given 17 a category
        "correction": {12, 13, 18, 19},
        "checklog": {15, 22},
        "held": {7, 10, 11, 16, 24},  # 16 and 24 are strangers' too, but were not held then
        "refused": {9},
    }
    assert {"EU3CC", "EU7GG", "EW4DD", "EW5EE"} <= desk.standing().keys()

    [(raw,)] = desk.rows("SELECT raw FROM outbox WHERE kind = 'confirmation'")
    assert desk.answer(reply_to(Delivery(JUDGE, raw), "")).kind == "command_done"
    assert "EW5EE" not in desk.standing()
    assert says(desk.digest(), "agenda.protest", number=1, call="EW1AA")
