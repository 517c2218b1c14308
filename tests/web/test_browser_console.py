"""A judge takes the 166 real logs of NRAU-Baltic from the first page to final results, in Chromium."""

import threading
from datetime import UTC, datetime

import pytest
from werkzeug.serving import make_server

from tests.support.judged import NRAU
from tests.support.mails import JUDGE, address, mail
from tests.support.pages import link_in
from tests.support.paths import shared
from tests.support.world import DAY
from tests.web.test_browser import Person, browser  # noqa: F401 - it is a fixture

pytestmark = pytest.mark.slow


@pytest.fixture
def url(site, desk):
    desk.contests[0]["rules"] = NRAU
    web = desk.top["web"]
    server = make_server("127.0.0.1", web["port"], site.app, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield web["public_url"]
    server.shutdown()


def sign_in(judge, desk, url):
    judge.page.goto(f"{url}/cw/judge")
    judge.page.fill("[name=email]", JUDGE)
    judge.press("Получить ссылку")
    judge.page.goto(link_in(desk.letters()[-1], "enter"))
    judge.press("Войти")


def test_a_real_contest(desk, url, browser):  # noqa: F811
    paths = sorted(shared("data/nrau-baltic-2022-cw/logs").iterdir())
    logs = (mail(path.stem, {path.name: path.read_bytes()}, sender=address(path.stem)) for path in paths)
    desk.mail(*logs, at=datetime(2022, 1, 9, 12, tzinfo=UTC))
    desk.work(desk.now + 8 * DAY)
    judge = Person(browser)
    sign_in(judge, desk, url)
    judge.audit("nrau-first")
    judge.page.locator(".finds a[href*=qsos]").last.click()
    judge.audit("nrau-lookup")
    judge.press("Отчёты")
    judge.press("Ошибки приёма")
    judge.audit("nrau-entries")
    judge.page.locator("a[href*='show=lost']").first.click()
    judge.audit("nrau-qsos")
    judge.press("Ошибки приёма")
    call, line = judge.page.locator("[name=qso]").first.get_attribute("value").split()
    before = desk.places()[call]

    judge.press("Ждёт решения")
    judge.press("Опубликовать предварительные")
    judge.press("Утвердить")
    desk.work()
    desk.mail(mail(f"{call} protest", sender=address(call), text=f"Protest: I copied line {line} correctly."))
    judge.press("Ждёт решения")
    judge.press("Рассмотреть протест")
    judge.audit("nrau-protest")
    judge.page.fill("[name=reason]", "Запись подтверждает связь.")
    judge.press("зачесть обоим")
    judge.press("Утвердить")
    judge.sees("неопубликованные изменения")
    assert desk.places()[call][1] > before[1]

    judge.press("Опубликовать окончательные досрочно")
    judge.sees("Это нельзя отменить")
    judge.audit("nrau-final-preview")
    judge.press("Утвердить")
    desk.work()
    judge.press("Ждёт решения")
    judge.sees("Окончательные результаты")
    judge.press("Отчёты")
    judge.audit("nrau-entries-final")
