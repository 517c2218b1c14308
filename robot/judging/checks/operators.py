"""Checks of the operators that a log names."""

from collections.abc import Iterator

from robot.judging.model import Entry
from robot.judging.referee import Referee
from robot.logs import Problem
from robot.logs.model import warning
from robot.logs.ranks import RANKS


def name_and_rank(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """Where the rules ask for them, each operator needs a name in Russian and a rank."""
    named = [operator for operator in entry.log.operators if operator.name]
    if referee.rules.entrants.ask_name_and_rank and named:
        if not all(any("а" <= char <= "я" for char in operator.name.lower()) for operator in named):
            yield warning("name_not_russian")
        if not all(operator.rank for operator in named):
            yield warning("no_rank")


def team(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """Warns if the number of operators, or the spread of their ranks, does not suit the category."""
    operators, limits = entry.log.operators, referee.rules.entrants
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
