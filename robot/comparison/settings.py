"""The settings that regulations tend to leave unsaid, and the values that committees use for them."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import tomlkit
from msgspec.structs import replace

from robot.judging import Verdict
from robot.rulebook import Rules
from robot.rulebook.source import Source

_SHARES = (0, 1, 0.5)
_YES_OR_NO = (False, True)
_PENALIZED = ("busted_call", "not_in_log", "busted_exchange", "dupe")


class Change(NamedTuple):
    key: tuple[str, ...]  # such as ("credit", "no_log"); for a field, ("exchange", its name, "compared")
    value: Any

    @property
    def name(self) -> str:
        return ".".join(self.key)


def value_in(rules: Rules, key: tuple[str, ...]) -> Any:
    match key:
        case ("exchange", name, setting):
            return getattr(rules.exchange[rules.field_at(name)], setting)
        case ("penalties", "times", verdict):
            return rules.penalties.times.get(verdict, 0)
    table, setting = key
    return getattr(getattr(rules, table), setting)


def changed(rules: Rules, changes: Iterable[Change]) -> Rules:
    for key, value in changes:
        match key:
            case ("exchange", name, setting):
                fields = (
                    replace(one, **{setting: value}) if one.name == name else one for one in rules.exchange
                )
                rules = replace(rules, exchange=tuple(fields))
            case ("penalties", "times", verdict):
                times = rules.penalties.times | {verdict: value}
                rules = replace(rules, penalties=replace(rules.penalties, times=times))
            case (table, setting):
                rules = replace(rules, **{table: replace(getattr(rules, table), **{setting: value})})
    return rules


def possible_changes(rules: Rules, tours: int, verdicts: set[str]) -> list[Change]:
    """Those that can matter where lines have these verdicts. The usual values come first."""
    choices = (*_of_matching(rules), *_of_verdicts(rules, verdicts), *_of_repeats(rules, tours))
    return [
        Change(key, value) for key, values in choices for value in values if value != value_in(rules, key)
    ]


_Choices = Iterator[tuple[tuple[str, ...], Iterable[Any]]]


def _of_matching(rules: Rules) -> _Choices:
    yield ("matching", "cross_check"), _YES_OR_NO
    if not rules.matching.cross_check:
        return
    yield ("matching", "tolerance_minutes"), (5, 3, 2, 10, 15, 1, 4, 30)
    yield ("matching", "level"), ("basic", "full")
    if not rules.matching.is_full:
        yield ("matching", "systematic_run"), (0, 3)
    if len(rules.modes) > 1:
        yield ("matching", "compare_modes"), _YES_OR_NO
    if sum(field.compared for field in rules.exchange if field.kind != "rst"):
        for field in rules.exchange:
            if field.kind == "rst":
                yield ("exchange", field.name, "compared"), _YES_OR_NO


def _of_verdicts(rules: Rules, verdicts: set[str]) -> _Choices:
    for verdict in rules.credit.__struct_fields__:
        if verdict in verdicts:
            yield ("credit", verdict), _SHARES
            if verdict in _PENALIZED or verdict in rules.penalties.times:
                yield ("penalties", "times", verdict), (0, 1, 2, 3)
    # After the credits, which win a tie: in a small contest a high limit pays as little as no credit does.
    if rules.credit.no_log and rules.matching.cross_check:
        yield ("matching", "no_log_min_logs"), (0, 2, 3, 5, 10, 4, 15, 20)
    if verdicts & {Verdict.SYSTEMATIC_TIME, Verdict.SYSTEMATIC_EXCHANGE}:
        yield ("credit", "systematic"), _SHARES
    if Verdict.DUPE in verdicts:
        yield ("penalties", "unmarked_dupe"), (0, 1, 2, 3, 5, 10)
    if rules.serial_at is not None:
        for fault in ("skipped_serial", "reused_serial"):
            yield ("penalties", fault), (0, 1, 2)


def _of_repeats(rules: Rules, tours: int) -> _Choices:
    for setting in ("retry_lost", "ignore_marks", "ignore_portable"):
        yield ("repeats", setting), _YES_OR_NO
    per = rules.repeats.per
    matters = {"tour": tours > 1, "band": len(rules.bands) > 1, "mode": len(rules.modes) > 1}
    scopes: list[tuple[str, ...]] = [()]
    for part in filter(matters.get, matters):
        scopes += [(*scope, part) for scope in scopes]
    yield ("repeats", "per"), [scope for scope in scopes if set(scope) != set(filter(matters.get, per))]


def extending_text(extends: str, changes: Iterable[Change], source: Source) -> str:
    """A rules file that makes these changes to the rules of `source`, which it names as `extends`."""
    tables: dict[str, Any] = {"extends": extends}
    for key, value in changes:
        if key[0] == "exchange":  # a list is replaced whole
            written = next(file.table["exchange"] for file in source.files if file.has(("exchange",)))
            fields = tables.setdefault("exchange", [dict(field) for field in written])
            next(field for field in fields if field["name"] == key[1])[key[2]] = value
            continue
        table = tables
        for part in key[:-1]:
            table = table.setdefault(part, {})
        table[key[-1]] = list(value) if isinstance(value, tuple) else value
    return tomlkit.dumps(tables)
