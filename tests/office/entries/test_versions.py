"""Which log counts, and who may replace it."""

import json
import re
from datetime import UTC, datetime
from email.utils import format_datetime

import pytest

from tests.logs.test_edi import RECORD, edi
from tests.support.mails import faulty_log, log, log_mail, mail, reply_to
from tests.support.world import DAY, DEADLINE, HOUR, MINUTE, WINDOW, follow, words

CHANGED = log(worked=("EW2BB", "EW3CC"))
STRANGER = "stranger@example.org"


@pytest.fixture
def scored(office_cli):
    """The receipt number of the version that is judged."""
    return lambda: int(re.search(r"(\d+) +EW1AA \*", office_cli("logs").out)[1])


def test_the_last_accepted_log_is_scored(world, scored):
    assert "replaces the log with receipt 1" in words(world.answers(log_mail(), log_mail(content=CHANGED))[1])
    assert scored() == 2


@pytest.mark.parametrize(
    ("content", "at", "status"),
    [
        (faulty_log(), None, "correction"),
        (log(header="CATEGORY: CHECKLOG"), None, "checklog"),
        (CHANGED, DEADLINE, "checklog"),
    ],
    ids=["faulty", "check log", "late"],
)
def test_a_worse_log_never_displaces_an_accepted_one(world, scored, content, at, status):
    world.run(log_mail())
    reply = world.answer(log_mail(content=content), at=at)
    assert (reply.kind, scored()) == (status, 1)
    assert "receipt 1, remains the one that is scored" in words(reply)


def test_new_qsos_lose_the_window_and_a_judge_can_choose_the_earlier_version(world, scored):
    world.run(log_mail())
    assert "prize places: met" in words(world.answer(log_mail(content=log(rank="КМС")), at=WINDOW + HOUR))
    assert "prize places: missed" in words(world.answer(log_mail(content=CHANGED)))
    world.confirm(follow(world.digest(), "Choose the earlier"))
    assert scored() == 2


@pytest.mark.parametrize(
    "content", [log().replace(b" 0700 ", b" 0400 "), b"CALL: EW1AA\n7:00 EW2BB 1FR 1FR"], ids=["utc", "txt"]
)
def test_the_same_qsos_in_another_form_keep_the_window(world, content):
    world.run(log_mail())
    assert "prize places: met" in words(world.answer(log_mail(content=content), at=WINDOW + HOUR))


@pytest.mark.parametrize(
    ("dated_before", "status"), [(30, "accepted"), (59, "accepted"), (70, "checklog"), (2, "checklog")]
)
def test_the_deadline_goes_by_a_date_at_most_an_hour_before_arrival(world, dated_before, status):
    arrival = DEADLINE + 5 * MINUTE
    letters = world.run(log_mail(Date=format_datetime(arrival - dated_before * MINUTE)), at=arrival)
    assert [one.kind for one in letters] == [status, "digest"]
    assert ("is doubtful" in letters[1].text) == (dated_before > 5)


def test_a_backdated_mail_does_not_meet_the_window(world):
    reply = world.answer(log_mail(Date=format_datetime(WINDOW - 5 * MINUTE)), at=WINDOW + 5 * MINUTE)
    assert ("prize places: missed" in words(reply), "judges have been told" in words(reply)) == (True, True)


def test_a_call_that_may_not_be_ranked_is_a_check_log(world):
    assert world.answer(log_mail("UA3AA")).kind == "checklog"


@pytest.fixture
def question(world):
    world.run(log_mail())
    held, asked = world.answers(log_mail(content=CHANGED, sender=STRANGER))
    assert [(one.recipient, one.kind) for one in (held, asked)] == [
        (STRANGER, "held"),
        ("ew1aa@example.org", "replacement"),
    ]
    assert "ew1aa@" not in held.text
    return asked


@pytest.mark.parametrize(
    ("answer", "counts"), [("Да, мой", 2), ("yes", 2), ("Нет!", 1), ("А кто это прислал?", 1)]
)
def test_a_log_from_another_address_waits_for_the_first_sender(world, question, scored, answer, counts):
    assert scored() == 1
    world.run(reply_to(question, answer))
    assert scored() == counts


def test_neither_the_stranger_nor_an_automatic_reply_can_confirm(world, question, scored):
    world.run(
        reply_to(question, "Да", sender=STRANGER), reply_to(question, "Yes", Auto_Submitted="auto-replied")
    )
    world.run(mail("Re: EW1AA LR-0123456789ABCDEF0123", text="Да"))
    assert scored() == 1


@pytest.mark.parametrize(("button", "counts"), [("Accept", 2), ("Refuse", 1)])
def test_a_judge_decides_on_a_held_log(world, question, scored, button, counts):
    letters = world.confirm(follow(world.digest(), button))
    assert (scored(), STRANGER in {one.recipient for one in letters}) == (counts, True)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ("mx.example.org; dmarc=fail header.from=example.org", "held"),
        ("mx.example.org; dmarc=pass\nAuthentication-Results: forged.example.org; dmarc=fail", "accepted"),
        ("mx.example.org; dmarc=fail\nAuthentication-Results: mx.example.org; dmarc=pass", "held"),
    ],
)
def test_a_replacement_that_fails_dmarc_at_our_own_server_is_held(world, headers, status):
    world.run(log_mail())
    forged = f"Authentication-Results: {headers}\n".encode() + log_mail(content=CHANGED).as_bytes()
    assert world.answers(forged)[0].kind == status


def test_one_reminder_a_day_before_the_deadline(world):
    world.run(log_mail(content=faulty_log()), log_mail("EW2BB", faulty_log("EW2BB")), log_mail("EW2BB"))
    assert world.answers(at=DEADLINE - DAY - HOUR) == []
    [reminder] = world.answers(at=DEADLINE - DAY + MINUTE)
    assert (reminder.kind, reminder.recipient) == ("reminder", "ew1aa@example.org")
    assert world.answers(at=DEADLINE - HOUR) == []


@pytest.mark.parametrize("sender", ["ew1aa@example.org", STRANGER])
def test_the_same_qsos_under_a_portable_call_are_a_new_version(world, results, sender):
    world.run(log_mail())
    again = mail("EW1AA/P", {"EW1AA_P.cbr": log("EW1AA/P")}, sender)
    reply = world.answers(again, at=WINDOW + HOUR)[0]
    if sender == STRANGER:
        assert (reply.kind, list(results())) == ("held", ["EW1AA"])
    else:
        assert all(said in words(reply) for said in ("replaces the log with receipt 1", "prize places: met"))
        assert list(results()) == ["EW1AA/P"]


def test_other_qsos_under_a_portable_call_are_another_entry(world, results):
    world.run(log_mail(), mail("EW1AA/P", {"EW1AA_P.cbr": log("EW1AA/P", ["EW9ZZ"])}))
    assert sorted(results()) == ["EW1AA", "EW1AA/P"]


def test_a_much_shorter_version_is_pointed_out_to_its_sender_and_the_judges(world, scored):
    world.run(log_mail(content=log(worked=[f"EW{n}ZZ" for n in range(9)])))
    assert "had 9 QSOs, and this one has only 1" in words(world.answer(log_mail()))
    world.confirm(follow(world.digest(), "Choose the earlier"))
    assert scored() == 1


def test_marking_dupes_keeps_the_window(world):
    twice = log(worked=["EW2BB", "EW2BB"])
    assert "add the word DUPE" in words(world.answer(log_mail(content=twice)))
    marked = twice.replace(b"\r\nEND-OF-LOG", b" DUPE\r\nEND-OF-LOG")
    assert "prize places: met" in words(world.answer(log_mail(content=marked), at=WINDOW + HOUR))


def test_mending_the_files_name_keeps_the_window(world):
    assert world.answer(mail("EW1AA", {"log.cbr": log()})).kind == "correction"
    assert "prize places: met" in words(world.answer(log_mail(), at=WINDOW + HOUR))


def test_each_bands_edi_file_joins_the_entry_and_replaces_only_its_own_band(world, office_cli):
    def band_mail(*bands, records=()):
        files = {f"OK2AA_{band}.edi": edi(*records, PBand=f"{band} MHz").encode() for band in bands}
        return mail("OK2AA", files, "ok2aa@example.org")

    world.contests[0]["rules"] = "ok-vhf-activity"
    world.clock.jump(datetime(2026, 1, 18, 12, tzinfo=UTC))
    assert [one.kind for one in world.answers(band_mail(144, 432))] == ["accepted"] * 2
    assert "replaces the log" not in words(world.answer(band_mail(1296)))
    reply = words(world.answer(band_mail(432, records=[RECORD, RECORD.replace("OK1BB", "OK1CC")])))
    assert ("replaces the log with receipt 2" in reply, "(#1)" in reply, "(#3)" in reply) == (True,) * 3
    assert ("OK2AA_144.edi" in reply, ".cbr" in reply) == (True, False)
    assert re.findall(r"(\d+) +OK2AA \*", office_cli("logs").out) == ["1", "3", "4"]
    office_cli("results", "--out", world.folder / "out")
    [entry] = json.loads((world.folder / "out/results.json").read_bytes())["entries"]
    assert len(entry["qsos"]) == 4
