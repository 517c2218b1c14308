"""Finds a judge's orders in the text of his mail."""

import re
from collections import defaultdict
from typing import NamedTuple

from robot.logs.callsigns import find_calls
from robot.office.contest import Contest
from robot.office.decisions.catalogue import judges_commands
from robot.office.decisions.command import Order
from robot.office.decisions.offers import reordered
from robot.office.decisions.phrasings import Vocabulary

_BEFORE_REASON = re.compile(r":\s|\s[-–—]\s|\s#\s(?![0-9]+\b)|;")
_LIST_MARK = re.compile(r"^[\s\-–—•*]*(?:[0-9]{1,3}[.)](?![0-9])\s*)?")


class _Remark(NamedTuple):
    """Lines that are neither a command nor a reason after a colon."""

    orders_above: int
    set_apart: bool  # by an empty line
    text: str


def orders_in(contest: Contest, text: str) -> list[Order]:
    """A command on each line, with its reason after a colon or on the lines below it.

    Mail programs break long lines, so a reason or a list of calls may go on right below its command.
    """
    vocabulary = Vocabulary(contest)
    orders: list[Order] = []
    remarks: list[_Remark] = []
    above = None  # the order on the line above
    set_apart = False
    for written in text.split("\n"):
        line = _LIST_MARK.sub("", written).rstrip(" -•*")
        if not line:
            above, set_apart = None, True
            continue
        command, reason = _command_and_reason(vocabulary, line)
        words = vocabulary.in_english(command.split())
        goes_on = bool(above and above.reason and not reason)
        if above and _is_open_list(above) and only_calls(vocabulary, command):
            orders[-1] = Order([*above.words, *command.split()], reason, None, f"{above.written} {command}")
        elif _is_order(vocabulary, command, words, goes_on):
            orders.append(Order(words, reason, None, command))
        elif above and above.reason:
            orders[-1] = above._replace(reason=f"{above.reason} {written.strip()}")
        else:
            remarks.append(_Remark(len(orders), set_apart, written.strip(" -•*")))
            above = None
            continue
        above, set_apart = orders[-1], False
    return _with_reasons(orders, remarks)


def _with_reasons(orders: list[Order], remarks: list[_Remark]) -> list[Order]:
    """Text above or below all the commands is the reason for those that have none.

    But where text stands between commands, each text is that of the command above it.
    Then only what is set apart at the end is common.
    """
    between = any(0 < remark.orders_above < len(orders) for remark in remarks)
    own: dict[int, list[str]] = defaultdict(list)
    common = []
    for remark in remarks:
        if not between or (remark.orders_above == len(orders) and remark.set_apart):
            common.append(remark.text)
        else:
            own[remark.orders_above].append(remark.text)
    return [
        order._replace(reason=order.reason or "\n".join(own[number] or common))
        for number, order in enumerate(orders, 1)
    ]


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


def _is_order(vocabulary: Vocabulary, written: str, words: list[str], goes_on: bool) -> bool:
    """A misspelt command must be refused, and not be taken for a reason.

    `goes_on` says that the line above ends in a reason, which this one may continue.
    """
    if words[0] in judges_commands() or reordered(vocabulary, written):
        return True
    if len(words) < 2 or only_calls(vocabulary, written) or vocabulary.is_reference(words[0]):
        return False
    if goes_on and len(words) > 2 and not vocabulary.likely_command(words[0]):
        return False
    return words[1].isdecimal() or (len(words) < 4 and bool(find_calls(words[1])))
