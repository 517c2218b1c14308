"""Operators' names and sport ranks, from NAME and from ERMAK's OPERATORS lines."""

from robot.logs.people.operators import MOST_OPERATORS, names_a_person, read_operators, with_responsible

__all__ = ["MOST_OPERATORS", "names_a_person", "read_operators", "with_responsible"]
