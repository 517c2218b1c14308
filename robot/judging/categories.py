"""Which category a log is entered in, and whether the contest has it."""

from fnmatch import fnmatchcase

from msgspec.structs import replace

from robot.logs import Category, Log
from robot.logs.callsigns import latin, located_call
from robot.logs.category import merge, read_category
from robot.rulebook import Rules, Standing


def with_names(category: Category, rules: Rules) -> Category:
    """Gives the contest's own names for categories, such as B, their meaning."""
    names = {latin(name): meaning for name, meaning in rules.category_names.items()}
    known = replace(category, other=tuple(word for word in category.other if word not in names))
    for word in category.other:
        if word in names:
            known = merge(known, read_category(names[word]))
    return known


def entered_category(log: Log, rules: Rules, set_by_judge: Category | None = None) -> Category:
    """The declared category, with each gap filled by the widest choice."""
    declared = with_names(log.category, rules)
    if set_by_judge:
        if declared.operator == "checklog":
            declared = replace(declared, operator="")
        declared = merge(with_names(set_by_judge, rules), declared)
    operator = declared.operator or ("multi" if len(log.operators) > 1 else "single")
    return Category(
        "listener" if log.listener and operator != "checklog" else operator,
        declared.band if len(rules.bands) > 1 and declared.band in rules.bands else "all",
        declared.mode if len(rules.modes) > 1 and declared.mode in rules.modes else "mixed",
        (declared.power or "high") if any(standing.power for standing in rules.standing) else "",
    )


def takes(standing: Standing, category: Category) -> bool:
    return (
        standing.operator == category.operator
        and standing.band in ("", category.band)
        and standing.mode in (None, category.mode)
        and (not standing.power or category.power in standing.power)
    )


def may_be_ranked(call: str, rules: Rules) -> bool:
    return any(fnmatchcase(located_call(call), latin(pattern)) for pattern in rules.entrants.calls)
