"""Where one log would stand, as far as that can be told without any other log."""

from msgspec import Struct
from msgspec.structs import replace

from robot.judging.standings import has_standing
from robot.judging.status import CheckLogReason
from robot.judging.validate import CheckedLog
from robot.logs import Category


class Placement(Struct, frozen=True):
    """The category that a log would compete in, and why it would not be ranked."""

    category: Category
    unranked: CheckLogReason | None = None  # even if all the log's faults are forgiven


def placement_of(checked: CheckedLog) -> Placement:
    if not checked.log.format:
        return Placement(Category(), CheckLogReason.FAULTY)
    entry = replace(checked.entry)  # a copy, since a broken limit changes it
    if entry.category.operator == "checklog":
        return Placement(entry.category, CheckLogReason.DECLARED)
    checked.referee.apply_breaches(entry)
    if entry.check_log == CheckLogReason.LIMIT:
        return Placement(entry.category, CheckLogReason.LIMIT)
    if checked.referee.scorer.whole.unmet_needs(entry):
        return Placement(entry.category, CheckLogReason.TOO_FEW)
    if not has_standing(entry, checked.referee):
        return Placement(entry.category, CheckLogReason.NO_STANDING)
    return Placement(entry.category)
