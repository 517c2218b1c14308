"""Which log counts, and who may replace it."""

import json
import re
from datetime import UTC, datetime
from email.utils import format_datetime

import pytest

from tests.logs.test_edi import RECORD, edi
from tests.support.desk import buttons
from tests.support.mails import faulty_log, log, log_mail, mail, reply_to
from tests.support.phrases import says
from tests.support.world import (
    DAY,
    DEADLINE,
    HOUR,
    MINUTE,
    WINDOW,
    kinds,
    words,
)

CHANGED = log(worked=("EW2BB", "EW3CC"))
STRANGER = "stranger@example.org"


def test_the_last_accepted_log_is_scored(desk):
    assert says(desk.mail(log_mail(), log_mail(content=CHANGED))[1], "remark.replaces", number=1)
    assert desk.scored() == [2]


@pytest.mark.parametrize(
    ("content", "at", "status"),
    [
        (faulty_log(), None, "correction"),
        (log(header="CATEGORY: CHECKLOG"), None, "checklog"),
        (CHANGED, DEADLINE, "checklog"),
    ],
    ids=["faulty", "check log", "late"],
)
def test_a_worse_log_never_displaces_an_accepted_one(desk, content, at, status):
    desk.send_log()
    reply = desk.answer(log_mail(content=content), at=at)
    assert reply.kind == status
    assert desk.scored() == [1]
    assert says(reply, "remark.earlier_stands", number=1)


def test_new_qsos_lose_the_window_and_a_judge_can_choose_the_earlier_version(desk):
    desk.send_log()
    assert says(desk.answer(log_mail(content=log(rank="КМС")), at=WINDOW + HOUR), "receipt.window_met")
    assert says(desk.answer(log_mail(content=CHANGED)), "receipt.window_missed")
    desk.confirm(buttons(desk.digest())["choose 2"])
    assert desk.scored() == [2]


@pytest.mark.parametrize(
    "content", [log().replace(b" 0700 ", b" 0400 "), b"CALL: EW1AA\n7:00 EW2BB 1FR 1FR"], ids=["utc", "txt"]
)
def test_the_same_qsos_in_another_form_keep_the_window(desk, content):
    desk.send_log()
    assert says(desk.answer(log_mail(content=content), at=WINDOW + HOUR), "receipt.window_met")


@pytest.mark.parametrize(
    ("dated_before", "status"), [(30, "accepted"), (59, "accepted"), (70, "checklog"), (2, "checklog")]
)
def test_the_deadline_goes_by_a_date_at_most_an_hour_before_arrival(desk, dated_before, status):
    arrival = DEADLINE + 5 * MINUTE
    letters = desk.mail(log_mail(Date=format_datetime(arrival - dated_before * MINUTE)), at=arrival)
    assert kinds(letters) == [status]
    [digest] = desk.digests()
    assert says(digest, "agenda.doubt") == (dated_before > 5)


def test_a_backdated_mail_does_not_meet_the_window(desk):
    reply = desk.answer(log_mail(Date=format_datetime(WINDOW - 5 * MINUTE)), at=WINDOW + 5 * MINUTE)
    assert says(reply, "receipt.window_missed")
    assert says(reply, "remark.doubtful_time")


def test_a_call_that_may_not_be_ranked_is_a_check_log(desk):
    assert desk.answer(log_mail("UA3AA")).kind == "checklog"


@pytest.fixture
def question(desk):
    desk.send_log()
    held, asked = desk.mail(log_mail(content=CHANGED, sender=STRANGER))
    assert [(letter.recipient, letter.kind) for letter in (held, asked)] == [
        (STRANGER, "held"),
        ("ew1aa@example.org", "replacement"),
    ]
    assert "ew1aa@" not in held.text
    return asked


@pytest.mark.parametrize(
    ("answer", "counts"), [("Да, мой", 2), ("yes", 2), ("Нет!", 1), ("А кто это прислал?", 1)]
)
def test_a_log_from_another_address_waits_for_the_first_sender(desk, question, answer, counts):
    assert desk.scored() == [1]
    desk.mail(reply_to(question, answer))
    assert desk.scored() == [counts]


def test_neither_the_stranger_nor_an_automatic_reply_can_confirm(desk, question):
    desk.mail(
        reply_to(question, "Да", sender=STRANGER), reply_to(question, "Yes", Auto_Submitted="auto-replied")
    )
    desk.mail(mail("Re: EW1AA LR-0123456789ABCDEF0123", text="Да"))
    assert desk.scored() == [1]


@pytest.mark.parametrize(("button", "counts"), [("release 2", 2), ("refuse 2", 1)])
def test_a_judge_decides_on_a_held_log(desk, question, button, counts):
    letters = desk.confirm(buttons(desk.digest())[button])
    assert desk.scored() == [counts]
    assert STRANGER in {letter.recipient for letter in letters}


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ("mx.example.org; dmarc=fail header.from=example.org", "held"),
        ("mx.example.org; dmarc=pass\nAuthentication-Results: forged.example.org; dmarc=fail", "accepted"),
        ("mx.example.org; dmarc=fail\nAuthentication-Results: mx.example.org; dmarc=pass", "held"),
    ],
)
def test_a_replacement_that_fails_dmarc_at_our_own_server_is_held(desk, headers, status):
    desk.send_log()
    forged = f"Authentication-Results: {headers}\n".encode() + log_mail(content=CHANGED).as_bytes()
    assert desk.mail(forged)[0].kind == status


def test_one_reminder_a_day_before_the_deadline(desk):
    desk.mail(log_mail(content=faulty_log()), log_mail("EW2BB", faulty_log("EW2BB")), log_mail("EW2BB"))
    assert desk.work(DEADLINE - DAY - HOUR) == []
    [reminder] = desk.work(DEADLINE - DAY + MINUTE)
    assert reminder.kind == "reminder"
    assert reminder.recipient == "ew1aa@example.org"
    assert desk.work(DEADLINE - HOUR) == []


@pytest.mark.parametrize("sender", ["ew1aa@example.org", STRANGER])
def test_the_same_qsos_under_a_portable_call_are_a_new_version(desk, sender):
    desk.send_log()
    again = mail("EW1AA/P", {"EW1AA_P.cbr": log("EW1AA/P")}, sender)
    reply = desk.mail(again, at=WINDOW + HOUR)[0]
    if sender == STRANGER:
        assert reply.kind == "held"
        assert list(desk.standing()) == ["EW1AA"]
    else:
        assert says(reply, "remark.replaces", number=1)
        assert says(reply, "receipt.window_met")
        assert list(desk.standing()) == ["EW1AA/P"]


def test_other_qsos_under_a_portable_call_are_another_entry(desk):
    desk.mail(log_mail(), mail("EW1AA/P", {"EW1AA_P.cbr": log("EW1AA/P", ["EW9ZZ"])}))
    assert sorted(desk.standing()) == ["EW1AA", "EW1AA/P"]


def test_a_much_shorter_version_is_pointed_out_to_its_sender_and_the_judges(desk):
    desk.send_log(content=log(worked=[f"EW{n}ZZ" for n in range(9)]))
    assert says(desk.answer(log_mail()), "remark.much_shorter", before=9, now=1)
    desk.confirm(buttons(desk.digest())["choose 1"])
    assert desk.scored() == [1]


def test_marking_dupes_keeps_the_window(desk):
    twice = log(worked=["EW2BB", "EW2BB"])
    assert says(desk.answer(log_mail(content=twice)), "problem.unmarked_dupe")
    marked = twice.replace(b"\r\nEND-OF-LOG", b" DUPE\r\nEND-OF-LOG")
    assert says(desk.answer(log_mail(content=marked), at=WINDOW + HOUR), "receipt.window_met")


def test_mending_the_files_name_keeps_the_window(desk):
    assert desk.answer(mail("EW1AA", {"log.cbr": log()})).kind == "correction"
    assert says(desk.answer(log_mail(), at=WINDOW + HOUR), "receipt.window_met")


def test_each_bands_edi_file_joins_the_entry_and_replaces_only_its_own_band(desk, desk_cli, written):
    def band_mail(*bands, records=()):
        files = {f"OK2AA_{band}.edi": edi(*records, PBand=f"{band} MHz").encode() for band in bands}
        return mail("OK2AA", files, "ok2aa@example.org")

    desk.contests[0]["rules"] = "ok-vhf-activity"
    desk.now = datetime(2026, 1, 18, 12, tzinfo=UTC)
    assert [letter.kind for letter in desk.mail(band_mail(144, 432))] == ["accepted"] * 2
    assert not says(desk.answer(band_mail(1296)), "remark.replaces")
    reply = words(desk.answer(band_mail(432, records=[RECORD, RECORD.replace("OK1BB", "OK1CC")])))
    assert says(reply, "remark.replaces", number=2)
    assert "(#1)" in reply
    assert "(#3)" in reply
    assert "OK2AA_144.edi" in reply
    assert ".cbr" not in reply
    assert re.findall(r"(\d+) +OK2AA \*", desk_cli("logs").out) == ["1", "3", "4"]
    [entry] = json.loads(written("results.json"))["entries"]
    assert len(entry["qsos"]) == 4
