"""Logs that cannot be judged as they stand: the line, the cause and a corrected example."""

import io
import zipfile

import pytest

from robot.logs import reader
from robot.reports.documents.receipts import problem_cards
from tests.logs.samples import CLEAN, FIRST, TXT, checked
from tests.support.judged import CUP, CW, NAKHODKA


def errors(text, rules=CW):
    return [
        (problem.line, problem.code)
        for problem in checked(text, rules).problems
        if problem.severity == "error"
    ]


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("003 CT", "003", "missing_field"),
        ("003 CT", "CT", "missing_field"),
        ("001 FR ", "", "missing_field"),
        ("EW2AA ", "", "missing_call"),
        ("0705 ", "", "missing_time"),
        ("2013-10-06 ", "", "missing_date"),
        ("CW ", "", "missing_mode"),
        ("2013-10-06", "2013-02-30", "bad_date"),
        ("0705", "0765", "bad_time"),
        ("001 FR EW2AA 003 CT", "599 001 FR EW2AA 599 CT", "missing_field"),
    ],
)
def test_a_faulty_line_is_named_and_its_example_is_right(old, new, code):
    faulty = FIRST.replace(old, new)
    text = CLEAN.replace(FIRST, faulty)
    if "599" in new:
        text = text.replace(" 002 FR EU1BB ", " 599 002 FR EU1BB 599 ").replace(
            " 003 FR EW2AA ", " 599 003 FR EW2AA 599 "
        )
    assert errors(text) == [(5, code)]
    result = checked(text)
    (_, quoted), (_, example) = problem_cards(result.problems[:1], result.log, result)[0].quotes
    assert quoted == faulty
    if code in ("missing_date", "missing_mode", "bad_date"):  # this contest has one day and one mode
        assert example == FIRST
    else:
        assert "??" in example
        assert all(
            shown in (right, "??", "????")
            for shown, right in zip(example.split(), FIRST.split(), strict=True)
        )
        assert [line for line, _ in errors(text.replace(faulty, example))] == [5]


def test_a_line_with_two_readings_is_a_question():
    text = "CALL: RA0AA\n1330 3550 CW UA0BB 599 1 599 1\n1830 1845 CW UA0BB 599 2 599 2"
    assert errors(text, NAKHODKA) == [(3, "two_readings")]


def test_many_faults_of_one_kind_are_summed_up():
    result = checked(CLEAN.replace(FIRST, "\n".join([FIRST[:-3]] * 40)))
    cards = problem_cards(
        [problem for problem in result.problems if problem.severity == "error"], result.log, result
    )
    [card] = cards
    assert card.title.args["lines"] == ["5–44"]
    assert [label.args["line"] for label, _ in card.quotes if label.key == "receipt.line"] == [5, 6, 7]


def test_many_different_faults_of_one_kind_are_summed_up():
    result = checked(CLEAN.replace(FIRST, "\n".join(FIRST.replace("0705", f"07{n}") for n in range(60, 100))))
    errors = [problem for problem in result.problems if problem.severity == "error"]
    cards = problem_cards(errors, result.log, result)
    assert len(cards) == 4
    assert cards[-1].title.args["count"] == 37
    assert cards[-1].text == list(range(8, 45))


@pytest.mark.parametrize(
    ("text", "rules", "expected"),
    [
        (CLEAN.replace("CALLSIGN: EW1XX", "CALLSIGN:"), CW, (None, "no_callsign")),
        (CLEAN.replace("2013-10-06", "2013-10-05"), CW, (5, "outside_contest")),
        (
            CLEAN.replace("CATEGORY-OPERATOR: SINGLE-OP", "CATEGORY: SINGLE-OP 40M"),
            CW,
            (3, "unknown_category"),
        ),
        (CLEAN.replace("CATEGORY-OPERATOR: SINGLE-OP", "CATEGORY: ROOKIE"), CW, (3, "unknown_category")),
        (CLEAN + CLEAN.replace("EW1XX", "EW1YY"), CW, (9, "two_logs")),
        ("CALL: RA0AA\n1300 CW UA0BB 599001 599001", NAKHODKA, (2, "no_band")),
        (TXT, CUP, (3, "missing_mode")),
        ("CALLSIGN: EW1XX\nEND-OF-LOG:", CW, (None, "no_qsos")),
        ("", CW, (None, "empty_file")),
    ],
)
def test_a_log_that_cannot_be_entered(text, rules, expected):
    assert errors(text, rules)[0] == expected


def test_a_log_of_another_contest_is_told_which(cli, tmp_path):
    (tmp_path / "EW1XX.cbr").write_text(CLEAN.replace("2013-10-06", "2018-10-07"), "utf-8")
    result = cli("check", tmp_path / "EW1XX.cbr", "--rules", CW)
    assert result.status == 1
    assert "HF Cup of Belarus" in result.out


def office_file(member):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(member, CLEAN)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + CLEAN.encode(), "word"),
        (office_file("xl/workbook.bin"), "excel"),
        (b"\xff\xd8\xff\xe0JFIF", "picture"),
        (b"\x89PNG\r\n", "picture"),
        (b"SQLite format 3\0", "database"),
        (b"\0\x01\0\0Standard Jet DB", "database"),
        (b"Rar!\x1a\x07\0", "archive"),
        (b"7z\xbc\xaf\x27\x1c", "archive"),
        (bytes(range(256)), "binary"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_text_is_named_for_what_it_is(data, kind):
    assert errors(data) == [(None, f"file_{kind}")]


@pytest.mark.parametrize(
    "data",
    [
        office_file("word/document.xml"),
        office_file("xl/workbook.xml"),
        b"{\\rtf1\\ansi " + CLEAN.encode(),
        b"%PDF-1.7\n" + CLEAN.encode(),
    ],
    ids=["docx", "xlsx", "rtf", "pdf"],
)
def test_a_damaged_document_is_not_read_as_text(data):
    assert errors(data) == [(None, "document_damaged")]


def test_limits():
    assert errors(CLEAN + "\n" * reader.MAX_LINES) == [(None, "too_many_lines")]
    assert errors(CLEAN + "x" * (reader.MAX_LINE_LENGTH + 1)) == [(9, "line_too_long")]
    assert errors(CLEAN + " " * reader.MAX_BYTES) == [(None, "file_too_large")]


def test_a_log_of_twenty_thousand_lines_is_within_the_limits():
    result = checked(CLEAN.replace(FIRST, "\n".join([FIRST] * 20_000)))
    assert result.accepted
    assert len(result.log.qsos) == 20_002
