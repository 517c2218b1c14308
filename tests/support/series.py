"""A weekly series under the CW championship's rules: each Sunday from 2013-10-06, with ten days for logs."""

from datetime import date

from tests.support.judged import CW
from tests.support.mails import log
from tests.support.world import DAY, END, MINUTE

WEEK = 7 * DAY
FIRST, SECOND, THIRD = "cw-20131006", "cw-20131013", "cw-20131020"


def make_series(robot, period='every = "sunday"', **settings):
    """For a desk or a world."""
    (robot.folder / "own.toml").write_text(f'extends = "{CW}"\n[period]\n{period}\n', "utf-8")
    robot.contests[0] |= {"rules": "own.toml", **settings}


def after_round(number):
    return END + (number - 1) * WEEK + 10 * MINUTE


def round_log(number, call="EW1AA", worked=("EW2BB",)):
    return log(call, worked, day=str(date(2013, 10, 6) + (number - 1) * WEEK))


def undated_log(call="EW1AA"):
    head = f"CALLSIGN: {call}\nCATEGORY: SINGLE-OP\nMODE: CW\nNAME: Иванов Иван Иванович, МС\n"
    return f"{head}0700 EW2BB 001 FR 001 FR\n".encode()


def play_round(desk, number):
    desk.now = max(desk.now, after_round(number))
    desk.send_log("EW1AA", round_log(number))
    desk.send_log("EW2BB", round_log(number, "EW2BB", ["EW1AA"]))


def filed(desk):
    return [submission.contest for submission in desk.submissions()]
