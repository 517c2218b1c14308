"""A judge's commands as he writes them: in any configured language, one or many."""

import re
from collections.abc import Iterable

from robot.logs.callsigns import find_calls
from robot.office.contest import Contest
from robot.office.decisions.catalogue import judges_commands
from robot.office.decisions.command import Order
from robot.reports.i18n.languages import LANGUAGES
from robot.reports.i18n.voice import Voice

_BEFORE_REASON = re.compile(r":\s|\s[-–—#]\s|;")


def vocabulary(contest: Contest) -> dict[str, str]:
    """Each language's word -> the English one."""
    commands = judges_commands()
    keywords = (word for command in commands.values() for word in command.keywords)
    return meanings(contest, "command", [*commands, *keywords, "judge", "help"])


def meanings(contest: Contest, group: str, names: Iterable[str]) -> dict[str, str]:
    """How any language says the phrase <group>.<name> -> that name."""
    voices = [*map(Voice, LANGUAGES), *contest.renderer.voices]
    return {plain(say.phrase(f"{group}.{name}")): name for name in names for say in voices}


def plain(word: str) -> str:
    return word.lower().replace("ё", "е").strip(":,.")


def in_english(known: dict[str, str], words: list[str]) -> list[str]:
    """`known` is the contest's vocabulary."""
    first, *rest = words or [""]
    name = known.get(plain(first), first.lower())
    command = judges_commands().get(name)
    if command and command.keywords:
        rest = [known.get(plain(word), word) for word in rest]
    return [name, *rest]


def orders_in(contest: Contest, text: str) -> list[Order]:
    """A command on each line, with its reason after a colon. Other lines are the common reason.

    Mail programs break long lines, so a reason or a list of calls may go on right below its command.
    """
    known = vocabulary(contest)
    orders: list[Order] = []
    common_reason = []
    above = None  # the order on the line above
    for written in text.split("\n"):
        line = written.strip(" -•*")
        command, *rest = _BEFORE_REASON.split(line, maxsplit=1)
        words, reason = in_english(known, command.split()), "".join(rest).strip()
        calls = find_calls(command)
        if above and _is_open_list(above) and len(calls) == len(words):
            orders[-1] = Order([*above.words, *calls], reason)
        elif words[0] in judges_commands() or _looks_like_a_command(words):
            orders.append(Order(words, reason))
        elif above and above.reason and line:
            orders[-1] = Order(above.words, f"{above.reason} {line}")
        else:
            common_reason.append(line)
            above = None
            continue
        above = orders[-1]
    return [order._replace(reason=order.reason or "\n".join(filter(None, common_reason))) for order in orders]


def _is_open_list(order: Order) -> bool:
    command = judges_commands().get(order.words[0])
    return bool(command and command.lists_calls and not order.reason)


def _looks_like_a_command(words: list[str]) -> bool:
    """A misspelt command must be refused, and not be taken for a reason."""
    if len(words) < 2:
        return False
    return words[1].isdecimal() or (len(words) < 4 and bool(find_calls(words[1])))
