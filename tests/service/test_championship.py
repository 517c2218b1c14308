"""Both championships, from the first log to the final protocol, over real IMAP and SMTP."""

import csv
import io
import re

import pytest
from openpyxl import load_workbook

from robot.reports.i18n.languages import load_phrases
from tests.support.judged import SSB
from tests.support.mails import JUDGE, SSB_ADDRESS, address, faulty_log, log, log_mail, mail, reply_to
from tests.support.phrases import says
from tests.support.world import (
    DAY,
    DEADLINE,
    END,
    HOUR,
    MINUTE,
    WINDOW,
    files,
    follow,
    kinds,
    pdf_text,
    words,
)

CALLS = ("EW1AA", "EW2BB", "EW3CC", "EW4DD")
# EW1AA works three stations, EW2BB and EW3CC two each, and EW4DD one.
QSOS = (("EW1AA", "EW2BB"), ("EW1AA", "EW3CC"), ("EW1AA", "EW4DD"), ("EW2BB", "EW3CC"))


def phrase(key):
    return load_phrases("ru")[key]


def contest_log(call, day="2013-10-06", where="3550 CW", rank="МС"):
    def serial(station, upto):
        return sum(station in pair for pair in QSOS[: upto + 1])

    lines = [
        f"QSO: {where} {day} 070{n} {call} {serial(call, n)} FR {other} {serial(other, n)} FR\r\n"
        for n, pair in enumerate(QSOS)
        for other in pair
        if call in pair and other != call
    ]
    return log(call, (), rank=rank).replace(b"END-OF-LOG", "".join(lines).encode() + b"END-OF-LOG")


@pytest.mark.slow
def test_from_first_log_to_final_protocol(world, office_cli):
    world.contests[0] |= {
        "judges": [f"Главный судья <{JUDGE}>"],
        "officials": [{"role": "Главный судья", "name": "Ф.И.О. судьи"}],
    }
    world.contests.append({"rules": SSB, "address": SSB_ADDRESS, "judges": [JUDGE]})

    def stage():
        return office_cli("status", "--json").json["contests"][0]["stage"]

    # Receiving: the list of logs is public at once, without scores.
    first = [log_mail(call, contest_log(call, rank="КМС" if call == "EW1AA" else "МС")) for call in CALLS[:3]]
    assert kinds(world.answers(*first, log_mail("EW4DD", faulty_log("EW4DD")))) == ["accepted"] * 3 + [
        "correction"
    ]
    assert stage() == "receiving"
    listed = (world.site / "index.html").read_text("utf-8")
    assert all(call in listed for call in CALLS)
    assert phrase("column.score") not in listed
    assert says(world.digest(at=WINDOW), "agenda.uncorrected", call="EW4DD", number=4)
    ssb = [log_mail(call, contest_log(call, "2013-10-13", "3650 PH"), to=SSB_ADDRESS) for call in CALLS]
    assert kinds(world.answers(*ssb, at=END + 7 * DAY + MINUTE)) == ["accepted"] * 4
    assert kinds(world.answers(at=DEADLINE - DAY)) == ["reminder"]
    assert world.answer(log_mail("EW4DD", contest_log("EW4DD"))).kind == "accepted"

    # Judging: the digest opens with what needs a judge.
    digest = next(
        letter for letter in world.run(at=DEADLINE + MINUTE) if letter.message["From"] == "cw@example.org"
    )
    assert stage() == "judging"
    assert says(digest, "agenda.prize_title", call="EW1AA")
    text = words(digest)
    question_at = text.index(phrase("agenda.prize_title").format(call="EW1AA"))
    changes_at = text.index(phrase("digest.changes").upper())
    assert question_at < changes_at < text.index(phrase("stage.unofficial").upper())
    [workbook] = files(digest).values()
    assert [cell.value for cell in load_workbook(io.BytesIO(workbook))["single-op"]["B"][4:]] == [
        "EW2BB",
        "EW3CC",
        "EW1AA",
        "EW4DD",
    ]
    world.confirm(follow(digest, phrase("button.inspector")))
    world.command("time 9 2013-10-06 10:10", "Исправлена только опечатка")

    # Preliminary results: each entrant gets his place and report.
    letters = world.confirm(follow(digest, phrase("button.publish_preliminary")))
    assert kinds(letters) == ["command_done"] + ["results"] * 4
    results = {letter.recipient: letter for letter in letters}
    assert says(results[address("EW1AA")], "report.place", place=1)
    report = files(results[address("EW1AA")])["report-EW1AA.txt"]
    assert says(report, "decision.inspector")
    assert "Главный судья" in " ".join(report.split())
    assert stage() == "preliminary"

    # Protests: one in time, and one too late.
    taken = world.answer(
        reply_to(results[address("EW3CC")], "Протест: EW2BB работал двумя сигналами"), at=DEADLINE + 2 * DAY
    )
    assert says(taken, "notice.protest_taken_title", number=1)
    refusal = world.answer(mail("EW4DD протест", sender=address("EW4DD")), at=DEADLINE + 3 * DAY + HOUR)
    assert refusal.kind == "protest_refused"
    assert says(refusal, "notice.protest_late")
    assert stage() == "protests"
    assert "EW2BB работал двумя сигналами" in world.told_judges()
    too_early = world.answer(mail("JUDGE publish final", sender=JUDGE))
    assert says(too_early, "refused.open_protests", numbers=1)
    world.command("disqualify EW2BB", "Два сигнала, п. 6.9")
    answer = next(
        letter
        for letter in world.command("answer 1", "Протест удовлетворён")
        if letter.kind == "protest_answer"
    )
    assert answer.recipient == address("EW3CC")
    assert "Протест удовлетворён" in answer.text

    # Final results.
    finals = {letter.recipient: letter for letter in world.command("publish final")}
    assert stage() == "final"
    assert says(finals[address("EW2BB")], "check_log.disqualified")
    diploma = files(finals[address("EW3CC")])["diploma-single-op-EW3CC.pdf"]
    assert "EW3CC" in pdf_text(diploma)
    assert says(pdf_text(diploma), "pdf.for_place", place=2)
    assert "Ф.И.О. судьи" in pdf_text(diploma)
    assert sorted(path.name for path in (world.site / "diplomas").iterdir()) == [
        f"single-op-{c}.pdf" for c in ("EW1AA", "EW3CC", "EW4DD")
    ]
    assert "1 EW1AA Иванов Иван Иванович КМС 3 3 8" in pdf_text((world.site / "protocol.pdf").read_bytes())
    table = (world.site / "results.csv").read_bytes()
    assert table.startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(table.decode("utf-8-sig").splitlines(), delimiter=";"))
    assert [(row[1], row[2], row[7]) for row in rows[1:]] == [
        ("1", "EW1AA", "8"),
        ("2", "EW3CC", "6"),
        ("3", "EW4DD", "4"),
    ]
    extracts = [letter for letter in world.command("extract EW1AA") if letter.kind == "extract"]
    assert {letter.recipient for letter in extracts} == {JUDGE, address("EW1AA")}
    assert says(pdf_text(*files(extracts[0]).values()), "pdf.among", count=3)

    # The second championship, from the command line, brings the absolute champion.
    world.run(at=DEADLINE + 8 * DAY)
    for command in ("publish preliminary", "publish final early"):
        assert office_cli("judge", *command.split(), "--contest", "ssb").status == 0
    ssb_site = world.site.with_name(f"{SSB}-20131013")
    assert "Absolute champion" in (ssb_site / "index.html").read_text("utf-8")
    assert "EW1AA" in pdf_text((ssb_site / "diplomas/absolute-EW1AA.pdf").read_bytes())

    # Nothing public holds an address or needs the network.
    pages = [
        path
        for path in world.site.parent.rglob("*")
        if path.suffix in (".html", ".txt", ".csv", ".json", ".js")
    ]
    assert len(pages) > 20
    unwanted = re.compile(r'@example|Садовая|https?:|<script(?! src="(entries|search).js")')
    assert not [path for path in pages if unwanted.search(path.read_text("utf-8"))]
