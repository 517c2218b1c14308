"""Checks one log against the rules, before any other log is known. Each check is one function."""

from collections.abc import Callable, Iterator
from functools import cached_property

from robot.judging.categories import entered_category, may_be_ranked, takes, with_names
from robot.judging.listeners import ListenerJudge
from robot.judging.model import Entrant, Entry
from robot.judging.placing import Placer
from robot.judging.scoring import Scorer, count_lines
from robot.judging.verdicts import Referee
from robot.logs import Log, Problem
from robot.logs.model import DAY, error, warning
from robot.logs.people import RANKS
from robot.rulebook import Rules, Timetable
from robot.rulebook.timetable import from_minute


class Checked:
    """A log with its claimed score and all that its sender should be told."""

    def __init__(self, log: Log, rules: Rules, timetable: Timetable) -> None:
        self.log = log
        self.rules = rules
        self.timetable = timetable
        lines, local = Placer(rules, timetable).place(log)
        self.entry = Entry(Entrant(log), log.callsign, entered_category(log, rules), local, lines, "")
        referee = Referee(rules, timetable)
        if log.listener:
            ListenerJudge(rules, referee, None).judge(self.entry)
            self.entry.tally = count_lines(lines)
        else:
            referee.claim(lines)
            self.entry.tally = Scorer(rules, timetable).tally(lines, lines)

    @cached_property
    def problems(self) -> list[Problem]:
        checks = (*ERROR_CHECKS, *_WARNING_CHECKS) if self.log.format else ()
        found = [problem for check in checks for problem in check(self.entry, self.rules, self.timetable)]
        return sorted(self.log.problems + found, key=lambda problem: (problem.severity, problem.line or 0))

    @property
    def accepted(self) -> bool:
        return all(problem.severity != "error" for problem in self.problems)

    @property
    def fit(self) -> tuple[int, int]:
        """How many lines fall in the contest's period, and how many of them in its segments too."""
        verdicts = [line.verdict for line in self.entry.lines if line.verdict != "out_of_period"]
        return len(verdicts), len(verdicts) - verdicts.count("out_of_band")


def check_log(log: Log, rules: Rules) -> Checked:
    return Checked(log, rules, Timetable(rules))


Check = Callable[[Entry, Rules, Timetable], Iterator[Problem]]


def _inside_contest(entry: Entry, rules: Rules, timetable: Timetable) -> Iterator[Problem]:
    if entry.lines and not any(timetable.first <= line.minute <= timetable.last for line in entry.lines):
        first = entry.log.qsos[0]
        written = from_minute(first.minute + DAY * (first.minute < DAY))
        shown = f"{written:%H:%M}" if first.minute < DAY else f"{written:%Y-%m-%d %H:%M}"
        yield error("outside_contest", first.line, first=shown)


def _bands_and_modes_stated(entry: Entry, rules: Rules, timetable: Timetable) -> Iterator[Problem]:
    for line in entry.lines:
        if not line.band and not line.qso.khz:
            yield error("no_band", line.qso.line)
        elif not line.mode:
            yield error("missing_mode", line.qso.line)


def _category_exists(entry: Entry, rules: Rules, timetable: Timetable) -> Iterator[Problem]:
    log = entry.log
    declared = with_names(log.category, rules)
    if entry.category.operator == "checklog":
        return
    # The 2013 regulations print an SSB log with CATEGORY-MODE: CW, so that slip is no new category.
    modes = ("", "mixed", *rules.modes, *(("CW", "PH") if len(rules.modes) == 1 else ()))
    understood = declared.operator or declared.band or declared.mode or declared.power
    if (
        declared.band not in ("", "all", *rules.bands)
        or declared.mode not in modes
        or (declared.other and not understood)
        or not any(takes(standing, entry.category) for standing in rules.standing)
    ):
        yield error("unknown_category", log.category_line)


def _category_stated(entry: Entry, rules: Rules, timetable: Timetable) -> Iterator[Problem]:
    declared = with_names(entry.log.category, rules)
    if entry.category.operator in ("listener", "checklog"):
        return
    if not declared.operator:
        yield warning("no_category", category=entry.category)
    elif entry.category.power and not declared.power and entry.category.operator == "single":
        yield warning("no_power")
    if len(rules.modes) == 1 and declared.mode not in ("", "mixed", *rules.modes):
        yield warning("other_mode", entry.log.category_line)
    if declared.other and declared.operator and all(len(word) > 1 for word in declared.other):
        yield warning("category_words", entry.log.category_line, value=" ".join(declared.other)[:60])


def _may_be_ranked(entry: Entry, rules: Rules, timetable: Timetable) -> Iterator[Problem]:
    if entry.callsign and not may_be_ranked(entry.callsign, rules):
        yield warning("not_ranked", call=entry.callsign)


def _name_and_rank(entry: Entry, rules: Rules, timetable: Timetable) -> Iterator[Problem]:
    named = [operator for operator in entry.log.operators if operator.name]
    if rules.entrants.ask_name_and_rank and named:
        if not all(any("а" <= char <= "я" for char in operator.name.lower()) for operator in named):
            yield warning("name_not_russian")
        if not all(operator.rank for operator in named):
            yield warning("no_rank")


def team_problems(entry: Entry, rules: Rules) -> Iterator[Problem]:
    operators, limits = entry.log.operators, rules.entrants
    if entry.category.operator == "single" and len(operators) > 1:
        yield warning("single_with_team", count=len(operators))
    if entry.category.operator != "multi":
        return
    if len(operators) < limits.team_min:
        yield warning("team_too_small", count=len(operators), limit=limits.team_min)
    if 0 < limits.team_max < len(operators):
        yield warning("team_too_large", count=len(operators), limit=limits.team_max)
    ranks = [RANKS.index(operator.rank) for operator in operators if operator.rank]
    if ranks and limits.team_rank_steps is not None and max(ranks) - min(ranks) > limits.team_rank_steps:
        yield warning(
            "team_ranks", low=RANKS[min(ranks)], high=RANKS[max(ranks)], limit=limits.team_rank_steps
        )


def _lines_that_earn_nothing(entry: Entry, rules: Rules, timetable: Timetable) -> Iterator[Problem]:
    all_outside = all(line.verdict == "out_of_period" for line in entry.lines)
    for line in entry.lines:
        if line.verdict in ("out_of_period", "out_of_band") and not all_outside:
            yield warning(line.verdict, line.qso.line)
        elif line.cause:
            penalty = rules.penalties.unmarked_dupe
            code = "too_soon" if line.verdict == "too_soon" else "unmarked_dupe" if penalty else "dupe"
            yield warning(code, line.qso.line, earlier=line.cause.qso.line, penalty=penalty)


def _serials(entry: Entry, rules: Rules, timetable: Timetable) -> Iterator[Problem]:
    tally, penalties = entry.tally, rules.penalties
    # An unreadable line has a serial too; it is only not known which.
    if tally.skipped_serials and penalties.skipped_serial and not entry.log.unreadable:
        yield warning(
            "skipped_serials", serials=ranges(tally.skipped_serials), penalty=penalties.skipped_serial
        )
    for line in tally.reused_serials if penalties.reused_serial else ():
        yield warning("reused_serial", line, penalty=penalties.reused_serial)


def ranges(spans: list[tuple[int, int]], most: int = 30) -> str:
    shown = [str(first) if first == last else f"{first}–{last}" for first, last in spans[:most]]
    return ", ".join(shown + ["…"] * (len(spans) > most))


ERROR_CHECKS: tuple[Check, ...] = (_inside_contest, _bands_and_modes_stated, _category_exists)
_WARNING_CHECKS: tuple[Check, ...] = (
    _category_stated,
    _may_be_ranked,
    _name_and_rank,
    lambda entry, rules, _: team_problems(entry, rules),
    _lines_that_earn_nothing,
    _serials,
)
