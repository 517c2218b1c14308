"""The config file, `init`, `doctor`, the dry run, backups and the demo."""

import io
import re
from datetime import date

import pytest

from robot.config import Config, load_config
from robot.errors import UsageError
from robot.mail.providers import PROVIDERS
from robot.office import Office
from robot.tomlfile import known_keys
from tests.support.judged import CUP, CW
from tests.support.mails import log, log_mail
from tests.support.paths import CASES, ROOT
from tests.support.phrases import says

EXAMPLE = (ROOT / "config.example.toml").read_text("utf-8")


def test_the_example_config_loads_and_has_every_key():
    assert Office(ROOT / "config.example.toml").contests
    names = {key.rpartition(".")[2] for key, _ in known_keys(Config)}
    assert [name for name in names if not re.search(rf"\b{name} =|[\[.]{name}\]", EXAMPLE)] == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1251", "utf-16"])
def test_a_config_saved_by_notepad(tmp_path, encoding):
    text = EXAMPLE.replace('data_dir = "data"', "data_dir = 'Отчёты'  # папка")
    (tmp_path / "config.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_config(tmp_path / "config.toml").data_dir == str(tmp_path / "Отчёты")


@pytest.mark.parametrize(
    ("old", "new", "phrase"),
    [
        ('data_dir = "data"', r'data_dir = "C:\Users\logs"', "in single quotes"),
        ('data_dir = "data"', r'data_dir = "C:\robot\new"', "in single quotes"),
        ("judges =", "judge =", "unknown key 'judge' in [contest #1]. Did you mean 'judges'?"),
        ('security = "tls"', 'security = "ssl"', "smtp.security: 'ssl' is not allowed"),
        ('security = "tls"', 'security = "none"', "for loopback only"),
        ('password_env = "LOGROBOT_PASSWORD"', 'password = "hunter2"', "Did you mean 'password_env'?"),
        ('password_env = "LOGROBOT_PASSWORD"', "password_env = hunter2", "line "),
        ("[[mailbox]]", "[mailbox]", "double brackets"),
        ('"cw@example.org"', '"cw"', "no e-mail address"),
        (f'"{CW}"', '"by-championship-cw"', f"Did you mean '{CW}'?"),
    ],
)
def test_a_wrong_config_is_explained(tmp_path, old, new, phrase):
    (tmp_path / "config.toml").write_text(
        EXAMPLE.replace(f"\n{old}", f"\n{new}").replace(f"= {old}", f"= {new}"), "utf-8"
    )
    with pytest.raises(UsageError) as failure:
        Office(tmp_path / "config.toml")
    assert "config.toml" in str(failure.value)
    assert phrase in str(failure.value)
    assert "hunter2" not in str(failure.value)


@pytest.mark.parametrize("provider", PROVIDERS)
def test_init_with_flags(cli, tmp_path, provider):
    flags = f"--provider {provider} --username cw@example.org --rules {CUP} --date 2027-10-03"
    flags += " --judge a@example.org --judge b@example.org --client-id 1"
    assert cli("init", "--config", tmp_path / "c.toml", *flags.split()).status == 0
    config = load_config(tmp_path / "c.toml")
    assert f"{config.mailbox[0].host}:{config.mailbox[0].port}" == PROVIDERS[provider].imap
    assert config.contest[0].date == date(2027, 10, 3)
    assert config.contest[0].judges == ("a@example.org", "b@example.org")
    assert bool(config.smtp.oauth and config.smtp.security == "starttls") == (provider == "microsoft365")
    assert bool(config.smtp.oauth) == (provider in ("gmail-oauth", "microsoft365"))
    assert says(cli("init", "--config", tmp_path / "c.toml", *flags.split()).err, "init.exists")


def test_init_by_questions_writes_a_config_that_works(own_dovecot, cli, monkeypatch):
    world = own_dovecot()
    answers = [
        "other",
        f"127.0.0.1:{world.imap.port}",
        "127.0.0.1:465",
        "cw@example.org",
        "",
        CW,
        "03.10.2027",
        "judge@example.org",
    ]
    monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(answers) + "\n"))
    assert cli("init", "--config", world.path).status == 0
    text = world.path.read_text("utf-8")
    world.path.write_text(
        text.replace('port = 465\nsecurity = "tls"', f'port = {world.smtp["port"]}\nsecurity = "none"')
    )
    assert "LOGROBOT_PASSWORD is not set" in cli("doctor", "--config", world.path).out
    monkeypatch.setenv("LOGROBOT_PASSWORD", world.imap.password)
    monkeypatch.setenv("SSL_CERT_FILE", str(world.imap.ca_file))
    report = cli("doctor", "--config", world.path).out
    assert says(report, "doctor.login_works", folders="INBOX, Junk")
    assert "Sun 2027-10-03 07:00" in report


def test_a_refused_login_is_explained_in_russian(world, office_cli, monkeypatch):
    world.mailboxes[0]["password_env"] = "WRONG"
    world.mailboxes[0].pop("password_file", None)
    monkeypatch.setenv("WRONG", "wrong-password")
    for command in (["doctor"], ["run", "--once"], ["status"]):
        result = office_cli(*command, "--lang", "ru")
        assert "Проверьте username и пароль" in " ".join((result.out + result.err).split())


def test_doctor_passes_a_sound_set_up_and_sends_nothing(world, office_cli):
    result = office_cli("doctor")
    assert result.status == 0
    assert world.post.delivered == []
    assert "Wed 2013-10-16 23:59" in result.out


def test_a_dry_run_shows_the_replies_and_leaves_them_to_the_real_run(world, office_cli):
    world.deliver(log_mail(content=log(day=world.in_real_time())))
    result = office_cli("run", "--dry-run")
    assert result.status == 0
    assert "Letter to ew1aa@example.org (accepted" in result.out
    assert world.post.delivered == []
    assert not (world.folder / "data").exists()
    assert office_cli("run", "--once").status == 0
    assert len(world.receipts()) == 1


def test_a_live_backup_is_restored_over_a_ruined_database(world, office_cli):
    with world.running():
        world.deliver(log_mail())
        world.await_receipts(1)
        assert office_cli("restore", world.path).status == 3
    world.run()
    with world.running():
        backup = office_cli("backup").out.strip()
    world.run(log_mail("EW2BB"))
    (world.folder / "data/logrobot.sqlite3").write_bytes(b"ruined" * 1000)
    assert office_cli("status").status == 3
    assert "no sound backup" in office_cli("restore", world.path).err
    assert office_cli("restore", backup).status == 0
    # Mail that came after the backup is still in the mailbox, and is taken in again. It has had its receipt.
    assert world.answers() == []
    assert world.column("SELECT callsign FROM submissions") == ["EW1AA", "EW2BB"]


@pytest.mark.slow
def test_the_demo(cli, tmp_path):
    result = cli("demo", "--out", tmp_path)
    assert result.status == 0
    assert says(result.out, "receipt.accepted_title")
    assert says(result.out, "receipt.correction_title")
    assert says(result.out, "stage.final")
    assert (tmp_path / "site/demo/protocol.pdf").exists()
    assert len(list(tmp_path.glob("mail/*-accepted-to-*.eml"))) == 19


@pytest.mark.slow
def test_the_demo_with_a_folder_of_logs(cli, tmp_path):
    logs = CASES / CUP / "logs"
    assert cli("demo", "--logs", logs, "--rules", CUP, "--out", tmp_path).status == 0
    assert (
        (tmp_path / "site/demo/results.json")
        .read_text("utf-8")
        .startswith(cli("score", logs, "--rules", CUP, "--json").out.partition('"missing_logs"')[0])
    )
