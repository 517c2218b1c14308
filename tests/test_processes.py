"""Results depend neither on the number of processes nor on what is remembered."""

import email
import email.policy
import io
import os
import re
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from functools import partial

import psutil
import pytest
from sqlalchemy import select

from benchmarks import judges, simulator
from robot.demo.servers import wait_until
from robot.errors import ServiceError, UsageError
from robot.judging.reading import read_logs
from robot.logs import read_log
from robot.office import ContestState, long_jobs
from robot.processes import spread
from robot.reports.i18n.voice import Voice
from robot.rulebook import Timetable, load_rules
from robot.service.worker import Worker
from robot.store.tables import Letter
from tests.support.paths import ROOT

VARIABLE = "LOGROBOT_PROCESSES"


def own_pid(_):
    return os.getpid()


def test_small_work_stays_in_this_process(monkeypatch):
    monkeypatch.delenv(VARIABLE, raising=False)
    assert set(spread(own_pid, range(40), large=False)) == {os.getpid()}


@pytest.mark.slow
def test_results_come_in_order_and_no_process_is_left(monkeypatch):
    monkeypatch.setenv(VARIABLE, "2")
    assert list(spread(str, range(500), large=True)) == list(map(str, range(500)))
    pids = set(spread(own_pid, range(40), large=True))
    assert not any(map(psutil.pid_exists, pids))


@pytest.mark.parametrize("value", ["0", "two", "-1", "1000"])
def test_a_bad_number_of_processes_is_named(monkeypatch, value):
    monkeypatch.setenv(VARIABLE, value)
    with pytest.raises(UsageError, match=f"{VARIABLE}: '{value}'"):
        spread(str, [], large=False)


def test_a_failure_in_another_process_is_raised_here(monkeypatch):
    monkeypatch.setenv(VARIABLE, "2")
    with pytest.raises(ValueError, match="'x'"):
        list(spread(int, ["1", "x"], large=True))
    with pytest.raises(ServiceError, match="lack of memory"):
        list(spread(os._exit, [1], large=True))


def stay(folder, _):
    (folder / str(os.getpid())).touch()
    wait_until(lambda: False, "the end", 120)


def spread_and_stay(folder):
    list(spread(partial(stay, folder), range(32), large=True))


@pytest.mark.slow
def test_helpers_start_from_the_worker_and_end_with_it(monkeypatch, tmp_path):
    monkeypatch.setenv(VARIABLE, "2")
    worker = Worker()
    with ThreadPoolExecutor(1) as thread:
        status = thread.submit(worker.run, partial(spread_and_stay, tmp_path))
        try:
            wait_until(lambda: len(list(tmp_path.iterdir())) == 2, "both helpers", 90)
            helpers = [psutil.Process(int(path.name)) for path in tmp_path.iterdir()]
        finally:
            worker.stop()
        assert status.result() != 0
    wait_until(lambda: all(map(has_ended, helpers)), "the helpers' end")


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_faulty_logs_come_back_from_another_process_as_they_were_read(monkeypatch):
    monkeypatch.setenv(VARIABLE, "2")
    rules = load_rules("by-championship-2013-cw")
    paths = sorted(path for path in (ROOT / "tests/faults").rglob("*") if path.is_file())
    sources = [b"", *(path.read_bytes() for path in paths)]
    logs = list(read_logs(sources, rules, large=True))
    assert logs == [read_log(source, Timetable(rules).shape) for source in sources]
    assert any(log.fragments for log in logs)


def comparable(files):
    """A PDF and a workbook state when they were made."""
    return {name: None if name.endswith((".pdf", ".xlsx")) else content for name, content in files}


@pytest.mark.slow
def test_score_gives_the_same_json_and_site_in_any_number_of_processes(tmp_path):
    simulator.write_contest(tmp_path, 40, 3000)
    outputs = []
    for count in "13":
        site = tmp_path / count
        command = [sys.executable, "-m", "robot", "score", tmp_path / "logs", "--rules", simulator.RULES]
        environment = os.environ | {VARIABLE: count}
        json = subprocess.check_output([*command, "--json", "--out", site], cwd=ROOT, env=environment)
        paths = (path for path in site.rglob("*") if path.is_file())
        outputs.append((json, comparable((str(path.relative_to(site)), path.read_bytes()) for path in paths)))
    assert len(outputs[0][1]) > 80
    assert outputs[0] == outputs[1]


def published(office):
    """The files, the reports' fingerprints and the letters so far."""
    judges.order(office, "publish preliminary")
    long_jobs(office, datetime.now(UTC))
    with office.database.reading() as db:
        run = ContestState(db, office.contest(judges.CONTEST)).published
        archive = zipfile.ZipFile(io.BytesIO(run.files))
        files = {
            name: archive.read(name)
            for name in archive.namelist()
            if name.startswith(("reports/", "results.json"))
        }
        letters = db.scalars(select(Letter).where(Letter.kind == "results").order_by(Letter.id))
        return files, run.reports, [(letter.recipient, lost_lines(letter.raw)) for letter in letters]


def lost_lines(raw):
    report = next(email.message_from_bytes(raw, policy=email.policy.default).iter_attachments()).get_content()
    headings = "|".join(Voice(language).phrase("report.lost").upper() for language in ("ru", "en"))
    return report[re.search(headings, report).start() :]


@pytest.fixture
def open_office(tmp_path):
    offices = []

    def opened():
        folder = tmp_path / str(len(offices))
        folder.mkdir()
        office, stations = judges.stored_contest(folder, 20, 1000)
        offices.append(office)
        return office, next(station for station in stations if "not_in_log" in station.verdicts)

    yield opened
    for office in offices:
        office.database.close()


@pytest.mark.slow
def test_publishing_gives_the_same_in_any_number_of_processes(monkeypatch, open_office):
    alone = published(open_office()[0])
    monkeypatch.setenv(VARIABLE, "2")
    assert len(alone[2]) == 20
    assert published(open_office()[0]) == alone


@pytest.mark.slow
def test_publishing_again_mails_only_changed_reports_and_equals_a_first_publication(open_office):
    office, station = open_office()
    before, _, mailed = published(office)
    judges.credit_a_lost_qso(office, station)
    after, _, in_all = published(office)
    changed = [name for name in after if name.endswith(".txt") and after[name] != before[name]]
    assert 0 < len(changed) == len(in_all) - len(mailed) < len(mailed)

    fresh, _ = open_office()
    judges.credit_a_lost_qso(fresh, station)
    first = published(fresh)[0]
    decided = f"reports/{station.call}."  # it states the decision's time
    assert first.keys() == after.keys()
    assert all(first[name] == after[name] for name in first if not name.startswith(decided))
