"""The table of commands, and what working out many of them costs."""

from robot.office import judges_commands, state
from robot.office.decisions.catalogue import all_commands
from robot.reports.i18n.languages import load_phrases
from tests.support.mails import log


def test_every_command_has_its_phrases():
    wanted = {f"decision.{name}" for name in all_commands()}
    for name, command in judges_commands().items():
        wanted |= {f"command.{name}", f"command_help.{name}"}
        wanted |= {f"command.{word}" for word in command.keywords}
        wanted |= {f"blank.{argument.label}" for argument in command.arguments}
    assert wanted - load_phrases("en").keys() == set()


def test_each_order_derives_only_its_own_entry(desk, monkeypatch):
    calls = [f"EW{n % 10}A{chr(65 + n // 10)}" for n in range(30)]
    for call in calls:
        desk.send_log(call, log(call))
    derived, derive_entry = [], state.derive_entry
    monkeypatch.setattr(state, "derive_entry", lambda *facts: derived.append(1) or derive_entry(*facts))
    desk.decide(*(f"checklog {call}" for call in calls))
    assert len(derived) <= 3 * len(calls)
