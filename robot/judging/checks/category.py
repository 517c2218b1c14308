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
from robot.rulebook import Rules, Standing
from robot.rulebook.section import listed

_LONGEST_QUOTE = 60  # characters


def _line_of(log: Log, rules: Rules, part: str) -> int | None:
    """The line that states this part."""
    lines = (line for line, statement in log.statements if getattr(with_names(statement, rules), part))
    return next(lines, log.category_line)


def _competes(entry: Entry) -> bool:
    return entry.category.operator not in ("listener", "checklog")


def lines_agree(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """No two lines of the log may state different categories."""
    if not _competes(entry):
        return
    statements = [(line, with_names(statement, referee.rules)) for line, statement in entry.log.statements]
    for (earlier, first), (line, second) in combinations(statements, 2):
        if disagree(first, second, referee.rules):
            yield error("category_conflict", line, earlier=earlier)
            return


def one_reading(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """The category must not be open to two readings."""
    if not _competes(entry):
        return
    log, rules = entry.log, referee.rules
    declared = stated_category(log, rules)
    for word in declared.other:
        if len(meanings := meanings_of(word, log.category, rules)) > 1:
            yield error("category_letter", _line_of(log, rules, "other"), value=word, letters=list(meanings))
    if declared.band == "one" and any(map(_goes_by_band, rules.standing)):
        yield error("category_band", _line_of(log, rules, "band"))


def _goes_by_band(standing: Standing) -> bool:
    return standing.for_one_band or "band" in listed(standing.split_by)


def exists(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """The contest must have the declared category."""
    log, rules = entry.log, referee.rules
    station = referee.register.entrant(entry)
    if entry.category.operator == "checklog" or not may_be_ranked(station, rules):
        return
    if part := _unknown_part(log, rules):
        yield error("unknown_category", _line_of(log, rules, part))
    elif not any(takes(standing, entry.category, station) for standing in rules.standing):
        yield error("unknown_category", log.category_line)


def _unknown_part(log: Log, rules: Rules) -> str:
    """The part of the declared category that this contest does not have; empty if it has them all."""
    declared = stated_category(log, rules)
    if declared.band not in ("", "all", "one", *rules.bands):
        return "band"
    modes = ["", "mixed", *rules.modes]
    if len(rules.modes) == 1:
        # The 2013 regulations print an SSB log with CATEGORY-MODE: CW, so that slip is no new category.
        modes += ["CW", "PH"]
    if declared.mode not in modes:
        return "mode"
    understood = any((declared.operator, declared.band, declared.mode, declared.power))
    unknown_words = [word for word in declared.other if not meanings_of(word, log.category, rules)]
    if unknown_words and not understood and not format_of(log).has_own_categories:
        return "other"
    return ""


def stated(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """Tells the sender what was assumed for the parts of the category that he left out."""
    log, rules, entered = entry.log, referee.rules, entry.category
    if not _competes(entry):
        return
    declared = stated_category(log, rules)
    if not declared.operator:
        names_its_group = any(meanings_of(word, log.category, rules) for word in log.category.other)
        if not names_its_group:
            yield warning("no_category", category=entered)
        if entered.operator == "multi":
            yield warning("category_from_operators", count=len(log.operators))
    yield from _assumptions_that_matter(entry, declared, referee)
    if len(rules.modes) == 1 and declared.mode not in ("", "mixed", *rules.modes):
        yield warning("other_mode", _line_of(log, rules, "mode"))


def _assumptions_that_matter(entry: Entry, declared: Category, referee: Referee) -> Iterator[Problem]:
    entered = entry.category

    def tables_of(category: Category) -> list[str]:
        return [table.standing.id for table in standings_of(replace(entry, category=category), referee)]

    tables = tables_of(entered)
    power_assumed = entered.power and not declared.power
    if power_assumed and (referee.rules.score_factor or tables_of(replace(entered, power="")) != tables):
        yield warning("no_power", category=Category(power=entered.power))
    for key, value in entered.headers:
        others = tuple(header for header in entered.headers if header != (key, value))
        if key not in dict(declared.headers) and tables_of(replace(entered, headers=others)) != tables:
            yield warning("no_header", tag=f"CATEGORY-{key.upper()}", value=value)


def words_understood(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """Warns of words in the category that mean nothing, or that contradict the rest of their line."""
    log, rules = entry.log, referee.rules
    for line, statement in log.statements:
        meanings = {word: meanings_of(word, log.category, rules) for word in statement.other}
        unknown = [word for word, found in meanings.items() if not found]
        if unknown and not _is_whole_category(unknown, log, rules):
            yield warning("category_words", line, value=" ".join(unknown)[:_LONGEST_QUOTE])
        for word, found in meanings.items():
            if _competes(entry) and len(found) == 1:
                [meaning] = found.values()
                if disagree(statement, meaning, rules):
                    yield warning("group_against_words", line, value=word, category=entry.category)


def _is_whole_category(unknown_words: list[str], log: Log, rules: Rules) -> bool:
    """Whether the log declares nothing but these words, which `exists` reports as an error."""
    if format_of(log).has_own_categories:
        return False
    return with_names(log.category, rules) == Category(other=tuple(unknown_words))


def something_counts(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """Warns if a band or mode was declared on which the log has nothing."""
    if not _competes(entry) or not any(line.share for line in entry.lines):
        return
    for _, _, standing in standings_of(entry, referee):
        narrow = standing.for_one_band or standing.for_one_mode
        if narrow and not any(line.share for line in counted_lines(entry, standing, referee)):
            line = _line_of(entry.log, referee.rules, "band" if standing.for_one_band else "mode")
            yield warning("empty_standing", line, category=entry.category, standing=standing.title)


def all_bands_used(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """Tells an all-band entrant who worked one band that there is a standing for it."""
    bands = {line.band for line in entry.lines if line.share}
    if len(bands) != 1 or len(entry.lines) < 2 or stated_category(entry.log, referee.rules).band != "all":
        return
    narrow = replace(entry.category, band=bands.pop())
    tables = {table.standing.id for table in standings_of(entry, referee)}
    others = {table.standing.id for table in standings_of(replace(entry, category=narrow), referee)}
    if _competes(entry) and len(referee.rules.bands) > 1 and others - tables:
        line = _line_of(entry.log, referee.rules, "band")
        yield warning("one_band_worked", line, category=Category(band=narrow.band))


def rankable(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """Warns a station that the rules do not let compete."""
    if entry.callsign and not may_be_ranked(referee.register.entrant(entry), referee.rules):
        yield warning("not_ranked", call=entry.callsign)
