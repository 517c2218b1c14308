"""Makes one list of operators out of all the lines that name them."""

import re

from robot.logs.model import Operator, Problem, warning
from robot.logs.people.line_reader import PeopleReader
from robot.logs.people.names import NAME_PARTS, is_capitalized, is_full_name
from robot.logs.people.person import Person

MOST_OPERATORS = 50

Line = tuple[int, str]  # its number and its value


def read_operators(
    names: list[Line], listings: list[Line], team: bool
) -> tuple[list[Operator], list[Problem]]:
    """Gives the operators, and warnings where the reading is in doubt.

    `names` are NAME lines and `listings` are OPERATORS lines. `team`: the log says that it is a team's.
    """
    from_names, name_doubts = _read_lines(names, team)
    listed, listing_doubts = _read_lines(listings, team)
    listed_by_name = _with_names(listed)
    # The listings alone are used if they say more: ranks, or further people.
    if any(operator.rank for operator in listed_by_name) or len(listed_by_name) > len(from_names):
        line, _ = listings[0]
        return listed_by_name[:MOST_OPERATORS], listing_doubts + _rank_conflicts(
            from_names, listed_by_name, line
        )
    named = _with_names(from_names)
    return (named + listed[len(named) :])[:MOST_OPERATORS], name_doubts + listing_doubts


def names_a_person(text: str) -> bool:
    """Whether a line with no tag is somebody's name: a full one, or any that has a sport rank."""
    people = [
        person for person in PeopleReader(0, team=False, someone_above=False).read(text) if person.words
    ]
    if not people:
        return False
    first, *_ = people
    short = 1 < len(first.words) <= NAME_PARTS and is_capitalized(first.words)
    return is_full_name(first.words) or (short and bool(first.ranks))


def with_responsible(named: list[Operator], call: str, listed: list[Operator]) -> list[Operator]:
    """A team of those who are listed and the one who answers for it, whose own call may be known."""
    team = list(listed)
    for at, person in enumerate(named):
        person = Operator(person.name, person.rank, person.call or ("" if at else call))
        same = next((other for other in team if _same_person(other, person)), None)
        if same:
            fuller_name = max(same.name, person.name, key=len)
            team.remove(same)
            person = Operator(fuller_name, same.rank or person.rank, same.call or person.call)
        team.insert(at, person)
    return team[:MOST_OPERATORS]


def _with_names(operators: list[Operator]) -> list[Operator]:
    return [operator for operator in operators if operator.name]


def _rank_conflicts(named: list[Operator], listed: list[Operator], line: int) -> list[Problem]:
    """Warns of each person to whom NAME gives one rank and OPERATORS another."""
    ranks = {_surname(operator): operator.rank for operator in _with_names(named) if operator.rank}
    return [
        warning("two_ranks", line, name=operator.name, rank=operator.rank)
        for operator in listed
        if operator.rank and ranks.get(_surname(operator), operator.rank) != operator.rank
    ]


def _surname(operator: Operator) -> str:
    surname, *_ = operator.name.lower().split()
    return surname


def _read_lines(lines: list[Line], team: bool) -> tuple[list[Operator], list[Problem]]:
    operators: list[Operator] = []
    years: list[str] = []  # of each operator's birth
    doubts = []
    for number, text in lines[:MOST_OPERATORS]:
        reader = PeopleReader(number, team, someone_above=bool(_with_names(operators)))
        for person in reader.read(text):
            _add(operators, years, person)
        doubts += reader.doubts
    return _without_spare_calls(operators), doubts


def _without_spare_calls(operators: list[Operator]) -> list[Operator]:
    """A call by itself may be that of someone who is named without one."""
    without_call = sum(not operator.call for operator in operators)
    spare = [operator for operator in operators if not operator.name][:without_call]
    return [operator for operator in operators if operator not in spare]


def _add(operators: list[Operator], years: list[str], person: Person) -> None:
    """One who is named again, in full or by his initials, is no second operator. His son has another year."""
    new = person.operator()
    for at, old in enumerate(operators[:MOST_OPERATORS]):
        if _same_person(old, new) and not _differ(years[at], person.year):
            years[at] = years[at] or person.year
            fuller_name = max(old.name, new.name, key=len)
            operators[at] = Operator(fuller_name, old.rank or new.rank, old.call or new.call)
            return
    operators.append(new)
    years.append(person.year)


def _differ(first: str, second: str) -> bool:
    """What is not stated differs from nothing."""
    return bool(first and second) and first != second


def _same_person(first: Operator, second: Operator) -> bool:
    if _differ(first.rank, second.rank) or _differ(first.call, second.call):
        return False
    if not (first.name and second.name):
        return first.call == second.call
    first_parts, second_parts = _name_parts(first), _name_parts(second)
    same_surname = first_parts[:1] == second_parts[:1]
    return same_surname and all(map(_same_or_initial, first_parts, second_parts))


def _name_parts(operator: Operator) -> list[str]:
    return re.findall(r"[^\s.]+", operator.name.lower())


def _same_or_initial(first: str, second: str) -> bool:
    return first == second or first[0] == second or first == second[0]
