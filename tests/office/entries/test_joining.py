"""Which entry a log joins: repeats, portable calls, and files of one band."""

from datetime import UTC, datetime

import pytest

from tests.logs.test_edi import RECORD, edi
from tests.support.judged import SSB
from tests.support.mails import JUDGE, SSB_ADDRESS, log, mail
from tests.support.world import DAY, DEADLINE, END, HOUR, kinds

LONGER = log(worked=["EW2BB", "EW3CC"])


def test_the_same_file_mailed_again_is_the_same_submission(desk):
    desk.send_log()
    desk.now = DEADLINE + HOUR
    [again] = desk.send_log()
    assert again.kind == "accepted"
    assert desk.statuses() == {1: "accepted"}


def test_the_same_file_uploaded_again_is_the_same_submission(desk):
    desk.upload()
    assert desk.upload() == []
    assert desk.statuses() == {1: "accepted"}


def test_a_held_log_that_is_sent_again_asks_nobody_again(desk):
    desk.send_log()
    desk.send_log(content=LONGER, sender="other@example.org")
    assert kinds(desk.send_log(content=LONGER, sender="other@example.org")) == ["held"]


def test_an_earlier_file_sent_again_takes_its_place_back(desk):
    for content in (log(), LONGER, log()):
        desk.send_log(content=content)
    assert desk.scored() == [3]


def test_the_same_file_mailed_rightly_is_a_new_version(desk):
    desk.mail(mail("EW1AA", {"log.cbr": log()}))
    desk.send_log()
    assert desk.statuses() == {1: "correction", 2: "accepted"}


def test_a_refused_file_is_not_brought_back_by_sending_it_again(desk):
    desk.send_log()
    desk.decide("refuse 1")
    assert kinds(desk.send_log()) == ["refused"]
    assert desk.scored() == []


def test_a_paper_log_joins_the_entry_of_its_portable_call(desk):
    desk.send_log()
    desk.mail(mail("EW1AA/P", {"EW1AA_P.cbr": log("EW1AA/P")}))
    desk.decide("paper 2013-10-08", file=log("EW1AA/P", ["EW2BB", "EW3CC"]))
    assert desk.scored("EW1AA") == [3]
    assert list(desk.places()) == ["EW1AA/P"]


def test_a_paper_log_is_entered_once(desk):
    desk.decide("paper 2013-10-08", file=log())
    assert desk.refusal("paper 2013-10-08", file=log()) == "entered_already"


def test_a_moved_log_joins_the_entry_of_its_portable_call(desk):
    desk.contests.append({"id": "ssb", "rules": SSB, "address": SSB_ADDRESS, "judges": [JUDGE]})
    desk.send_log()
    desk.mail(mail("EW1AA/P", {"EW1AA_P.cbr": log("EW1AA/P")}))
    desk.now = END + 7 * DAY + HOUR / 6
    desk.mail(mail("EW1AA/P", {"EW1AA_P.txt": b"CALL: EW1AA/P\n7:00 EW2BB 1FR 1FR"}, to=SSB_ADDRESS))
    desk.decide("move 3 cw", contest="ssb")
    assert desk.scored("EW1AA") == [4]
    assert desk.refusal("accept 3", contest="ssb") == "not_in_force"


CABRILLO = """START-OF-LOG: 3.0
CALLSIGN: OK2AA
CATEGORY-OPERATOR: SINGLE-OP
QSO: 144 PH 2026-01-18 0857 OK2AA 59 029 JN89JM OK1BB 59 008 JO70UK
QSO: 432 PH 2026-01-18 0900 OK2AA 59 001 JN89JM OK1BB 59 002 JO70UK
END-OF-LOG:
"""


@pytest.fixture
def send_band(desk):
    desk.contests[0]["rules"] = "ok-vhf-activity"
    desk.now = datetime(2026, 1, 18, 12, tzinfo=UTC)

    def send(band, sender="ok2aa@example.org", records=(RECORD,)):
        return desk.mail(
            mail("OK2AA", {f"OK2AA_{band}.edi": edi(*records, PBand=f"{band} MHz").encode()}, sender)
        )

    return send


def test_one_bands_file_does_not_replace_a_log_of_all_bands(desk, send_band):
    desk.send_log("OK2AA", CABRILLO.encode())
    assert kinds(send_band(144)) == ["held"]
    assert desk.scored("OK2AA") == [1]
    assert desk.waiting() == ["release 2"]


def test_a_file_for_each_band_does(desk, send_band):
    desk.send_log("OK2AA", CABRILLO.encode())
    send_band(144)
    assert kinds(send_band(432)) == ["accepted"]
    assert desk.scored("OK2AA") == [2, 3]
    assert desk.waiting() == []


def test_a_judge_may_take_the_one_band(desk, send_band):
    desk.send_log("OK2AA", CABRILLO.encode())
    send_band(144)
    desk.decide("release 2")
    assert desk.scored("OK2AA") == [2]


def test_a_former_holders_file_for_another_band_counts_while_the_judges_are_asked(desk, send_band):
    send_band(144)
    send_band(432, "other@example.org")
    desk.decide("release 2")
    assert desk.scored("OK2AA") == [1, 2]
    assert desk.waiting() == ["release 1"]
    desk.decide("release 1")
    assert desk.scored("OK2AA") == [1, 2]
    assert desk.waiting() == []
