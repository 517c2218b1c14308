"""The judges' tables, a protest's page, and the first page."""

import io
import zipfile
from urllib.parse import parse_qs, urlsplit

import pytest
from openpyxl import load_workbook

from robot.demo.servers import wait_until
from robot.judging.model import Sign
from tests.support.judged import CUP
from tests.support.mails import faulty_log, log, mail
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR, pdf_text

# EW1AA miscopies EW2BB's serial, keeps UTC where the others keep local time, and is not in EW3CC's log.
LOGS = {
    "EW1AA": [
        "0400 EW2BB 001 FR 007 CT",
        "0405 EW3CC 002 FR 001 OK",
        "0410 EW9ZZ 003 FR 001 MO",
        "0412 EW8YY 004 FR 001 MO",
    ],
    "EW2BB": ["0700 EW1AA 001 CT 001 FR", "0720 EW3CC 002 CT 001 OK", "0725 EW9ZZ 003 CT 002 MO"],
    "EW3CC": ["0720 EW2BB 001 OK 002 CT"],
}


def typed(call, lines):
    """The first QSO is in line 3."""
    return "\n".join([f"CALL: {call}", "NAME: Иванов Иван Иванович, МС", *lines]).encode()


@pytest.fixture
def judge(site, desk):
    for call, lines in LOGS.items():
        desk.send_log(call, typed(call, lines))
    desk.work(DEADLINE + HOUR)
    return site.judge()


def boxes(page, name):
    return [box["value"] for box in page.page("input", attrs={"name": name, "type": "checkbox"})]


def marked(page):
    return [mark.get_text() for mark in page.page("mark")]


def figure_links(page, call):
    """The number that each link of an entry's row shows, by the kind of QSO that it leads to."""
    links = ((parse_qs(urlsplit(link["href"]).query), link) for link in page.page("a", href=True))
    return {
        query["show"][0]: link for query, link in links if query.get("call") == [call] and "show" in query
    }


def test_the_entries_sort_and_filter(judge, desk):
    desk.send_log("EW4DD", faulty_log("EW4DD"))
    assert boxes(judge.open("/cw/judge/logs"), "call") == ["EW1AA", "EW2BB", "EW3CC", "EW4DD"]
    assert boxes(judge.open("/cw/judge/logs", sort="-qsos"), "call")[-2:] == ["EW2BB", "EW1AA"]
    assert boxes(judge.open("/cw/judge/logs", sort="busts"), "call")[0] == "EW1AA"
    assert boxes(judge.open("/cw/judge/logs", status="correction"), "call") == ["EW4DD"]
    assert boxes(judge.open("/cw/judge/logs", q="ew2"), "call") == ["EW2BB"]


def test_each_figure_leads_to_its_qsos(judge):
    links = figure_links(judge.open("/cw/judge/logs"), "EW1AA")
    shown = {sign: (link.get_text(), boxes(judge.open(link["href"]), "qso")) for sign, link in links.items()}
    assert shown == {
        Sign.LOST: ("100", ["EW1AA 3", "EW1AA 4", "EW1AA 5", "EW1AA 6"]),
        Sign.BUSTS: ("1", ["EW1AA 3"]),
        Sign.NOT_IN_LOG: ("1", ["EW1AA 4"]),
        Sign.UNIQUES: ("1", ["EW1AA 6"]),
        Sign.COST: ("1", ["EW2BB 3"]),
    }


def test_both_lines_are_on_one_clock_and_only_what_differs_is_marked(judge):
    page = judge.open("/cw/judge/qsos", call="EW1AA", show="busts")
    assert page.text.count("04:00") == 2
    assert marked(page) == ["7", "1"]


def test_a_clock_that_was_off_all_day_is_flagged_though_every_qso_is_confirmed(site, desk):
    partners = ["EW2BB", "EW3CC", "EW4DD"]
    desk.send_log(
        "EW1AA", typed("EW1AA", [f"071{n} {call} 00{n + 1} FR 001 CT" for n, call in enumerate(partners)])
    )
    for n, call in enumerate(partners):
        desk.send_log(call, typed(call, [f"070{n + 3} EW1AA 001 CT 00{n + 1} FR"]))
    judge = site.judge()
    assert says(judge, "suspicion.clock", count=7)
    assert marked(judge.open("/cw/judge/logs")) == ["7"]


def test_a_call_that_sent_no_log_can_be_looked_up_and_chased(judge):
    letter = next(link["href"] for link in judge.page("a") if says(link, "console.write", call="EW9ZZ"))
    assert letter.startswith("mailto:?")
    assert "cw@example.org" in parse_qs(urlsplit(letter).query)["body"][0]
    assert not says(judge, "console.write", call="EW8YY")  # one log alone has it, so it may be no station
    page = judge.open("/cw/judge/logs", q="ew9zz").follow("console.lookup")
    assert boxes(page, "qso") == ["EW1AA 5", "EW2BB 5"]


def test_an_action_applies_to_the_ticked_rows_and_some_can_be_left_out(judge, desk):
    judge.open("/cw/judge/logs").submit("/decide", action="checklog")
    assert says(judge, "console.tick_an_entry")
    judge.open("/cw/judge/logs").submit("/decide", action="checklog", call=["EW1AA", "EW2BB", "EW3CC"])
    assert desk.decisions() == []
    token = judge.page.find(attrs={"name": "csrf_token"})["value"]
    kept = boxes(judge, "orders")[:2]
    judge.request("POST", "/cw/judge/decide", data={"csrf_token": token, "orders": kept})
    judge.submit("/decide", reason="Too much power")
    assert [(made.action, made.callsign) for made in desk.decisions()] == [
        ("checklog", "EW1AA"),
        ("checklog", "EW2BB"),
    ]


@pytest.fixture
def protested(judge, desk):
    desk.decide("publish preliminary")
    desk.work()
    desk.mail(mail("EW1AA протест", text="Протест: в строке 3 номер принят верно"))
    return judge.open("/cw/judge")


@pytest.mark.parametrize(
    ("outcome", "overruled"), [("uphold_both", ["EW1AA", "EW2BB"]), ("uphold_one", ["EW1AA"]), ("reject", [])]
)
def test_a_protest_takes_three_clicks(protested, desk, outcome, overruled):
    page = protested.follow("console.hear")
    assert "номер принят верно" in page.text
    assert marked(page)[:2] == ["7", "1"]
    page.submit("/protests/1", outcome=outcome, reason="По записи")
    assert says(page, "preview.one_side", call="EW2BB", line=3) == (outcome == "uphold_one")
    assert desk.actions() == ["publish"]
    page.submit("/decide")
    assert [made.callsign for made in desk.decisions() if made.action == "verdict"] == overruled
    [answer] = [letter for letter in desk.letters() if letter.kind == "protest_answer"]
    assert "По записи" in answer.text
    assert says(page, "agenda.unpublished") == bool(overruled)


def test_a_protest_is_not_upheld_for_no_line_and_the_answer_is_kept(protested, desk):
    page = protested.follow("console.hear").submit(
        "/protests/1", outcome="uphold_both", qso=[], reason="По записи"
    )
    assert says(page, "console.tick_a_line")
    assert page.page.find("textarea").get_text() == "По записи"
    assert desk.actions() == ["publish"]


def test_ticked_qsos_are_overruled_for_both_sides(judge, desk):
    judge.open("/cw/judge/qsos", call="EW2BB").submit("/overrule", qso="EW2BB 4", verdict="excluded")
    judge.submit("/decide", reason="Made by telephone")
    assert [(made.callsign, made.details["line"]) for made in desk.decisions()] == [
        ("EW2BB", 4),
        ("EW3CC", 3),
    ]


def test_questions_wait_on_the_first_page_until_they_are_answered(judge, desk):
    desk.mail(mail("Вопрос", text="Когда будут итоги?"))
    assert "Когда будут итоги?" in judge.open("/cw/judge").text
    judge.decide("reply 4", "В пятницу")
    assert "Когда будут итоги?" not in judge.text


def test_the_downloads(judge, desk):
    desk.send_log("EW3CC", log("EW3CC"))

    def fetched(key):
        return judge.open("/cw/judge").follow(key).response.data

    assert "EW2BB" in pdf_text(fetched("console.protocol"))
    assert "single-op" in load_workbook(io.BytesIO(fetched("console.workbook"))).sheetnames
    logs = zipfile.ZipFile(io.BytesIO(fetched("console.all_logs")))
    assert sorted(logs.namelist()) == [
        "other/EW3CC-4.log",
        "scored/EW1AA-1.log",
        "scored/EW2BB-2.log",
        "scored/EW3CC-3.log",
    ]
    assert logs.read("scored/EW1AA-1.log") == typed("EW1AA", LOGS["EW1AA"])


def test_final_results_are_said_to_be_final_and_leave_no_dead_button(judge, desk):
    desk.decide("checklog EW3CC", "publish preliminary")
    desk.work()
    page = judge.open("/cw/judge").press("publish final early")
    assert says(page, "preview.final_for_good")
    assert says(page, "preview.protests_cut_short")
    page.submit("/decide")
    desk.work(desk.now + DAY / 24)
    for url in ("", "/audit", "/logs/1", "/protests"):
        for link in list(judge.open(f"/cw/judge{url}").buttons().values()):
            assert judge.open(link).status == 200, link
    assert not says(judge.open("/cw/judge/commands"), "command_help.disqualify")


def test_a_judge_can_say_that_there_was_no_inspector(desk):
    desk.send_log("EW1AA", log(rank="КМС"))
    desk.send_log("EW2BB", log("EW2BB", ["EW1AA"]))
    places = desk.places()
    assert says(desk.digest(DEADLINE + HOUR), "agenda.prize_title", call="EW1AA")
    desk.decide("unmet EW1AA", reason="")
    assert not says(desk.digest(), "agenda.prize_title")
    assert desk.places() == places


def test_only_those_who_need_an_inspector_are_listed_and_only_where_the_rules_ask(site, desk):
    desk.send_log("EW1AA", log(worked=["EW3CC"], rank="КМС"))
    desk.send_log("EW2BB", log("EW2BB", ["EW3CC"]))
    desk.send_log("EW3CC", log("EW3CC", ["EW1AA", "EW2BB"], rank="1 разряд"))
    judge = site.judge()
    assert sorted(boxes(judge.follow("web.tab_conditions"), "tick")) == ["inspector EW1AA", "inspector EW3CC"]
    desk.change_rules('[prizes]\ninspector_below_rank = ""\nroster = false')
    site.close()
    assert not judge.open("/cw/judge").page.find(href="/cw/judge/conditions")


def test_a_category_is_chosen_from_those_that_the_contest_has(site, desk):
    desk.contests[0]["rules"] = CUP
    page = site.judge().open("/cw/judge/commands/category")
    offered = [option["value"] for option in page.page("option")]
    assert offered == [
        "SINGLE-OP ALL MIXED",
        "SINGLE-OP ALL CW",
        "SINGLE-OP ALL SSB",
        "MULTI-OP ALL MIXED",
        "SWL ALL MIXED",
    ]


@pytest.mark.slow
def test_a_long_cross_check_shows_its_progress_and_loses_no_form(judge, desk, monkeypatch):
    monkeypatch.setattr("robot.office.results.kept.waiting.FEW_QSOS", 0)
    desk.send_log("EW4DD", log("EW4DD"))
    assert judge.open("/cw/judge/logs").status == 202
    assert judge.page.find("progress")
    assert judge.page.find("meta", attrs={"http-equiv": "refresh"})
    wait_until(lambda: judge.open("/cw/judge/logs").status == 200, "the cross-check")
    assert "EW4DD" in boxes(judge, "call")

    judge.submit("/decide", action="incomplete", call="EW3CC")
    assert judge.status == 202
    wait_until(lambda: judge.submit("", having="action").status == 200, "the preview")
    assert says(judge, "preview.places")
    assert desk.decisions() == []
