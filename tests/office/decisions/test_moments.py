from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from robot.office import CommandRefused
from robot.office.decisions.moments import read_moment

MINSK = ZoneInfo("Europe/Minsk")


@pytest.mark.parametrize(
    "clock",
    [
        "1030Z",
        "10:30Z",
        "10:30z",
        "10:30+00:00",
        "10:30 UTC",
        "10:30utc",
        "13:30",
        "1330",
        "12:30+02",
        "13:30 UTC+3",
    ],
)
def test_a_zone_that_is_given_is_heeded(clock):
    assert read_moment(["06.10.2013", *clock.split()], MINSK) == datetime(2013, 10, 6, 10, 30, tzinfo=UTC)


def test_a_bare_date_is_the_end_of_the_local_day():
    assert read_moment(["2013-10-06"], MINSK) == datetime(2013, 10, 6, 20, 59, tzinfo=UTC)


@pytest.mark.parametrize(
    "words", ["2013-10-06 25:00", "2013-10-06 10:30 MSK", "2013-10-06 10:30+99", "today 10:30"]
)
def test_anything_else_is_refused(words):
    with pytest.raises(CommandRefused):
        read_moment(words.split(), MINSK)
