"""Operators' names and sport ranks, from NAME and from ERMAK's OPERATORS lines."""

from robot.logs.people.operators import MOST_OPERATORS, read_operators

__all__ = ["MOST_OPERATORS", "read_operators"]
