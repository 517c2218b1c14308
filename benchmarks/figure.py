"""What a benchmark reports: one measured value, with its target if it has one."""

from collections.abc import Sequence
from statistics import quantiles
from typing import NamedTuple


class Figure(NamedTuple):
    what: str
    value: float
    unit: str
    at_most: float | None = None

    def __str__(self) -> str:
        line = f"{self.what:<58} {round(self.value, 2):>10g} {self.unit:<4}"
        if self.at_most is None:
            return line
        return f"{line} target {self.at_most:g}: {'met' if self.value <= self.at_most else 'MISSED'}"


def percentile_95(values: Sequence[float]) -> float:
    return max(quantiles(values, n=20))
