"""Documents to text and HTML, through the Jinja templates."""

import hashlib
from datetime import UTC, tzinfo
from functools import cache, cached_property, lru_cache
from itertools import zip_longest
from pathlib import Path
from textwrap import fill, wrap
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape
from jinja2.runtime import Context

from robot.reports.documents.blocks import Document, Grid
from robot.reports.i18n.languages import LANGUAGES
from robot.reports.i18n.voice import Voice
from robot.reports.output.organizer import NOBODY, Organizer
from robot.shipped import shipped

# Plain text, in characters
_PAGE_WIDTH = 76
_NEVER_WRAPPED = 72  # a shorter line is left as it is
_WIDEST_COLUMN = 52


class Renderer:
    """Shows documents in all the languages at once.

    `own` is the organizer's folder of templates. A `public` renderer blanks e-mail addresses.
    """

    def __init__(
        self,
        zone: tzinfo = UTC,
        languages: tuple[str, ...] = LANGUAGES,
        own: Path | None = None,
        public: bool = False,
        organizer: Organizer = NOBODY,
    ) -> None:
        self.voices = [Voice(language, zone, own, public) for language in languages]
        self.organizer = organizer
        self._own = own
        self._arguments = (zone, languages, own, public, organizer)

    def __reduce__(self) -> tuple[Any, ...]:
        """A helper process makes its own from the same arguments."""
        return Renderer, self._arguments

    def in_all_languages(self, value: object) -> str:
        return " / ".join(dict.fromkeys(say(value) for say in self.voices))

    def text(self, document: Document) -> str:
        return self.page("letter.txt", document=document)

    def html(self, document: Document) -> str:
        return self.page("letter.html", document=document)

    def page(self, template: str, **values: object) -> str:
        found = environment_of(self._own).get_template(template)
        return found.render(voices=self.voices, organizer=self.organizer, **values)

    def overrides(self, template: str) -> bool:
        return bool(self._own and (self._own / template).is_file())

    @cached_property
    def edition(self) -> str:
        """Is a hash that changes with the languages, and with the organizer and his templates."""
        digest = hashlib.sha256(" ".join(say.language for say in self.voices).encode())
        if self.organizer != NOBODY:
            digest.update(repr(self.organizer).encode())
        if self._own:
            for path in sorted(self._own.rglob("*")):
                if path.is_file():
                    digest.update(path.read_bytes())
        return digest.hexdigest()

    def source(self, template: str) -> bytes:
        """Reads a template that is not Jinja's. The organizer's own comes before the shipped one."""
        paths = (folder / template for folder in _folders(self._own))
        return next(path for path in paths if path.is_file()).read_bytes()


def _folders(own: Path | None) -> list[Path]:
    return [own, shipped("templates")] if own else [shipped("templates")]


class _Context(Context):
    def call(self, function: Any, /, *args: Any, **kwargs: Any) -> Any:
        """Calls a Voice directly, which saves 8% of the time that it takes to render check reports.

        Jinja would first ask what it wants to be passed. The two keywords are Jinja's own, and private:
        if they are renamed, calls only go the slower way.
        """
        if type(function) is Voice and kwargs.keys() <= {"_loop_vars", "_block_vars"}:
            return function(*args)
        return super().call(function, *args, **kwargs)


@cache
def environment_of(own: Path | None) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_folders(own), encoding="utf-8-sig"),
        autoescape=select_autoescape(),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.context_class = _Context
    environment.filters |= {"columns": _columns, "wrap": _wrap}
    return environment


def _wrap(text: str, indent: int = 0) -> str:
    """Continuation lines are indented; the first stands where the template put it."""
    lines = (
        line
        if len(line) < _NEVER_WRAPPED
        else fill(line, _PAGE_WIDTH - indent, break_long_words=False, break_on_hyphens=False)
        for line in text.split("\n")
    )
    return "\n".join(lines).replace("\n", "\n" + " " * indent)


def _columns(grid: Grid, say: Voice) -> str:
    """Lays a table out in plain text, with a rule under its head and one above its total."""
    rows = [[say(cell) for cell in row] for row in (grid.head, *grid.rows, grid.total) if row]
    widths = [min(_WIDEST_COLUMN, max(len(row[at]) for row in rows)) for at in range(len(grid.align))]
    lines = [_row(row, widths, grid.align) for row in rows]
    rule = "  ".join("-" * width for width in widths)
    if grid.total:
        lines.insert(-1, rule)
    if grid.head:
        lines.insert(1, rule)
    return "\n".join(lines)


@lru_cache(maxsize=256)
def _folded(cell: str, width: int) -> list[str]:
    """It is cached because a long list of multipliers comes again in every language."""
    return wrap(cell, width)


def _row(cells: list[str], widths: list[int], align: str) -> str:
    """A cell that is too long goes on in the lines below."""
    folded = [
        [cell] if len(cell) <= width else _folded(cell, width)
        for cell, width in zip(cells, widths, strict=True)
    ]
    return "\n".join(
        "  ".join(
            piece.rjust(width) if side == "r" else piece.ljust(width)
            for piece, width, side in zip(pieces, widths, align, strict=True)
        ).rstrip()
        for pieces in zip_longest(*folded, fillvalue="")
    )
