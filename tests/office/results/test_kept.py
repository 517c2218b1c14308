"""Kept results are always those that a fresh cross-check gives."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from robot.judging.signs import calls_named, lines_held_against_others
from robot.office import CommandRefused, EntryMemory
from robot.office.results.kept import cross_check
from robot.office.results.scoring import fresh_standings, standings
from robot.office.state import ContestState
from robot.reports.output.results_json import results_json
from robot.rulebook import load_rules
from tests.support.desk import Desk
from tests.support.mails import log

CASES = Path(__file__).parents[2] / "cases"
CONTESTS = sorted(path.name for path in CASES.iterdir() if path.is_dir())
FULL_AND_BY_POWER = """
[matching]
level = "full"

[[factor]]
other = { power = "qrp" }
times = 3
"""
STEPS = st.tuples(
    st.sampled_from(
        [
            "send",
            "resend",
            "restart",
            "undo",
            "refuse",
            "checklog {call}",
            "disqualify {call}",
            "inspector {call}",
            "hide {call}",
            "incomplete {call}",
            "bonus {call} 7",
            "category {call} MULTI-OP",
            "category {call} SINGLE-OP QRP",
            "verdict {call} {line} confirmed",
            "verdict {call} {line} not_in_log",
        ]
    ),
    st.integers(0, 1000),
)


def shown(line):
    partner = line.partner and (line.partner.owner, line.partner.qso, line.partner.minute)
    return line.owner, line.qso, line.verdict, line.points, line.cause and line.cause.qso, partner


def assert_equal_to_fresh(desk, memory):
    contest = desk.office.contests[0]
    fresh = desk.look(lambda state: fresh_standings(desk.office, state))
    say = contest.renderer_in("en")
    with memory.reading() as db:
        kept = standings(desk.office, ContestState(db, contest))
        assert kept.protocol == fresh.protocol
        assert b"".join(results_json(kept.results, {})) == b"".join(results_json(fresh.results, {}))
        for call in fresh.results.entries:
            assert kept.reports.fingerprint(call) == fresh.reports.fingerprint(call)
        call = min(fresh.results.entries)
        assert say.text(kept.reports.document(call)) == say.text(fresh.reports.document(call))
        held = [line for entry in fresh.results.entries.values() for line in lines_held_against_others(entry)]
        for call in {line.qso.call for line in held} | fresh.results.entries.keys():
            naming = sorted(
                (line for line in held if call in calls_named(line)),
                key=lambda line: (line.owner, line.qso.line),
            )
            assert list(map(shown, kept.lines_naming(call))) == list(map(shown, naming))


def take_step(desk, step, luck, unsent, sent):
    call = sorted(sent)[luck % len(sent)]
    history = desk.history(call)
    if step == "send" and unsent:
        path = unsent.pop()
        sent[path.stem] = path.read_bytes()
        desk.send_log(path.stem, sent[path.stem])
    elif step == "resend":
        lines = sent[call].splitlines(keepends=True)
        desk.send_log(call, b"".join(lines[:-3] + lines[-2:]))
    elif step == "restart":
        desk.restart()
    elif step == "undo":
        desk.decide(f"undo {1 + luck % max(1, len(desk.decisions()))}")
    elif step == "refuse" and len(desk.look(lambda state: state.received())) > 2:
        desk.decide(f"refuse {history.versions[-1].number}")
    elif "{call}" in step:
        desk.decide(step.format(call=call, line=12 + luck % 15))


@pytest.mark.parametrize("name", CONTESTS)
@settings(max_examples=3, deadline=None)
@given(st.lists(STEPS, min_size=8, max_size=8), st.booleans())
@pytest.mark.slow
def test_kept_and_fresh_results_are_equal(name, steps, varied):
    with tempfile.TemporaryDirectory() as folder:
        desk = Desk(Path(folder))
        (desk.folder / "own.toml").write_text(f'extends = "{name}"\n{FULL_AND_BY_POWER * varied}', "utf-8")
        desk.contests[0] |= {"rules": "own.toml", "date": load_rules(name).period.date}
        desk.now = desk.office.contests[0].timetable.end
        paths = sorted((CASES / name / "logs").iterdir(), key=lambda path: "-" not in path.name)
        sent, unsent = {path.stem: path.read_bytes() for path in paths[:6]}, paths[6:]
        for call, content in sent.items():
            desk.send_log(call, content)
        office = None
        for step, luck in steps:
            try:
                take_step(desk, step, luck, unsent, sent)
            except CommandRefused:
                continue
            if office is not desk.office:
                office, memory = desk.office, EntryMemory(desk.office.database)
            assert_equal_to_fresh(desk, memory)
        desk.restart()


@pytest.fixture
def work_done(desk, monkeypatch):
    """Counts the cross-checks, and the files that they read."""
    done = []

    def counted(name):
        work = getattr(cross_check, name)

        def counting(first, *rest, **options):
            first = list(first)
            done.append((name, len(first)))
            return work(first, *rest, **options)

        monkeypatch.setattr(cross_check, name, counting)

    desk.send_two_logs()
    desk.protocol()
    counted("judge")
    counted("read_logs")
    return done


def test_a_decision_and_a_new_start_need_no_cross_check(desk, work_done):
    desk.decide("checklog EW2BB")
    desk.restart()
    assert [log.callsign for log in desk.protocol().check_logs] == ["EW2BB"]
    assert work_done == []


def test_of_a_changed_set_of_logs_only_the_new_one_is_read(desk, work_done):
    desk.send_log("EW3CC", log("EW3CC", ["EW1AA"]))
    assert len(desk.standing()) == 3
    assert work_done == [("read_logs", 1), ("judge", 3)]


@pytest.mark.parametrize("damage", [b"", b"no database at all, " * 100])
def test_damaged_files_are_made_again(desk, damage):
    desk.send_two_logs()
    before = desk.protocol()
    kept = list(desk.folder.rglob("*.keep"))
    assert len(kept) == 2
    for path in kept:
        path.write_bytes(damage)
    desk.restart()
    assert desk.protocol() == before
