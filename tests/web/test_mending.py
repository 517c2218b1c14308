import io
from datetime import datetime

import pytest

from tests.support.mails import JUDGE, SSB_ADDRESS, faulty_log, log, log_mail, mail, zipped
from tests.support.pages import link_in
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR, kinds


@pytest.fixture
def vhf(site, desk):
    desk.contests[0]["rules"] = "ok-vhf-activity"
    desk.now = datetime.fromisoformat("2026-01-18T12:00Z")
    return site


def edi(band, worked="OK1BB", time="0804", name="Jan Novak"):
    head = f"[REG1TEST;1]\nPCall=OK2AA\nPWWLo=JN89JM\nPSect=SINGLE\nRName={name}\n"
    head += f"PBand={band} MHz\n[QSORecords;2]\n"
    records = (
        f"260118;{at};{call};1;59;001;59;005;;JO70UK;;;;;\n"
        for at, call in (("0801", "OK1CC"), (time, worked))
    )
    return (head + "".join(records)).encode()


def listed(site):
    return [cell.contents[0] for cell in site.visitor().open("/cw/").page("td", "call")]


def record(call, time):
    fields = {
        "STATION_CALLSIGN": "EW1AA",
        "CALL": call,
        "QSO_DATE": "20131006",
        "TIME_ON": time,
        "BAND": "80M",
    }
    fields |= {"MODE": "CW", "STX_STRING": "001 FR", "SRX_STRING": "003 CT"}
    return "".join(f"<{name}:{len(value)}>{value}\r\n" for name, value in fields.items()) + "<EOR>"


def test_band_files_in_one_zip_are_one_entry_and_each_can_be_mended(vhf, desk):
    visitor = vhf.upload(content=zipped({"a.edi": edi(144), "b.edi": edi(432, time="xx")}), name="all.zip")
    visitor.follow("web.version", number=2).submit(
        "/mend", having="line-9", **{"line-9": edi(432).decode().splitlines()[8]}
    )
    assert kinds(desk.work()) == ["accepted"] * 3
    assert "2 m (#1), 70 cm (#3)" in visitor.text.replace("\xa0", " ")


def test_a_page_shows_nothing_of_another_bands_file_that_is_not_its_own(vhf, desk):
    stranger = vhf.upload(content=edi(1296), email="ok2aa@example.org")
    desk.mail(mail("OK2AA", {"OK2AA.edi": edi(144, "OK9ZZ", name="Petr Tajny")}, "ok2aa@example.org"))
    vhf.judge().decide("category OK2AA MULTI-OP")
    assert "Tajny" not in stranger.open(stranger.url).text
    desk.now += 10 * DAY
    vhf.publish()
    assert "OK9ZZ" not in stranger.open(stranger.url).text
    assert says(stranger.open(f"{stranger.url}/protest"), "web.protest_line")
    assert "OK9ZZ" not in stranger.text
    assert [choice["value"] for choice in stranger.page.select("[name=line]")] == ["", "10008", "10009"]
    assert stranger.submit("/protest", line="9", text="Why?").status == 400


@pytest.mark.parametrize("between", ["\r\n", ""])
def test_an_adif_record_of_many_lines_is_mended_whole(site, desk, between):
    times = {"EW2BB": "0401", "EW3CC": "0498", "EW4DD": "0499", "EW5EE": "0405"}
    text = "<EOH>\r\n" + between.join(record(call, time) for call, time in times.items())
    visitor = site.upload(content=text.encode("utf-16"), name="log.adi")
    fields = {
        area["name"]: area.get_text().removeprefix("\n") for area in visitor.page.select(".listing textarea")
    }
    typed = {name: value.replace("049", "040").replace("\n", "\r\n") for name, value in fields.items()}
    visitor.submit("/mend", having=next(iter(typed)), **typed)
    assert desk.submissions()[-1].content.decode() == text.replace("049", "040")


@pytest.mark.parametrize("mailed", [False, True])
def test_a_corrected_call_is_put_to_the_judges(site, desk, mailed):
    visitor = site.upload("EW1AB")
    [receipt] = desk.work()
    visitor.open(link_in(receipt) if mailed else visitor.url)
    visitor.submit("/mend", having="text", text=log("EW1AA").decode())
    assert says(visitor, "problem.call_changed", call="EW1AB", number=1)
    assert says(desk.work()[0], "problem.call_changed", call="EW1AB")
    judge = site.judge().press("refuse 1").submit("/decide")
    assert not says(judge, "agenda.call_changed_title")
    assert listed(site) == ["EW1AA"]


def test_a_call_mistyped_as_anothers_never_puts_his_log_in_doubt(site, desk):
    desk.answer(log_mail("EW1AB"))
    site.upload("EW1AB").submit("/mend", having="text", text=log("EW1AA").decode())
    assert not says(site.judge(), "agenda.call_changed_title")


def test_a_clubmates_log_sent_from_the_page_is_no_change_of_call(site):
    file = io.BytesIO(log("EW2BB", ("EW1AA",))), "b.cbr"
    assert not says(site.upload().submit("/mend", having="log", log=file), "problem.call_changed")


def test_a_suffix_dropped_on_the_page_leaves_one_entry(site):
    site.upload("EW1AA/P").submit("/mend", having="text", text=log(worked=("EW2BB", "EW3CC")).decode())
    assert listed(site) == ["EW1AA"]


def test_an_old_link_leads_on_to_the_version_that_is_used(site, desk):
    old = desk.mail(log_mail(content=faulty_log()), log_mail())[0]
    assert says(site.visitor().open(link_in(old)).follow("web.open_used", number=2), "receipt.accepted_title")


def test_a_late_mend_is_warned_of_and_says_which_version_stands(site, desk):
    visitor = site.upload()
    desk.now = DEADLINE + HOUR
    assert says(visitor.open(visitor.url), "web.late")
    assert says(visitor.submit("/mend", having="text"), "web.open_used", number=1)


def test_the_page_says_why_a_log_was_refused_and_where_it_was_moved(site, desk):
    ssb = {"id": "ssb", "rules": "by-championship-2013-ssb", "address": SSB_ADDRESS, "judges": [JUDGE]}
    desk.contests.append(ssb)
    moved, refused = site.upload(), site.upload("EW3CC")
    site.judge().decide("move 1 ssb", "It is phone").decide("refuse 2", "Last year's")
    assert says(refused.open(refused.url), "status.refused")
    assert says(refused, "decision.why", reason="Last year's")
    assert says(moved.open(moved.url), "web.moved", title="HF Championship of Belarus, SSB")
    assert not moved.page("form")


def test_the_page_promises_no_letter_that_is_not_sent(site):
    pages = [site.upload(f"EW{number}AA", email="club@example.org").text for number in range(4)]
    assert [says(page, "web.not_mailed") for page in pages] == [False, False, False, True]


def test_an_upload_after_final_results_changes_no_public_page(site, desk):
    site.upload()
    site.publish()
    desk.now += 30 * DAY
    site.publish("final")
    before = site.visitor().open("/cw/").text
    assert says(site.visitor().open("/cw/upload"), "web.after_final")
    site.upload("EW5EE")
    assert site.visitor().open("/cw/").text == before


def test_the_answer_to_a_form_offers_no_language_link_that_would_lose_it(site):
    visitor = site.visitor().open("/cw/paper")
    assert visitor.page("a", "language")
    assert not visitor.submit("/paper", more="1").page("a", "language")


@pytest.mark.parametrize("field", ["line-99", "line-6-5", "line-6-999999999"])
def test_a_line_that_the_log_does_not_have_is_refused(site, desk, field):
    visitor = site.upload(content=faulty_log()).submit("/mend", having="line-7", **{field: "QSO:"})
    assert visitor.status == 400
    assert len(desk.mails()) == 1
