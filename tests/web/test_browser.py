"""A contest played in Chromium, with scripts off. SCREENSHOTS=folder keeps a picture of each page."""

import os
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from robot.demo.servers import wait_until
from tests.support.mails import JUDGE, faulty_log, log, log_mail, mail
from tests.support.pages import link_in, with_pages
from tests.support.paths import unavailable
from tests.support.world import DAY, DEADLINE, HOUR

pytestmark = pytest.mark.slow


@pytest.fixture
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        unavailable("Chromium is not installed (Debian: chromium)")
    with sync_playwright() as playwright:
        # No name resolves, so the browser's own background requests go nowhere.
        rules = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=program, args=[rules])


class Person:
    def __init__(self, browser):
        self.page = browser.new_context(java_script_enabled=False, locale="ru").new_page()
        self._auditor = browser.new_context(locale="ru").new_page()  # axe is a script
        self._blocked = []
        self._auditor.on(
            "console", lambda line: "Content Security" in line.text and self._blocked.append(line.text)
        )

    def press(self, words):
        self.page.locator("a, button:not(.unseen), summary").filter(has_text=words).locator(
            "visible=true"
        ).first.click()

    def sees(self, words):
        expect(self.page.locator("body")).to_contain_text(words, timeout=30_000)

    def audit(self, name):
        auditor = self._auditor
        auditor.context.add_cookies(self.page.context.cookies())
        auditor.goto(self.page.url)
        assert self._blocked == []
        for width in (1280, 360):
            auditor.set_viewport_size({"width": width, "height": 800})
            if folder := os.environ.get("SCREENSHOTS"):
                auditor.screenshot(path=f"{folder}/{name}-{width}.png", full_page=True)
            assert auditor.evaluate("document.documentElement.scrollWidth") <= width, name
        found = Axe().run(auditor).response["violations"]
        serious = [fault for fault in found if fault["impact"] in ("serious", "critical")]
        assert [(name, fault["id"], fault["nodes"][0]["html"]) for fault in serious] == []
        self._blocked.clear()


def letter(world, kind, number=1):
    def found():
        return [sent for sent in world.post.delivered if sent.kind == kind]

    wait_until(lambda: len(found()) >= number, kind, 90)
    return found()[number - 1]


def jump(world, moment):
    world.clock.jump(moment)
    wait_until(
        lambda: world.column(f"SELECT 1 FROM marks WHERE key LIKE 'read %' AND at >= '{moment:%F}'"), "mail"
    )


def sign_in(judge, world, url, number):
    judge.page.goto(f"{url}/cw/judge")
    judge.audit("sign-in")
    judge.page.fill("[name=email]", JUDGE)
    judge.press("Получить ссылку")
    judge.page.goto(link_in(letter(world, "sign_in", number), "enter"))
    judge.audit("enter")
    judge.press("Войти")


def test_a_contest_from_upload_to_final_results(world, browser):
    url = with_pages(world)
    entrant, typist, judge = Person(browser), Person(browser), Person(browser)
    with world.running():
        entrant.page.goto(url)
        entrant.audit("contests")
        entrant.press("Чемпионат")
        entrant.press("Отправить отчёт")
        entrant.audit("upload")
        file = {"name": "лог.txt", "mimeType": "text/plain", "buffer": faulty_log()}
        entrant.page.set_input_files("[name=log]", file)
        entrant.page.fill("[name=email]", "ew1aa@example.org")
        entrant.press("Проверить и отправить")
        entrant.audit("correction")
        for name, value in {"sent-0": "002", "received-0": "004", "received-1": "CT"}.items():
            entrant.page.fill(f"[name=field-7-{name}]", value)
        entrant.press("Отправить исправленный")
        entrant.audit("receipt")
        private = link_in(letter(world, "accepted"))

        typist.page.goto(f"{url}/cw/paper")
        typist.audit("paper")
        typist.page.select_option("[name=category]", index=1)
        typed = {"call": "EW2BB", "name": "Петров Пётр Петрович, 1 разряд", "email": "ew2bb@example.org"}
        typed |= {"time": "0700", "worked": "EW1AA", "sent-1": "FR", "received-0": "001", "received-1": "FR"}
        for name, value in typed.items():
            typist.page.locator(f"main [name={name}]").first.fill(value)
        typist.page.keyboard.press("Enter")
        typist.sees("Связь 16")
        typist.press("Проверить и отправить")
        typist.sees("используется в судействе")

        world.deliver(log_mail("EW4DD", faulty_log("EW4DD")), mail("Вопрос", text="Когда будут итоги?"))
        world.deliver(log_mail("EW2BB", log("EW2BB", ("EW7GG",)), sender="other@example.org"))
        letter(world, "held")
        jump(world, DEADLINE + DAY)
        sign_in(judge, world, url, 1)
        judge.audit("waiting")
        judge.press("Отклонить")
        judge.audit("decide")
        judge.press("Утвердить")
        judge.press("Инспекторы")
        judge.page.check("[value='inspector EW2BB']")
        judge.press("Сохранить")
        judge.audit("conditions")
        steps = {"Отчёты": "logs", "EW1AA": "version", "Все связи": "qsos"}
        for words, name in (
            steps
            | {
                "Таблица": "standings",
                "Журнал": "audit",
                "Все команды": "commands",
                "задать категорию": "command",
            }
        ).items():
            judge.press(words)
            judge.audit(name)
        judge.press("Ждёт решения")
        judge.press("Опубликовать предварительные")
        judge.audit("publish")
        judge.press("Утвердить")
        wait_until((world.site / "protocol.pdf").exists, "the site", 90)

        entrant.page.goto(private)
        entrant.audit("private")
        entrant.press("Оспорить строку 7")
        entrant.audit("protest")
        entrant.page.fill("[name=text]", "Связь была, есть запись.")
        entrant.page.get_by_role("button", name="Подать протест").last.click()
        letter(world, "protest")
        judge.press("Протесты")
        judge.audit("protests")
        judge.press("Рассмотреть протест")
        judge.page.fill("[name=reason]", "Корреспондент не прислал отчёт.")
        judge.press("Ответить, не меняя связей")
        judge.press("Утвердить")
        letter(world, "protest_answer")

        jump(world, world.clock() + 30 * DAY + HOUR)
        sign_in(judge, world, url, 2)
        judge.press("Опубликовать окончательные")
        judge.press("Утвердить")
        wait_until(
            lambda: (
                len(world.column("SELECT 1 FROM marks WHERE key LIKE 'site %'"))
                and (world.site / "diplomas").exists()
            ),
            "diplomas",
            90,
        )
        entrant.page.goto(private)
        entrant.sees("Диплом")
        entrant.page.goto(f"{url}/cw/")
        entrant.sees("Окончательные результаты")
        entrant.audit("results")
        entrant.press("EW1AA")
        entrant.sees("EW9ZZ")
        entrant.audit("report")
