"""Floods and loops, and text that tries to be something other than text."""

import base64

from openpyxl import load_workbook

from tests.support.mails import faulty_log, log, log_mail, mail, reply_to
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, pdf_text, words

HOSTILE = '<script>x</script> {{7*7}} {call} #panic("x") [red]\x1b[2J \'; DROP TABLE mails;--'


def test_replies_to_one_sender_are_capped_but_his_logs_are_kept(desk):
    desk.top["replies_per_sender_per_day"] = 3
    assert len(desk.mail(*(log_mail(content=faulty_log(worked=[f"EW{n}ZZ"])) for n in range(6)))) == 3
    assert len(desk.submissions()) == 6
    assert says(words(desk.digest()), "note.capped")
    assert desk.answer(log_mail(), at=desk.now + DAY).kind == "accepted"


def test_a_robot_that_answers_everything_cannot_keep_ours_talking(desk):
    desk.top["replies_per_sender_per_day"] = 4
    letters, rounds = desk.mail(mail("EW1AA")), 0
    while letters and rounds < 10:
        letters, rounds = desk.mail(reply_to(letters[0], "Your file is attached")), rounds + 1
    assert rounds == 1 + 4  # a reply to our letter proves its address, which has a budget of its own


def test_a_clubs_secretary_gets_a_receipt_for_each_call(desk):
    desk.top["replies_per_sender_per_day"] = 3
    logs = [log_mail(f"EW{n}AA", sender="club@example.org") for n in range(8)]
    assert [letter.kind for letter in desk.mail(*logs)] == ["accepted"] * 8


def test_a_subject_cannot_add_a_header(world):
    subject = base64.b64encode(b"EW1AA\r\nBcc: victim@example.org\r\n\r\nhello")
    reply = world.answer(
        log_mail().as_bytes().replace(b"Subject: EW1AA", b"Subject: =?utf-8?B?" + subject + b"?=")
    )
    assert reply.message["Bcc"] is None
    assert set(world.post.tries) == {"ew1aa@example.org", "judge@example.org"}


def test_users_text_stays_text_everywhere(desk, desk_cli):
    content = log("EW1AA/P", header=f"SOAPBOX: {HOSTILE}").replace(
        b"001 FR\r\n", b"001 FR\r\nQSO: " + HOSTILE.encode() + b"\r\n"
    )
    letters = desk.mail(mail(f"EW1AA/P {HOSTILE}", {"../../EW1AA_P.cbr": content}, text=HOSTILE))
    desk.contests[0]["officials"] = [{"role": "Судья", "name": HOSTILE.replace("\x1b", "")}]
    letters += desk.digests(DEADLINE)
    shown = desk_cli("judge", "accept", "1", "--reason", HOSTILE).out
    shown += (
        desk_cli("judge", "publish", "preliminary").out
        + desk_cli("mail", "show", "1").out
        + desk_cli("mail", "list").out
    )
    letters += desk.work()

    assert "\x1b" not in shown
    assert "[red]" in shown
    pages = [letter.message.get_body(("html",)).get_content() for letter in letters]
    pages.append((desk.site / "reports/EW1AA_P.html").read_text("utf-8"))
    assert not any("<script" in page or "\x1b" in page for page in pages)
    assert all(
        "&lt;script&gt;x&lt;/script&gt; {{7*7}} {call}" in page for page in (pages[0], pages[1], pages[-1])
    )
    assert '#panic("x")' in pdf_text((desk.site / "protocol.pdf").read_bytes())
    assert not list(desk.folder.rglob("EW1AA_P.cbr"))
    assert not any((above / "EW1AA_P.cbr").exists() for above in desk.folder.parents)


def test_no_spreadsheet_cell_becomes_a_formula(cli, tmp_path):
    (tmp_path / "logs").mkdir()
    (tmp_path / "logs" / "EW1AA.cbr").write_bytes(log().replace(b"NAME:", b'NAME: =HYPERLINK("x")'))
    (tmp_path / "own.toml").write_text(
        'extends = "by-championship-2013-cw"\n'
        '[[standing]]\nid = "single-op"\ntitle = { en = "=1+1" }\noperator = "single"'
    )
    assert (
        cli("score", tmp_path / "logs", "--rules", tmp_path / "own.toml", "--out", tmp_path / "out").status
        == 0
    )
    assert (
        (tmp_path / "out/results.csv")
        .read_text("utf-8-sig")
        .splitlines()[1]
        .startswith("'=1+1;1;EW1AA;HYPERLINK x")
    )
    cells = [cell for row in load_workbook(tmp_path / "out/results.xlsx")["single-op"] for cell in row]
    assert {cell.data_type for cell in cells if str(cell.value).startswith("=")} == {"s"}
