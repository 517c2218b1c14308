import re
from types import SimpleNamespace
from urllib.request import urlopen

from robot.demo.championship import RULES, Parcel
from robot.demo.hosting import host
from robot.demo.play import staged
from robot.logs.archives import File
from robot.office import UPLOADS, store_upload
from robot.office.letters.arrivals import handle
from robot.reports.i18n.voice import Voice
from tests.support.mails import log
from tests.support.phrases import says


def test_enter_lets_the_deadline_pass_after_the_visitor_has_uploaded(tmp_path, monkeypatch, capsys):
    def visitor():
        upload = store_upload(play.office, play.contest, File("a.cbr", log()), "a@example.org", play.clock())
        handle(play.office, upload.id, UPLOADS, play.clock())
        yield "\n"
        link = re.findall(Voice("en")("demo.judge", url=r"(\S+)"), capsys.readouterr().out)[-1]
        for url in (f"{play.contest.url}?lang=en", f"{link}?lang=en"):
            with urlopen(url) as page:
                seen.append(page.read().decode())
        raise KeyboardInterrupt

    seen = []
    monkeypatch.setattr("sys.stdin", SimpleNamespace(readline=visitor().__next__))
    with staged(RULES, tmp_path, pages=True) as play:
        host(play, Parcel("EW2BB", "EW2BB.cbr", log("EW2BB")), tmp_path, Voice("en"))
    front_page, judges_page = seen
    assert says(front_page, "web.stage_judging")
    assert says(judges_page, "web.enter")
