from datetime import UTC, datetime

import pytest
from bs4 import BeautifulSoup

from robot.cli.setting_up import logs_in
from robot.setup.app import make_app
from robot.setup.session import Setup

NOW = datetime(2020, 1, 15, tzinfo=UTC)
PASSWORD = "s3cret-Pa55word"


def new_setup(config, scratch, language="en"):
    scratch.mkdir(exist_ok=True)
    return Setup(config, scratch, language, lambda: NOW, logs_in)


class Organizer:
    """Fills in forms as a browser would: what he does not touch is sent as it was shown."""

    def __init__(self, config, scratch, language="en"):
        self.config = config
        self.state = new_setup(config, scratch, language)
        self.app = make_app(self.state, 8000)
        self.client = self.app.test_client()
        self.link = f"/enter/{self.state.key}"
        self.open(self.link)

    def _read(self, response):
        self.status, self.at = response.status_code, response.request.path
        self.page = BeautifulSoup(response.text, "html.parser")
        return self.page

    def open(self, path):
        return self._read(self.client.get(path, follow_redirects=True))

    def send(self, path, typed=None):
        """With no path, it sends the first form of the page that is open."""
        form = (self.open(path) if path else self.page).form
        values = {}
        for box in form.select("input:not([type=file])"):
            if box.get("type") not in ("radio", "checkbox") or box.has_attr("checked"):
                values.setdefault(box["name"], []).append(box.get("value", ""))
        values |= {area["name"]: area.text for area in form.select("textarea")}
        for menu in form.select("select"):
            values[menu["name"]] = (menu.select_one("[selected]") or menu.option)["value"]
        return self._read(self.client.post(self.at, data=values | (typed or {}), follow_redirects=True))

    def answer(self, path, typed=None):
        self.send(path, typed)
        assert self.status == 200, self.page.select_one("[role=alert]")

    def faulty(self):
        return [part.get("id") or part.label["for"] for part in self.page.select(".faulty")]

    def give_mailbox(self):
        self.answer("/ask/provider", {"provider": "yandex"})
        self.answer("/ask/login", {"username": "robot@example.org", "password": PASSWORD})

    def take_ready(self, name="nakhodka-2020"):
        self.give_mailbox()
        self.answer("/contest", {"way": "ready", "ready": name, "date": "5.3.2027"})
        self.answer("/ask/judges", {"judges": "judge@example.org"})


@pytest.fixture
def organizer(tmp_path):
    return Organizer(tmp_path / "home" / "config.toml", tmp_path / "scratch")
