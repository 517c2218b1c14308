"""Where the fields of a QSO line stand among its words."""

from typing import NamedTuple

from robot.logs.exchange import Reading
from robot.logs.model import Exchange
from robot.logs.text.qso_time_and_band import Head

MOST_WORDS = 24
TRANSMITTER_NUMBERS = ("0", "1")  # as Cabrillo has them at the end of a line


class Span(NamedTuple):
    """The words from `start` up to `stop`."""

    start: int
    stop: int


class Columns(NamedTuple):
    """Where each field stands. Most lines of a log have the same."""

    size: int
    head: Head
    own: int
    sent: Span
    call: int
    rcvd: Span
    transmitter: int
    sent_has_rst: bool = False
    rcvd_has_rst: bool = False


class Way(NamedTuple):
    """One way to read a line. The cheapest wins; a tie is a question."""

    cost: float
    words: list[str]
    columns: Columns
    sent: Reading
    rcvd: Reading

    @property
    def meaning(self) -> Exchange:
        return tuple(filter(None, (*self.sent.values, self.words[self.columns.call], *self.rcvd.values)))
