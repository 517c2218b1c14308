"""What a judge may have meant by words that are no command as they stand.

A command is offered only if it accounts for every word. One word more may turn the meaning round.
"""

from robot.logs.callsigns import find_calls
from robot.office.decisions.catalogue import judges_commands
from robot.office.decisions.command import CALL, RECEIPT, Command, CommandRefused
from robot.office.decisions.phrasings import Vocabulary
from robot.office.state import ContestState


def reordered(vocabulary: Vocabulary, written: str) -> list[str]:
    """The commands for "EW1AA снять" or "принять EW1AA для контроля": one for each call or number."""
    targets, words = vocabulary.targets_apart(written.split())
    command = judges_commands().get(vocabulary.command_said_by(words))
    if not command or sum(not argument.optional for argument in command.arguments) != 1:
        return []
    if not all(_suits(command, target) for target in targets):
        return []
    return [f"{command.name} {target}" for target in targets]


def respelt(vocabulary: Vocabulary, name: str, words: list[str]) -> list[str]:
    """The command for a misspelt name, if the words after it suit that command."""
    near = vocabulary.likely_command(name)
    near, *words = vocabulary.in_english([near, *words]) if near else [""]
    command = judges_commands().get(near)
    if not command:
        return [near] if near else []
    if not command.takes(len(words)) or any(map(vocabulary.is_order_word, words)):
        return []
    return [" ".join([near, *words])]


def choices(command: Command) -> list[str]:
    """For a command whose first word is one of a few."""
    if command.arguments and "|" in command.arguments[0].shown and command.keywords:
        return [f"{command.name} {choice}" for choice in command.arguments[0].shown.split("|")]
    return []


def refuse_if_undoing(vocabulary: Vocabulary, state: ContestState, written: str) -> None:
    """The words "снять дисквалификацию EW1AA" must not disqualify. Their decision is offered to be undone."""
    targets, words = vocabulary.targets_apart(written.split())
    action, calls = vocabulary.undone_by(words), find_calls(" ".join(targets))
    if not action or not calls:
        return
    undos = [
        f"undo {made.id}" for made in state.decisions if made.action == action and made.callsign in calls
    ]
    if not undos:
        raise CommandRefused("nothing_to_undo", calls=calls[:10])
    raise CommandRefused("undo_by_number", likely=["\n".join(undos)])


def _suits(command: Command, target: str) -> bool:
    wanted = command.arguments[0]
    if command.keywords or command.takes_file:
        return False
    if target.isdecimal():
        return wanted != CALL
    return wanted in (CALL, RECEIPT) or CALL.shown in wanted.shown
