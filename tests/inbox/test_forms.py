"""The forms in which mail really arrives."""

import base64
import binascii
import struct

import pytest

from tests.support.judged import CUP, SSB
from tests.support.mails import (
    CW_ADDRESS,
    JUDGE,
    SSB_ADDRESS,
    faulty_log,
    log,
    log_mail,
    mail,
    zipped,
)
from tests.support.paths import ROOT
from tests.support.phrases import says
from tests.support.world import (
    CW_CONTEST,
    DAY,
    END,
    MINUTE,
    words,
)

LOG = log()
PICTURE = b"\x89PNG\r\n\x1a\n" + bytes(40)
SSB_CONTEST = {"id": "ssb", "rules": SSB, "address": SSB_ADDRESS, "judges": [JUDGE]}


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
def test_subject_and_file_name_agree(desk, call, subject, file):
    assert desk.answer(mail(subject, {file: log(call)})).kind == "accepted"


@pytest.mark.parametrize(
    ("subject", "file"), [("EW1AB", "EW1AA.cbr"), ("EW1AA", "EW1AAA.cbr"), ("Отчёт", "EW1AA.cbr")]
)
def test_a_disagreement_shows_all_three_and_keeps_the_log_for_checking(desk, subject, file):
    request = desk.answer(mail(subject, {file: LOG}))
    assert request.kind == "correction"
    assert says(request, "problem.names_disagree", subject=subject, file=file, call="EW1AA")
    assert [(row.callsign, row.reason) for row in desk.protocol().check_logs] == [("EW1AA", "faulty")]


def test_a_wrongly_mailed_log_does_not_displace_the_calls_own(desk):
    desk.mail(log_mail(), mail("EW2BB", {"EW2BB.cbr": log(worked=["EW3CC"])}, sender="ew2bb@example.org"))
    assert desk.scored() == [1]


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
def test_the_log_is_found_byte_for_byte(desk, wrapping):
    assert desk.answer(WRAPPINGS[wrapping]).kind == "accepted"
    assert [submission.content for submission in desk.submissions()] == [LOG]


def test_a_pasted_log_is_returned_but_confirms_others(desk):
    request = desk.answer(mail("EW1AA", text=LOG.decode()))
    assert request.kind == "correction"
    assert says(request, "problem.pasted")
    desk.send_log("EW2BB", log("EW2BB", ["EW1AA"]))
    assert desk.standing() == {"EW2BB": (1, 4)}


@pytest.mark.parametrize(
    ("files", "problem"),
    [
        ({}, "no_attachment"),
        ({"EW1AA.docx": zipped({"word/document.xml": LOG})}, "document_damaged"),
        ({"logo.png": PICTURE, "EW1AA.rar": b"Rar!\x1a\x07"}, "file_archive"),
        ({"EW1AA.cbr": LOG, "EW1AA (2).cbr": log(worked=["EW3CC"])}, "several_files"),
    ],
)
def test_a_log_was_meant_but_there_is_not_exactly_one(desk, files, problem):
    request = desk.answer(mail("EW1AA", files))
    assert request.kind == "correction"
    assert says(request, f"problem.{problem}")


def test_text_beside_the_log_is_a_comment_for_the_judges(desk):
    desk.send_log(text="Сильные помехи в третьем туре")
    assert "Сильные помехи в третьем туре" in words(desk.digest())


@pytest.mark.parametrize("header", ["Cc", "Delivered_To", "X_Original_To"])
def test_one_mailbox_serves_several_addresses(desk, header):
    desk.contests.append(SSB_CONTEST)
    request = desk.answer(mail("EW1AA", to="friend@example.org", **{header: SSB_ADDRESS}))
    assert request.message["From"] == SSB_ADDRESS


def test_one_address_serves_several_contests(desk):
    desk.contests.append(SSB_CONTEST | {"address": CW_ADDRESS})
    ssb = log(day="2013-10-13", where="3650 PH")
    letters = desk.mail(log_mail(), log_mail(content=ssb), at=END + 7 * DAY + MINUTE)
    assert [(letter.kind, letter.message["X-Logrobot-Contest"]) for letter in letters] == [
        ("accepted", "cw"),
        ("accepted", "ssb"),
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
    assert {(letter.kind, letter.message["From"]) for letter in world.answers(log_mail())} == {
        ("accepted", CW_ADDRESS),
        ("accepted", "cup@example.org"),
    }


def test_the_cw_log_sent_to_the_ssb_address(desk):
    desk.contests.append(SSB_CONTEST)
    receipt = desk.answer(log_mail(to=SSB_ADDRESS))
    assert receipt.kind == "accepted"
    assert receipt.message["From"] == CW_ADDRESS
    assert says(receipt, "remark.moved")


def test_an_undated_ssb_log_sent_to_the_cw_address_does_not_replace_the_cw_log(desk):
    def filed(*times):
        rows = [f"{time} EW2BB {n:03} FR 001 FR" for n, time in enumerate(times, 1)]
        content = "\n".join(["CALL: EW1AA", "MODE: CW", *rows]).encode()
        return desk.answer(log_mail(content=content)).message["From"]

    desk.contests.append(SSB_CONTEST)
    assert filed("0700", "0731") == CW_ADDRESS
    desk.now = END + 7 * DAY + MINUTE
    assert filed("0700", "0731", "0802") == CW_ADDRESS
    assert filed("0712", "0845") == SSB_ADDRESS


def test_a_question_is_no_faulty_version_of_an_accepted_log(desk):
    desk.send_log()
    answer = desk.answer(mail("EW1AA", text="Когда будут результаты?"))
    assert answer.kind == "acknowledgement"
    assert says(answer, "remark.earlier_stands", number=1)
    assert "Когда будут результаты?" in words(desk.digest())
    assert desk.answer(mail("EW1AA", text="Исправленный отчёт во вложении")).kind == "correction"


def test_the_same_message_delivered_twice(world):
    raw = log_mail().as_bytes()
    assert len(world.answers(raw, b"Received: by second.example.org\n" + raw)) == 1
    assert world.answers(raw) == []
    assert world.column("SELECT count(*) FROM submissions") == [1]


def test_two_logs_that_share_a_message_id_are_two(desk):
    assert (
        len(desk.mail(*(log_mail(call, Message_ID="<same@example.org>") for call in ("EW1AA", "EW2BB")))) == 2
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
def test_automatic_mail_is_never_answered_but_its_log_reaches_the_judges(desk, headers):
    assert desk.mail(log_mail(**headers)) == []
    assert says(desk.digest(), "agenda.held", call="EW1AA", number=1)


def test_a_bounced_receipt_reaches_the_judges(desk):
    receipt = desk.answer(log_mail())
    bounce = mail("Undelivered Mail", sender="MAILER-DAEMON@example.org", text="550 mailbox full")
    bounce.add_attachment(receipt.message)
    assert desk.mail(bounce) == []
    digest = words(desk.digest())
    assert says(digest, "agenda.undelivered_title", call="EW1AA")
    assert "550 mailbox full" in digest


def test_no_log_and_no_call_is_not_answered_but_listed(desk):
    assert desk.mail(mail("Когда будут итоги?", text="Подскажите, пожалуйста")) == []
    assert "Когда будут итоги?" in words(desk.digest())


def test_no_reply_goes_to_an_address_inside_the_log(desk):
    assert (
        desk.answer(log_mail(content=log(header="EMAIL: victim@example.org"))).recipient
        == "ew1aa@example.org"
    )


def test_mail_to_a_tagged_address_is_read(desk):
    assert desk.answer(mail("EW1AA", to="cw+2026@example.org")).kind == "correction"


def test_a_table_without_a_header_gets_a_request_for_correction(desk):
    table = (ROOT / "tests/faults/21-table-without-header/EW1AA.txt").read_bytes()
    assert desk.answer(mail("EW1AA", {"EW1AA.txt": table})).kind == "correction"


def test_the_reply_says_which_of_two_files_was_used(desk):
    files = {"EW1AA.cbr": faulty_log(), "EW1AA.txt": b"CALL: EW1AA\n7:00 EW2BB 1FR 1FR"}
    reply = desk.answer(mail("EW1AA", files))
    assert reply.kind == "accepted"
    assert says(reply, "problem.other_file_faulty", used="EW1AA.txt", other="EW1AA.cbr")
