"""One thing that waits for a judge, with the commands that settle it."""

from typing import NamedTuple

from robot.reports.documents.blocks import Card, Tone
from robot.reports.i18n.voice import Text


class Action(NamedTuple):
    label: Text
    command: str  # several go one on each line
    reason: Text | None = None  # which the judge may rewrite


class OpenItem(NamedTuple):
    card: Card
    actions: list[Action]


def action(label: str, command: str) -> Action:
    """With the phrases button.<label> and why.<label>."""
    return Action(Text(f"button.{label}"), command, Text(f"why.{label}"))


def action_without_reason(label: str, command: str) -> Action:
    return Action(Text(f"button.{label}"), command)


def item(title: object, text: object, tone: Tone, *actions: Action) -> OpenItem:
    return OpenItem(Card(title, text, tone=tone), list(actions))
