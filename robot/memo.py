"""A cache for hot loops."""

from collections.abc import Callable, Iterable
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")

MANY = 500_000  # a size that holds all the calls of the largest contest


class Memo(dict[K, V]):
    """`memo[key]` is `compute(key)` at the price of a dict look-up.

    Equal keys share one result object, which is what keeps millions of QSOs small in memory.
    A memo that reaches its size forgets everything, and starts again.
    """

    def __init__(self, compute: Callable[[K], V], size: int = 100_000) -> None:
        self._compute = compute
        self._size = size

    def each(self, keys: Iterable[K]) -> list[V]:
        """The result for each key, with no loop in Python."""
        return list(map(self.__getitem__, keys))

    def __missing__(self, key: K) -> V:
        if len(self) >= self._size:
            self.clear()
        value = self[key] = self._compute(key)
        return value
