"""The robot's own diary of events, on standard error."""

import logging

from robot.reports.i18n.safe_text import printable


class _Printable(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return printable(super().format(record))


def start_journal(level: int) -> None:
    """Sends the robot's log to standard error.

    Libraries stay silent: at their finer levels they print passwords and mail.
    """
    handler = logging.StreamHandler()
    handler.setFormatter(_Printable("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    logging.basicConfig(level=logging.CRITICAL, handlers=[handler])
    logging.getLogger("robot").setLevel(level)
    for talkative in ("mailparser", "tnef-decode", "tnefparse"):
        logging.getLogger(talkative).disabled = True
