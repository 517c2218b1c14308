"""No input raises, and none costs more than its size warrants."""

import subprocess
import sys

import pytest

from robot.judging import Entrant, judge
from robot.logs import read_log
from robot.rulebook import Timetable
from tests.logs.fuzzing import ADIF, CABRILLO, PARTNER, rules_named, survive
from tests.support.judged import CUP
from tests.support.paths import ROOT

LINE = CABRILLO.splitlines(keepends=True)[5]
RECORD = ADIF.splitlines()[3]


@pytest.mark.slow
def test_a_seeded_run_of_the_fuzzer():
    """In a process of its own, because the cap on memory cannot be lifted again."""
    run = subprocess.run(
        [sys.executable, "-m", "tests.logs.fuzzing", "seeded"], cwd=ROOT, capture_output=True
    )
    assert run.returncode == 0, run.stderr.decode(errors="replace")[-5000:]


LONG = {
    "spaces": (CABRILLO + f"a{' ' * 9000}b\n" * 200, 6),
    "spaces in a QSO": (CABRILLO + LINE.replace(" CT", " " * 9000 + "CT") * 200, 206),
    "callsigns": (LINE * 3000 + "CALLSIGN: EW1AA\n" * 40_000, 3000),
    "combining marks": (CABRILLO + ("NAME: a" + "\u0301\u0316" * 4500 + "\n") * 50, 6),
    "claims": (CABRILLO + f"SOAPBOX: {'claim ' * 1500}\n" * 200, 6),
    "remarks": (CABRILLO + "#\n" * 90_000 + "# x\n" * 2000, 6),
    "ADIF on one line": (RECORD * 1500, 1500),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", LONG)
def test_a_long_repeat_is_within_the_fuzzers_budget(kind):
    text, qsos = LONG[kind]
    assert len(survive(CUP, text.encode(), PARTNER.encode()).qsos) == qsos


def calls_made(work):
    count = 0

    def note(*_):
        nonlocal count
        count += 1

    sys.setprofile(note)
    try:
        work()
    finally:
        sys.setprofile(None)
    return count


@pytest.mark.slow
@pytest.mark.parametrize("serial", ["{}", "1"])
def test_two_large_logs_with_a_clock_offset_take_linear_work(serial):
    rules = rules_named(CUP)

    def log(own, call, size, offset):
        minutes = (divmod(270 + offset + at * 150 // size, 60) for at in range(size))
        lines = (
            f"{hour:02}{minute:02} CW {call} {serial.format(at)} FR {serial.format(at)} FR"
            for at, (hour, minute) in enumerate(minutes, 1)
        )
        return Entrant(read_log("\n".join([f"CALL: {own}", *lines]).encode(), Timetable(rules).shape))

    def work(size):
        entrants = [log("EW1AA", "EW2BB", size, 0), log("EW2BB", "EW1AA", size, 7)]
        return calls_made(lambda: judge(entrants, rules))

    assert work(2000) < 5 * work(500)


@pytest.mark.slow
def test_a_file_of_hopeless_lines_is_not_searched_to_the_end():
    shape = Timetable(rules_named(CUP)).shape

    def work(size):
        text = CABRILLO + "QSO: 3562 CW 2018-10-07 0505 EW1AA003 1FREW2BB012 CT. O1\n" * size
        return calls_made(lambda: read_log(text.encode(), shape))

    assert work(1000) < 1.5 * work(500)
