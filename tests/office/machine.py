"""Plays random contests against the office, and checks after each step what must always hold.

`python -m tests.office.machine MINUTES` plays new ones for so long. test_machine.py plays a seeded few.
"""

import json
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from robot.office import CommandRefused
from robot.office.contest_ids import reused_ids
from robot.reports.i18n.voice import Voice
from tests.support.desk import Desk
from tests.support.mails import JUDGE, address, faulty_log, log, reply_to
from tests.support.world import DAY, DEADLINE, END, HOUR, MINUTE, WINDOW, pdf_text

START = END - 3 * HOUR
TIMES = (START - 20 * DAY, END + MINUTE, WINDOW + HOUR, DEADLINE + HOUR)
SURNAMES = {"EW1AA": "Тайнов", "EW2BB": "Секретов"}
STRANGER = "stranger@example.org"
RULE_CHANGES = (
    "",
    '[entrants]\ncalls = ["EW1*"]',
    "[deadlines]\nlogs_days = 14",
    "[deadlines]\nwindow_minutes = 300",
)
ON_A_VERSION = ("accept", "release", "forgive", "refuse", "choose")
ON_A_CALL = (
    "disqualify {}",
    "checklog {}",
    "inspector {} Тайнов и Секретов",
    "hide {}",
    "category {} MULTI-OP",
    "verdict {} 6 not_in_log",
)
RULES_FOR_ITS_SENDER = ("accept", "choose", "release")

calls = st.sampled_from(["EW1AA", "EW1AA", "EW1AA", "EW2BB"])
picks = st.integers(0, 9)


def log_of(call, kind):
    partner = "EW2BB" if call == "EW1AA" else "EW1AA"
    content = {
        "plain": log(call, [partner]),
        "longer": log(call, [partner, "EW3CC", "EW4DD", "EW5EE"]),
        "other": log(call, [partner, "EW6FF"], rank="КМС"),
        "faulty": faulty_log(call, worked=[partner]),
        "check log": log(call, [partner], header="CATEGORY: CHECKLOG"),
        "no such category": log(call, [partner], header="CATEGORY: SINGLE-OP RTTY"),
    }[kind]
    return content.replace("Иванов ".encode(), f"{SURNAMES[call]} ".encode())


sound_logs = st.sampled_from(["plain", "longer", "other"])
any_logs = sound_logs | st.sampled_from(["faulty", "check log", "no such category"])


class Standing(NamedTuple):
    """What an entrant must hear of when it changes."""

    files: list[int]
    in_window: bool | None  # None for a check log, which has no prize to lose
    owner: str


class Contest(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self._folder = TemporaryDirectory()
        self.desk = Desk(Path(self._folder.name))
        self.questions = []
        self.backup = None
        self.final = None

    def teardown(self):
        self.desk.restart()
        self._folder.cleanup()

    # The steps.

    @initialize(at=st.sampled_from(TIMES[:2]))
    def begin(self, at):
        self.desk.now = at

    @rule()
    def time_passes(self):
        self.desk.now = next((at for at in TIMES if at > self.desk.now), self.desk.now + HOUR)

    @rule(call=calls, kind=any_logs, by_stranger=st.booleans())
    def mail_a_log(self, call, kind, by_stranger):
        sender = STRANGER if by_stranger else address(call)
        self._step(lambda: self.desk.send_log(call, log_of(call, kind), sender=sender))

    @rule(call=calls, kind=sound_logs, by_stranger=st.booleans())
    def upload_a_log(self, call, kind, by_stranger):
        sender = STRANGER if by_stranger else address(call)
        self._step(lambda: self.desk.upload(call, log_of(call, kind), sender))

    @rule(call=calls, kind=sound_logs)
    def enter_a_paper_log(self, call, kind):
        self._step(lambda: self._decide("paper 2013-10-08", file=log_of(call, kind)))

    @precondition(lambda self: self.questions)
    @rule(yes=st.booleans())
    def answer_the_question(self, yes):
        question = self.questions.pop()
        held_before = self._held()
        self._step(lambda: self.desk.mail(reply_to(question, "Да" if yes else "Нет")))
        if not yes:
            assert self._held() == held_before, "a No settles nothing"

    @precondition(lambda self: self._numbers())
    @rule(action=st.sampled_from(ON_A_VERSION), pick=picks, undone=st.booleans())
    def decide_on_a_version(self, action, pick, undone):
        numbers = self._held() or self._numbers()
        self._decide_and_maybe_undo(f"{action} {numbers[pick % len(numbers)]}", undone)

    @precondition(lambda self: self._numbers())
    @rule(pick=picks, at=st.sampled_from(["2013-10-06 10:30", "2013-10-09 10:30"]), undone=st.booleans())
    def set_a_time(self, pick, at, undone):
        numbers = self._numbers()
        self._decide_and_maybe_undo(f"time {numbers[pick % len(numbers)]} {at}", undone)

    @precondition(lambda self: self._numbers())
    @rule(command=st.sampled_from(ON_A_CALL), call=calls, undone=st.booleans())
    def decide_on_a_call(self, command, call, undone):
        self._decide_and_maybe_undo(command.format(call), undone)

    @precondition(lambda self: self._in_force())
    @rule(pick=picks)
    def undo_an_earlier_decision(self, pick):
        numbers = self._in_force()
        self._step(lambda: self._decide(f"undo {numbers[pick % len(numbers)]}"))

    @rule(text=st.sampled_from(RULE_CHANGES))
    def change_the_rules(self, text):
        def change():
            self.desk.change_rules(text)
            return self.desk.letters()

        self._step(change)

    @precondition(lambda self: self._numbers() and self.desk.now > WINDOW)
    @rule(final=st.booleans())
    def publish(self, final):
        self.desk.work(max(self.desk.now, DEADLINE + 5 * DAY))
        self._decide("publish preliminary")
        if final:
            self._decide("publish final early")
        self.desk.work()
        if not self.final and self.desk.look(lambda state: state.final):
            self.final = self._published_scores()

    @precondition(lambda self: self._numbers())
    @rule()
    def back_up_or_restore(self):
        if not self.backup:
            self.backup = self.desk.back_up(), self.final
            return
        path, self.final = self.backup
        self.backup = None
        self.questions.clear()
        self.desk.restore(path)
        if self.final:
            self.desk.work()

    # What must hold.

    @invariant()
    def the_robot_starts(self):
        with self.desk.office.database.reading() as db:
            assert reused_ids(self.desk.office, db) == []

    @invariant()
    def each_entry_is_ranked_or_a_check_log_with_one_status(self):
        if self.final:
            return
        protocol = self.desk.protocol()
        ranked = [row.callsign for ranking in protocol.rankings for row in ranking.rows]
        check_logs = [row.callsign for row in protocol.check_logs]
        listed = {row.callsign: row.status for row in self.desk.look(lambda state: state.received())}
        for call in SURNAMES:
            history = self.desk.history(call)
            if not history or not history.files:
                assert call not in ranked + check_logs
                continue
            assert (ranked + check_logs).count(call) == 1, f"{call} is in no table, or in two"
            assert listed[call] == history.status
            assert (call in ranked) == (history.status == "accepted")

    @invariant()
    def the_scored_version_is_the_holders_or_a_judges_choice(self):
        for call in SURNAMES:
            history = self.desk.history(call)
            for version in history.files if history else []:
                paper = version.submission.mail_id is None
                assert paper or _who_sent(version) in self._holder(history), f"log {version.number}"

    @invariant()
    def final_results_never_change(self):
        if self.final:
            self.desk.work()
            assert self._published_scores() == self.final

    @invariant()
    def a_hidden_name_is_in_no_public_file(self):
        hidden = [d.callsign for d in self.desk.look(lambda state: state.decisions) if d.action == "hide"]
        if not hidden or not self.desk.look(lambda state: state.published):
            return
        self.desk.work()
        for name, content in self.desk.public_files().items():
            text = pdf_text(content) if name.endswith(".pdf") else content.decode("utf-8", "replace")
            for call in hidden:
                about_another = any(other in name for other in SURNAMES if other != call)
                assert about_another or SURNAMES[call] not in text, name

    def _step(self, action):
        """Whenever the scored version or the window changes, its owner is told or a matter is open."""
        before = self._standings()
        letters = action()
        self.questions += [letter for letter in letters if letter.kind == "replacement"]
        if self.desk.look(lambda state: state.final):
            return
        told = {letter.recipient for letter in letters if letter.kind != "command_done"}
        say = Voice("en")
        waiting = " ".join(say(item.card.title) for item in self.desk.open_items())
        for call, now in self._standings().items():
            was = before[call]
            owner = was.owner if was.files else now.owner
            window_changed = {was.in_window, now.in_window} == {True, False}
            if owner and (was.files != now.files or window_changed):
                assert owner in told or call in waiting, f"{call}: {was} became {now} in silence"

    def _decide_and_maybe_undo(self, command, undone):
        before, count = self._results(), len(self._in_force())
        self._step(lambda: self._decide(command))
        if undone and len(self._in_force()) > count:
            self._step(lambda: self._decide(f"undo {self._in_force()[-1]}"))
            assert self._results() == before, "a decision and its undo have changed a standing"

    def _decide(self, command, **options):
        with suppress(CommandRefused):
            return self.desk.decide(command, **options)
        return []

    def _holder(self, history):
        """All who may send for a call, worked out from rulings.md and not by the office's own code."""
        decisions = history.decisions
        last_word = {
            decision.details["submission"]: decision.action
            for decision in decisions
            if decision.action in (*RULES_FOR_ITS_SENDER, "refuse", "forgive")
        }
        timed = {decision.details["submission"] for decision in decisions if decision.action == "time"}
        entered = [
            version
            for version in sorted(history.versions, key=lambda version: version.number)
            if last_word.get(version.number) != "refuse"
            and (version.arrived >= START or version.number in last_word.keys() | timed)
            and (version.submission.mail_id or version.status != "refused")
        ]
        by_number = {version.number: version for version in entered}
        assert entered, "a trial is scored"
        # A trial that a judge brings to life later does not displace the first real log.
        first_real = next(
            (version for version in entered if version.submission.arrived_at >= START), entered[0]
        )
        holder = _names_of(entered[0]) | _names_of(first_real)
        # Refusing a first version does not take the call from a sender who had sent another by then.
        for refusal in (decision for decision in decisions if decision.action == "refuse"):
            sender = history.version(refusal.details["submission"]).submission.sender
            for version in entered:
                if version.submission.sender == sender and version.submission.stored_at < refusal.at:
                    holder |= (
                        _names_of(version) if refusal.details["submission"] < entered[0].number else set()
                    )
        for decision in decisions:
            version = by_number.get(decision.details.get("submission"))
            if not version:
                continue
            by_judge = decision.who == JUDGE and decision.action in RULES_FOR_ITS_SENDER
            if by_judge and _who_sent(version) not in holder and version.submission.mail_id:
                his_address = version.submission.sender in holder
                holder = _names_of(version) | (holder if his_address else set())
            elif decision.who != JUDGE and decision.action in ("accept", "vouch"):
                holder |= _names_of(version)
        return holder

    def _standings(self):
        found = {}
        for call in SURNAMES:
            history = self.desk.history(call)
            files = history.files if history else []
            ranked = [version for version in files if version.status == "accepted"]
            in_window = all(history.in_window(version) for version in ranked) if ranked else None
            owner = files[0].submission.sender if files else ""
            found[call] = Standing([version.number for version in files], in_window, owner)
        return found

    def _results(self):
        protocol = self.desk.protocol()
        return self.desk.places(), protocol.check_logs, self._standings()

    def _published_scores(self):
        results = json.loads(self.desk.public_files()["results.json"])
        return results["standings"], [(entry["callsign"], entry["qsos"]) for entry in results["entries"]]

    def _versions(self):
        histories = filter(None, map(self.desk.history, SURNAMES))
        return [version for history in histories for version in history.versions]

    def _numbers(self):
        return [version.number for version in self._versions()]

    def _held(self):
        return [version.number for version in self._versions() if version.status == "held"]

    def _in_force(self):
        decisions = self.desk.look(lambda state: state.decisions)
        return [decision.id for decision in decisions if decision.action != "publish"]


def _who_sent(version):
    """Anybody can type an address into the form, so an upload is known by its page."""
    submission = version.submission
    return f"page {submission.id}" if submission.channel == "upload" else submission.sender


def _names_of(version):
    return {_who_sent(version), version.submission.sender}


def play_for(minutes):
    until, contests = time.monotonic() + 60 * minutes, 0
    at_random = settings(
        max_examples=20,
        stateful_step_count=50,
        derandomize=False,
        phases=[Phase.generate, Phase.shrink],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    while time.monotonic() < until:
        run_state_machine_as_test(Contest, settings=at_random)
        contests += at_random.max_examples
    print(f"{contests} contests, and no fault")


if __name__ == "__main__":
    play_for(float(sys.argv[1]))
