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
from robot.shipped import shipped


class Renderer:
    """`own` is the organizer's folder of templates. A `public` renderer blanks e-mail addresses."""

    def __init__(
        self,
        zone: tzinfo = UTC,
        languages: tuple[str, ...] = LANGUAGES,
        own: Path | None = None,
        public: bool = False,
    ) -> None:
        self.voices = [Voice(language, zone, own, public) for language in languages]
        self._own = own
        self._arguments = (zone, languages, own, public)

    def __reduce__(self) -> tuple[Any, ...]:
        return Renderer, self._arguments

    def in_all_languages(self, value: object) -> str:
        return " / ".join(dict.fromkeys(say(value) for say in self.voices))

    def text(self, document: Document) -> str:
        return self.page("letter.txt", document=document)

    def html(self, document: Document) -> str:
        return self.page("letter.html", document=document)

    def page(self, template: str, **values: object) -> str:
        return environment_of(self._own).get_template(template).render(voices=self.voices, **values)

    def overrides(self, template: str) -> bool:
        return bool(self._own and (self._own / template).is_file())

    @cached_property
    def edition(self) -> str:
        """Changes with the languages and with the organizer's templates."""
        digest = hashlib.sha256(" ".join(say.language for say in self.voices).encode())
        for path in sorted(self._own.rglob("*")) if self._own else ():
            digest.update(path.read_bytes() if path.is_file() else b"")
        return digest.hexdigest()

    def source(self, template: str) -> bytes:
        return next(
            path for folder in _folders(self._own) if (path := folder / template).is_file()
        ).read_bytes()


def _folders(own: Path | None) -> list[Path]:
    return [*([own] if own else []), shipped("templates")]


class _Context(Context):
    def call(self, function: Any, /, *args: Any, **kwargs: Any) -> Any:
        """Jinja first asks what a function wants to be passed, which takes longer than a Voice to speak."""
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
        line if len(line) < 72 else fill(line, 76 - indent, break_long_words=False, break_on_hyphens=False)
        for line in text.split("\n")
    )
    return "\n".join(lines).replace("\n", "\n" + " " * indent)


def _columns(grid: Grid, say: Voice) -> str:
    rows = [[say(cell) for cell in row] for row in (grid.head, *grid.rows, grid.total) if row]
    widths = [min(52, max(len(row[at]) for row in rows)) for at in range(len(grid.align))]
    lines = [_row(row, widths, grid.align) for row in rows]
    rule = "  ".join("-" * width for width in widths)
    if grid.total:
        lines.insert(-1, rule)
    if grid.head:
        lines.insert(1, rule)
    return "\n".join(lines)


@lru_cache(maxsize=256)
def _folded(cell: str, width: int) -> list[str]:
    """A list of multipliers is the same in every language."""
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
