"""The days of a series, and what the commands on files make of them."""

import json
from datetime import UTC, date, datetime
from itertools import islice

import pytest

from robot.errors import UsageError
from robot.rulebook import Timetable, load_rules
from robot.rulebook.rounds import rules_of_round
from robot.rulecheck import check_rules
from tests.support.judged import CW
from tests.support.phrases import says
from tests.support.series import round_log


@pytest.fixture
def series(tmp_path):
    def write(period):
        path = tmp_path / "series.toml"
        path.write_text(f'extends = "{CW}"\n[period]\n{period}\n', "utf-8")
        return str(path)

    return write


@pytest.mark.parametrize(
    ("every", "days"),
    [
        ('"third sunday"', "01-17 02-21 03-21"),
        ('"Last  FRIDAY of the month"', "01-29 02-26 03-26"),
        ('"1st and third monday"', "01-18 02-01 02-15"),
        ('"fifth sunday"', "01-31 05-30 08-29"),
        ('"wednesday"', "01-13 01-20 01-27"),
        ('"Every Wednesday"', "01-13 01-20 01-27"),
        ('"weekly"', "01-10 01-17 01-24"),
        ('"every 2 weeks"', "01-10 01-24 02-07"),
        ("[2027-02-14, 2027-01-10]", "01-10 02-14"),
        ('"sunday"\nskip = [2027-01-17]', "01-10 01-24 01-31"),
        ('"sunday"\nmoved = { 2027-01-10 = 2027-01-19 }', "01-17 01-19 01-24"),
    ],
)
def test_the_days_of_a_series(series, every, days):
    calendar = load_rules(series(f"date = 2027-01-10\nevery = {every}")).period.calendar
    rounds = list(islice(calendar.onward(), 3))
    assert [f"{held.day:%m-%d}" for held in rounds] == days.split()
    assert list(calendar.backward(rounds[-1].day)) == rounds[::-1]


@pytest.mark.parametrize(
    ("period", "named"),
    [
        ('every = "sixth sunday"', "sixth sunday"),
        ('every = "0 weeks"', "0 weeks"),
        ("every = []", "every"),
        ("skip = [2013-10-13]", "every"),
        ("every = [2013-10-06]\nskip = [2013-10-06]", "skip"),
        ('every = "sunday"\nmoved = { 2013-10-13 = 2013-10-20 }', "2013-10-20"),
        ('every = "sunday"\nskip = [2013-10-13]\nmoved = { 2013-10-13 = 2013-10-14 }', "2013-10-13"),
    ],
)
def test_a_calendar_that_cannot_be_is_refused(series, period, named):
    with pytest.raises(UsageError, match=named):
        load_rules(series(period))


def test_local_times_follow_summer_time(series):
    rules = load_rules(series('date = 2027-03-21\nevery = "sunday"\nzone = "Europe/Oslo"'))
    winter, summer = (Timetable(rules_of_round(rules, date(2027, 3, day))) for day in (21, 28))
    assert (winter.start.hour, summer.start.hour) == (6, 5)
    assert winter.deadline == datetime(2027, 3, 31, 22, tzinfo=UTC)


def test_the_check_finds_dates_that_are_no_rounds(series):
    path = series('every = "monday"\nskip = [2013-10-15]\nmoved = { 2013-10-22 = 2013-10-23 }')
    assert sorted(slip.code for slip in check_rules(path)) == ["date_off_pattern", *["no_such_round"] * 2]
    assert check_rules(series('every = "sunday"\nskip = [2013-10-13]')) == []


def test_rules_show_tells_the_next_dates(cli, series):
    shown = cli("rules", "show", series('date = 2099-01-18\nevery = "third sunday"'), "--lang", "en").out
    assert says(shown, "rounds.monthly")
    assert says(shown, "rounds.times_of", date=date(2099, 1, 18))


def test_score_and_check_take_the_round_from_the_logs(cli, series, tmp_path):
    rules, folder = series('every = "sunday"'), tmp_path / "logs"
    folder.mkdir()
    (folder / "EW1AA.cbr").write_bytes(round_log(3))
    (folder / "EW2BB.cbr").write_bytes(round_log(3, "EW2BB", ["EW1AA"]))
    told = cli("score", folder, "--rules", rules, "--json")
    assert told.out == cli("score", folder, "--rules", rules, "--json", "--date", "2013-10-20").out
    assert says(told.err, "rounds.told_by_logs", date=date(2013, 10, 20))

    (folder / "EW2BB.cbr").write_bytes(round_log(5, "EW2BB", ["EW1AA"]))
    assert cli("score", folder, "--rules", rules).status == 2
    checked = cli("check", *folder.iterdir(), "--rules", rules, "--json")
    assert [json.loads(line)["accepted"] for line in checked.out.splitlines()] == [True, True]
