"""The site of results in Chromium: served, and opened from a folder with 8,500 entries."""

import threading

import pytest
from playwright.sync_api import expect
from werkzeug.serving import make_server

from robot.logs import Operator
from robot.reports.documents.protocol import CheckLog, Place
from robot.reports.output.atomic_write import write_files
from robot.reports.output.rendering import Renderer
from robot.reports.output.site_pages import MOST_ROWS_ON_A_PAGE, results_pages
from tests.reports.test_pdfs import protocol
from tests.web.test_browser import Person, browser  # noqa: F401 - it is a fixture
from tests.web.test_site import club, finish  # noqa: F401 - so is the first

pytestmark = pytest.mark.slow

MARKUP = "<img src=x></script>"


@pytest.fixture
def url(site, desk, club):  # noqa: F811
    web = desk.top["web"]
    server = make_server("127.0.0.1", web["port"], site.app, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield web["public_url"]
    server.shutdown()


def test_an_entrant_finds_himself_and_his_certificate(site, desk, url, browser):  # noqa: F811
    desk.send_two_logs()
    reader = Person(browser)
    for path, name in (("/", "club-contests"), ("/cw/", "club-front")):
        reader.page.goto(url + path)
        reader.audit(name)
    finish(site)
    reader.page.goto(f"{url}/cw/?q=ew2")
    reader.audit("club-results")
    expect(reader.page.locator("#ru .search")).to_be_hidden()
    expect(reader.page.locator("#ru-1 a.call")).to_have_count(2)

    page = browser.new_context(locale="en").new_page()
    page.goto(f"{url}/cw/?q=ew2")
    expect(page.locator("#en .hits .call")).to_have_text(["EW2BB"])
    page.fill("#en [name=q]", "еw1аа")  # with Cyrillic twins of Latin letters
    expect(page.locator("#en .hits .call")).to_have_text(["EW1AA"])
    certificate = page.locator("#en .hits a[href^=certificates]").evaluate("link => link.href")
    assert page.request.get(certificate).body().startswith(b"%PDF")
    page.locator("#en .winners .all").first.click()
    expect(page.locator("#en-1")).to_be_in_viewport()
    expect(page.locator("#ru")).to_be_hidden()


def test_a_folder_with_8500_entries(tmp_path, browser):  # noqa: F811
    rows = [
        Place(
            n,
            f"EW{n}AA",
            [Operator(f"Петров{n} Пётр")],
            9000,
            8900,
            30_000_000 - n,
            [],
            False,
            False,
            False,
            900,
            4e7,
        )
        for n in range(1, 8501)
    ]
    rows[6].operators = [Operator(MARKUP)]
    files = dict(results_pages(protocol(rows, [CheckLog("EW0XX", "late", 5)]), (), Renderer(public=True)))
    assert max(map(len, files.values())) < 1_000_000
    write_files(tmp_path, files.items())

    reader = Person(browser)
    reader.page.goto((tmp_path / "index.html").as_uri() + "?q=ew85")
    reader.audit("large-front")
    reader.page.locator("#ru .winners .all").click()
    reader.press("8001–8500")
    expect(reader.page.locator("#ru a.call")).to_have_count(MOST_ROWS_ON_A_PAGE)
    reader.page.locator("#ru a[href*=certificates]").last.click()
    reader.sees("EW8500AA")
    reader.audit("printable-certificate")

    page = browser.new_page()
    page.goto((tmp_path / "index.html").as_uri())
    for typed, calls in {
        "петров8499 петр": ["EW8499AA"],
        "ew0x": ["EW0XX"],
        "zzz": [],
        "<img": ["EW7AA"],
    }.items():
        page.fill("#ru [name=q]", typed)
        expect(page.locator("#ru .hits .call")).to_have_text(calls)
    expect(page.locator("#ru .hits")).to_contain_text(MARKUP)
