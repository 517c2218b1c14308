"""A document is a list of blocks, written once and then shown in each language, as text or HTML.

A block's values are anything that a Voice can say: phrases, users' text, numbers or moments.
"""

from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

from robot.logs.archives import File

Tone = Literal["good", "bad", "wait", "plain"]


class Block(Struct):
    @property
    def kind(self) -> str:
        return type(self).__name__.lower()


class Banner(Block):
    title: object
    subtitle: object = None
    tone: Tone = "plain"


class Heading(Block):
    text: object


class Para(Block):
    text: object
    tone: Tone = "plain"


class Facts(Block):
    rows: Sequence[tuple[object, object]]


class Grid(Block):
    """A table. `align` has an l or r for each column."""

    head: Sequence[object]
    rows: Sequence[Sequence[object]]
    align: str
    total: Sequence[object] = ()


class Card(Block):
    """One matter: what it is, lines quoted from logs, and links that act on it."""

    title: object
    text: object = None
    quotes: Sequence[tuple[object, str]] = ()
    links: Sequence[tuple[object, str]] = ()
    tone: Tone = "plain"


class Items(Block):
    items: Sequence[object]


class Chart(Block):
    """Shown in HTML only; the figures are in a Grid beside it."""

    title: object
    bars: Sequence[tuple[str, float]]


class Document(Struct):
    subject: object
    blocks: list[Block]
    files: list[File] = []  # attached, if it is mailed


def first_few(items: Sequence[object], most: int) -> list[object]:
    """Cuts a long list short, and says how many are left out."""
    if len(items) <= most:
        return list(items)
    return [*items[:most], f"… (+{len(items) - most})"]
