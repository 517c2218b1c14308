"""Checks of a log's QSOs."""

from collections.abc import Iterator

from robot.judging.model import Breach, Entry
from robot.judging.referee import Referee
from robot.logs import Problem
from robot.logs.formats import format_of
from robot.logs.model import DAY, error, warning
from robot.rulebook.timetable import from_minute


def inside_contest(entry: Entry, referee: Referee) -> Iterator[Problem]:
    if entry.lines and not any(referee.timetable.inside[line.minute] for line in entry.lines):
        first = entry.log.qsos[0]
        written = from_minute(first.minute + DAY * (first.minute < DAY))
        shown = f"{written:%H:%M}" if first.minute < DAY else f"{written:%Y-%m-%d %H:%M}"
        yield error("outside_contest", first.line, first=shown)


def bands_and_modes_stated(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """EDI states its band once, and may leave the mode open."""
    for line in [
        line
        for line in entry.lines
        if not (line.band and line.mode) and not format_of(entry.log).mode_may_be_unstated
    ]:
        if not line.band and not line.qso.khz:
            yield error("no_band", line.qso.line)
        elif not line.mode:
            yield error("missing_mode", line.qso.line)


def earn_nothing(entry: Entry, referee: Referee) -> Iterator[Problem]:
    penalties = referee.rules.penalties
    all_outside = all(line.verdict == "out_of_period" for line in entry.lines)
    for line in entry.lines:
        if line.verdict in ("out_of_period", "out_of_band") and not all_outside:
            yield warning(line.verdict, line.qso.line)
        elif line.qso.call == line.owner and not entry.log.listener and not line.qso.mark:
            yield warning("own_call_worked", line.qso.line)
        elif line.cause:
            penalty = penalties.unmarked_dupe + line.penalty
            code = "too_soon" if line.verdict == "too_soon" else "unmarked_dupe" if penalty else "dupe"
            yield warning(code, line.qso.line, earlier=line.cause.qso.line, penalty=penalty)


def serials(entry: Entry, referee: Referee) -> Iterator[Problem]:
    tally, penalties = entry.tally, referee.rules.penalties
    # An unreadable line has a serial too; it is only not known which.
    if tally.skipped_serials and penalties.skipped_serial and not entry.log.unreadable:
        yield warning(
            "skipped_serials", serials=ranges(tally.skipped_serials), penalty=penalties.skipped_serial
        )
    for line in tally.reused_serials if penalties.reused_serial else ():
        yield warning("reused_serial", line, penalty=penalties.reused_serial)


def limits(entry: Entry, referee: Referee) -> Iterator[Problem]:
    return map(breach_problem, entry.breaches)


def breach_problem(breach: Breach) -> Problem:
    limit, qso = breach.limit, breach.line.qso
    allowed = {"time": limit.operating_minutes, "stay": limit.stay_minutes, "changes": limit.changes_per_hour}
    return warning(
        {"time": "over_time", "stay": "band_stay", "changes": "band_changes"}.get(breach.kind, breach.kind),
        qso.line,
        count=breach.count,
        limit=allowed.get(breach.kind, 0),
        pause=limit.break_minutes,
        hour=f"{from_minute(breach.line.minute):%d.%m %H}:00",
        transmitter=qso.transmitter or "0",
        on="_".join(sorted(limit.on)),
        breach=limit.breach,
        becomes=limit.becomes,
    )


def ranges(spans: list[tuple[int, int]], most: int = 30) -> str:
    shown = [str(first) if first == last else f"{first}–{last}" for first, last in spans[:most]]
    return ", ".join(shown + ["…"] * (len(spans) > most))
