"""Keeps what is slow to make, for as long as the process runs.

Each contest has one cache, so its rules need be no part of a key. A key must name the content that the
value was made from, never a place where other content may later stand.
"""

import threading
from collections import Counter, OrderedDict, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, cast

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Shelf(Generic[T]):
    """One kind of value. When the weights pass `room`, the values that were used longest ago go."""

    room: int
    weigh: Callable[[T], int] | None = None  # by default each weighs 1

    def weight(self, value: T) -> int:
        return self.weigh(value) if self.weigh else 1


class Cache:
    def __init__(self) -> None:
        self._values: dict[Shelf[Any], OrderedDict[Hashable, object]] = defaultdict(OrderedDict)
        self._weights: Counter[Shelf[Any]] = Counter()
        self._lock = threading.Lock()

    def get(self, shelf: Shelf[T], key: Hashable, make: Callable[[], T]) -> T:
        with self._lock:
            values = self._values[shelf]
            if key in values:
                values.move_to_end(key)
                return cast(T, values[key])
        value = make()  # with no lock held, since it may take long
        with self._lock:
            if key not in values:
                values[key] = value
                self._weights[shelf] += shelf.weight(value)
            while self._weights[shelf] > shelf.room:
                _, oldest = values.popitem(last=False)
                self._weights[shelf] -= shelf.weight(cast(T, oldest))
        return value
