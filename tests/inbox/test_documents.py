"""Logs in documents, from their arrival to the results."""

import pytest

from robot.judging import check_log
from robot.logs import read_log
from robot.logs.contacts import without_contacts
from robot.reports.documents.cabrillo_copy import cabrillo_copy
from robot.rulebook import Timetable, load_rules
from tests.support import documents as made
from tests.support.documents import BUILDERS, HEAD, QSOS, ROWS
from tests.support.mails import log, mail, reply_to, zipped
from tests.support.paths import CASES, shared
from tests.support.phrases import says

ACCEPT = '[entrants]\ndocuments = "accept"'


def attachments(letter):
    return {part.get_filename(): part.get_payload(decode=True) for part in letter.message.iter_attachments()}


def digests(desk):
    return [version.assessment.digest for version in desk.history().versions]


@pytest.mark.parametrize("kind", BUILDERS)
def test_it_is_returned_with_a_cabrillo_copy_that_is_accepted(desk, kind):
    request = desk.answer(mail("EW1AA", {f"EW1AA.{kind}": BUILDERS[kind]()}))
    assert request.kind == "correction"
    assert says(request, "problem.not_plain_text") and says(request, "receipt.copy_attached")
    desk.send_log("EW2BB", log("EW2BB", ["EW1AA"]))
    assert desk.standing() == {"EW2BB": (1, 4)}

    [(name, copy)] = attachments(request).items()
    assert (name, read_log(copy).format) == ("EW1AA.cbr", "cabrillo")
    answer = reply_to(request, "")
    answer.add_attachment(copy, "text", "plain", filename=name)
    assert desk.answer(answer).kind == "accepted"
    assert len(set(digests(desk))) == 1
    assert "EW1AA" in desk.standing()


def test_the_copy_keeps_a_line_that_could_not_be_read(desk):
    request = desk.answer(mail("EW1AA", {"EW1AA.xlsx": made.xlsx([*ROWS, ["0715", "EW5EE", "004", "FR"]])}))
    copy = attachments(request)["EW1AA.cbr"]
    assert desk.send_log(content=copy)[0].kind == "correction"
    assert desk.send_log(content=copy.replace(b"?? ??", b"009 CT"))[0].kind == "accepted"
    qsos = desk.look(lambda state: state.entrant(state.history("EW1AA")).log.qsos)
    assert [qso.minute - qsos[0].minute for qso in qsos] == [0, 4, 10, 15]


@pytest.mark.slow
def test_the_running_robot_answers_a_document(world):
    [letter] = world.answers(mail("EW1AA", {"EW1AA.pdf": made.pdf()}))
    assert (letter.kind, list(attachments(letter))) == ("correction", ["EW1AA.cbr"])


@pytest.mark.parametrize("path", sorted(CASES.glob("by-*/**/E*.*"))[::7], ids=lambda path: path.name)
def test_the_copy_of_a_simulated_log_says_the_same(path):
    rules = load_rules(path.relative_to(CASES).parts[0])
    shape = Timetable(rules).shape
    original = read_log(path.read_bytes(), shape)
    original.document_text = original.text
    checked = check_log(original, rules)
    copy = cabrillo_copy(checked, original.callsign)
    again = check_log(read_log(copy.data, shape), rules)
    assert copy.name.endswith(".cbr")
    assert [line.verdict for line in again.entry.lines] == [line.verdict for line in checked.entry.lines]


def test_where_the_rules_allow_it_is_accepted_also_in_a_zip(desk):
    desk.change_rules(ACCEPT)
    receipt = desk.answer(mail("EW1AA", {"logs.zip": zipped({"EW1AA.xlsx": made.xlsx()})}))
    assert (receipt.kind, attachments(receipt)) == ("accepted", {})


BESIDE = {
    "letter.docx": lambda: made.docx(["Позывной: EW1AA", "Высылаю отчёт."]),
    "EW1AA.docx": lambda: made.docx([*HEAD, "Прошу проверить связь:", QSOS[1]]),
    "form.xlsx": lambda: made.xlsx(["CALLSIGN: EW1XX", *QSOS]),
    "nameless.rtf": lambda: made.rtf(QSOS),
    "scan.pdf": lambda: made.pdf([], made.PICTURED_PAGE),
    "damaged.pdf": lambda: b"%PDF-1.4",
}


@pytest.mark.parametrize("name", BESIDE)
def test_a_document_beside_a_log_is_named_and_changes_nothing(desk, name):
    desk.change_rules(ACCEPT)
    receipt = desk.answer(mail("EW1AA", {name: BESIDE[name](), "EW1AA.cbr": log()}))
    assert receipt.kind == "accepted"
    assert name in receipt.text
    assert [submission.content for submission in desk.submissions()] == [log()]


def test_a_club_sends_documents_that_are_named_for_their_calls(desk):
    files = {"EW1AA.docx": made.docx(), "EW9ZZ.docx": made.docx(["CALLSIGN: EW9ZZ", *ROWS[1:]])}
    desk.mail(mail("EW1AA EW9ZZ", files))
    assert [submission.callsign for submission in desk.submissions()] == ["EW1AA", "EW9ZZ"]


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [("EW1AA.rar", b"Rar!\x1a\x07", "file_archive"), ("EW1AA.pdf", b"%PDF-1.4", "document_damaged")],
)
def test_a_file_that_is_named_for_a_call_is_answered(desk, name, content, code):
    assert says(desk.answer(mail("Отчёт", {name: content})), f"problem.{code}")


def test_the_known_case_of_a_workbook_with_no_call_in_the_subject(desk):
    raw = shared("faults/logs/office-file-unanswered/mail.eml").read_bytes()
    assert desk.answer(raw).kind == "correction"
    assert [submission.callsign for submission in desk.submissions()] == ["EW1QA"]


def stored_unread(desk, monkeypatch, message):
    """As a release that read no documents stored it."""
    with monkeypatch.context() as patch:
        patch.setattr("robot.logs.reader.is_document", lambda data: False)
        patch.setattr("robot.office.contest.__version__", "0.0")
        desk.restart()
        assert desk.answer(message).kind == "correction"
    desk.restart()


def test_a_stored_document_is_accepted_at_its_first_time_by_a_new_release(desk, monkeypatch):
    desk.change_rules(ACCEPT)
    stored_unread(desk, monkeypatch, mail("EW1AA", {"EW1AA.xlsx": made.xlsx()}))
    assert [letter.kind for letter in desk.work()] == ["accepted"]
    assert desk.history().chosen.counts_at == desk.submissions()[0].arrived_at


def test_a_stored_document_takes_no_call_from_an_accepted_log(desk, monkeypatch):
    desk.change_rules(ACCEPT)
    with monkeypatch.context() as patch:
        patch.setattr("robot.logs.reader.is_document", lambda data: False)
        patch.setattr("robot.office.contest.__version__", "0.0")
        desk.answer(mail("EW1AA", {"EW1AA.xlsx": made.xlsx()}, sender="other@example.org"))
        desk.send_log()
    desk.restart()
    assert desk.scored() == [2]


def test_a_stored_document_of_another_call_spoils_no_entry(desk, monkeypatch):
    desk.change_rules(ACCEPT)
    stored_unread(desk, monkeypatch, mail("EW7XX", {"log.xlsx": made.xlsx()}, sender="ew7xx@example.org"))
    desk.send_two_logs()
    assert desk.standing() == {"EW1AA": (1, 4), "EW2BB": (1, 4)}
    assert desk.scored("EW7XX") == []


def test_after_a_purge_a_returned_document_is_still_a_check_log(desk):
    contest = desk.office.contests[0]
    bare = read_log(without_contacts(made.docx(), contest.timetable.shape), contest.timetable.shape)
    assert [problem.code for problem in check_log(bare, contest.rules).problems] == ["not_plain_text"]
