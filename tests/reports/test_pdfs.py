"""The protocol, extracts and diplomas, read back from their PDFs."""

import io
from datetime import date

import pytest
from pypdf import PdfReader

from robot.judging.model import Findings, TeamRow, TeamTable
from robot.logs import Operator
from robot.reports.documents.certificates import certificates
from robot.reports.documents.protocol import CheckLog, Official, Place, Protocol, Ranking
from robot.reports.output.organizer import Logo, Organizer
from robot.reports.output.pdfs import certificate_pdf, diplomas, extract_pdf, protocol_pdf
from robot.reports.output.rendering import Renderer
from robot.rulebook import Title
from tests.support.phrases import says
from tests.support.pictures import logo_png

MARKUP = '#panic("x") *a* _b_ $c$ <d> @e `f` // g'
LONG_NAME = "Константинопольский-Преображенский Александр Святославович"
LONG_TEAM = "Сборная команда радиоклуба Дворца детей и молодёжи Первомайского района города Минска"
CHAMPIONSHIP = Title(ru="Чемпионат Республики Беларусь по радиосвязи на КВ", en="Belarus HF Championship")
SINGLE = Title(ru="Один оператор", en="Single operator")
CHAMPION = Title(ru="Чемпион Республики Беларусь", en="Champion of Belarus")


def place(number, *names, unmet=()):
    people = [Operator(name, "КМС") for name in names or ["Иванов Иван Иванович"]]
    return Place(number, f"EW{number}AA", people, 80, 75, 900 - number, list(unmet), bool(unmet), number < 3)


def protocol(rows, check_logs=(), **more):
    rankings = [Ranking("single", SINGLE, rows, CHAMPION)] if rows else []
    return Protocol(CHAMPIONSHIP, date(2013, 10, 6), "final", rankings, check_logs, Findings(), [], **more)


def teams(name):
    rows = [TeamRow(1, name, [(f"EW{n}AA", 100) for n in range(20)], 2000)]
    return [TeamTable("teams", Title(ru="Команды", en="Teams"), "club", rows, 1)]


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def letters(text):
    """Whatever the line breaks."""
    return "".join(text.split()).replace("\u200b", "")


def test_the_share_stands_before_the_remark_and_the_country_file_is_named():
    rows = [place(1), place(2, unmet=["inspector"])]
    [page] = pages(protocol_pdf(protocol(rows, country_file="20260101"), Renderer(languages=("en",))))
    assert "Confirmed, % Remark" in page
    assert "80 75 899 93.8" in page
    assert "20260101" in page


def test_a_remark_column_with_nothing_in_it_is_left_out():
    [page] = pages(protocol_pdf(protocol([place(1)]), Renderer()))
    assert "Remark" not in page
    assert "93,8" in page


@pytest.mark.parametrize("check_logs", [[], [CheckLog("EW999AA", "late", 5)]])
@pytest.mark.slow
def test_the_signatures_never_stand_alone(check_logs):
    lengths = set()
    for count in range(24, 42):
        rows = [place(number) for number in range(1, count + 1)]
        *earlier, last = pages(protocol_pdf(protocol(rows, check_logs), Renderer()))
        lengths.add(len(earlier))
        assert says(last, "pdf.chief_judge")
        assert says(last, "pdf.secretary")
        assert says(last, "column.call")
        if check_logs:
            assert "EW999AA" in last
            assert says(last, "site.check_logs")
        else:
            assert f"EW{count - 2}AA" in last
    assert lengths == {0, 1}, "the page's end was not among the lengths tried"


def test_a_protocol_with_no_entrants_is_signed_too():
    [page] = pages(protocol_pdf(protocol([]), Renderer()))
    assert says(page, "pdf.chief_judge")


def test_a_row_taller_than_a_page_loses_no_name():
    rows = [place(1, *(f"{LONG_NAME} {n}." for n in range(60)))]
    text = letters("".join(pages(protocol_pdf(protocol(rows), Renderer()))))
    assert all(f"{n}.," in text for n in range(59))
    assert "Chiefjudge" in text


def test_an_extract_has_the_entrants_row_and_room_for_a_seal():
    [page] = pages(extract_pdf(protocol([place(1), place(2)]), "EW2AA", Renderer()))
    assert "EW2AA" in page
    assert "EW1AA" not in page
    assert "М. П." in page


def test_only_first_place_is_called_champion():
    first, second = (pages(pdf)[0] for _, pdf in diplomas(protocol([place(1), place(2)]), Renderer()))
    assert "Чемпион Республики Беларусь Champion of Belarus" in first
    assert "Champion of" not in second


def test_a_team_and_each_of_its_operators_have_a_diploma():
    results = protocol([place(1, "Иванов Иван", "Петров Пётр")], teams=teams("Минск"))
    both, ivanov, petrov, team = (pages(pdf)[0] for _, pdf in diplomas(results, Renderer()))
    assert "Иванов Иван, Петров Пётр" in both
    assert "Минск EW0AA, EW1AA" in team
    assert "Иванов" in ivanov
    assert "Петров" not in ivanov
    assert "Петров" in petrov
    assert "Иванов" not in petrov


@pytest.mark.parametrize("words", [MARKUP, LONG_TEAM, "Ш" * 200, " ".join([LONG_NAME] * 12)], ids=len)
def test_any_name_stays_text_and_a_diploma_stays_one_page(words):
    results = protocol([place(1, words)], teams=teams(words), officials=(Official(LONG_TEAM, LONG_NAME),))
    for _, pdf in diplomas(results, Renderer()):
        [page] = pages(pdf)
        assert letters(words) in letters(page)
    assert letters(words)[:40] in letters("".join(pages(protocol_pdf(results, Renderer()))))


def test_an_organizers_template_finds_each_column_where_it_was_released(tmp_path):
    (tmp_path / "protocol.typ").write_text(
        """#let part = json(bytes(sys.inputs.data)).tables.first()
        #let (place, call, name, rank, claimed, confirmed, score, remark) = part.rows.first()
        #call #score #part.head.at(7).first() #part.align.join() #remark.len()"""
    )
    pdf = protocol_pdf(protocol([place(1)]), Renderer(own=tmp_path))
    assert pages(pdf) == ["EW1AA 899 Примечание rlllrrrl 0"]


@pytest.mark.slow
def test_a_long_protocol_is_small_enough_to_mail_and_a_short_one_is_tagged():
    short, long = (
        protocol_pdf(protocol([place(n) for n in range(1, rows)]), Renderer()) for rows in (5, 600)
    )
    assert "/StructTreeRoot" in PdfReader(io.BytesIO(short)).trailer["/Root"]
    assert len(long) < 300_000
    assert "EW599AA" in pages(long)[-1]


def test_a_certificate_never_says_fifth_of_two():
    found = certificates(protocol([place(1), place(5)]))
    keys = [certificate.achievements[0].place.key for certificate in found.values()]
    assert keys == ["certificate.place", "certificate.place_alone"]


@pytest.mark.parametrize("words", [MARKUP, LONG_TEAM * 2, "Ы" * 200])
def test_a_certificate_and_a_diploma_with_a_logo_stay_one_sheet(words):
    results = protocol([place(1, words)], officials=(Official(words, words),) * 2)
    results.title = results.rankings[0].title = results.rankings[0].winner = Title(ru=words, en=f"{words}!")
    renderer = Renderer(organizer=Organizer(words, Logo(logo_png(), "png", "logo.png")))
    [(_, diploma)] = diplomas(results, renderer)
    for pdf in (diploma, certificate_pdf(results, certificates(results)["EW1AA"], renderer)):
        [page] = pages(pdf)
        assert letters(words)[:40] in letters(page)
