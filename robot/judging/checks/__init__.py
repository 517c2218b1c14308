"""What a log's sender is told. Each check is one small function."""

from collections.abc import Callable, Iterator

from msgspec.structs import replace

from robot.judging.checks import category, files, lines, operators
from robot.judging.model import Entry
from robot.judging.referee import Referee
from robot.logs import Problem

Check = Callable[[Entry, Referee], Iterator[Problem]]

_ERRORS: tuple[Check, ...] = (
    files.plain_text,
    lines.inside_contest,
    lines.bands_and_modes_stated,
    lines.transmitters_stated,
    category.lines_agree,
    category.one_reading,
    category.exists,
)
_WARNINGS: tuple[Check, ...] = (
    category.stated,
    category.words_understood,
    category.something_counts,
    category.all_bands_used,
    category.rankable,
    operators.name_and_rank,
    operators.team,
    lines.earn_nothing,
    lines.qtcs,
    lines.whole_entry,
    lines.serials,
    lines.limits,
)
# The errors that no longer matter once a judge has set the category.
CATEGORY_ERRORS = frozenset({"category_conflict", "category_letter", "category_band", "unknown_category"})
# Warnings of a reading that may decide a standing or a prize. The judges are shown them too.
DOUBTS = frozenset(
    {
        "name_words",
        "words_by_rank",
        "two_ranks",
        "rank_or_initials",
        "single_with_team",
        "category_from_operators",
        "category_words",
        "group_against_words",
        "empty_standing",
        "no_power",
        "no_header",
        "declared_bonus",
        "may_be_cut",
        "several_sheets",
        "records_missing",
        "own_call_right",
    }
)


def errors_of(entry: Entry, referee: Referee) -> list[Problem]:
    """The reader's problems, and the errors that only the rules reveal."""
    return _reader_problems(entry, referee) + _run(_ERRORS, entry, referee)


def warnings_of(entry: Entry, referee: Referee) -> list[Problem]:
    """What the sender should know of a scored log, though it does not stop the log from counting."""
    return _run(_WARNINGS, entry, referee)


def _reader_problems(entry: Entry, referee: Referee) -> list[Problem]:
    """Where the rules skip unreadable lines, the errors in them are only warnings."""
    log = entry.log
    if referee.rules.entrants.unreadable_lines != "skip" or not log.qsos:
        return log.problems
    skipped = set(log.unreadable)
    return [
        replace(problem, severity="warning")
        if problem.line in skipped and problem.code != "two_logs"
        else problem
        for problem in log.problems
    ]


def _run(checks: tuple[Check, ...], entry: Entry, referee: Referee) -> list[Problem]:
    if not entry.log.format:  # the file is no log
        return []
    return [problem for check in checks for problem in check(entry, referee)]
