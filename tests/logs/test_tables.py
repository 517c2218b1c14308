"""Tables as spreadsheets save them, spare columns, headings, and what is typed above a log."""

import pytest

from robot.mail.html_text import text_of_html
from tests.logs.samples import CLEAN, NAME, TXT, checked, meaning

QSOS = [(7, 5, 3550, "EW2AA", 3, "CT"), (7, 10, 3560, "EU1BB", 10, "OK"), (7, 40, 3570, "EW2AA", 21, "CT")]
HEADER = f"CALL: EW1XX\nNAME: {NAME}, МС\n"


def table(row, heading=""):
    rows = [
        row.format(
            n=n,
            h=hour,
            m=f"{minute:02}",
            part=f"{(hour * 60 + minute) / 1440:.9f}"[2:],
            khz=khz,
            call=call,
            r=serial,
            d=district,
        )
        for n, (hour, minute, khz, call, serial, district) in enumerate(QSOS, 1)
    ]
    return HEADER + "\n".join([heading, *rows])


def codes(text, *rules):
    return [problem.code for problem in checked(text, *rules).problems if problem.code != "no_category"]


@pytest.mark.parametrize(
    ("row", "heading"),
    [
        ("{h}:{m}:00;{khz};CW;{call};{n};FR;{r};{d};;", ""),
        ("10/6/2013,{h}:{m}:00 AM,{khz},CW,{call},{n},FR,{r},{d}", ""),
        ("41553\t0,{part}\t{khz}\t{call}\t{n}\tFR\t{r}\t{d}", ""),
        ("41553.{part},{khz}.0,{call},{n}.0,FR,{r}.0,{d}", ""),
        ('"0,{part}","{call}","{n} FR","{r} {d}"', ""),
        ('06.окт;30.12.1899 {h}:{m}:00;3 550;{call};\'00{n};FR;="{r}";{d}', ""),
        ("{n};{h}{m};{call};Иван;{n};FR;{r};{d};2", "№;Время;Позывной;Имя;Передано;;Принято;;Очки"),
        ("{call}\t{n}\t{r}\tFR\t{d}\t{h}{m}", "Call\tNr sent\tNr rcvd\tExch sent\tExch rcvd\tUTC"),
        ("{h}{m},{n} FR,{r} {d},{call},tnx 73", "Time,Sent,Rcvd,Call,Notes"),
        ("0{h}{m} {khz} CW 00{n} FR {r} {d} {call}", ""),
        ("0{h}{m} 00{n} FR {r} {d} {call}", ""),
        ('6 Oct 2013,{h}{m},"3,560.5",{call},{n} FR,{r} {d}', "Date,Time,Freq,Call,Sent,Rcvd"),
        ("6 октября 2013;{h}{m};3,55E+03;{call};{n} FR;{r} {d}", "Дата;Время;кГц;Позывной;Передал;Принял"),
    ],
)
def test_a_table_is_as_the_clean_log(row, heading):
    text = table(row, heading)
    assert meaning(text) == meaning(CLEAN)
    assert codes(text) == []


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("0{h}{m} {call} Иван 00{n} FR {r} {d}", "column_passed_over"),
        ("0{h}{m} {call} 00{n} FR 100 {r} {d}", "column_passed_over"),
        ("QSO: {khz} CW 2013-10-06 0{h}{m} EW1XX 00{n} FR {call} {r} {d} 12", "column_passed_over"),
        ("QSO: {khz} CW 2013-10-06 0{h}{m} EW1XX 00{n} FR KO33 {call} {r} {d}", "column_passed_over"),
        ("QSO: {khz} CW 2013-10-06 0{h}{m} EW1XX 00{n} FR KO33 {call} {r} {d} KO52", "column_passed_over"),
        ("QSO: {khz} 2013-10-06 0{h}{m} EW1XX 00{n} FR {call} {r} {d}", "column_missing"),
        ("QSO: {khz} CW 2013-10-06 0{h}{m} 00{n} FR {call} {r} {d}", "column_missing"),
    ],
)
def test_a_column_too_many_or_too_few_is_said_once(row, code):
    assert meaning(table(row)) == meaning(CLEAN)
    assert codes(table(row)) == [code]


def test_a_heading_in_the_reverse_order():
    text = table("{d},{r},FR,{n},{call},{khz},{h}:{m}", "Rcvd code,Rcvd nr,Sent code,Sent nr,Call,Freq,Time")
    assert meaning(text) == meaning(CLEAN)
    assert meaning(text.replace("CALL: EW1XX", ""))[-1] == meaning(CLEAN)[-1]


def test_a_first_row_without_a_call_is_not_lost():
    text = table("{h}:{m};{call};{n} FR;{r} {d}", "Time;Call;Sent;Rcvd").replace("EW2AA;1", "Иван Минск;001")
    assert [problem.line for problem in checked(text).log.problems] == [4]


def test_a_time_after_midnight_has_lost_its_zeros():
    rows = "5;EW2AA;1;FR;3;CT\n45;EU1BB;2;FR;10;OK\n105;EW3CC;3;FR;21;CT"
    assert [qso.minute for qso in checked(HEADER + rows).log.qsos] == [5, 45, 65]


def test_an_empty_cell_repeats_the_one_above():
    text = HEADER + "0705;3550;CW;EW2AA;1;FR;3;CT\n0710;;;EU1BB;2;FR;10;OK"
    assert [(qso.khz, qso.mode) for qso in checked(text).log.qsos] == [(3550, "CW")] * 2
    assert codes(text) == ["cells_from_above"]


def test_a_band_or_a_mode_above_rows():
    rows = "80 м, CW\n0705 EW2AA 1 FR 3 CT\nSSB\n0710 EU1BB 2 FR 9 OK\nДиапазон 7 МГц:\n0740 EW2AA 3 FR 21 CT"
    log = checked(HEADER + rows).log
    assert [(qso.band, qso.mode) for qso in log.qsos] == [("80m", "CW"), ("80m", "PH"), ("40m", "PH")]
    assert log.problems == []


@pytest.mark.parametrize(
    "header",
    [
        f"Позывной;EW1XX;;;\nФ.И.О.;{NAME};МС;;\n",
        f'CALL,EW1XX,,\nNAME,"{NAME}, МС",,\n',
        f"\tПозывной\tEW1XX\n\tФИО\t{NAME}\n\tРазряд\tМС\n",
        f"CALL: EW1XX\n{NAME}, МС\n",
        f"Уважаемый Пётр Ильич!\nEW1XX\n{NAME}\nМС\n",
        f"{NAME}, МС, EW1XX\n",
    ],
)
def test_a_header_in_cells_or_without_tags(header):
    assert meaning(TXT.replace(HEADER, header)) == meaning(CLEAN)


@pytest.mark.parametrize(
    "note",
    ["Примечание: часы спешили", "QSO 2 is doubtful", "Name is in Russian", "Note: EW2AA was weak at 0705"],
)
def test_a_note_above_the_log_is_a_comment(note):
    text = f"{note}\n{CLEAN}"
    assert meaning(text) == meaning(CLEAN)
    assert checked(text).log.comments == [note]
    assert codes(text) == []


def test_bands_as_tags_between_rows():
    rows = "Band: 80\n0705 EW2AA 1 FR 3 CT\nBand: 40\n0710 EU1BB 2 FR 9 OK"
    log = checked(HEADER + rows).log
    assert [qso.band for qso in log.qsos] == ["80m", "40m"]
    assert log.category.band == ""


def test_a_row_of_paragraphs_is_one_line():
    html = "<table><tr>\n<td><p>0705</p>\n</td><td><p></p></td><td><p>EW2AA</p></td></tr></table>"
    assert text_of_html(html).strip() == "0705\t\tEW2AA"


@pytest.mark.parametrize("town", ["м. Ромни", "смт Буча", "аг. Ждановичи"])
def test_a_town_after_the_rank_is_no_operator(town):
    assert meaning(CLEAN.replace(", МС", f" 1971 МС {town}")) == meaning(CLEAN)
