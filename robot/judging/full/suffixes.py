"""A suffix that only tells the power is no part of a call, so it is no error to add it or to leave it out."""

import re
from collections.abc import Mapping

from msgspec.structs import replace

from robot.judging.model import Line

_POWER_SUFFIX = re.compile(r"/QRPP?$")


def ignore_power_suffixes(logs: Mapping[str, list[Line]]) -> None:
    """Spells each such call as its own log does, or else without the suffix."""
    spelling = {bare: call for call in sorted(logs) if (bare := _POWER_SUFFIX.sub("", call)) not in logs}
    for lines in logs.values():
        for line in [line for line in lines if "/" in line.worked or line.worked in spelling]:
            bare = _POWER_SUFFIX.sub("", line.worked)
            call = spelling.get(bare, bare)
            if call != line.worked and line.worked not in logs:
                line.qso, line.worked = replace(line.qso, call=call), call
