"""A plain 48-hour contest for trying one rules key at a time."""

import pytest

from robot.errors import UsageError
from robot.rulebook import load_rules
from tests.support.judged import Judged

_PLAIN = """
title = { en = "Tryout" }
period = { date = 2025-05-24, start = "00:00", end = "23:59", extra_days = 1 }
segment = [{ modes = ["CW", "PH"], bands = ["80m", "40m", "20m", "15m"] }]
exchange = [{ name = "serial", kind = "serial" }]
matching = { cross_check = false }
points = [{ points = 1 }]
standing = [{ id = "all", title = { en = "All" } }]
"""
_KHZ = {"160": 1850, "80": 3550, "40": 7050, "20": 14050, "15": 21050}
MULTI = "CATEGORY-OPERATOR: MULTI-OP"


def qso(call, minute=0, band=20, mode="CW", sent=None, rcvd=None, transmitter=""):
    """`minute` counts from the start. Both serials are the minute plus one, unless given."""
    sent, rcvd = (f"{minute + 1:03}" if serial is None else serial for serial in (sent, rcvd))
    when = f"2025-05-{24 + minute // 1440} {minute % 1440 // 60:02}{minute % 60:02}"
    return f"QSO: {_KHZ[str(band)]} {mode} {when} <own> {sent} {call} {rcvd} {transmitter}"


def stranger(number):
    return f"DL1A{chr(65 + number // 26)}{chr(65 + number % 26)}"


class Tryout:
    """`text` is a rules file that extends the plain contest."""

    def __init__(self, folder):
        self.folder = folder
        (folder / "plain.toml").write_text(_PLAIN, "utf-8")

    def write(self, text):
        path = self.folder / "own.toml"
        path.write_text(f'extends = "plain"\n{text}', "utf-8")
        return str(path)

    def judge(self, text, logs, **facts):
        """Each log is a list of header lines and QSOs. None may have a line that cannot be read."""
        texts = {call: "\n".join(lines).replace("<own>", call) for call, lines in logs.items()}
        judged = Judged(self.write(text), texts, **facts)
        assert [call for call, entry in judged.results.entries.items() if entry.log.unreadable] == []
        return judged

    def refusal(self, text):
        with pytest.raises(UsageError, match=r"own\.toml") as failure:
            load_rules(self.write(text))
        return str(failure.value)
