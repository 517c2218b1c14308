"""Data that the release of schema 0002 wrote. See tests/fixtures/0002/README.md."""

import io
import json
import lzma
import re
import tomllib
import zipfile
from datetime import datetime

import pytest

from robot.demo.servers import Delivery
from tests.support.mails import JUDGE, log, log_mail, reply_to
from tests.support.pages import Site
from tests.support.paths import ROOT
from tests.support.world import DAY, DEADLINE, HOUR, MINUTE, kinds

FIXTURES = ROOT / "tests" / "fixtures" / "0002"
MID, FINAL = "mid-contest", "final"
EARLY_CALL = "EV1ZZ"  # its log came before the contest, and a later release may take that for a trial
STATUS_WORDS = {
    "accepted": "accepted",
    "needs correction": "correction",
    "check log": "checklog",
    "held": "held",
    "trial": "trial",
    "refused": "refused",
}
FACTS = (
    "SELECT id, contest, callsign, mail_id, sender, arrived_at, dated_at FROM submissions",
    "SELECT id, file_name, content FROM submissions",
    "SELECT id, contest, action, callsign, details, who, at, reason FROM decisions",
    "SELECT id, contest, kind, callsign, mail_id, sender, at, text FROM notes",
    "SELECT contest, number, callsign, mail_id, sender, at, text FROM protests",
    "SELECT id, fingerprint, arrived_at, state, outcome, raw FROM mails",
    "SELECT id, key, kind, recipient, state, sent_at, raw FROM outbox",
    "SELECT id, contest, stage, decision_id, submissions, rules, protocol, files FROM runs",
)

both = pytest.mark.parametrize("name", [MID, FINAL])
each_contest = pytest.mark.parametrize("contest", ["cw", "ssb"])


@pytest.fixture
def site(world):
    pages = Site(world)
    yield pages
    pages.close()


@pytest.fixture
def install(world, site):
    """Puts a database in place, a minute after its last run. Returns what its release said of it."""

    def put(name):
        config = tomllib.loads((FIXTURES / "config.toml").read_text("utf-8"))
        world.contests = config["contest"]
        world.top["web"]["public_url"] = config["web"]["public_url"]
        (world.folder / "data").mkdir()
        packed = (FIXTURES / f"{name}.sqlite3.xz").read_bytes()
        (world.folder / "data" / "logrobot.sqlite3").write_bytes(lzma.decompress(packed))
        said = json.loads((FIXTURES / f"{name}.json").read_bytes())
        world.clock.jump(datetime.fromisoformat(said["at"]) + MINUTE)
        return said

    return put


@pytest.fixture
def versions(office_cli):
    """For each receipt number, as `logrobot logs` lists it: the status, and whether it is scored."""

    def listed(contest="cw"):
        table = office_cli("logs", "--contest", contest).out
        found = re.findall(rf"(?m)^ *(\d+) +\S+ (\*?) +\d+ +({'|'.join(STATUS_WORDS)})", table)
        return {int(number): (STATUS_WORDS[status], bool(star)) for number, star, status in found}

    return listed


@pytest.fixture
def written(world, office_cli):
    """The files that `logrobot results` writes."""

    def write(contest="cw"):
        assert office_cli("results", "--contest", contest, "--out", world.folder / "out").status == 0
        return folder(world.folder / "out")

    return write


def rows(world, query):
    with world.database() as db:
        return db.execute(query).fetchall()


def folder(path):
    return {file.relative_to(path).as_posix(): file.read_bytes() for file in path.rglob("?*.*")}


def published(world, contest):
    [packed] = world.column(f"SELECT files FROM runs WHERE stage = 'final' AND contest = '{contest}'")
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def places(table):
    return [(row["place"], row["callsign"], row["score"]) for row in table if row["callsign"] != EARLY_CALL]


def standings(files):
    return {table["id"]: places(table["rows"]) for table in json.loads(files["results.json"])["standings"]}


def standings_then(said, contest="cw"):
    return {name: places(table) for name, table in said["contests"][contest]["standings"].items()}


def last_letter(world, kind, recipient):
    query = f"SELECT raw FROM outbox WHERE kind = '{kind}' AND recipient = '{recipient}' ORDER BY id"
    return Delivery(recipient, world.column(query)[-1])


def mailed_link(said, receipt):
    return next(link["url"] for link in said["mailed_links"] if link["receipt"] == receipt)


@both
def test_everything_is_kept(world, install, name):
    install(name)
    before = {query: rows(world, query) for query in FACTS}
    world.run()
    for query, old in before.items():
        assert set(old) <= set(rows(world, query)), query
    assert world.column("PRAGMA integrity_check") == ["ok"]
    assert rows(world, "PRAGMA foreign_key_check") == []


@both
def test_nothing_is_mailed_again(world, install, name):
    install(name)
    assert world.answers() == []
    assert world.answers(at=world.clock() + DAY) == []


@both
def test_the_robot_is_well_and_the_stages_are_the_same(world, install, office_cli, name):
    said = install(name)
    world.run()
    status = office_cli("status", "--json")
    assert status.status == 0
    for contest in status.json["contests"]:
        assert contest["stage"] == said["contests"][contest["id"]]["stage"]


@both
@each_contest
def test_each_version_keeps_its_status(world, install, versions, name, contest):
    then = install(name)["contests"][contest]["versions"]
    world.run()
    now = versions(contest)
    for version in then:
        if version["callsign"] != EARLY_CALL:
            assert now[version["receipt"]] == (version["status"], version["scored"]), version


@both
@each_contest
def test_the_standings_are_the_same(world, install, written, name, contest):
    said = install(name)
    world.run()
    assert standings(written(contest)) == standings_then(said, contest)


@both
def test_private_links_open(world, site, install, name):
    said = install(name)
    world.run()
    calls = dict(rows(world, "SELECT id, callsign FROM submissions"))
    for link in said["mailed_links"] + said["shown_links"]:
        visitor = site.visitor().open(link["url"])
        assert visitor.status == 200, link
        assert calls[link["receipt"]] in visitor.page.h1.text, link


def test_corrected_and_hidden_names_stay_so(world, install, written):
    install(MID)
    world.run()
    results = written()["results.json"].decode()
    assert "Петровский Пётр Петрович" in results
    assert "Сидоров" not in results


@pytest.mark.parametrize(("owner", "old", "held"), [("ew1aa", 2, 18), ("ew2bb", 3, 19), ("ew4dd", 5, 21)])
def test_yes_to_an_open_question_releases_the_log(world, install, versions, owner, old, held):
    install(MID)
    world.run(reply_to(last_letter(world, "replacement", f"{owner}@example.org"), "Да"))
    now = versions()
    assert now[held] == ("accepted", True)
    assert now[old] == ("accepted", False)


def test_no_to_an_open_question_leaves_the_first_log_scored(world, install, versions):
    install(MID)
    letters = world.answers(reply_to(last_letter(world, "replacement", "ew1aa@example.org"), "Нет"))
    assert "other@example.org" in [letter.recipient for letter in letters]
    assert versions()[2] == ("accepted", True)


def test_an_open_question_can_be_answered_on_the_page(world, site, install, versions):
    said = install(MID)
    world.run()
    site.visitor().open(mailed_link(said, 4)).submit("/vouch", his="yes")
    assert versions()[20] == ("accepted", True)


def test_the_waiting_command_can_be_confirmed(world, install, written):
    install(MID)
    letters = world.answers(reply_to(last_letter(world, "confirmation", JUDGE), "Да"))
    assert "command_done" in kinds(letters)
    assert "EW6FF" not in [call for _, call, _ in standings(written())["single-op"]]


def test_a_faulty_log_can_be_corrected(world, install, versions):
    install(MID)
    assert world.answer(log_mail("EU1II")).kind == "accepted"
    assert versions()[30] == ("accepted", True)


def test_a_contest_in_progress_is_played_to_final_results(world, install):
    said = install(MID)
    world.run(at=DEADLINE + HOUR)
    world.command("", "\n".join(f"refuse {receipt}: Чужой отчёт" for receipt in (18, 19, 20, 21)))
    assert "results" in kinds(world.command("publish preliminary"))
    world.run(at=DEADLINE + 4 * DAY)
    letters = world.command("publish final")
    told = {letter.recipient for letter in letters if letter.kind == "results"}
    assert {"ew1aa@example.org", "son@example.org", "club@example.org", "eu8pp@example.org"} <= told
    assert standings(folder(world.site)) == standings_then(said)
    assert world.column("SELECT contest FROM runs WHERE stage = 'final'") == ["cw"]


@each_contest
def test_final_results_stay_byte_for_byte(world, install, written, contest):
    install(FINAL)
    before = published(world, contest)
    world.run()
    assert folder(world.site.with_name(contest)) == before
    assert written(contest) == before


def test_neither_other_rules_nor_a_late_log_change_final_results(world, install):
    install(FINAL)
    before = {contest: published(world, contest) for contest in ("cw", "ssb")}
    rules = world.contests[0]["rules"]
    (world.folder / "own.toml").write_text(f'extends = "{rules}"\n[[points]]\npoints = 9')
    world.contests[0]["rules"] = "own.toml"
    assert kinds(world.answers(log_mail("EW4DD", log("EW4DD", ["EW1AA"])))) == ["checklog"]
    for contest, files in before.items():
        assert folder(world.site.with_name(contest)) == files


def test_a_protest_and_its_answer_stay_on_the_entrants_page(world, site, install):
    said = install(FINAL)
    world.run()
    visitor = site.visitor().open(mailed_link(said, 2))
    assert "Please check this QSO again" in visitor.text
    assert "The QSO is confirmed" in visitor.text


def test_a_log_that_came_before_the_contest_is_a_trial(world, install, versions):
    install("mid-contest")
    assert versions("cw")[1] == ("trial", False)


def test_a_log_that_a_stored_no_refused_is_put_before_the_judges(world, install, office_cli):
    install("mid-contest")
    assert "EW6FF: log #23 is from another sender" in office_cli("status").out


@pytest.mark.parametrize(("call", "name"), [("EW2BB", r"\bLi\b"), ("EW8HH", None)])
def test_a_name_in_stored_reports_can_be_hidden(world, install, office_cli, call, name):
    install("final")
    world.run()
    report = world.site.with_name("cw") / "reports" / call
    before = report.with_suffix(".txt").read_text("utf-8")
    name = name or re.search(r"Name: (\w+)", before)[1]
    assert office_cli("judge", "hide", call, "--contest", "cw").status == 0
    for suffix in (".txt", ".html"):
        assert not re.search(name, report.with_suffix(suffix).read_text("utf-8"))
    assert report.with_suffix(".txt").read_text("utf-8").count("Line") == before.count("Line")


def test_a_finished_contest_can_be_purged(world, install, office_cli):
    install("final")
    for contest in ("cw", "ssb"):
        assert office_cli("purge", contest, "--yes").status == 0
    assert b"ew1aa@" not in (world.folder / "data" / "logrobot.sqlite3").read_bytes()
    assert world.answers() == []
