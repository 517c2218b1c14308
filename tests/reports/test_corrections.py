"""A request for correction is easy to obey, and obeying it costs nothing."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from robot.judging import check_log
from robot.logs import read_log
from robot.reports.documents.examples import line_with_gaps
from robot.reports.documents.problem_cards import problem_cards
from robot.reports.i18n.voice import Voice
from robot.rulebook import Timetable, load_rules
from tests.support.judged import CUP, NAKHODKA
from tests.support.mails import faulty_log, log_mail
from tests.support.phrases import says
from tests.support.world import HOUR, WINDOW

TABLE = {
    CUP: "0735 CW EW3CC 001 FR 004 MO",
    NAKHODKA: "1305 3520 CW RW0LBB 59 001 59 004",
}
CABRILLO = "QSO: 3555 CW 2018-10-07 0735 EW1AA 001 FR EW3CC 004 MO"


def checked(rules, *lines):
    rules = load_rules(rules)
    first = (
        CABRILLO
        if lines[0].startswith("QSO")
        else TABLE[CUP if "Cup of" in rules.title.say("en") else NAKHODKA]
    )
    text = "\n".join(
        ["CALLSIGN: EW1AA", "CATEGORY: SINGLE-OP", "NAME: Иванов Иван Иванович, МС", first, *lines]
    )
    return check_log(read_log(text.encode(), Timetable(rules).shape), rules)


@pytest.mark.parametrize(
    ("rules", "written", "example"),
    [
        (CUP, "0740 CW EW2BB 001 017 CT", "0740 CW EW2BB 001 ?? 017 CT"),
        (CUP, "0740 CW EW2BB 002 FR", "0740 CW EW2BB 002 FR ?? ??"),
        (CUP, "0740 CW EW2BB FR 017 CT", "0740 CW EW2BB ?? FR 017 CT"),
        (CUP, "CW EW2BB 002 FR 017 CT", "???? CW EW2BB 002 FR 017 CT"),
        (CUP, "0740 CW 002 FR 017 CT", "0740 CW ???? 002 FR 017 CT"),
        (NAKHODKA, "1311 3630 PH RW0LCC 59 002", "1311 3630 PH RW0LCC 59 002 ?? ??"),
        (
            CUP,
            "QSO: 3560 CW 2018-10-07 0740 EW1AA 002 EW2BB 017 CT",
            "QSO: 3560 CW 2018-10-07 0740 EW1AA 002 ?? EW2BB 017 CT",
        ),
        (
            CUP,
            "QSO: 3560 CW 2018-10-07 0740 EW1AA 599 002 FR EW2BB 599 017",
            "QSO: 3560 CW 2018-10-07 0740 EW1AA 002 FR EW2BB 017 ??",
        ),
        (
            CUP,
            "QSO: 3560 CW 2018-10-07 EW1AA 002 FR EW2BB 017 CT",
            "QSO: 3560 CW 2018-10-07 ???? EW1AA 002 FR EW2BB 017 CT",
        ),
        (
            CUP,
            "QSO: 3560 CW 2018-10-07 0740 EW1AA 002 FR 017 CT",
            "QSO: 3560 CW 2018-10-07 0740 EW1AA 002 FR ???? 017 CT",
        ),
        (
            CUP,
            "QSO: 3560 2018-10-07 0740 EW1AA 002 FR EW2BB 017",
            "QSO: 3560 ?? 2018-10-07 0740 EW1AA 002 FR EW2BB 017 ??",
        ),
    ],
)
def test_the_example_keeps_what_he_wrote_and_is_not_accepted_as_it_is(rules, written, example):
    returned = checked(rules, written)
    assert not returned.accepted
    assert line_with_gaps(written, returned) == example
    assert not checked(rules, example).accepted


def test_equal_findings_are_said_once_with_their_lines():
    returned = checked(CUP, *(f"074{n} CW EW{n + 2}BB 00{n + 2} FR" for n in range(4)))
    errors = [problem for problem in returned.problems if problem.severity == "error"]
    [card] = problem_cards(errors, returned.log, returned)
    assert Voice("en")(card.title) == "Lines 5–8"
    assert len(card.quotes) == 8


def test_inside_the_prize_hour_the_first_sentence_names_it(desk):
    request = desk.answer(log_mail(content=faulty_log()))
    first_sentence = " ".join(request.text.split("=\n\n")[1].split()).partition(". ")[0]
    assert "10:59" in first_sentence
    later = desk.answer(log_mail("EW2BB", faulty_log("EW2BB")), at=WINDOW + HOUR)
    assert says(later, "receipt.correct_by")
    assert "10:59" not in later.text


@pytest.mark.parametrize("upload", [True, False])
def test_the_page_is_offered_for_mending_only_where_it_can_mend(desk, upload):
    desk.top["web"] = {"port": 8080, "public_url": "https://logs.example.org"}
    desk.contests[0]["upload"] = upload
    assert says(desk.answer(log_mail(content=faulty_log())), "receipt.mend_on_page") == upload


@pytest.mark.parametrize(
    ("zone", "said"),
    [
        ("UTC", "12:00 UTC"),
        ("Europe/Minsk", "15:00 UTC+3"),
        ("Asia/Kolkata", "17:30 UTC+5:30"),
        ("America/Lima", "07:00 UTC-5"),
    ],
)
def test_a_zone_is_written_as_people_write_it(zone, said):
    assert Voice("en", ZoneInfo(zone))(datetime(2027, 1, 1, 12, tzinfo=UTC)).endswith(said)


WW = "QSO: 14025 CW 2024-11-23 0001 EW1AA 599 16 DL1AA 599 14"
DAY = "QSO: 3560 CW 2018-10-07"


def log_with(rules, category, *lines):
    rules = load_rules(rules)
    call = "EW1-001" if category == "SWL" else "EW1AA"
    text = "\n".join([f"CALLSIGN: {call}", f"CATEGORY: {category}", "NAME: Иванов Иван Иванович, МС", *lines])
    return check_log(read_log(text.encode(), Timetable(rules).shape), rules)


@pytest.mark.parametrize(
    ("rules", "category", "sound", "cases"),
    [
        (
            "cq-ww-cw",
            "SINGLE-OP",
            WW,
            {
                f"QSO: CW 2024-11-23 {time} EW1AA 599 16 DL2BB 599 14": (
                    f"QSO: ???? CW 2024-11-23 {time} EW1AA 599 16 DL2BB 599 14"
                )
                for time in ("1830", "0007", "0705")
            }
            | {
                "QSO: 1830 CW 2024-11-23 EW1AA 599 16 DL2BB 599 14": (
                    "QSO: 1830 CW 2024-11-23 ???? EW1AA 599 16 DL2BB 599 14"
                ),
                "QSO: 1830 CW 2024-11-23 1830 599 16 DL2BB 599 14": (
                    "QSO: 1830 CW 2024-11-23 1830 ???? 599 16 DL2BB 599 14"
                ),
            },
        ),
        (
            CUP,
            "SINGLE-OP",
            CABRILLO,
            {
                f"{DAY} 0740 002 FR EW2BB 017 CT": f"{DAY} 0740 ???? 002 FR EW2BB 017 CT",
                f"{DAY} 0740 EW2BB 002 FR 017 CT": f"{DAY} 0740 ???? 002 FR EW2BB 017 CT",
                f"{DAY} 0740 EW1AA 59 FR EW2BB 017": f"{DAY} 0740 EW1AA 59 FR EW2BB 017 ??",
                f"{DAY} 0740 EW1AA 59 59 FR EW2BB 59 017": f"{DAY} 0740 EW1AA 59 FR EW2BB 017 ??",
            },
        ),
        (
            CUP,
            "SWL",
            f"{DAY} 0735 EW4DD 001 FR EW3CC 004 MO",
            {
                f"{DAY} 0740 EW2BB 002 FR": f"{DAY} 0740 EW2BB 002 FR ???? ?? ??",
                f"{DAY} 0740 EW2BB 002 FR 017 CT": f"{DAY} 0740 EW2BB 002 FR ???? 017 CT",
                f"{DAY} 0740 002 FR EW2BB 017 CT": f"{DAY} 0740 ???? 002 FR EW2BB 017 CT",
            },
        ),
        (
            CUP,
            "SINGLE-OP",
            TABLE[CUP],
            {
                "0740 EW2BB CW 002 017 CT": "0740 CW EW2BB 002 ?? 017 CT",
                "0740 EW2BB 002 FR 017 CW": "0740 CW EW2BB 002 FR 017 ??",
                "0740 EW2BB 002 017 CT 3560 SSB": "0740 3560 PH EW2BB 002 ?? 017 CT",
                "EW2BB 002 017 CT 0740 CW": "0740 CW EW2BB 002 ?? 017 CT",
                "0740 CW EW2BB 59 FR 017": "0740 CW EW2BB 59 FR 017 ??",
                "0740 CW EW2BB 59 017 CT": "0740 CW EW2BB 59 ?? 017 CT",
            },
        ),
        (
            NAKHODKA,
            "SINGLE-OP",
            TABLE[NAKHODKA],
            {
                "1311 3630 PH RW0LCC 59002": "1311 3630 PH RW0LCC 59 002 ?? ??",
                "1311 3530 CW 59002 59009": "1311 3530 CW ???? 59 002 59 009",
            },
        ),
    ],
)
def test_only_the_gap_is_marked(rules, category, sound, cases):
    for written, example in cases.items():
        assert line_with_gaps(written, log_with(rules, category, sound, written)) == example
        assert log_with(rules, category, sound, example).log.unreadable == [5], example
