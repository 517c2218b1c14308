"""`compare`."""

import csv
import io
import json
import random

import pytest
from openpyxl import Workbook

from robot.comparison import read_table
from robot.errors import UsageError
from tests.support.paths import CASES, shared

CUP, LOGS = "by-cup-2018", CASES / "by-cup-2018/logs"
OURS = {"EW1AA": 12000, "EU2BB": 90}
RIGHT = {"EW1AA": [12606], "EU2BB": [93.5]}


def workbook(*rows):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


TABLES = {
    "russian csv": (
        "Итоги Кубка 2018;;;;\nОдин оператор;;;;\n"
        "Место;Позывной;Заявлено очков;Связей;Итоговый результат\n"
        "1;EW1AA;12 000;100;12 606\n\nКоллективные;;;;\n"
        "Место;Позывной;Заявлено очков;Связей;Итоговый результат\n"
        "1;ЕU2ВВ;90;30;93,5\n"
    ).encode("cp1251"),
    "bulgarian html": (
        "<h1>Класиране</h1><table><tr><th rowspan=2>№<th rowspan=2>Инициал"
        "<th colspan=2>Заявени<th colspan=2>Потвърдени"
        "<tr><th>Връзки<th>Резултат<th>Връзки<th>Резултат<tr><td>1<td><a>EW1AA</a><td>100<td>12000<td>99<td>12,606"
        "<tr><td>2<td>EU2BB (op. Ivan)<td>30<td>90<td>30<td>93.5</table>"
    ).encode(),
    "plain text": b"<pre>Call  Claimed  QSO  Score\nEW1AA  12000  99  12606\nEU2BB  90  30  93.5</pre>",
    "grouped": "Call;Score\nEW1AA;12.606,0\nEU2BB;９３,５".encode(),
    "checked": b"Call,Score,Checked\nEW1AA,12700,12606\nEU2BB,100,93.5",
    "no heading": b"1,EW1AA,5,12606\n2,EU2BB,3,93.5\n",
    "xlsx": workbook(
        ["Результаты"],
        ["Место", "Позывной", "Подтверждено", None, "Заявлено", None],
        [None, None, "QSO", "Очки", "QSO", "Очки"],
        [1, "EW1AA", 99, 12606, 100, 12000],
        [2, "EU2BB", 30, 93.5, 30, 90],
    ),
}


@pytest.mark.parametrize("kind", TABLES)
def test_the_final_scores_are_found_beside_the_claimed_ones(kind):
    assert read_table(TABLES[kind], kind).scores(OURS).by_call == RIGHT


@pytest.mark.parametrize(
    "data", [b"", b"Dear friends, 73", b"Call;Claimed score\nEW1AA;10", b"PK\x03\x04xl/workbook"]
)
def test_a_file_with_no_final_scores_is_refused(data):
    with pytest.raises(UsageError):
        read_table(data, "table")


@pytest.fixture
def compared(cli, tmp_path):
    def run(logs, scores, rules, spoiled=""):
        table, own, better = (tmp_path / name for name in ("table.csv", "own.toml", "better.toml"))
        table.write_text("Call;Score\n" + "".join(f"{call};{score}\n" for call, score in scores.items()))
        own.write_text(f'extends = "{rules}"\n{spoiled}')
        answer = cli("compare", logs, table, "--rules", own, "--json", "--write", better)
        assert answer.status == 0
        return json.loads(answer.out), scores_under(cli, logs, better)

    return run


def scores_under(cli, logs, rules):
    entries = json.loads(cli("score", logs, "--rules", rules, "--json").out)["entries"]
    return {entry["callsign"]: entry["score"] for entry in entries}


def test_right_rules_agree_and_nothing_is_suggested(cli, compared):
    scores = scores_under(cli, LOGS, CUP)
    report, _ = compared(LOGS, scores | {"EW9ZZ": 5}, CUP)
    assert (report["same"], report["different"], report["suggestions"]) == (len(scores), [], [])
    assert report["without_log"] == ["EW9ZZ"]


def test_a_spoiled_setting_is_found_and_written(cli, compared):
    scores = scores_under(cli, LOGS, CUP)
    report, rewritten = compared(LOGS, scores, CUP, "[credit]\npartner_busted_exchange = 1")
    assert report["suggestions"][0]["changes"] == {"credit.partner_busted_exchange": 0}
    assert rewritten == scores
    for gap in report["different"]:
        assert {line["verdict"] for line in gap["lines"]} == {"partner_busted_exchange"}


def test_no_credit_is_proposed_before_a_limit_that_nobody_reaches(cli, compared):
    report, _ = compared(LOGS, scores_under(cli, LOGS, CUP), CUP, "[credit]\nno_log = 1")
    assert report["suggestions"][0]["changes"] == {"credit.no_log": 0}


@pytest.mark.slow
def test_no_fit_is_claimed_for_scores_that_are_off_by_chance(cli, compared):
    luck = random.Random(1)
    scores = {
        call: score + luck.choice((-4, -3, -1, 1, 3, 4))
        for call, score in scores_under(cli, LOGS, CUP).items()
    }
    report, _ = compared(LOGS, scores, CUP)
    assert (report["same"], report["suggestions"]) == (0, [])


@pytest.mark.parametrize("language", ["en", "ru"])
def test_the_rules_themselves_are_never_overwritten_and_the_words_come_out(cli, tmp_path, language):
    table, own = tmp_path / "table.csv", tmp_path / "own.toml"
    table.write_text("".join(f"{call};{score}\n" for call, score in scores_under(cli, LOGS, CUP).items()))
    own.write_text(text := f'extends = "{CUP}"\n[credit]\nnot_in_log = 1')
    assert cli("compare", LOGS, table, "--rules", own, "--write", own).status == 2
    assert own.read_text() == text
    assert "credit.not_in_log = 0" in cli("compare", LOGS, table, "--rules", own, "--lang", language).out


@pytest.mark.slow
def test_nrau_comes_back_from_two_spoiled_settings(compared):
    folder = shared("data/nrau-baltic-2022-cw")

    def rows(name):
        return list(csv.DictReader((folder / name).read_text().splitlines()))

    repeated = {row["callsign"] for row in rows("official-qsos.csv") if row["repeated"] == "1"}
    clean = {
        row["CALL"]: int(row["SCORE"]) for row in rows("official-results.csv") if row["CALL"] not in repeated
    }
    spoiled = "[matching]\ntolerance_minutes = 2\n[credit]\nno_log = 0"
    report, rewritten = compared(folder / "logs", clean, "nrau-baltic-2022-cw", spoiled)
    assert report["suggestions"][0]["changes"] == {"matching.tolerance_minutes": 5, "credit.no_log": 0.5}
    assert sum(rewritten[call] == score for call, score in clean.items()) == 103
