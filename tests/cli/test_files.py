"""`check` and `score`."""

import json
import shutil
import subprocess
import sys

import pytest

from robot.reports.i18n.voice import Voice
from tests.support.judged import CW, SSB
from tests.support.mails import faulty_log, log
from tests.support.paths import CASES, ROOT
from tests.support.phrases import says


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "logs").mkdir()
    (tmp_path / "logs/EW1AA.cbr").write_bytes(log())
    (tmp_path / "logs/EW2BB.cbr").write_bytes(faulty_log("EW2BB", worked=["EW1AA"]))
    return tmp_path / "logs"


@pytest.mark.parametrize("rules", [(), ("--rules", CW)])
def test_check_prints_one_object_a_line(cli, folder, rules):
    result = cli("check", *sorted(folder.iterdir()), "--json", *rules)
    good, bad = map(json.loads, result.out.splitlines())
    assert result.status == 1
    assert good["file"] == str(folder / "EW1AA.cbr")
    assert good["accepted"] is True
    assert good["callsign"] == "EW1AA"
    assert good["name"] == "Иванов Иван Иванович"
    assert good["qsos"] == 1
    assert good["problems"] == []
    [problem] = bad["problems"]
    assert not bad["accepted"]
    assert bad["qsos"] == 1
    assert problem["line"] == 7
    assert problem["severity"] == "error"
    assert problem["code"] == "missing_field"
    assert says(problem["message"], "problem.missing_field")


def test_check_is_readable_in_either_language(cli, folder):
    assert cli("check", folder / "EW1AA.cbr", "--rules", CW).status == 0
    english, russian = (cli("check", folder / "EW2BB.cbr", "--lang", name).out for name in ("en", "ru"))
    assert Voice("en")("receipt.line", line=7) in english
    assert says(english, "problem.missing_field")
    assert Voice("ru")("receipt.line", line=7) in russian


def test_score_uses_a_faulty_log_as_a_check_log(cli, folder):
    result = cli("score", folder, "--rules", CW, "--json")
    assert result.status == 0
    assert result.json["standings"][0] == {
        "id": "single-op",
        "rows": [{"place": 1, "callsign": "EW1AA", "score": 4}],
    }
    assert result.json["entries"][1]["qsos"][1] == {"line": 7, "verdict": "unreadable", "points": 0}


def test_score_names_the_files_that_are_no_logs(cli, folder):
    (folder / "readme.txt").write_text("Logs of 2013")
    (folder / "Thumbs.db").write_bytes(bytes(range(256)))
    (folder / "old").mkdir()
    result = cli("score", folder, "--rules", CW, "--json")
    assert result.status == 0
    assert len(result.json["entries"]) == 2
    assert {skipped["file"] for skipped in result.json["passed_over"]} == {"readme.txt", "Thumbs.db", "old"}
    assert all(name in result.err for name in ("readme.txt", "Thumbs.db", "old"))


@pytest.mark.parametrize(
    ("content", "status"), [(log(), 0), (log(worked=["EW3CC", "EW4DD"]), 1)], ids=["copy", "other"]
)
def test_score_reports_two_logs_for_one_call(cli, folder, content, status):
    (folder / "EW1AA (2).cbr").write_bytes(content)
    result = cli("score", folder, "--rules", CW, "--json")
    assert result.status == status
    assert "EW1AA.cbr, EW1AA (2).cbr" in result.err
    assert result.json["duplicate_logs"] == [
        {"callsign": "EW1AA", "files": ["EW1AA.cbr", "EW1AA (2).cbr"], "identical": not status}
    ]
    assert len(result.json["entries"][0]["qsos"]) == 1


@pytest.mark.parametrize(("worked", "status"), [("EW2BB", 1), ("EW9ZZ", 0)], ids=["same", "other"])
def test_score_takes_the_same_qsos_under_a_portable_call_for_a_version(cli, folder, worked, status):
    (folder / "EW1AA_P.cbr").write_bytes(log("EW1AA/P", [worked]))
    result = cli("score", folder, "--rules", CW, "--json")
    rivals = [{"callsign": "EW1AA", "files": ["EW1AA.cbr", "EW1AA_P.cbr"], "identical": False}]
    assert result.status == status
    assert result.json["duplicate_logs"] == (rivals if status else [])
    assert len(result.json["entries"]) == 3 - status


def test_score_writes_the_site(cli, tmp_path):
    result = cli("score", CASES / CW / "logs", "--rules", CW, "--out", tmp_path)
    assert result.status == 0
    assert "Single operator" in result.out
    assert {"index.html", "results.csv", "results.xlsx", "protocol.pdf", "reports", "diplomas"} <= {
        p.name for p in tmp_path.iterdir()
    }
    assert len(list(tmp_path.glob("reports/*.html"))) == len(list((CASES / CW / "logs").iterdir()))
    assert 'class="chart"' in (tmp_path / "reports/EU2LDF.html").read_text("utf-8")


def test_score_finds_the_absolute_champion_of_two_folders(cli, folder, tmp_path):
    shutil.copytree(folder, tmp_path / "ssb")
    (tmp_path / "ssb/EW1AA.cbr").write_bytes(log(day="2013-10-13", where="3650 PH"))
    result = cli("score", folder, "--rules", CW, "--with", tmp_path / "ssb", SSB, "--json")
    assert result.json["combined"] == {
        "id": "absolute",
        "rows": [{"place": 1, "callsign": "EW1AA", "places": [1, 1]}],
    }


@pytest.mark.parametrize(
    ("words", "status", "phrase"),
    [
        (("check", "absent.cbr"), 2, "absent.cbr: cannot be read"),
        (("score", "absent", "--rules", CW), 2, "no such folder"),
        (("score", ".", "--rules", "by-cup"), 2, "Did you mean 'by-cup-2018'"),
        (("score", "."), 2, "--rules"),
        (("run",), 2, "config.toml: cannot be read"),
        (("score", ".", "--rules", CW, "--out", "EW1AA.cbr"), 3, "EW1AA.cbr"),
    ],
)
def test_exit_statuses(cli, folder, monkeypatch, words, status, phrase):
    monkeypatch.chdir(folder)
    result = cli(*words)
    assert result.status == status
    assert phrase in result.err


def test_score_writes_its_json_to_a_pipe(folder):
    command = [sys.executable, "-m", "robot", "score", folder, "--rules", CW, "--json"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    assert len(json.loads(done.stdout)["entries"]) == 2
