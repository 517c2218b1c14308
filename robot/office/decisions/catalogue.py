"""The table of all commands. It is made of whatever the files in commands/ define."""

import pkgutil
from functools import cache
from importlib import import_module

from robot.office.decisions import commands
from robot.office.decisions.command import Command
from robot.reports.i18n.voice import Text
from robot.store.tables import Decision


@cache
def all_commands() -> dict[str, Command]:
    """By name, in the order of the help."""
    found: dict[str, Command] = {}
    for file in pkgutil.iter_modules(commands.__path__):
        for value in vars(import_module(f"{commands.__name__}.{file.name}")).values():
            if isinstance(value, type) and issubclass(value, Command) and "name" in vars(value):
                found[value.name] = value()
    return dict(sorted(found.items(), key=lambda item: item[1].position))


@cache
def judges_commands() -> dict[str, Command]:
    return {name: command for name, command in all_commands().items() if command.given_by_judges}


def command_of(decision: Decision) -> Command:
    return all_commands()[decision.action]


def command_help() -> list[Text]:
    """A line for each: its usage, its name in the reader's language, and what it does."""
    return [
        Text(
            "command_help.line",
            usage=command.usage,
            name=Text(f"command.{name}"),
            does=Text(f"command_help.{name}"),
        )
        for name, command in judges_commands().items()
    ]


def command_examples() -> list[Text]:
    """A line for each, as a judge would write it in his own language, with what it does."""
    return [
        Text(
            "command_example.line", example=Text(f"command_example.{name}"), does=Text(f"command_help.{name}")
        )
        for name in judges_commands()
    ]
