"""A running robot takes up edited files when it is asked, and only then."""

import pickle
import socket
import threading
from contextlib import contextmanager

import pytest

from robot.demo.servers import HOST, wait_until
from robot.reports.i18n.voice import Voice
from robot.rulebook.stations import countries_of
from robot.service.in_force import is_running, office_in_force
from robot.service.reloading import ReloadAnswer, ask_to_reload, describe_change
from robot.service.supervisor import Supervisor
from tests.support.judged import CUP, CW
from tests.support.mails import JUDGE, log_mail
from tests.support.paths import ROOT
from tests.support.pictures import logo_png


@contextmanager
def supervised(world):
    supervisor, done = Supervisor(world.open_office(), world.clock, tick=0.2), threading.Event()

    def attend():
        while not done.wait(0.05):
            supervisor.attend()

    with supervisor.running():
        thread = threading.Thread(target=attend)
        thread.start()
        try:
            yield supervisor
        finally:
            done.set()
            thread.join()


def free_port():
    with socket.create_server((HOST, 0)) as server:
        return server.getsockname()[1]


def web_on(port):
    return {"public_url": f"http://{HOST}:{port}", "port": port}


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")


def status(cli, world):
    return cli("status", "--config", world.path, "--json").json


def test_with_no_robot_it_says_so(world, cli):
    assert ask_to_reload(world.config) is ReloadAnswer.NOT_RUNNING
    assert cli("reload", "--config", world.path).status == 3


@pytest.mark.slow
def test_a_process_takes_up_a_new_contest(world, cli):
    world.in_real_time()
    process = world.spawn()
    try:
        wait_until(lambda: is_running(world.folder / "data"), "the start", 60)
        assert status(cli, world)["files_differ"] is False
        world.contests.append({"rules": CUP, "id": "cup", "address": "cup@example.org", "judges": [JUDGE]})
        assert world.config
        before = status(cli, world)
        assert (before["files_differ"], len(before["contests"])) == (True, 1)
        answer = cli("reload", "--config", world.path, "--lang", "ru")
        assert answer.status == 0
        assert Voice("ru")("reload.added", id="cup") in answer.out
        after = status(cli, world)
        assert (after["files_differ"], len(after["contests"])) == (False, 2)
        assert process.poll() is None
    finally:
        process.terminate()
    assert process.wait(30) == 0
    assert ask_to_reload(world.path) is ReloadAnswer.NOT_RUNNING


@pytest.mark.slow
def test_each_mail_is_answered_once_through_reloads(world):
    calls = [f"EW1A{letter}" for letter in "ABCDEFGHIJKL"]
    with supervised(world):
        for at in range(0, len(calls), 4):
            world.deliver(*map(log_mail, calls[at : at + 4]))
            world.await_receipts(at + 1)
            assert ask_to_reload(world.path) is ReloadAnswer.TAKEN_UP
        world.await_receipts(len(calls))
    world.run()
    recipients = [letter.recipient for letter in world.receipts()]
    assert len(recipients) == len(set(recipients)) == len(calls)


@pytest.mark.slow
def test_phrases_and_templates_change_only_when_asked(world):
    def edit(word):
        write(world.folder / "own/languages/en.toml", f'[receipt]\naccepted_title = "phrase-{word}"')
        write(
            world.folder / "own/letter.txt",
            f'template-{word} {{{{ voices[0].phrase("receipt.accepted_title") }}}}',
        )

    world.top |= {"templates_dir": "own", "languages": ["en"]}
    edit("one")
    with supervised(world):
        edit("two")
        describe_change(world.path, world.clock(), "en")
        world.deliver(log_mail("EW1AA"))
        world.await_receipts(1)
        assert ask_to_reload(world.path) is ReloadAnswer.TAKEN_UP
        world.deliver(log_mail("EW2BB"))
        world.await_receipts(2)
        write(world.folder / "own/letter.txt", "{% if %}")
        assert ask_to_reload(world.path) is ReloadAnswer.REFUSED
    texts = [letter.text.strip() for letter in world.receipts()]
    assert texts == ["template-one phrase-one", "template-two phrase-two"]


@pytest.mark.slow
def test_a_worker_gets_the_country_file_in_force(world, cli):
    countries = (ROOT / "robot/geography/cty.csv").read_text("utf-8")
    write(world.folder / "cty.csv", countries)
    world.top["country_file"] = "cty.csv"
    world.contests[0]["rules"] = "cq-ww-cw"

    def name_in_worker():
        return countries_of(pickle.loads(pickle.dumps(supervisor.office)).contests[0].rules).names["EU"]

    with supervised(world) as supervisor:
        assert status(cli, world)["files_differ"] is False
        write(world.folder / "cty.csv", countries.replace("Belarus", "Bielarus"))
        assert name_in_worker() == "Belarus"
        assert status(cli, world)["files_differ"] is True
        assert ask_to_reload(world.path) is ReloadAnswer.TAKEN_UP
        assert name_in_worker() == "Bielarus"


def test_a_longer_deadline_in_an_extended_file_accepts_a_late_log(world, cli):
    write(world.folder / "base.toml", f'extends = "{CW}"')
    write(world.folder / "own.toml", 'extends = "base"')
    world.contests[0]["rules"] = "own.toml"
    world.clock.jump(world.clock().replace(day=25))
    with supervised(world), socket.create_server((HOST, 0)) as taken:
        world.deliver(log_mail("EW1AA"))
        world.await_receipts(1)
        write(world.folder / "base.toml", f'extends = "{CW}"\n[deadlines]\nlogs_days = 40')
        world.top["web"] = web_on(taken.getsockname()[1])
        assert ask_to_reload(world.config) is ReloadAnswer.REFUSED
        del world.top["web"]
        answer = cli("reload", "--config", world.config)
        assert Voice("en")("doctor.will_accepted", count=1, calls=["EW1AA"]) in answer.out
        world.await_receipts(2)
    assert [letter.kind for letter in world.receipts()] == ["checklog", "accepted"]


@pytest.mark.parametrize("fault", ["syntax", "data_dir", "password", "port"])
@pytest.mark.slow
def test_a_fault_is_named_and_the_robot_goes_on(world, cli, fault):
    port = free_port()
    world.top["web"] = web_on(port)
    with supervised(world), socket.create_server((HOST, 0)) as taken:
        if fault == "data_dir":
            world.top["data_dir"] = "elsewhere"
        elif fault == "password":
            world.mailboxes[0]["password_file"] = "lost-password"
        elif fault == "port":
            world.top["web"] = web_on(taken.getsockname()[1])
        write(world.path, world.config.read_text("utf-8") + ("syntax = 0,5" if fault == "syntax" else ""))
        answer = cli("reload", "--config", world.path)
        assert answer.status == 2
        assert fault in answer.err.replace(str(world.folder), "")
        assert ask_to_reload(world.path) is ReloadAnswer.REFUSED
        assert office_in_force(world.path).config.web.port == port
        report = status(cli, world)
        assert (report["files_differ"], len(report["contests"])) == (True, 1)
        socket.create_connection((HOST, port)).close()
        world.deliver(log_mail("EW1AA"))
        world.await_receipts(1)
    assert not (world.folder / "elsewhere").exists()


def test_doctor_tells_another_programs_port_from_the_robots_own(world, cli):
    world.in_real_time()
    with socket.create_server((HOST, 0)) as taken:
        port = taken.getsockname()[1]
        world.top["web"] = web_on(port)
        assert cli("doctor", "--config", world.config).status == 3
    assert cli("doctor", "--config", world.path).status == 0
    with supervised(world):
        assert Voice("en")("reload.port_own", port=port) in cli("doctor", "--config", world.path).out


def test_a_lost_logo_leaves_the_one_in_force(world):
    (world.folder / "logo.png").write_bytes(logo_png())
    world.top["logo_file"] = "logo.png"
    with supervised(world) as supervisor:
        (world.folder / "logo.png").unlink()
        assert ask_to_reload(world.path) is ReloadAnswer.REFUSED
        assert pickle.loads(pickle.dumps(supervisor.office)).contests[0].organizer.logo.content == logo_png()
