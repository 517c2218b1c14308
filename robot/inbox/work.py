"""What a rule gives back: the writing that remains once all reading is done."""

from collections.abc import Callable

from robot.store.database import Session

Step = Callable[[Session], object]


def nothing(db: Session) -> None:
    pass
