"""The entrants' forms in Chromium with scripts on, and the judge's page for a photographed log."""

import os

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.mails import mail
from tests.support.pages import with_pages
from tests.web.test_browser import Person, browser, letter, sign_in

__all__ = ["browser"]
pytestmark = pytest.mark.slow


def audit(page, name):
    """Unlike Person.audit, it takes the page as it is, so it can look at the answer to a form."""
    for width in (1280, 360):
        page.set_viewport_size({"width": width, "height": 800})
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}-{width}.png", full_page=True)
        assert page.evaluate("document.documentElement.scrollWidth") <= width, name
    found = Axe().run(page).response["violations"]
    assert [fault["id"] for fault in found if fault["impact"] in ("serious", "critical")] == []


def test_a_draft_outlives_a_reload_and_goes_once_it_is_sent(world, browser):
    url = with_pages(world)
    page = browser.new_context(locale="ru").new_page()
    with world.running():
        page.goto(f"{url}/cw/paper")
        page.select_option("[name=category]", index=1)
        head = {"call": "EW1AA", "name": "Иванов Иван Иванович, КМС", "email": "ew1aa@example.org"}
        for name, value in head.items():
            page.fill(f"main [name={name}]", value)
        page.fill("#qso-1 [name=sent-0]", "005")
        expect(page.locator("#qso-15 [name=sent-0]")).to_have_value("019")
        page.focus("#qso-1 [name=time]")
        page.keyboard.type("0700\nEW2BB\nFR\n1\nCT\n0791\nEW3CC\n2\nCT")
        page.get_by_role("button", name="Добавить строки").click()
        page.fill("#qso-17 [name=worked]", "EW4DD")

        page.context.clear_cookies()
        page.goto(f"{url}/cw/paper")
        expect(page.locator("#qso-17 [name=worked]")).to_have_value("EW4DD")
        page.fill("#qso-17 [name=worked]", "")
        page.get_by_role("button", name="Проверить и отправить").click()
        expect(page.locator("#qso-2 [name=time]")).to_have_attribute("aria-invalid", "true")
        audit(page, "paper-fault")
        page.fill("#qso-2 [name=time]", "0701")
        page.get_by_role("button", name="Отправить как есть").click()
        letter(world, "accepted")

        page.goto(f"{url}/cw/paper")
        expect(page.locator("[name=call]")).to_have_value("")
        assert page.evaluate("localStorage.length") == 0

        page.goto(f"{url}/cw/link")
        audit(page, "lost-link")


def test_a_judge_sees_the_photograph_beside_the_form(world, browser):
    url = with_pages(world)
    sheet = browser.new_page(viewport={"width": 600, "height": 800})
    sheet.set_content("<h1>EW1AA</h1><pre>0700 EW2BB 001 FR 001 CT</pre>")
    judge = Person(browser)
    with world.running():
        world.deliver(mail("EW1AA", {"log.png": sheet.screenshot(), "log.pdf": sheet.pdf()}))
        letter(world, "correction")
        sign_in(judge, world, url, 1)
        judge.press("Отчёты на фото")
        judge.audit("photos")
        judge.press("Посмотреть и набрать")
        judge.audit("typing")
        assert judge.page.locator("img").evaluate("picture => picture.naturalWidth") == 600
