"""Finds a judge's orders in the text of his mail."""

import re

from robot.logs.callsigns import find_calls
from robot.office.contest import Contest
from robot.office.decisions.catalogue import judges_commands
from robot.office.decisions.command import Order
from robot.office.decisions.phrasings import Vocabulary

_BEFORE_REASON = re.compile(r":\s|\s[-–—]\s|\s#\s(?![0-9]+\b)|;")
_LIST_MARK = re.compile(r"^[\s\-–—•*]*(?:[0-9]{1,3}[.)](?![0-9])\s*)?")


def orders_in(contest: Contest, text: str) -> list[Order]:
    """A command on each line, with its reason after a colon. Other lines are the common reason.

    Mail programs break long lines, so a reason or a list of calls may go on right below its command.
    """
    vocabulary = Vocabulary(contest)
    orders: list[Order] = []
    common_reason = []
    above = None  # the order on the line above
    for written in text.split("\n"):
        line = _LIST_MARK.sub("", written).rstrip(" -•*")
        command, reason = _command_and_reason(vocabulary, line)
        words = vocabulary.in_english(command.split())
        if above and _is_open_list(above) and only_calls(vocabulary, command):
            orders[-1] = Order([*above.words, *command.split()], reason)
        elif words[0] in judges_commands() or _looks_like_a_command(vocabulary, words):
            orders.append(Order(words, reason))
        elif above and above.reason and line:
            orders[-1] = Order(above.words, f"{above.reason} {written.strip()}")
        else:
            common_reason.append(written.strip(" -•*"))
            above = None
            continue
        above = orders[-1]
    return [order._replace(reason=order.reason or "\n".join(filter(None, common_reason))) for order in orders]


def _command_and_reason(vocabulary: Vocabulary, line: str) -> tuple[str, str]:
    command, *rest = _BEFORE_REASON.split(line, maxsplit=1)
    reason = "".join(rest).strip()
    name, *arguments = vocabulary.in_english(command.split())
    wanted = judges_commands().get(name)
    if wanted and wanted.lists_calls and not arguments and only_calls(vocabulary, reason):
        return f"{command} {reason}", ""  # "inspectors: EW1AA, EW2BB"
    return command, reason


def only_calls(vocabulary: Vocabulary, text: str) -> bool:
    """Whether a text is a list of calls and nothing else."""
    words = [word for word in text.replace(",", " ").split() if not vocabulary.is_conjunction(word)]
    return bool(words) and all(find_calls(word) for word in words)


def _is_open_list(order: Order) -> bool:
    command = judges_commands().get(order.words[0])
    return bool(command and command.lists_calls and not order.reason)


def _looks_like_a_command(vocabulary: Vocabulary, words: list[str]) -> bool:
    """A misspelt command must be refused, and not be taken for a reason."""
    if len(words) < 2 or only_calls(vocabulary, " ".join(words)):
        return False
    return words[1].isdecimal() or (len(words) < 4 and bool(find_calls(words[1])))
