"""A cache for hot loops."""

from collections.abc import Callable, Iterable
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")


class Memo(dict[K, V]):
    """`memo[key]` is `compute(key)` at the price of a dict look-up.

    Equal keys share one result object, which is what keeps millions of QSOs small in memory.
    """

    def __init__(self, compute: Callable[[K], V], size: int = 100_000) -> None:
        self._compute = compute
        self._size = size

    def each(self, keys: Iterable[K]) -> list[V]:
        return list(map(self.__getitem__, keys))

    def __missing__(self, key: K) -> V:
        if len(self) >= self._size:
            self.clear()
        value = self[key] = self._compute(key)
        return value
