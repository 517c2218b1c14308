"""Fills a page's form from the draft, and a copy of the draft from the form."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import tomlkit
from werkzeug.datastructures import MultiDict

from robot.errors import UsageError
from robot.reports.i18n.voice import Text
from robot.setup.answers import WrongAnswer, words
from robot.setup.documents import Keys, inline_tables, new_table, put, value_at
from robot.setup.draft import Draft
from robot.setup.forms import Choices, Control, Layout, Page, Question, Refused, Rows
from robot.setup.saving import staged_office

_SPARE_ROWS = 12


@dataclass
class Input:
    id: str
    question: Question
    shown: str
    typed: str
    error: object = None
    value: object = None

    @property
    def ticked(self) -> list[str]:
        return words(self.typed) if self.question.control is Control.TICKS else [self.typed]

    @property
    def choices(self) -> Choices:
        """A value from the file that the form does not offer is offered too, so that it can stay."""
        offered = dict(self.question.choices)
        held = words(self.shown) if self.question.control is Control.TICKS else [self.shown]
        return [*offered.items(), *((value, value) for value in held if value and value not in offered)]

    @property
    def changed(self) -> bool:
        if self.question.control is Control.TICKS:
            return set(self.ticked) != set(words(self.shown))
        return self.typed != self.shown

    def take(self, form: MultiDict[str, str]) -> None:
        if self.question.control is Control.TICKS:
            self.typed = ", ".join(form.getlist(self.id))
        else:
            self.typed = form.get(self.id, "").replace("\r\n", "\n").strip()

    def read(self) -> None:
        question = self.question
        if not self.typed:
            self.value = question.blank
            self.error = Text("wrong.needed") if question.required else None
        elif question.choices and not set(self.ticked) <= dict(self.choices).keys():
            self.error = Text("wrong.needed")
        elif self.changed or not question.path or self.shown == question.default:
            try:
                self.value = question.read(self.typed)
            except WrongAnswer as failure:
                self.error = Text(str(failure), answer=self.typed)


@dataclass
class Row:
    id: str
    inputs: list[Input]
    held: dict[str, Any] | None  # None for a spare row
    removed: bool = False

    @property
    def changed(self) -> bool:
        return any(one.changed for one in self.inputs)

    @property
    def other_keys(self) -> list[str]:
        """What the row holds beyond the questions."""
        asked = {one.question.path for one in self.inputs} | {"id", "title"}
        paths = [
            path
            for key, value in (self.held or {}).items()
            for path in ([f"{key}.{inner}" for inner in value] if key == "other" else [key])
        ]
        return [path for path in paths if path not in asked]


@dataclass
class Group:
    spec: Rows
    rows: list[Row]
    error: object = None
    id: str = field(init=False)

    def __post_init__(self) -> None:
        self.id = self.spec.name

    @property
    def in_use(self) -> int:
        """How many rows are shown open."""
        used = [at + 1 for at, row in enumerate(self.rows) if row.held is not None or row.changed]
        return max(used, default=int(self.spec.required))


class Form:
    def __init__(self, page: Page, draft: Draft) -> None:
        self.page = page
        self.error: object = None  # one that belongs to no single question
        self._draft = draft
        self._values = draft.values()
        self.parts = [
            self._group(part) if isinstance(part, Rows) else _input(part.name, part, self._values)
            for part in page.parts(draft)
        ]
        self._inputs = [part for part in self.parts if isinstance(part, Input)]
        self._groups = [part for part in self.parts if isinstance(part, Group)]

    def _group(self, spec: Rows) -> Group:
        held = value_at(self._values, spec.path) or []
        if spec.layout is Layout.PAIRS:
            held = [{"key": key, "value": value} for key, value in dict(held).items()]
        rows = []
        for at, table in enumerate([*held, *[None] * _SPARE_ROWS]):
            name = f"{spec.name}-{at}"
            inputs = [_input(f"{name}-{one.name}", one, table or {}) for one in spec.questions]
            rows.append(Row(name, inputs, table))
        return Group(spec, rows)

    @property
    def edition(self) -> str:
        """Rows are known by their numbers, so a form fits only the rows that it was made from."""
        held = [[row.held for row in group.rows] for group in self._groups]
        return hashlib.sha256(repr(held).encode()).hexdigest()[:16]

    def _all_inputs(self) -> Iterator[Input]:
        yield from self._inputs
        yield from (one for group in self._groups for row in group.rows for one in row.inputs)

    @property
    def faulty(self) -> list[Input | Group]:
        found: list[Input | Group] = [*self._all_inputs(), *self._groups]
        return [part for part in found if part.error]

    def answer(self, form: MultiDict[str, str], files: Mapping[str, bytes]) -> Draft | None:
        """Gives the draft with the answers in it. With None, the form says what is wrong."""
        for one in self._all_inputs():
            one.take(form)
        for one in self._inputs:
            one.read()
        for row in (row for group in self._groups for row in group.rows):
            row.removed = f"{row.id}-remove" in form
            if row.changed and not row.removed:
                for one in row.inputs:
                    one.read()
        if self.faulty:
            return None
        draft = self._draft.copy()
        try:
            self._write(draft, files)
            if not self.faulty:
                staged_office(draft)
        except Refused as refusal:
            _blame(self._inputs, refusal)
        except UsageError as failure:
            self.error = failure
        return None if self.faulty or self.error else draft

    def _write(self, draft: Draft, files: Mapping[str, bytes]) -> None:
        for one in self._inputs:
            root, _, path = one.question.path.partition(".")
            if path and one.changed:
                if path.startswith("title.") and "title" not in draft.rules:  # it is not merged by keys
                    put(draft.rules, "title", self._values["rules"].get("title"))
                put(draft.roots()[root], path, one.value)
        for group in self._groups:
            root, _, key = group.spec.path.partition(".")
            if group.spec.required and all(_is_gone(row) for row in group.rows):
                group.error = Text("wrong.no_rows")
            elif any(row.changed or row.removed for row in group.rows):
                _write_rows(group, draft.roots()[root], key, inherits="extends" in draft.rules)
        if self.page.finish:
            self.page.finish(draft, {one.id: one.value for one in self._inputs} | dict(files))


def _input(name: str, question: Question, values: Mapping[str, Any]) -> Input:
    held = value_at(values, question.path) if question.path else None
    shown = question.default if held is None else question.show(held).strip()
    return Input(name, question, shown, shown)


def _is_gone(row: Row) -> bool:
    return row.removed or (row.held is None and not row.changed)


def _blame(inputs: Sequence[Input], refusal: Refused) -> None:
    next(one for one in inputs if one.question.name == refusal.question).error = refusal.why


def _write_rows(group: Group, parent: Keys, key: str, inherits: bool) -> None:
    spec = group.spec
    held = [row.held for row in group.rows if row.held is not None]
    in_place = key in parent and spec.layout is not Layout.PAIRS
    tables: Any = parent[key] if in_place else [dict(table) for table in held]
    new: list[Keys] = []
    for at, row in enumerate(group.rows):
        if row.changed and not row.removed:
            table = {} if row.held is None else tables[at]
            _write_row(row, table, spec, [other for other in (*tables, *new) if other is not table])
            if row.held is None:
                new.append(table)
    for at in reversed(range(len(held))):
        if group.rows[at].removed:
            del tables[at]
    before_last = bool(tables and spec.comes_last and spec.comes_last(tables[-1]))
    for table in new:
        item = new_table(table) if isinstance(tables, tomlkit.items.AoT) else table
        tables.insert(len(tables) - before_last, item)
    if spec.layout is Layout.PAIRS:
        _write_pairs(parent, key, {table["key"]: table["value"] for table in tables})
    elif not tables:
        parent.pop(key, None)
        if inherits and spec.layout is Layout.TABLES:
            parent[key] = []
    elif not in_place:
        inline = spec.layout is Layout.INLINE
        parent[key] = inline_tables(tables) if inline else tomlkit.items.AoT(list(map(new_table, tables)))


def _write_row(row: Row, table: Keys, spec: Rows, others: list[Keys]) -> None:
    for one in row.inputs:
        if one.changed or (row.held is None and not one.question.default):
            put(table, one.question.path, one.value)
    try:
        if spec.complete:
            spec.complete(table, others)
    except Refused as refusal:
        _blame(row.inputs, refusal)


def _write_pairs(parent: Keys, key: str, pairs: dict[str, str]) -> None:
    table = parent.setdefault(key, tomlkit.table())
    for name in set(table) - set(pairs):
        del table[name]
    table.update({name: value for name, value in pairs.items() if table.get(name) != value})
