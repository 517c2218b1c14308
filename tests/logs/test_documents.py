"""Logs in Excel, Word, OpenDocument, RTF and PDF files."""

import io
import subprocess
import sys
import zipfile
from datetime import date, datetime, time, timedelta

import pytest
from pypdf import PdfWriter

from robot.logs import read_log
from robot.logs.archives import File, Large, Unpacker
from robot.logs.contacts import without_contacts
from robot.logs.documents import opening, text_of
from robot.logs.documents.cells import shown
from robot.logs.foreign import OLE
from robot.rulebook import Timetable, load_rules
from tests.support import documents as made
from tests.support.documents import BUILDERS, HEAD, QSOS, ROWS
from tests.support.judged import CW
from tests.support.mails import zipped
from tests.support.paths import ROOT, shared

SHAPE = Timetable(load_rules(CW)).shape
each_kind = pytest.mark.parametrize("build", BUILDERS.values(), ids=BUILDERS)


def read(data):
    return read_log(data, SHAPE)


def codes(data):
    return [problem.code for problem in read(data).problems]


@each_kind
def test_a_document_reads_as_its_plain_text_does(build):
    log, plain = read(build()), read(made.plain())
    assert len(log.qsos) == 3
    assert (log.callsign, log.operators, log.qsos, log.problems) == ("EW1AA", plain.operators, plain.qsos, [])


@each_kind
def test_a_faulty_row_is_numbered_and_quoted(build):
    log = read(build([*ROWS, ["0715", "EW5EE", "004", "FR"]]))
    assert log.unreadable == [7]
    assert log.quotes()[7] == "0715 EW5EE 004 FR"


@each_kind
def test_a_document_that_is_cut_short_is_not_read_in_part(build):
    data = build()
    assert codes(data[: len(data) * 4 // 7]) in (["document_damaged"], ["file_word"], ["file_zip"])


@pytest.mark.parametrize(
    ("value", "form", "text"),
    [
        (1, "000", "001"),
        (705.0, "0000", "0705"),
        (705, '00":"00', "07:05"),
        (705, "0\\:00", "7:05"),
        (7.1, "0.00", "7.10"),
        (7.05, "00.00", "07.05"),
        (3550.0, "General", "3550"),
        (3.55, "0", "3.55"),
        (3550, "#,##0", "3550"),
        (7, '000" FR"', "007 FR"),
        (time(7, 4, 59, 999_000), "h:mm", "07:05"),
        (time(0, 7, 5), "mm:ss", "07:05"),
        (timedelta(hours=7, minutes=5), "[h]:mm", "07:05"),
        (datetime.fromisoformat("2013-10-06 07:05"), "[$-F400]h:mm:ss\\ AM/PM", "07:05"),
        (datetime.fromisoformat("2013-10-06 07:05"), "m/d/yy h:mm", "2013-10-06 07:05"),
        (datetime.fromisoformat("2013-10-06"), "mm-dd-yy", "2013-10-06"),
    ],
)
def test_a_cell_is_written_as_it_was_shown(value, form, text):
    assert shown(value, form) == text


@pytest.mark.parametrize("build", [made.xlsx, made.xls])
def test_numbers_times_and_dates_keep_their_formats(build):
    row = [(date(2013, 10, 6), "dd.mm.yyyy"), (time(7, 5), "h:mm"), 3550.5, "EW2BB", (1, "000"), "", 59]
    assert text_of(build(["", row])) == "\n2013-10-06\t07:05\t3550.5\tEW2BB\t001\t\t59"


def test_a_time_and_a_date_in_libreoffice_do_not_depend_on_the_computer():
    assert text_of(made.ods([[date(2013, 10, 6), time(19, 5), "001"]])) == "2013-10-06\t19:05\t001"


@pytest.mark.parametrize("build", [made.xlsx, made.xls, made.ods])
def test_all_sheets_are_read_and_those_with_qsos_are_named(build):
    log = read(build(HEAD, First=QSOS[:2], Empty=[], Second=QSOS[2:]))
    assert len(log.qsos) == 3
    assert [(one.code, one.args) for one in log.problems] == [("several_sheets", {"sheets": "First, Second"})]


def test_a_hidden_sheet_is_read_too():
    assert len(read(made.xlsx(ROWS[:-1], hidden=["More"], More=ROWS[-1:])).qsos) == 3


def test_another_stations_sheet_is_a_second_log():
    assert "two_logs" in codes(made.xlsx(ROWS, Other=["CALLSIGN: EW9ZZ", *QSOS]))


def test_word_gives_what_is_seen_on_the_page():
    box = f"<w:txbxContent>{made.paragraph('in a box')}</w:txbxContent>"
    body = (
        "<w:p><w:r><w:t>one</w:t><w:tab/><w:t>two</w:t><w:br/></w:r><w:del><w:r><w:t>gone</w:t></w:r></w:del>"
        f"<w:ins><w:r><w:t>new</w:t></w:r></w:ins><w:Choice>{box}</w:Choice><w:Fallback>{box}</w:Fallback></w:p>"
    )
    data = made.word_package(body, header=made.paragraph("above"))
    assert text_of(data) == "above\none\ttwo\nnew\nin a box"


def test_an_rtf_cell_of_two_paragraphs_stays_in_its_row():
    data = b"{\\rtf1 head\\par\\trowd\\pard\\intbl 0700\\cell 001\\par FR\\cell\\row\\pard foot}"
    assert text_of(data) == "head\n0700\t001 FR\nfoot"


def test_the_numbers_of_a_pdfs_pages_are_left_out():
    data = made.pdf([], '#set page(numbering: "1")\n0700 EW2BB #pagebreak() 0704 EW3CC')
    assert text_of(data) == "0700 EW2BB\n0704 EW3CC"


def locked_pdf(password):
    writer, stream = PdfWriter(clone_from=io.BytesIO(made.pdf())), io.BytesIO()
    writer.encrypt(password, "owner")
    writer.write(stream)
    return stream.getvalue()


ENTITIES = '<!DOCTYPE d [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;&a;&a;&a;&a;">]>'
REPEATED = (
    '<table:table><table:table-row table:number-rows-repeated="999999999">'
    "<table:table-cell><text:p>x</text:p></table:table-cell></table:table-row></table:table>"
)
NO_LOGS = {
    "letter": (lambda: made.docx(["Позывной: EW1AA", "Высылаю отчёт. 73!"]), "document_no_log"),
    "empty": (lambda: made.xlsx([]), "document_no_log"),
    "scan": (lambda: made.pdf([], made.PICTURED_PAGE), "document_scan"),
    "locked pdf": (lambda: locked_pdf("secret"), "document_locked"),
    "locked xlsx": (lambda: OLE + "EncryptedPackage".encode("utf-16-le"), "document_locked"),
    "locked odt": (lambda: made.open_package("text", "", "<encryption-data/>"), "document_locked"),
    "doc": (lambda: OLE + "WordDocument".encode("utf-16-le"), "file_word"),
    "entities": (lambda: made.word_package("<w:p><w:t>&b;</w:t></w:p>", ENTITIES), "document_damaged"),
    "bomb": (lambda: zipped({"word/document.xml": bytes(101 * 2**20)}), "document_too_heavy"),
    "deep": (lambda: made.word_package("<w:sdt>" * 5000 + "</w:sdt>" * 5000), "document_too_heavy"),
    "repeats": (lambda: made.open_package("spreadsheet", REPEATED), "document_too_heavy"),
}


@pytest.mark.parametrize(("build", "code"), NO_LOGS.values(), ids=NO_LOGS)
def test_a_document_with_no_log_gets_one_piece_of_advice(build, code):
    data = build()
    assert codes(data) == [code]
    assert without_contacts(data) == b""


@pytest.mark.parametrize("name", ["by-championship-2013", "by-cup-2018", "nakhodka-2020"])
def test_regulations_with_their_samples_are_no_log(name):
    text = shared(f"regulations/{name}.txt").read_text("utf-8")
    assert codes(made.docx(text.splitlines())) == ["document_no_log"]


def test_a_pdf_that_only_forbids_changes_is_read():
    assert len(read(locked_pdf("")).qsos) == 3


def test_a_scanned_page_among_typed_ones_is_an_error_even_after_a_purge():
    data = made.pdf(ROWS, made.PICTURED_PAGE)
    assert codes(data) == codes(without_contacts(data, SHAPE)) == ["scanned_pages"]


def test_a_cell_in_the_far_corner_of_a_sheet_costs_little():
    with zipfile.ZipFile(io.BytesIO(made.xlsx())) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    sheet = "xl/worksheets/sheet1.xml"
    data = zipped(parts | {sheet: parts[sheet].replace(b"</sheetData>", far)})
    assert len(read(data).qsos) == 3
    assert len(text_of(data)) < 1000


@pytest.mark.parametrize("limit", ["MOST_SECONDS", "MOST_MIB"])
def test_a_conversion_is_stopped_at_its_budget(monkeypatch, limit):
    monkeypatch.setattr(opening, limit, 0)
    assert codes(made.docx([limit, *QSOS * 2000])) == ["document_too_heavy"]


def test_a_process_that_dies_harms_nothing_and_is_not_remembered(monkeypatch):
    data, start = made.docx([*ROWS, "once"]), subprocess.Popen
    with monkeypatch.context() as patch:
        dies = [sys.executable, "-c", "import os; os._exit(70)"]
        patch.setattr(subprocess, "Popen", lambda _, **options: start(dies, **options))
        assert codes(data) == ["document_damaged"]
    assert len(read(data).qsos) == 3


def test_the_robots_own_process_imports_none_of_the_libraries():
    program = (
        "import sys; from robot.logs import read_log; assert read_log(sys.stdin.buffer.read()).qsos;"
        "print({'openpyxl', 'xlrd', 'pypdf', 'striprtf', 'defusedxml'} & set(sys.modules))"
    )
    answer = subprocess.check_output([sys.executable, "-c", program], input=made.xlsx(), cwd=ROOT)
    assert answer.strip() == b"set()"


@each_kind
def test_a_document_is_found_in_a_zip_that_is_not_compressed(build):
    stream, data = io.BytesIO(), build()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("log", data)
    assert list(Unpacker().unpack(File("", stream.getvalue()))) == [File("log", data)]


def test_a_document_is_left_to_the_lane_of_large_mail():
    with pytest.raises(Large):
        list(Unpacker(10**9).unpack(File("", made.rtf())))


@each_kind
def test_contacts_are_erased(build):
    data = build(["ADDRESS: ул. Садовая, 1", "EMAIL: ew1aa@example.org", *ROWS])
    bare = without_contacts(data, SHAPE)
    assert "Садовая" not in bare.decode() and b"@" not in bare
    assert read(bare).qsos == read(data).qsos
    assert without_contacts(bare, SHAPE) == bare
