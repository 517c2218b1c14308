"""The forms in which mail really arrives."""

import base64
import binascii
import re
import struct

import pytest

from tests.support.judged import CUP, SSB
from tests.support.mails import CW_ADDRESS, JUDGE, SSB_ADDRESS, faulty_log, log, log_mail, mail, zipped
from tests.support.paths import ROOT
from tests.support.world import CW_CONTEST, DAY, END, MINUTE, words

LOG = log()
PICTURE = b"\x89PNG\r\n\x1a\n" + bytes(40)
SSB_CONTEST = {"rules": SSB, "address": SSB_ADDRESS, "judges": [JUDGE]}


@pytest.mark.parametrize(
    ("call", "subject", "file"),
    [
        ("EW1AA", "ew1aa", "ew1aa.CBR"),
        ("EW1AA", "Re: Fwd: EW1AA", "EW1AA (1).cbr"),
        ("EW1AA", "Отчёт EW1AA за чемпионат 2013", "EW1AA.log"),
        ("EW1AA", "ЕW1АА", "ЕW1АА.cbr.txt"),
        ("EW1AA/P", "EW1AA/P", "EW1AA_P.cbr"),
        ("EW1AA/P", "EW1AA-P", "ew1aa-p.txt"),
    ],
)
def test_subject_and_file_name_agree(world, call, subject, file):
    assert world.answer(mail(subject, {file: log(call)})).kind == "accepted"


@pytest.mark.parametrize(
    ("subject", "file"), [("EW1AB", "EW1AA.cbr"), ("EW1AA", "EW1AAA.cbr"), ("Отчёт", "EW1AA.cbr")]
)
def test_a_disagreement_shows_all_three_and_keeps_the_log_for_checking(world, office_cli, subject, file):
    request = world.answer(mail(subject, {file: LOG}))
    assert request.kind == "correction"
    assert all(f"{name}" in words(request) for name in (f"“{subject}”", f"“{file}”", "EW1AA"))
    assert "never corrected" in office_cli("results").out


def test_a_wrongly_mailed_log_does_not_displace_the_calls_own(world, office_cli):
    world.run(log_mail(), mail("EW2BB", {"EW2BB.cbr": log(worked=["EW3CC"])}, sender="ew2bb@example.org"))
    assert " 1   EW1AA *" in office_cli("logs").out


def by_hand(part_headers, body=None):
    head = f"From: ew1aa@example.org\r\nTo: {CW_ADDRESS}\r\nSubject: EW1AA\r\nMIME-Version: 1.0\r\n"
    head += "Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n"
    encoding = b"" if body else b"\r\nContent-Transfer-Encoding: base64"
    return (
        head.encode()
        + part_headers
        + encoding
        + b"\r\n\r\n"
        + (body or base64.encodebytes(LOG))
        + b"\r\n--b--\r\n"
    )


def uuencoded():
    lines = b"".join(binascii.b2a_uu(LOG[at : at + 45]) for at in range(0, len(LOG), 45)).decode()
    return mail("EW1AA", text=f"73!\n\nbegin 644 EW1AA.cbr\n{lines}`\nend\n")


def winmail():
    def attribute(name, kind, data):
        return struct.pack("<BHHI", 2, name, kind, len(data)) + data + struct.pack("<H", sum(data) % 65536)

    parts = attribute(0x9002, 6, bytes(14)) + attribute(0x8010, 1, b"EW1AA.cbr\0") + attribute(0x800F, 6, LOG)
    return mail("EW1AA", {"winmail.dat": b"\x78\x9f\x3e\x22\x01\x00" + parts})


def forwarded():
    outer = mail("Fwd: EW1AA")
    outer.add_attachment(log_mail(sender="club@example.org"))
    return outer


NAMED = b"Content-Type: application/octet-stream\r\nContent-Disposition: attachment; "
WRAPPINGS = {
    "rfc2047": by_hand(
        NAMED + b'filename="=?koi8-r?B?' + base64.b64encode("отчет EW1AA.cbr".encode("koi8-r")) + b'?="'
    ),
    "rfc2231": by_hand(NAMED + b"filename*0*=utf-8''%D0%95W1;\r\n filename*1*=AA.cbr"),
    "raw 8-bit name": by_hand(NAMED + 'filename="Отчет ЕW1АА.cbr"'.encode("cp1251")),
    "inline": by_hand(
        b'Content-Type: text/plain; charset=us-ascii; name="EW1AA.cbr"\r\nContent-Disposition: inline'
    ),
    "8-bit text": by_hand(
        b'Content-Type: text/plain; charset=koi8-r; name="EW1AA.cbr"\r\nContent-Transfer-Encoding: 8bit', LOG
    ),
    "uuencode": uuencoded(),
    "winmail.dat": winmail(),
    "forwarded": forwarded(),
    "zip": mail("EW1AA", {"EW1AA.zip": zipped({"logs/EW1AA.cbr": LOG})}),
    "signature picture": mail("EW1AA", {"image001.png": PICTURE, "EW1AA.cbr": LOG}),
}


@pytest.mark.parametrize("wrapping", WRAPPINGS)
def test_the_log_is_found_byte_for_byte(world, wrapping):
    assert world.answer(WRAPPINGS[wrapping]).kind == "accepted"
    assert world.column("SELECT content FROM submissions") == [LOG]


def test_a_pasted_log_is_returned_but_confirms_others(world, results):
    request = world.answer(mail("EW1AA", text=LOG.decode()))
    assert (request.kind, "attach" in request.text) == ("correction", True)
    world.run(log_mail("EW2BB", log("EW2BB", ["EW1AA"])))
    assert results() == {"EW2BB": (1, 4)}


@pytest.mark.parametrize(
    ("files", "phrase"),
    [
        ({}, "no log as an attachment"),
        ({"EW1AA.docx": zipped({"word/document.xml": LOG})}, "Word document"),
        ({"logo.png": PICTURE, "EW1AA.rar": b"Rar!\x1a\x07"}, "RAR"),
        ({"EW1AA.cbr": LOG, "EW1AA (2).cbr": log(worked=["EW3CC"])}, "Which is right?"),
    ],
)
def test_a_log_was_meant_but_there_is_not_exactly_one(world, files, phrase):
    request = world.answer(mail("EW1AA", files))
    assert (request.kind, phrase in words(request)) == ("correction", True)


def test_text_beside_the_log_is_a_comment_for_the_judges(world):
    assert "Сильные помехи в третьем туре" in world.told_judges(
        log_mail(text="Сильные помехи в третьем туре")
    )


@pytest.mark.parametrize("header", ["Cc", "Delivered_To", "X_Original_To"])
def test_one_mailbox_serves_several_addresses(world, header):
    world.contests.append(SSB_CONTEST)
    request = world.answer(mail("EW1AA", to="friend@example.org", **{header: SSB_ADDRESS}))
    assert request.message["From"] == SSB_ADDRESS


def test_one_address_serves_several_contests(world):
    world.contests.append(SSB_CONTEST | {"address": CW_ADDRESS})
    ssb = log(day="2013-10-13", where="3650 PH")
    letters = world.answers(log_mail(), log_mail(content=ssb), at=END + 7 * DAY + MINUTE)
    assert [(one.kind, one.message["X-Logrobot-Contest"][-12:]) for one in letters] == [
        ("accepted", "-cw-20131006"),
        ("accepted", "ssb-20131013"),
    ]


def test_several_mailboxes_in_one_process(own_dovecot):
    world = own_dovecot()
    world.contests = [
        CW_CONTEST,
        {"rules": CUP, "date": END.date(), "address": "cup@example.org", "judges": [JUDGE]},
    ]
    world.mailboxes.append(world.mailboxes[0] | {"username": "cup@example.org"})
    world.deliver(
        log_mail(content=log().replace(b" 0700 ", b" 0800 "), to="cup@example.org"), user="cup@example.org"
    )
    assert {(one.kind, one.message["From"]) for one in world.answers(log_mail())} == {
        ("accepted", CW_ADDRESS),
        ("accepted", "cup@example.org"),
    }


def test_the_cw_log_sent_to_the_ssb_address(world):
    world.contests.append(SSB_CONTEST)
    receipt = world.answer(log_mail(to=SSB_ADDRESS))
    assert (receipt.kind, receipt.message["From"]) == ("accepted", CW_ADDRESS)
    assert "filed under the contest that it fits" in words(receipt)


def test_an_undated_ssb_log_sent_to_the_cw_address_does_not_replace_the_cw_log(world):
    def filed(*times):
        rows = [f"{time} EW2BB {n:03} FR 001 FR" for n, time in enumerate(times, 1)]
        content = "\n".join(["CALL: EW1AA", "MODE: CW", *rows]).encode()
        return world.answer(log_mail(content=content)).message["From"]

    world.contests.append(SSB_CONTEST)
    assert filed("0700", "0731") == CW_ADDRESS
    world.clock.jump(END + 7 * DAY + MINUTE)
    assert filed("0700", "0731", "0802") == CW_ADDRESS
    assert filed("0712", "0845") == SSB_ADDRESS


def test_a_question_is_no_faulty_version_of_an_accepted_log(world):
    world.run(log_mail())
    answer = world.answer(mail("EW1AA", text="Когда будут результаты?"))
    assert (answer.kind, "receipt 1, remains" in words(answer)) == ("acknowledgement", True)
    assert "Когда будут результаты?" in world.told_judges()
    assert world.answer(mail("EW1AA", text="Исправленный отчёт во вложении")).kind == "correction"


def test_the_same_message_delivered_twice(world):
    raw = log_mail().as_bytes()
    assert len(world.answers(raw, b"Received: by second.example.org\n" + raw)) == 1
    assert world.answers(raw) == []
    assert world.column("SELECT count(*) FROM submissions") == [1]


def test_two_logs_that_share_a_message_id_are_two(world):
    assert (
        len(world.answers(*(log_mail(call, Message_ID="<same@example.org>") for call in ("EW1AA", "EW2BB"))))
        == 2
    )


@pytest.mark.parametrize(
    "headers",
    [
        {"Auto_Submitted": "auto-replied"},
        {"Precedence": "bulk"},
        {"List_Id": "<contest.example.org>"},
        {"Return_Path": "<>"},
        {"sender": "MAILER-DAEMON@example.org"},
        {"sender": CW_ADDRESS},
        {"sender": None},
    ],
    ids=str,
)
def test_automatic_mail_is_never_answered_but_its_log_reaches_the_judges(world, headers):
    assert world.answers(log_mail(**headers)) == []
    assert "EW1AA: log #1 is held" in world.digest().text


def test_a_bounced_receipt_reaches_the_judges(world):
    receipt = world.answer(log_mail())
    bounce = mail("Undelivered Mail", sender="MAILER-DAEMON@example.org", text="550 mailbox full")
    bounce.add_attachment(receipt.message)
    assert world.answers(bounce) == []
    digest = words(world.digest())
    assert ("EW1AA: our letter was not delivered" in digest, "550 mailbox full" in digest) == (True, True)


def test_no_log_and_no_call_is_not_answered_but_listed(world):
    assert world.answers(mail("Когда будут итоги?", text="Подскажите, пожалуйста")) == []
    assert "Когда будут итоги?" in world.told_judges()


def test_no_reply_goes_to_an_address_inside_the_log(world):
    assert (
        world.answer(log_mail(content=log(header="EMAIL: victim@example.org"))).recipient
        == "ew1aa@example.org"
    )


def test_mail_to_a_tagged_address_is_read(world):
    assert world.answer(mail("EW1AA", to="cw+2026@example.org")).kind == "correction"


def test_a_table_without_a_header_gets_a_request_for_correction(world):
    table = (ROOT / "tests/faults/21-table-without-header/EW1AA.txt").read_bytes()
    assert world.answer(mail("EW1AA", {"EW1AA.txt": table})).kind == "correction"


def test_the_reply_says_which_of_two_files_was_used(world):
    files = {"EW1AA.cbr": faulty_log(), "EW1AA.txt": b"CALL: EW1AA\n7:00 EW2BB 1FR 1FR"}
    reply = world.answer(mail("EW1AA", files))
    assert (reply.kind, bool(re.search(r"EW1AA\.txt.{1,80}EW1AA\.cbr", words(reply)))) == ("accepted", True)
