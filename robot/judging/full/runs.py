"""Finds what one log has wrong throughout, or for a run, from its partners' lines, and corrects it."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from robot.judging.evidence import differ
from robot.judging.full.aspects import Aspect, aspects_of
from robot.judging.model import Line, Subject, Testimony
from robot.rulebook import Rules, Timetable

SHORTEST_RUN = 3  # lines, unless the rules give `systematic_run`
_LEAST_PARTNERS = 2  # one partner's word against the log's does not tell whose error it is
_SHORTEST_ERRATIC_RUN = 5  # lines with different errors prove less than lines with one
_SHORTEST_BROKEN_RUN = 4  # lines that show the error, in a run with gaps
_MOST_BRIDGED = 2  # paired lines in a row that do not show the error, and still do not end the run


class _Witness(NamedTuple):
    """A line whose partner shows an error in it."""

    position: int  # among the log's paired lines
    line: Line
    error: Any


class _Log:
    def __init__(self, lines: list[Line]) -> None:
        self.lines = lines
        self.paired = [line for line in lines if line.partner]

    @cached_property
    def index(self) -> dict[Line, int]:
        """Made only for a log that has a run. For all logs it would take a tenth of the memory."""
        return {line: at for at, line in enumerate(self.lines)}

    def witnesses(self, aspect: Aspect) -> list[_Witness]:
        """Pairing has confirmed nearly all lines, and those need no look."""
        unsettled = [(at, line) for at, line in enumerate(self.paired) if not line.verdict]
        errors = ((at, line, _error(aspect, line)) for at, line in unsettled)
        return [_Witness(*found) for found in errors if found[-1] is not None]

    def span(self, run: list[_Witness]) -> list[Line]:
        """The lines from a run's first witness to its last. Near an end of the log, it takes in the rest."""
        first, last = run[0], run[-1]
        start = self.index[first.line] if first.position > _MOST_BRIDGED else 0
        stop = self.index[last.line] + 1 if last.position < len(self.paired) - 1 - _MOST_BRIDGED else None
        return self.lines[start:stop]


class _Run(NamedTuple):
    log: _Log
    witnesses: list[_Witness]


def correct_runs(rules: Rules, timetable: Timetable, logs: Mapping[str, list[Line]]) -> bool:
    """Says whether anything was corrected. Lines that found no partner may find one then."""
    doubted = [
        _Log(lines)
        for lines in logs.values()
        if [line for line in lines if line.partner and not line.verdict]
    ]
    correctors = [_Corrector(aspect, rules, timetable) for aspect in aspects_of(rules, timetable)]
    for corrector in correctors:
        corrector.correct(doubted)
    return any(corrector.has_corrected for corrector in correctors)


class _Corrector:
    """Corrects one aspect in all logs, the best attested run first.

    A station that works several faulty logs in a row sees a run of its own. That run has fewer witnesses
    than theirs, and is gone once they are corrected.
    """

    def __init__(self, aspect: Aspect, rules: Rules, timetable: Timetable) -> None:
        self._aspect = aspect
        self._shortest = rules.matching.systematic_run or SHORTEST_RUN
        self._inside = timetable.inside
        self._agreeing: dict[Line, tuple[Any, Testimony]] = {}  # amid a run, though the partner agrees
        self.has_corrected = False

    def correct(self, logs: list[_Log]) -> None:
        suspects = [log for log in logs if log.witnesses(self._aspect)]
        for run in _best_first([run for log in suspects for run in self._steady_runs(log)]):
            self._correct_steady(run)
        self._correct_where_both_erred()
        for run in _best_first([run for log in suspects for run in self._erratic_runs(log)]):
            self._follow_partners(run)
        for log in suspects:
            self._fill_in(log)

    # Runs with one error

    def _steady_runs(self, log: _Log) -> Iterator[_Run]:
        witnesses = log.witnesses(self._aspect)
        if len(witnesses) < self._shortest:
            return
        aspect = self._aspect
        if aspect.may_be_scattered:
            usual = aspect.usual([witness.error for witness in witnesses])
            most = [witness for witness in witnesses if aspect.alike(witness.error, usual)]
            if 2 * len(most) > len(log.paired):
                yield _Run(log, most)
                witnesses = [witness for witness in witnesses if not aspect.alike(witness.error, usual)]
        for group in self._groups(witnesses):
            length = group[-1].position - group[0].position + 1
            # A few miscopies can fall close together, so a short run must have no gap.
            if len(group) == length or (2 * len(group) >= length and len(group) >= _SHORTEST_BROKEN_RUN):
                yield _Run(log, group)

    def _groups(self, witnesses: list[_Witness]) -> list[list[_Witness]]:
        """Witnesses of like errors that follow each other closely."""
        groups: list[list[_Witness]] = []
        growing: list[list[_Witness]] = []
        for witness in witnesses:
            growing = [
                group for group in growing if witness.position - group[-1].position <= _MOST_BRIDGED + 1
            ]
            group = next(
                (group for group in growing if self._aspect.alike(group[0].error, witness.error)), []
            )
            if not group:
                growing.append(group)
                groups.append(group)
            group.append(witness)
        return [group for group in groups if len(group) >= self._shortest]

    def _correct_steady(self, run: _Run) -> None:
        aspect = self._aspect
        error = aspect.usual([witness.error for witness in run.witnesses])
        errors = ((witness.line, _error(aspect, witness.line)) for witness in run.witnesses)
        shown = {line for line, now in errors if now is not None and aspect.alike(now, error)}
        if len(shown) < self._shortest or _count_partners(shown) < _LEAST_PARTNERS:
            return
        span = run.log.span(run.witnesses)
        stated = {aspect.stated(line) for line in shown}
        testimony = self._testimony(len(shown), sum(bool(line.partner) for line in span))
        first, last = run.witnesses[0].line, run.witnesses[-1].line
        inner = set(run.log.lines[run.log.index[first] : run.log.index[last]])
        for line in span:
            if aspect.varies and line.partner:
                error = _error(aspect, line) or aspect.stated(line)
            if self._is_corrected(line) or not (line in shown or aspect.shares_error(line, stated)):
                continue
            if line.partner and aspect.agrees(line, line.partner) and not self._may_be_mispaired(line):
                self._agreeing[line] = error, testimony
            elif line in shown or line in inner or not line.partner or self._is_void(line):
                self._apply(line, error, testimony)

    def _is_void(self, line: Line) -> bool:
        """Whether the line cannot be right as it stands."""
        return not self._inside[line.minute] or self._aspect.is_left_out(line)

    def _may_be_mispaired(self, line: Line) -> bool:
        """A wrong clock or band can make a line look like that of another QSO with the same station."""
        other = line.partner
        if self._aspect.subject is Subject.BAND:
            return not line.verdict
        if not other or self._aspect.subject is not Subject.TIME:
            return False
        return differ(line.band, other.band) or line.qso.call != other.owner or other.qso.call != line.owner

    def _correct_where_both_erred(self) -> None:
        """Two logs with the same error agree with each other, and are both wrong."""
        if self._aspect.subject not in (Subject.TIME, Subject.MODE):
            return
        for line, (error, testimony) in self._agreeing.items():
            theirs = self._agreeing.get(line.partner) if line.partner else None
            if theirs and self._aspect.alike(error, theirs[0]):
                self._apply(line, error, testimony)

    # Runs with many errors

    def _erratic_runs(self, log: _Log) -> Iterator[_Run]:
        """Lines in a row, with no gap, that all disagree with their partners."""
        run: list[_Witness] = []
        for witness in log.witnesses(self._aspect):
            if run and witness.position > run[-1].position + 1:
                yield _Run(log, run)
                run = []
            run.append(witness)
        if run:
            yield _Run(log, run)

    def _follow_partners(self, run: _Run) -> None:
        lines = [witness.line for witness in run.witnesses if _error(self._aspect, witness.line) is not None]
        if _count_partners(set(lines)) >= _SHORTEST_ERRATIC_RUN and self._aspect.may_follow_partners(lines):
            for line in lines:
                self._apply(line, _error(self._aspect, line), self._testimony(len(lines), len(lines)))

    def _fill_in(self, log: _Log) -> None:
        """Where a log does not say what it sent, it cannot show that the partner miscopied."""
        for _, line, error in log.witnesses(self._aspect):
            if self._aspect.is_left_out(line):
                self._apply(line, error, self._testimony(1, 1))

    # Correcting a line

    def _testimony(self, agreeing: int, asked: int) -> Testimony:
        return Testimony(self._aspect.subject, self._aspect.at, "", agreeing, asked)

    def _is_corrected(self, line: Line) -> bool:
        aspect = self._aspect
        return any((told.subject, told.at) == (aspect.subject, aspect.at) for told in line.testimony)

    def _apply(self, line: Line, error: Any, testimony: Testimony) -> None:
        aspect = self._aspect
        aspect.correct(line, error)
        value = error if aspect.subject is Subject.OWN_CALL else aspect.stated(line)
        others = (told for told in line.testimony if (told.subject, told.at) != (aspect.subject, aspect.at))
        line.testimony = (*others, testimony._replace(value=value))
        line.reopen()
        self.has_corrected = True


def _error(aspect: Aspect, line: Line) -> Any:
    return aspect.error(line, line.partner) if line.partner else None


def _count_partners(lines: set[Line]) -> int:
    return len({line.partner.owner for line in lines if line.partner})


def _best_first(runs: list[_Run]) -> list[_Run]:
    def weakness(run: _Run) -> tuple[int, int, str, int]:
        first = run.witnesses[0]
        partners = _count_partners({witness.line for witness in run.witnesses})
        return -partners, -len(run.witnesses), first.line.owner, first.position

    return sorted(runs, key=weakness)
