"""Checks of a log's QSOs."""

from collections.abc import Iterator

from robot.judging.categories import in_class
from robot.judging.limits import FIRST_TRANSMITTER, needs_transmitters
from robot.judging.model import Breach, BreachKind, Entry, Line, Verdict
from robot.judging.referee import Referee
from robot.logs import Problem
from robot.logs.formats import format_of
from robot.logs.model import DAY, error, warning
from robot.rulebook.timetable import from_minute

_OUTSIDE = frozenset({Verdict.OUT_OF_PERIOD, Verdict.OUT_OF_BAND})  # each is also the code of its warning
_BREACH_CODES = {
    BreachKind.TIME: "over_time",
    BreachKind.STAY: "band_stay",
    BreachKind.CHANGES: "band_changes",
    BreachKind.SAME_BAND: "same_band",
    BreachKind.NO_MULTIPLIER: "no_multiplier",
}


def inside_contest(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """Some QSO must fall in the contest's period."""
    if entry.lines and not any(referee.timetable.inside[line.minute] for line in entry.lines):
        first = entry.log.qsos[0]
        if first.minute < DAY:  # it has no date
            hour, minute = divmod(first.minute, 60)
            shown = f"{hour:02}:{minute:02}"
        else:
            shown = f"{from_minute(first.minute):%Y-%m-%d %H:%M}"
        yield error("outside_contest", first.line, first=shown)


def bands_and_modes_stated(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """Each QSO must have a band and a mode. EDI states its band once, and may leave the mode open."""
    if format_of(entry.log).mode_may_be_unstated:
        return
    for line in entry.lines:
        if not line.band and not line.qso.khz:
            yield error("no_band", line.qso.line)
        elif not line.mode:
            yield error("missing_mode", line.qso.line)


def transmitters_stated(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """A limit on each transmitter needs their numbers, unless the log keeps it even as one transmitter."""
    station = referee.register.entrant(entry)
    for limit in referee.rules.limit:
        if in_class(limit, entry.category, station) and needs_transmitters(limit, entry.lines):
            yield error("no_transmitters", entry.log.qsos[0].line)
            return


def earn_nothing(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """Warns of each line that will bring no points, whatever the other logs say."""
    all_outside = all(line.verdict is Verdict.OUT_OF_PERIOD for line in entry.lines)
    for line in entry.lines:
        if line.verdict in _OUTSIDE and not all_outside:
            yield warning(str(line.verdict), line.qso.line)
        elif line.qso.call == line.owner and not entry.log.listener and not line.qso.mark:
            yield warning("own_call_worked", line.qso.line)
        elif line.cause:
            penalty = referee.rules.penalties.unmarked_dupe + line.penalty
            yield warning(
                _repeat_code(entry, line, penalty),
                line.qso.line,
                earlier=line.cause.qso.line,
                penalty=penalty,
            )


def _repeat_code(entry: Entry, line: Line, penalty: float) -> str:
    if line.verdict in (Verdict.TOO_SOON, Verdict.REPEATED):
        return str(line.verdict)
    return format_of(entry.log).dupe_advice if penalty else "dupe"


def qtcs(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """No QTC is dropped without a word."""
    if entry.log.qtcs and not referee.rules.qtc:
        yield warning("qtcs_not_scored", entry.log.qtcs[0].line, count=len(entry.log.qtcs))
    yield from (warning(f"qtc_{fault}", line) for line, fault in entry.qtc_faults.items())


def whole_entry(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """Tells of QSOs that the entry lacks to be ranked, and of points that were read from its own words."""
    rules = referee.rules
    for number, count in referee.scorer.whole.unmet_needs(entry):
        yield warning("too_few", count=count, least=rules.needs[number].qsos)
    for number, points in entry.tally.entry_bonuses:
        if rules.entry_bonus[number].declared:
            yield warning("declared_bonus", points=int(points))


def serials(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """Warns of the skipped and re-used serials that cost points."""
    tally, penalties = entry.tally, referee.rules.penalties
    # An unreadable line has a serial too; it is only not known which.
    if tally.skipped_serials and penalties.skipped_serial and not entry.log.unreadable:
        yield warning(
            "skipped_serials", serials=ranges(tally.skipped_serials), penalty=penalties.skipped_serial
        )
    if penalties.reused_serial:
        for line in tally.reused_serials:
            yield warning("reused_serial", line, penalty=penalties.reused_serial)


def limits(entry: Entry, referee: Referee) -> Iterator[Problem]:
    """Warns of each QSO that breaks a [[limit]]."""
    return map(breach_problem, entry.breaches)


def breach_problem(breach: Breach) -> Problem:
    """Puts a breach as a warning, for receipts and check reports alike."""
    limit, qso = breach.limit, breach.line.qso
    allowed = {
        BreachKind.TIME: limit.operating_minutes,
        BreachKind.STAY: limit.stay_minutes,
        BreachKind.CHANGES: limit.changes_per_hour,
    }
    return warning(
        _BREACH_CODES[breach.kind],
        qso.line,
        count=breach.count,
        limit=allowed.get(breach.kind, 0),
        pause=limit.break_minutes,
        hour=f"{from_minute(breach.line.minute):%d.%m %H}:00",
        transmitter=qso.transmitter or FIRST_TRANSMITTER,
        on="_".join(sorted(limit.on)),
        breach=limit.breach,
        becomes=limit.becomes,
    )


def ranges(spans: list[tuple[int, int]], most: int = 30) -> str:
    """Writes spans of numbers as "3, 7–9", and leaves out all but the first `most`."""
    shown = [str(first) if first == last else f"{first}–{last}" for first, last in spans[:most]]
    if len(spans) > most:
        shown.append("…")
    return ", ".join(shown)
