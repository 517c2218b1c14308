"""The robot's pages without a browser: a visitor fills in the forms that a page really has."""

import io
import re
from urllib.parse import parse_qs, urlencode, urljoin, urlsplit

from bs4 import BeautifulSoup
from jinja2 import BytecodeCache
from werkzeug.datastructures import MultiDict

from robot.demo.servers import free_port
from robot.office import Office
from robot.web import make_app
from tests.support.mails import JUDGE, address, log
from tests.support.phrases import says
from tests.support.world import DEADLINE, HOUR


class _CompiledTemplates(BytecodeCache):
    """Each test has an app of its own, and compiling its templates takes longer than most tests."""

    def __init__(self):
        self._code = {}

    def load_bytecode(self, bucket):
        bucket.code = self._code.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket):
        self._code[bucket.key, bucket.checksum] = bucket.code


_TEMPLATES = _CompiledTemplates()


def _configure_pages(robot, public_url=None):
    port = free_port()
    robot.top["web"] = {"port": port, "public_url": public_url or f"http://127.0.0.1:{port}"}
    robot.contests[0] |= {"id": "cw", "upload": True}
    return robot.top["web"]["public_url"]


def with_pages(world, public_url=None):
    """Lets a world serve pages while it is running. Returns their address."""
    world.site = world.site.with_name("cw")
    return _configure_pages(world, public_url)


def link_in(letter, kind="log"):
    return re.search(rf"https?://[^\s<>]+/{kind}/[\w-]+", letter.text)[0]


class Site:
    """The pages of a desk. A world will do too, except for `judge` and `publish`."""

    def __init__(self, desk):
        self.desk, self._office, self._app = desk, None, None
        _configure_pages(desk)

    @property
    def app(self):
        if not self._app:
            self._office = Office(self.desk.config)
            self._app = make_app(self._office, self.desk.clock, lambda: None)
            self._app.jinja_env.bytecode_cache = _TEMPLATES
        return self._app

    def close(self):
        """The next request reads the config anew."""
        if self._office:
            self._office.database.close()
        self._office = self._app = None

    def visitor(self):
        return Visitor(self)

    def upload(self, call="EW1AA", content=None, email=None, name=None):
        visitor = self.visitor().open("/cw/upload")
        file = (io.BytesIO(log(call) if content is None else content), name or f"{call}.cbr")
        return visitor.submit("/upload", log=file, email=email or address(call))

    def judge(self, contest="cw", email=JUDGE):
        visitor = self.visitor().open(f"/{contest}/judge").submit("/judge", email=email)
        letter = [letter for letter in self.desk.letters() if letter.kind == "sign_in"][-1]
        return visitor.open(link_in(letter, "enter")).submit("")

    def publish(self, stage="preliminary"):
        self.desk.work(max(self.desk.now, DEADLINE + HOUR))
        self.judge().decide(f"publish {stage}")
        return self.desk.work()


class Visitor:
    def __init__(self, site):
        self._site, self._cookies = site, None

    def request(self, method, url, **options):
        client = self._site.app.test_client()
        client._cookies = self._cookies = client._cookies if self._cookies is None else self._cookies
        parts = urlsplit(url)
        self.response = client.open(
            f"{parts.path}?{parts.query}",
            method=method,
            base_url=self._site.desk.top["web"]["public_url"],
            headers={"Accept-Language": "en", **options.pop("headers", {})},
            follow_redirects=True,
            **options,
        )
        self.status, self.url = self.response.status_code, self.response.request.path
        html = self.response.mimetype == "text/html"
        self.page = BeautifulSoup(self.response.text if html else "", "html.parser")
        self.text = " ".join(self.page.get_text(" ").split())
        return self

    def open(self, url, **query):
        return self.request("GET", url + (f"?{urlencode(query)}" if query else ""))

    def click(self, words):
        """The first link with these words, such as a call. For the robot's own words, see `follow`."""
        return self._go(next(link for link in self.page("a") if words in link.get_text()))

    def follow(self, key, **values):
        """The first link that says this phrase."""
        return self._go(next(link for link in self.page("a") if says(link, key, **values)))

    def _go(self, link):
        return self.open(urljoin(self.url, link["href"]))

    def fact(self, name):
        """The value that a receipt shows beside the phrase fact.<name>."""
        # The pages leave out end tags that are optional, so this parser nests each cell in the one before.
        label = next(cell for cell in self.page("th") if says(cell.next_element, f"fact.{name}"))
        return " ".join(label.find_next("td").next_element.split())

    def buttons(self):
        """The links that lead to a decision, by their commands."""
        links = {}
        for link in self.page("a", href=True):
            for orders in parse_qs(urlsplit(link["href"]).query).get("orders", []):
                links[orders] = link["href"]
        return links

    def press(self, command):
        return self.open(self.buttons()[command])

    def submit(self, action, /, having=None, **typed):
        """The form whose action ends so, with what it holds already and what is typed."""
        form = next(
            form
            for form in self.page("form")
            if form.get("action", "").endswith(action) and (not having or form.find(attrs={"name": having}))
        )
        data = MultiDict()
        for field in form(["input", "textarea", "select"]):
            if field.name == "textarea":
                data.add(field["name"], field.get_text().removeprefix("\n"))
            elif field.name == "select":
                data.add(field["name"], (field.find(selected=True) or field.option)["value"])
            elif field.get("type") not in ("checkbox", "radio", "file") or field.has_attr("checked"):
                data.add(field["name"], field.get("value", ""))
        for name, value in typed.items():
            data.setlist(name, value if isinstance(value, list) else [value])
        target = form.get("action", self.url)
        if form.get("method") != "post":
            return self.open(f"{target}?{urlencode(list(data.items(multi=True)))}")
        return self.request("POST", target, data=data)

    def decide(self, orders, reason="Checked"):
        self.open("/cw/judge/decide", orders=orders)
        assert self.status == 200, self.text
        self.submit("/decide", reason=reason)
        assert says(self, "web.saved"), self.text
        return self
