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
from tests.support.paths import ROOT
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR, MINUTE, kinds

FIXTURES = ROOT / "tests" / "fixtures" / "0002"
MID, FINAL = "mid-contest", "final"
CONTESTS = ("cw", "ssb")
EARLY_CALL = "EV1ZZ"  # its log came before the contest, and a later release may take that for a trial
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


@pytest.fixture
def install(desk, site):
    """Puts a database in place, a minute after its last run. Returns what its release said of it."""

    def put(name):
        config = tomllib.loads((FIXTURES / "config.toml").read_text("utf-8"))
        desk.contests = config["contest"]
        desk.top["web"]["public_url"] = config["web"]["public_url"]
        packed = (FIXTURES / f"{name}.sqlite3.xz").read_bytes()
        desk.install(lzma.decompress(packed))
        said = json.loads((FIXTURES / f"{name}.json").read_bytes())
        desk.now = datetime.fromisoformat(said["at"]) + MINUTE
        return said

    return put


@pytest.fixture
def versions(desk):
    """For each receipt number: the status, and whether it is scored."""

    def listed(contest="cw"):
        return {
            version.number: (version.status, version in history.files)
            for history in desk.look(lambda state: state.histories, contest).values()
            for version in history.versions
        }

    return listed


@pytest.fixture
def written(desk, desk_cli):
    """The files that `logrobot results` writes."""

    def write(contest="cw"):
        assert desk_cli("results", "--contest", contest, "--out", desk.folder / contest).status == 0
        return folder(desk.folder / contest)

    return write


def folder(path):
    return {file.relative_to(path).as_posix(): file.read_bytes() for file in path.rglob("?*.*")}


def published(desk, contest):
    [(packed,)] = desk.rows(f"SELECT files FROM runs WHERE stage = 'final' AND contest = '{contest}'")
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def places(table):
    return [(row["place"], row["callsign"], row["score"]) for row in table if row["callsign"] != EARLY_CALL]


def standings(files):
    return {table["id"]: places(table["rows"]) for table in json.loads(files["results.json"])["standings"]}


def standings_then(said, contest="cw"):
    return {name: places(table) for name, table in said["contests"][contest]["standings"].items()}


def last_letter(desk, kind, recipient):
    query = f"SELECT raw FROM outbox WHERE kind = '{kind}' AND recipient = '{recipient}' ORDER BY id"
    (raw,) = desk.rows(query)[-1]
    return Delivery(recipient, raw)


def mailed_link(said, receipt):
    return next(link["url"] for link in said["mailed_links"] if link["receipt"] == receipt)


@both
def test_everything_is_kept(desk, install, name):
    install(name)
    before = {query: desk.rows(query) for query in FACTS}
    desk.work()
    for query, old in before.items():
        assert set(old) <= set(desk.rows(query)), query
    assert desk.rows("PRAGMA integrity_check") == [("ok",)]
    assert desk.rows("PRAGMA foreign_key_check") == []


@both
def test_nothing_is_mailed_again(desk, install, name):
    install(name)
    assert desk.work() == []
    assert desk.work(desk.now + DAY) == []


@both
def test_the_robot_is_well_and_the_stages_are_the_same(desk, install, desk_cli, name):
    said = install(name)
    desk.work()
    status = desk_cli("status", "--json")
    assert status.status == 0
    for contest in status.json["contests"]:
        assert contest["stage"] == said["contests"][contest["id"]]["stage"]


@both
def test_each_version_keeps_its_status(desk, install, versions, name):
    said = install(name)
    desk.work()
    for contest in CONTESTS:
        now = versions(contest)
        for version in said["contests"][contest]["versions"]:
            if version["callsign"] != EARLY_CALL:
                assert now[version["receipt"]] == (version["status"], version["scored"]), version


@both
def test_the_standings_are_the_same(desk, install, written, name):
    said = install(name)
    desk.work()
    for contest in CONTESTS:
        assert standings(written(contest)) == standings_then(said, contest)


@both
def test_private_links_open(desk, site, install, name):
    said = install(name)
    desk.work()
    calls = dict(desk.rows("SELECT id, callsign FROM submissions"))
    for link in said["mailed_links"] + said["shown_links"]:
        visitor = site.visitor().open(link["url"])
        assert visitor.status == 200, link
        assert calls[link["receipt"]] in visitor.page.h1.text, link


def test_corrected_and_hidden_names_stay_so(desk, install, written):
    install(MID)
    desk.work()
    results = written()["results.json"].decode()
    assert "Петровский Пётр Петрович" in results
    assert "Сидоров" not in results


@pytest.mark.parametrize(("owner", "old", "held"), [("ew1aa", 2, 18), ("ew2bb", 3, 19), ("ew4dd", 5, 21)])
def test_yes_to_an_open_question_releases_the_log(desk, install, versions, owner, old, held):
    install(MID)
    desk.mail(reply_to(last_letter(desk, "replacement", f"{owner}@example.org"), "Да"))
    now = versions()
    assert now[held] == ("accepted", True)
    assert now[old] == ("accepted", False)


def test_no_to_an_open_question_leaves_the_first_log_scored(desk, install, versions):
    install(MID)
    letters = desk.mail(reply_to(last_letter(desk, "replacement", "ew1aa@example.org"), "Нет"))
    assert "other@example.org" in [letter.recipient for letter in letters]
    assert versions()[2] == ("accepted", True)


def test_an_open_question_can_be_answered_on_the_page(desk, site, install, versions):
    said = install(MID)
    desk.work()
    site.visitor().open(mailed_link(said, 4)).submit("/vouch", his="yes")
    assert versions()[20] == ("accepted", True)


def test_the_waiting_command_can_be_confirmed(desk, install):
    install(MID)
    letters = desk.mail(reply_to(last_letter(desk, "confirmation", JUDGE), "Да"))
    assert "command_done" in kinds(letters)
    assert "EW6FF" not in desk.standing()


def test_a_faulty_log_can_be_corrected(desk, install, versions):
    install(MID)
    assert desk.answer(log_mail("EU1II")).kind == "accepted"
    assert versions()[30] == ("accepted", True)


@pytest.mark.slow
def test_a_contest_in_progress_is_played_to_final_results(desk, install):
    said = install(MID)
    desk.work(DEADLINE + HOUR)
    desk.command("", "\n".join(f"refuse {receipt}: Чужой отчёт" for receipt in (18, 19, 20, 21)))
    assert "results" in kinds(desk.command("publish preliminary"))
    desk.work(DEADLINE + 4 * DAY)
    letters = desk.command("publish final")
    told = {letter.recipient for letter in letters if letter.kind == "results"}
    assert {"ew1aa@example.org", "son@example.org", "club@example.org", "eu8pp@example.org"} <= told
    assert standings(folder(desk.site)) == standings_then(said)
    assert [run.contest for run in desk.publications() if run.stage == "final"] == ["cw"]


def test_final_results_stay_byte_for_byte(desk, install, written):
    install(FINAL)
    before = {contest: published(desk, contest) for contest in CONTESTS}
    desk.work()
    for contest in CONTESTS:
        assert desk.public_files(contest) == before[contest]
        assert written(contest) == before[contest]


def test_neither_other_rules_nor_a_late_log_change_final_results(desk, install):
    install(FINAL)
    before = {contest: published(desk, contest) for contest in CONTESTS}
    rules = desk.contests[0]["rules"]
    (desk.folder / "own.toml").write_text(f'extends = "{rules}"\n[[points]]\npoints = 9')
    desk.contests[0]["rules"] = "own.toml"
    assert kinds(desk.mail(log_mail("EW4DD", log("EW4DD", ["EW1AA"])))) == ["checklog"]
    desk.work()
    for contest, files in before.items():
        assert desk.public_files(contest) == files


def test_a_protest_and_its_answer_stay_on_the_entrants_page(desk, site, install):
    said = install(FINAL)
    desk.work()
    visitor = site.visitor().open(mailed_link(said, 2))
    assert "Please check this QSO again" in visitor.text
    assert "The QSO is confirmed" in visitor.text


def test_a_log_that_came_before_the_contest_is_a_trial(desk, install, versions):
    install("mid-contest")
    assert versions("cw")[1] == ("trial", False)


def test_a_log_that_a_stored_no_refused_is_put_before_the_judges(desk, install, desk_cli):
    install("mid-contest")
    assert says(desk_cli("status").out, "agenda.rival_title", call="EW6FF", number=23)


@pytest.mark.parametrize(("call", "name"), [("EW2BB", r"\bLi\b"), ("EW8HH", None)])
def test_a_name_in_stored_reports_can_be_hidden(desk, install, desk_cli, call, name):
    install("final")
    desk.work()
    report = desk.site / "reports" / call
    before = report.with_suffix(".txt").read_text("utf-8")
    name = name or re.search(r"Name: (\w+)", before)[1]
    assert desk_cli("judge", "hide", call, "--contest", "cw").status == 0
    for suffix in (".txt", ".html"):
        assert not re.search(name, report.with_suffix(suffix).read_text("utf-8"))
    assert report.with_suffix(".txt").read_text("utf-8").count("Line") == before.count("Line")


def test_a_finished_contest_can_be_purged(desk, install, desk_cli):
    install("final")
    for contest in CONTESTS:
        assert desk_cli("purge", contest, "--yes").status == 0
    assert b"ew1aa@" not in (desk.folder / "data" / "logrobot.sqlite3").read_bytes()
    assert desk.work() == []


def test_its_final_results_are_served_as_published_and_give_certificates(install, desk, site):
    install(FINAL)
    desk.work()
    visitor = site.visitor().open("/cw/")
    assert visitor.response.data == desk.public_files("cw")["index.html"]
    stem = visitor.page.select_one("a.call")["href"].split("/")[1].partition(".")[0]
    assert visitor.open(f"/cw/results/certificates/{stem}.pdf").response.data.startswith(b"%PDF")
