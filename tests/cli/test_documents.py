"""`check` and `score` on logs in documents."""

import pytest

from tests.support.documents import docx, xlsx
from tests.support.judged import CW
from tests.support.mails import log


@pytest.mark.parametrize(
    ("documents", "status", "ranked"), [("accept", 0, {"EW1AA", "EW2BB"}), ("return", 1, {"EW2BB"})]
)
def test_a_workbook_is_checked_and_scored_as_the_rules_say(cli, tmp_path, documents, status, ranked):
    rules, folder = tmp_path / "own.toml", tmp_path / "logs"
    rules.write_text(f'extends = "{CW}"\n[entrants]\ndocuments = "{documents}"')
    folder.mkdir()
    (folder / "EW1AA.xlsx").write_bytes(xlsx())
    (folder / "EW2BB.cbr").write_bytes(log("EW2BB", ["EW1AA"]))
    (folder / "letter.docx").write_bytes(docx(["CALLSIGN: EW2BB", "Thanks for the contest"]))
    assert cli("check", folder / "EW1AA.xlsx", "--rules", rules).status == status
    tables = cli("score", folder, "--rules", rules, "--json").json["standings"]
    [rows] = [table["rows"] for table in tables if table["id"] == "single-op"]
    assert {row["callsign"] for row in rows} == ranked
    assert all(row["score"] for row in rows)
