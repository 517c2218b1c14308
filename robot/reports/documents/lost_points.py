"""The part of a check report that explains each line that did not bring its full points."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from robot.judging import Entry, Line, Verdict
from robot.judging.checks.lines import breach_problem
from robot.reports.documents.blocks import Card
from robot.reports.documents.problem_cards import lines_text
from robot.reports.documents.quoted_lines import LineQuoter
from robot.reports.documents.verdict_reasons import VerdictReasons
from robot.reports.i18n.rule_phrases import clause_text
from robot.reports.i18n.voice import Text, problem_text
from robot.rulebook import Rules

_OVER_A_LIMIT = (Verdict.OVER_TIME, Verdict.BAND_CHANGE)
_SYSTEMATIC = (Verdict.SYSTEMATIC_TIME, Verdict.SYSTEMATIC_EXCHANGE)


class Lost(NamedTuple):
    lines: list[int]  # the numbers of those that the card is about
    card: Card


class LostPoints:
    """Makes the cards of one entry."""

    def __init__(self, entry: Entry, rules: Rules, quoter: LineQuoter, reasons: VerdictReasons) -> None:
        self._entry = entry
        self._rules = rules
        self._quoter = quoter
        self._reasons = reasons
        self._first_breach = {breach.line: breach for breach in reversed(entry.breaches)}

    def with_lines(self) -> Iterator[Lost]:
        entry = self._entry
        for number, card in zip(entry.log.unreadable, self._unreadable_cards(), strict=True):
            yield Lost([number], card)
        suspects = [line for line in entry.lines if line.share != 1 or line.qso.line in entry.heard]
        yield from self._grouped(
            [line for line in suspects if line.verdict != Verdict.CONFIRMED or self._misheard(line)]
        )

    def corrected_cards(self) -> list[Card]:
        """At the full level a corrected line may keep all its points. Its owner is still told."""
        lines = [line for line in self._entry.lines if line.testimony and line.share == 1]
        return [lost.card for lost in self._grouped([line for line in lines if line.verdict in _SYSTEMATIC])]

    def _grouped(self, lines: list[Line]) -> Iterator[Lost]:
        by_error: dict[object, list[Line]] = defaultdict(list)
        for line in sorted(lines, key=lambda line: line.qso.line):
            by_error[self._error_of(line)].append(line)
        for alike in by_error.values():
            card = self._card(alike[0]) if len(alike) == 1 else self._common_card(alike)
            yield Lost([line.qso.line for line in alike], card)

    def _error_of(self, line: Line) -> object:
        """Is equal for all the lines whose clock or exchange was corrected in the same way."""
        if line.verdict not in _SYSTEMATIC or self._is_overruled(line) or line.penalty:
            return line
        if line.testimony:
            return line.verdict, tuple(
                (told.subject, told.at, told.agreeing, told.asked) for told in line.testimony
            )
        corrected = tuple(now for now, was in zip(line.sent, line.qso.sent, strict=True) if now != was)
        return line.verdict, line.shift, corrected

    def _common_card(self, lines: list[Line]) -> Card:
        """One error in many lines is explained once, with the first of them as the evidence."""
        title = Text(
            "report.lines",
            lines=lines_text([line.qso.line for line in lines], most=len(lines)),
            verdict=Text(f"verdict.{lines[0].verdict}"),
            count=len(lines),
            points=sum(line.points for line in lines),
        )
        return replace(self._card(lines[0]), title=title)

    def _unreadable_cards(self) -> Iterator[Card]:
        log = self._entry.log
        faults = {problem.line: problem for problem in log.problems if problem.severity == "error"}
        for number in log.unreadable:
            # Not quoted: what could not be read could be anything, and this report is public.
            cause = Text("problem.unreadable") if faults[number].args else problem_text(faults[number])
            title = Text("report.line", line=number, verdict=Text("verdict.unreadable"), points=0)
            yield Card(title, (cause, clause_text(self._rules, "unreadable")), tone="bad")

    def _misheard(self, line: Line) -> list[tuple[str, str, Line | None]]:
        """Gives the call, verdict and evidence of each side of a listener's line that is not confirmed."""
        sides = self._entry.heard.get(line.qso.line, ())
        return [
            (call, verdict, evidence) for call, verdict, evidence in sides if verdict != Verdict.CONFIRMED
        ]

    def _is_overruled(self, line: Line) -> bool:
        return line.qso.line in self._entry.entrant.verdicts

    def _card(self, line: Line) -> Card:
        misheard = self._misheard(line)
        if misheard and line.verdict == Verdict.CONFIRMED and not self._is_overruled(line):
            verdict = Text("report.one_side")
        else:
            verdict = Text(f"verdict.{line.verdict}")
        title = Text("report.line", line=line.qso.line, verdict=verdict, points=line.points)
        reason = self._reason(line)
        if line.penalty:
            times = self._rules.penalties.times[line.verdict]
            reason += (Text("reason.penalty", points=line.penalty, times=times),)
        others = [evidence for _, _, evidence in misheard] or [line.partner]
        quotes = [self._quoter.quote_for(self._entry, shown) for shown in (line, *others) if shown]
        return Card(title, reason or None, quotes, tone="wait" if line.points else "bad")

    def _reason(self, line: Line) -> tuple[Text | None, ...]:
        if self._is_overruled(line):
            return (Text("reason.judges"),)
        if self._entry.heard.get(line.qso.line):
            missed = [Text(f"heard.{verdict}", call=call) for call, verdict, _ in self._misheard(line)]
            return (*missed, clause_text(self._rules, "listeners"))
        clause = clause_text(self._rules, line.verdict)
        if line.verdict in _OVER_A_LIMIT:
            return (problem_text(breach_problem(self._first_breach[line])), clause)
        return (*self._reasons.explain(line, self._entry.local_time), clause)
