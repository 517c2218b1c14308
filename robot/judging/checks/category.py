"""Checks of the category that a log declares."""

from collections.abc import Iterator
from itertools import combinations

from msgspec.structs import replace

from robot.judging.categories import disagree, may_be_ranked, meanings_of, stated_category, takes, with_names
from robot.judging.model import Entry
from robot.judging.referee import Referee
from robot.judging.standings import counted_lines, standings_of
from robot.logs import Category, Log, Problem
from robot.logs.formats import format_of
from robot.logs.model import error, warning
from robot.rulebook import Rules
from robot.rulebook.section import listed


def _line_of(log: Log, rules: Rules, part: str) -> int | None:
    """The line that states this part."""
    lines = (line for line, one in log.statements if getattr(with_names(one, rules), part))
    return next(lines, log.category_line)


def _competes(entry: Entry) -> bool:
    return entry.category.operator not in ("listener", "checklog")


def lines_agree(entry: Entry, referee: Referee) -> Iterator[Problem]:
    statements = [(line, with_names(one, referee.rules)) for line, one in entry.log.statements]
    for (earlier, one), (line, other) in combinations(statements if _competes(entry) else (), 2):
        if disagree(one, other, referee.rules):
            yield error("category_conflict", line, earlier=earlier)
            return


def one_reading(entry: Entry, referee: Referee) -> Iterator[Problem]:
    log, rules = entry.log, referee.rules
    declared = stated_category(log, rules)
    for word in declared.other if _competes(entry) else ():
        if len(meanings := meanings_of(word, log.category, rules)) > 1:
            yield error("category_letter", _line_of(log, rules, "other"), value=word, letters=list(meanings))
    by_band = any(one.band not in ("", "all") or "band" in listed(one.split_by) for one in rules.standing)
    if declared.band == "one" and by_band and _competes(entry):
        yield error("category_band", _line_of(log, rules, "band"))


def exists(entry: Entry, referee: Referee) -> Iterator[Problem]:
    log, rules = entry.log, referee.rules
    declared, station = stated_category(log, rules), referee.register.entrant(entry)
    if entry.category.operator == "checklog" or not may_be_ranked(station, rules):
        return
    # The 2013 regulations print an SSB log with CATEGORY-MODE: CW, so that slip is no new category.
    modes = ("", "mixed", *rules.modes, *(("CW", "PH") if len(rules.modes) == 1 else ()))
    unknown = [word for word in declared.other if not meanings_of(word, log.category, rules)]
    understood = declared.operator or declared.band or declared.mode or declared.power
    if declared.band not in ("", "all", "one", *rules.bands):
        yield error("unknown_category", _line_of(log, rules, "band"))
    elif declared.mode not in modes:
        yield error("unknown_category", _line_of(log, rules, "mode"))
    elif unknown and not understood and not format_of(log).has_own_categories:
        yield error("unknown_category", _line_of(log, rules, "other"))
    elif not any(takes(standing, entry.category, station) for standing in rules.standing):
        yield error("unknown_category", log.category_line)


def stated(entry: Entry, referee: Referee) -> Iterator[Problem]:
    log, rules, entered = entry.log, referee.rules, entry.category
    if not _competes(entry):
        return
    declared = stated_category(log, rules)
    if not declared.operator:
        yield warning("no_category", category=entered)
        if entered.operator == "multi":
            yield warning("category_from_operators", count=len(log.operators))
    tables = [standing.id for _, _, standing in standings_of(entry, referee)]

    def matters(category: Category) -> bool:
        others = [standing.id for _, _, standing in standings_of(replace(entry, category=category), referee)]
        return others != tables

    if entered.power and not declared.power and (rules.score_factor or matters(replace(entered, power=""))):
        yield warning("no_power", category=Category(power=entered.power))
    for key, value in entered.headers:
        without = replace(entered, headers=tuple(pair for pair in entered.headers if pair[0] != key))
        if key not in dict(declared.headers) and matters(without):
            yield warning("no_header", tag=f"CATEGORY-{key.upper()}", value=value)
    if len(rules.modes) == 1 and declared.mode not in ("", "mixed", *rules.modes):
        yield warning("other_mode", _line_of(log, rules, "mode"))


def words_understood(entry: Entry, referee: Referee) -> Iterator[Problem]:
    log, rules = entry.log, referee.rules
    for line, statement in log.statements:
        meanings = {word: meanings_of(word, log.category, rules) for word in statement.other}
        unknown = [word for word, found in meanings.items() if not found]
        if unknown and (
            format_of(log).has_own_categories
            or with_names(log.category, rules) != Category(other=tuple(unknown))
        ):
            yield warning("category_words", line, value=" ".join(unknown)[:60])
        for word, found in meanings.items():
            if (
                _competes(entry)
                and len(found) == 1
                and disagree(statement, next(iter(found.values())), rules)
            ):
                yield warning("group_against_words", line, value=word, category=entry.category)


def something_counts(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """A band or mode was declared on which the log has nothing."""
    if not _competes(entry) or not any(line.share for line in entry.lines):
        return
    for _, _, standing in standings_of(entry, referee):
        narrow = standing.band not in ("", "all") or standing.mode not in (None, "mixed")
        if narrow and not any(line.share for line in counted_lines(entry, standing, referee)):
            line = _line_of(entry.log, referee.rules, "mode" if standing.band in ("", "all") else "band")
            yield warning("empty_standing", line, category=entry.category, standing=standing.title)


def rankable(entry: Entry, referee: Referee) -> Iterator[Problem]:
    if entry.callsign and not may_be_ranked(referee.register.entrant(entry), referee.rules):
        yield warning("not_ranked", call=entry.callsign)
