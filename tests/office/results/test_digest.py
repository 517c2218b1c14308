"""When the judges get a digest, and what news it brings."""

from robot.reports.i18n.voice import Text
from tests.support.mails import log, log_mail
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR, WINDOW


def test_digests_at_the_window_and_the_deadline_and_otherwise_only_with_news(desk, two_logs):
    def has_stage(digests, key):
        [digest] = digests
        return says(digest, "digest.title", stage=Text(key))

    desk.work()
    assert has_stage(desk.digests(WINDOW), "digest.at_window")
    assert desk.digests(WINDOW + DAY) == []
    desk.mail(log_mail("EW3CC"), at=WINDOW + DAY + HOUR)
    assert desk.digests() == []
    assert has_stage(desk.digests(WINDOW + 2 * DAY), "phase.receiving")
    assert has_stage(desk.digests(DEADLINE + 3 * HOUR), "digest.at_deadline")
    assert desk.digests(DEADLINE + 5 * DAY) == []


def test_a_late_log_rescores_the_contest(desk):
    desk.send_log()
    desk.work(DEADLINE)
    desk.send_log("EW2BB", log("EW2BB", ["EW1AA"]))
    digest = desk.digest()
    assert says(digest, "digest.moved", was=0, score=4)
