"""Which round a log goes to."""

import pickle
from datetime import date

import pytest

from robot.errors import UsageError
from robot.office import Office
from tests.support.mails import SSB_ADDRESS, log
from tests.support.phrases import says
from tests.support.series import (
    FIRST,
    SECOND,
    THIRD,
    after_round,
    filed,
    make_series,
    play_round,
    round_log,
    undated_log,
)
from tests.support.world import CW_CONTEST, DAY


def test_a_log_finds_its_round_while_two_are_open(desk):
    make_series(desk)
    desk.now = after_round(2)
    receipts = desk.send_log(content=round_log(2)) + desk.send_log(content=round_log(1))
    assert filed(desk) == [SECOND, FIRST]
    assert [receipt.kind for receipt in receipts] == ["accepted", "accepted"]
    assert "2013-10-06" in receipts[1].text
    assert not says(receipts[1], "remark.moved")


def test_a_late_log_goes_to_its_old_round_and_its_judges_hear_of_it(desk):
    make_series(desk)
    desk.work(after_round(100))
    [receipt] = desk.send_log(content=round_log(2))
    assert (filed(desk), receipt.kind) == ([SECOND], "checklog")
    assert SECOND in desk.digest().message["Subject"]


def test_a_log_for_the_next_round_is_a_trial_there(desk):
    make_series(desk)
    [receipt] = desk.send_log(content=round_log(2))
    assert (filed(desk), receipt.kind) == ([SECOND], "trial")


def test_an_undated_log_goes_to_the_latest_round_that_has_begun(desk):
    make_series(desk)
    desk.now = after_round(3) - DAY
    [receipt] = desk.send_log(content=undated_log())
    assert filed(desk) == [SECOND]
    assert says(receipt, "rounds.undated", date=date(2013, 10, 13))


def test_a_log_of_several_rounds_goes_to_the_latest_and_says_so(desk):
    make_series(desk)
    desk.now = after_round(2)
    both = round_log(1).replace(
        b"END-OF", b"QSO: 3550 CW 2013-10-13 0700 EW1AA 002 FR EW3CC 001 FR\r\nEND-OF"
    )
    [receipt] = desk.send_log(content=both)
    assert filed(desk) == [SECOND]
    assert says(receipt, "rounds.several", date=date(2013, 10, 13))


def test_a_log_of_a_skipped_round_is_returned(desk):
    make_series(desk, 'every = "sunday"\nskip = [2013-10-13]')
    desk.now = after_round(2)
    [receipt] = desk.send_log(content=round_log(2))
    assert receipt.kind == "correction"
    assert says(receipt, "rounds.no_round")
    assert not desk.office.find(SECOND)


def test_a_moved_round_keeps_its_id(desk):
    make_series(desk, 'every = "sunday"\nmoved = { 2013-10-13 = 2013-10-16 }')
    desk.now = after_round(2) + 3 * DAY
    [receipt] = desk.send_log(content=log(day="2013-10-16"))
    assert (filed(desk), receipt.kind) == ([SECOND], "accepted")
    assert desk.office.contest("2013-10-16").id == SECOND


def test_a_series_shares_a_mailbox_with_a_single_contest(desk):
    make_series(desk)
    desk.contests.append({**CW_CONTEST, "id": "cup", "address": SSB_ADDRESS, "date": date(2013, 10, 16)})
    desk.now = after_round(3)
    desk.send_log(content=log(day="2013-10-16"))
    desk.send_log(content=round_log(2), to=SSB_ADDRESS)
    desk.send_log(content=round_log(3))
    assert filed(desk) == ["cup", SECOND, THIRD]


def test_a_contest_that_becomes_a_series_keeps_its_data(desk):
    make_series(desk, "", id=None)
    play_round(desk, 1)
    make_series(desk)
    desk.restart()
    play_round(desk, 2)
    assert filed(desk) == ["own-20131006"] * 2 + ["own-20131013"] * 2
    assert desk.places("own-20131006") == {"EW1AA": (1, 4), "EW2BB": (1, 4)}


def test_a_single_contest_cannot_take_the_id_of_a_round(desk):
    make_series(desk)
    desk.contests.append({**CW_CONTEST, "id": THIRD})
    with pytest.raises(UsageError, match=THIRD):
        Office(desk.config)


def test_a_round_reaches_another_process_as_part_of_its_office(desk):
    make_series(desk)
    office, contest = pickle.loads(pickle.dumps((desk.office, desk.office.find(THIRD))))
    assert office.find(THIRD) is contest
    assert contest.basis == desk.office.find(THIRD).basis
