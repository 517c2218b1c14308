"""The one site of results, its organizer and its certificates."""

import io
import tarfile

import pytest
from pypdf import PdfReader

from robot.errors import UsageError
from robot.office import Figure, Office, entry_rows
from robot.reports.documents.certificates import certificate_name
from robot.service.doctor import examine
from tests.reports.test_pdfs import MARKUP, letters, pages
from tests.support.mails import log
from tests.support.paths import ROOT
from tests.support.phrases import says
from tests.support.pictures import logo_png
from tests.support.world import DAY

CLUB, RULES = "Example Radio Club", "https://example.org/rules.pdf?year=2013&part=1"
CERTIFICATE = "/cw/results/certificates/EW1AA.pdf"


@pytest.fixture
def club(desk):
    (desk.folder / "logo.png").write_bytes(logo_png())
    desk.top |= {"organizer_name": CLUB, "logo_file": "logo.png", "regulations_url": RULES}


def finish(site):
    site.publish()
    site.desk.now += 30 * DAY
    site.publish("final")


def test_the_served_results_are_the_folder(site, desk):
    desk.send_two_logs()
    site.publish()
    visitor, files = site.visitor().open("/cw/"), desk.public_files()
    assert visitor.response.data == files["index.html"]
    assert says(visitor, "site.protests_until")
    assert "script-src 'self'" in visitor.response.headers["Content-Security-Policy"]
    for name in ("search.js", "entries.js"):
        assert visitor.open(f"/cw/results/{name}").response.data == files[name]
        assert visitor.response.mimetype == "text/javascript"
    assert (
        "script-src" not in visitor.open("/cw/results/logs.html").response.headers["Content-Security-Policy"]
    )


def test_a_link_to_a_search_keeps_its_call_and_language(site, desk):
    desk.send_two_logs()
    site.publish()
    answer = site.app.test_client().get("/cw/?q=ew2&lang=en")
    assert answer.location == "/cw/results/index.html?q=ew2#en"


def test_an_organizers_own_front_page_still_shows_the_results(site, desk, tmp_path):
    with tarfile.open(ROOT / "tests/fixtures/0002/templates.tar.xz") as archive:
        archive.extractall(tmp_path / "released", filter="data")
    desk.top["templates_dir"] = str(tmp_path / "released/templates")
    desk.send_two_logs()
    finish(site)
    visitor = site.visitor().open("/cw/", q="ew2")
    assert (visitor.url, [link.text for link in visitor.page.select("a.call")]) == ("/cw/", ["EW2BB"])
    assert visitor.open(CERTIFICATE).status == 200


def test_the_judges_table_has_the_claimed_score(desk):
    desk.send_log(content=log(worked=("EW2BB", "EW3CC")))
    desk.send_log("EW2BB", log("EW2BB", ["EW1AA"]))
    protocol = desk.protocol()
    rows = desk.look(
        lambda state: {row.history.callsign: row.figures for row in entry_rows(state, protocol, None)}
    )
    assert rows["EW1AA"][Figure.CLAIMED] > rows["EW1AA"][Figure.SCORE]
    assert rows["EW2BB"][Figure.CLAIMED] == rows["EW2BB"][Figure.SCORE]


def test_certificates_come_with_final_results_for_ranked_entrants_only(site, desk):
    desk.send_two_logs()
    desk.send_log("EW3CC")
    desk.send_log("EW4DD", log("EW4DD", header="CATEGORY: CHECKLOG"))
    desk.decide("disqualify EW3CC")
    visitor = site.visitor()
    assert visitor.open(CERTIFICATE).status == 404
    site.publish()
    assert visitor.open(CERTIFICATE).status == 404
    assert not [name for name in desk.public_files() if name.startswith("certificates/")]

    desk.now += 30 * DAY
    site.publish("final")
    assert visitor.open("/cw/").follow("site.certificate").response.mimetype == "application/pdf"
    sheets = pages(visitor.open(CERTIFICATE).response.data)
    protocol = desk.protocol()
    for sheet, (ranking, row) in zip(sheets, protocol.places_of("EW1AA"), strict=True):
        assert "EW1AA" in sheet
        assert row.names in sheet
        assert letters(ranking.title.ru) in letters(sheet)
        assert says(sheet, "certificate.place_alone", place=row.place)
        assert says(sheet, "pdf.with_score", score=row.score)
    printable = {name for name in desk.public_files() if name.startswith("certificates/")}
    assert printable == {"certificates/EW1AA.html", "certificates/EW2BB.html"}
    for call in ("EW3CC", "EW4DD", "EW9ZZ"):
        assert visitor.open(f"/cw/results/certificates/{call}.html").status == 404

    protocol.stage = "final"
    assert f"/cw/results/{certificate_name(protocol, 'EW1AA')}" == CERTIFICATE
    assert certificate_name(protocol, "EW3CC") is None


def test_a_name_hidden_after_final_results_leaves_the_certificate_and_the_search(site, desk):
    desk.send_log(content=log().replace("Иванов ".encode(), "Тайнов ".encode()))
    finish(site)
    assert "Тайнов" in pages(site.visitor().open(CERTIFICATE).response.data)[0]
    assert "Тайнов".encode() in desk.public_files()["entries.js"]
    desk.decide("hide EW1AA")
    assert "Тайнов" not in "".join(pages(site.visitor().open(CERTIFICATE).response.data))
    desk.work()
    assert [name for name, content in desk.public_files().items() if "Тайнов".encode() in content] == []


def test_the_organizer_is_on_every_page_and_pdf(site, desk, club):
    desk.send_two_logs()
    desk.work()
    visitor = site.visitor()

    def shows_him(url):
        page = visitor.open(url).page
        assert CLUB in visitor.text, url
        assert page.find("a", href=RULES), url
        source = page.find("img", "logo")["src"]
        folder = "" if source.startswith("/") else url.rpartition("/")[0] + "/"
        assert visitor.open((folder + source).replace("reports/../", "")).response.data == logo_png(), url

    for url in ("/", "/cw/", "/cw/upload"):
        shows_him(url)
    assert logo_png() in desk.public_files().values()
    finish(site)
    for name in ("index.html", "logs.html", "reports/EW1AA.html"):
        shows_him(f"/cw/results/{name}")
    files = desk.public_files()
    diploma = next(content for name, content in files.items() if name.startswith("diplomas/"))
    for pdf in (files["protocol.pdf"], diploma, visitor.open(CERTIFICATE).response.data):
        assert CLUB in pages(pdf)[0]
        assert len(PdfReader(io.BytesIO(pdf)).pages[0].images) == 1
    assert len(pages(diploma)) == 1
    assert RULES in letters(pages(files["protocol.pdf"])[0])


def test_the_organizers_name_stays_text(site, desk):
    desk.top["organizer_name"] = name = MARKUP.replace("@", "")
    desk.send_log()
    assert name in site.visitor().open("/cw/").text
    finish(site)
    assert name in site.visitor().open("/cw/").text
    assert letters(name) in letters(pages(site.visitor().open(CERTIFICATE).response.data)[0])


def test_a_contest_replaces_or_drops_what_the_top_of_the_config_says(site, desk, club):
    desk.contests[0] |= {"organizer_name": "Another club", "logo_file": ""}
    assert desk.office.contests[0].organizer == ("Another club", None, RULES)
    assert site.visitor().open("/cw/logo").status == 404


def test_doctor_shows_the_organizer(desk, club):
    contest = next(examine(desk.office, desk.now, "en", send_test=False))
    assert {"doctor.organizer", "doctor.logo", "doctor.regulations"} <= {line.key for line in contest.lines}


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("organizer_name", "Club, club@example.org"),
        ("organizer_name", "x" * 201),
        ("regulations_url", "example.org/rules"),
        ("regulations_url", "javascript:alert(1)"),
        ("regulations_url", "https://example.org/?to=club@example.org"),
        ("logo_file", "missing.png"),
        ("logo_file", "password"),
        ("logo_file", "cut.png"),
        ("logo_file", "large.png"),
    ],
)
@pytest.mark.parametrize("where", ["top", "contest"])
def test_a_wrong_value_is_refused_by_its_key(desk, key, value, where):
    (desk.folder / "cut.png").write_bytes(logo_png()[:100])
    (desk.folder / "large.png").write_bytes(logo_png() + bytes(400_000))
    (desk.top if where == "top" else desk.contests[0])[key] = value
    with pytest.raises(UsageError, match=key):
        Office(desk.config)


def test_a_certificate_shows_no_address(site, desk):
    desk.contests[0]["officials"] = [{"role": "Chief judge", "name": "Sidorov, judge@example.org"}]
    desk.send_log(content=log().replace("Иванович".encode(), b"me@example.org"))
    finish(site)
    [sheet] = pages(site.visitor().open(CERTIFICATE).response.data)
    for text in (sheet, desk.public_files()["certificates/EW1AA.html"].decode()):
        assert "Sidorov" in text
        assert "@example" not in text
