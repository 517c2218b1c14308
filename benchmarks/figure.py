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
