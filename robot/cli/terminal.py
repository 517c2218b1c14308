"""Documents on a terminal. Every string goes in as plain text, never as Rich's markup."""

from collections.abc import Iterable

from rich import box
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.segment import Segment, Segments
from rich.style import Style
from rich.table import Table
from rich.text import Text

from robot.reports.documents.blocks import Banner, Block, Card, Facts, Grid, Heading, Items, Para
from robot.reports.i18n.voice import Voice

_COLOURS = {"good": "green", "bad": "red", "wait": "yellow", "plain": "none"}
_WIDTH_IN_A_PIPE = 160


def show(blocks: Iterable[Block], say: Voice) -> None:
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = _WIDTH_IN_A_PIPE
    for block in blocks:
        for part in _parts(block, say, console.width):
            console.print(part, soft_wrap=isinstance(part, Text) and not console.is_terminal)


def asked_yes(question: str) -> bool:
    """With nobody there to answer, it is a no."""
    try:
        return input(f"{question} ").strip().lower() in ("y", "yes", "д", "да")
    except (EOFError, OSError):
        print()
        return False


def _parts(block: Block, say: Voice, width: int) -> Iterable[RenderableType]:
    match block:
        case Banner():
            yield Text(f"\n{say(block.title)}", f"bold {_COLOURS[block.tone]}".removesuffix(" none"))
            if block.subtitle:
                yield Text(say(block.subtitle))
        case Heading():
            yield Text(f"\n{say(block.text)}", "bold")
        case Para():
            yield Text(say(block.text), _COLOURS[block.tone])
        case Items():
            yield from (Text(f"- {say(item)}") for item in block.items)
        case Facts():
            yield Padding.indent(_table(Grid((), block.rows, "ll"), say), 1)
        case Grid():
            yield _unfolded_table(block, say, width) or _table(block, say)
        case Card():
            yield from _card(block, say)


def _card(card: Card, say: Voice) -> Iterable[Text]:
    title, text = say(card.title), say(card.text)
    if card.title and text:
        title += ": "
    yield Text.assemble(("* ", _COLOURS[card.tone]), (title, "bold"), text)
    for label, line in card.quotes:
        yield Text(f"    {say(label)}: {say(line)}")


def _unfolded_table(grid: Grid, say: Voice, room: int) -> Segments | None:
    """Laid out as `_table` does it, but twenty times quicker. None if some cell would have to be folded."""
    rows = [[say(cell) for cell in row] for row in filter(None, (grid.head, *grid.rows, grid.total))]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = zip(row, widths, grid.align, strict=True)
        padded = [cell.rjust(width) if side == "r" else cell.ljust(width) for cell, width, side in cells]
        lines.append(f" {'   '.join(padded)} ")
    if not lines or len(lines[0]) > room or not all(map(str.isprintable, lines)):
        return None
    segments = [Segment(f"{line}\n") for line in lines]
    if grid.head:
        segments[:1] = [Segment(lines[0], Style(bold=True)), Segment(f"\n{'─' * len(lines[0])}\n")]
    return Segments(segments)


def _table(grid: Grid, say: Voice) -> Table:
    table = Table(box=box.SIMPLE_HEAD if grid.head else None, show_header=bool(grid.head), show_edge=False)
    for at, side in enumerate(grid.align):
        title = Text(say(grid.head[at]) if grid.head else "")
        table.add_column(title, justify="right" if side == "r" else "left", overflow="fold")
    for row in filter(None, (*grid.rows, grid.total)):
        table.add_row(*(Text(say(cell)) for cell in row))
    return table
