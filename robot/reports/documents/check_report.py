"""An entrant's check report (UBN): every point lost, every bonus, and a sum to verify by pencil."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import msgspec

from robot.judging import Entry, Line, Results
from robot.judging.checks.lines import breach_problem
from robot.judging.contest import referee_of
from robot.judging.model import Row
from robot.judging.standings import counted_lines, placed_tally
from robot.reports.documents.blocks import Banner, Block, Document, Facts, Heading, Items, Para, first_few
from robot.reports.documents.cross_check_notes import cross_check_notes, miscopies, unique_calls
from robot.reports.documents.lost_points import Lost, LostPoints
from robot.reports.documents.protocol_builder import table_title
from robot.reports.documents.quoted_lines import LineQuoter
from robot.reports.documents.score_breakdown import ScoreBreakdown
from robot.reports.documents.score_sum import score_sum
from robot.reports.documents.verdict_reasons import VerdictReasons
from robot.reports.documents.whole_entry_notes import tie_break_notes, whole_entry_notes
from robot.reports.i18n.rule_phrases import clause_text, counted_part_text
from robot.reports.i18n.voice import Text, band_text, clock_text, problem_text
from robot.rulebook import Standing, Title
from robot.rulebook.stations import countries_of

_MOST_BREACHES = 50


class _Placing(NamedTuple):
    """An entry's row in one table of the results."""

    standing: Standing
    title: Title
    row: Row


class CheckReports:
    """Makes the report of any entry in the results, whole or in parts."""

    def __init__(self, results: Results) -> None:
        self._entries = results.entries
        self._rules = results.rules
        self._outcomes = results.outcomes
        self._census = results.census
        self._referee = referee_of(results)
        timetable = self._referee.timetable
        self._breakdown = ScoreBreakdown(self._referee)
        self._quoter = LineQuoter(results, timetable)
        self._reasons = VerdictReasons(self._rules, timetable, results.census.incomplete)
        self._placings: dict[str, list[_Placing]] = defaultdict(list)
        for table in results.tables:
            title = table_title(table, self._rules)
            for row in table.rows:
                self._placings[row.outcome.callsign].append(_Placing(table.standing, title, row))

    def document(self, call: str, decisions: Sequence[Text] = ()) -> Document:
        return self.assemble(call, self.facts(call), [*self.remarks(call, decisions), *self.details(call)])

    def assemble(self, call: str, facts: Facts, rest: list[Block]) -> Document:
        title = Text("report.title", call=call)
        return Document(title, [Banner(title, self._rules.title), facts, *rest])

    def facts(self, call: str, name: str = "") -> Facts:
        """Says who it is, the score and the places. `name` stands in for the operators' names."""
        entry = self._entries[call]
        tally = placed_tally(entry, self._referee) if self._placings[call] else entry.tally
        facts: list[tuple[object, object]] = [
            (Text("fact.name"), name or entry.log.name or "—"),
            (Text("fact.category"), entry.category),
            (Text("fact.clock"), clock_text(entry.local_time)),
            (Text("fact.confirmed"), Text("report.share", confirmed=tally.confirmed, claimed=tally.claimed)),
            (Text("fact.score"), tally.score),
        ]
        for _, title, row in self._placings[call]:
            facts.append((title, Text("report.place", place=row.place, score=row.tally.score)))
        return Facts(facts)

    def remarks(self, call: str, decisions: Sequence[Text]) -> Iterator[Block]:
        """Says why the entry stands where it does, and what the judges have decided about it."""
        entry = self._entries[call]
        if entry.check_log:
            yield Para(Text("report.check_log", reason=Text(f"check_log.{entry.check_log}")), "wait")
        if unmet := next((row.unmet for _, _, row in self._placings[call] if row.passed_over), None):
            why = Text("report.passed_over", unmet=[Text(f"unmet.{condition}") for condition in unmet])
            yield Para((why, clause_text(self._rules, "passed_over")), "wait")
        if files := [(band_text(file.band), "—", offset + 1) for offset, file in entry.log.files.items()]:
            yield Para(Text("report.files", files=files))
        if decisions:
            yield Heading(Text("report.decisions"))
            yield Items(decisions)

    def lost(self, call: str) -> list[Lost]:
        return list(LostPoints(self._entries[call], self._rules, self._quoter, self._reasons).with_lines())

    def details(self, call: str) -> list[Block]:
        """Gives the lost points and the sums. No person is named in them."""
        entry = self._entries[call]
        lost = [one.card for one in self.lost(call)]
        blocks: list[Block] = [Heading(Text("report.lost"))]
        blocks += lost or [Para(Text("report.none_lost"), "good")]
        blocks += _breaches_that_kept_their_points(entry)
        if corrected := LostPoints(entry, self._rules, self._quoter, self._reasons).corrected_cards():
            blocks += [Heading(Text("report.corrected")), *corrected]
        blocks += cross_check_notes(entry, self._census)
        blocks += whole_entry_notes(entry, self._referee)
        blocks += self._breakdown.blocks(entry)
        for placing in self._placings[call]:
            if placing.row.tally is not placing.row.outcome.tally:
                blocks += self._sum_of_a_part(entry, placing)
            blocks += tie_break_notes(self._rules, placing.title, placing.row.tally)
        if self._rules.by_country:
            blocks.append(Para(Text("report.country_file", version=countries_of(self._rules).version)))
        return blocks

    def _sum_of_a_part(self, entry: Entry, placing: _Placing) -> Iterator[Block]:
        """Adds up the score in a standing that counts only some of the log, such as one tour."""
        lines = counted_lines(entry, placing.standing, self._referee)
        yield Heading(Text("report.part_sum", standing=placing.title))
        if lines is not entry.lines:
            yield Para(_what_counts(placing.standing, lines))
            yield from self._breakdown.awards(lines, headed=False)
        yield from score_sum(self._referee, lines, placing.row.tally, entry.log.listener)

    def quote(self, line: Line) -> tuple[object, str]:
        """Says whose line it is, and gives its text."""
        return self._quoter.quote(line)

    def reason(self, line: Line) -> list[Text]:
        """Says why the cross-check gave the line its verdict."""
        return self._reasons.explain(line, self._outcomes[line.owner].local_time)

    def fingerprint(self, call: str) -> bytes:
        """Holds all that a report depends on but the rules and decisions, and is much quicker to make.

        Its hash is stored. If its form changes, every report is mailed again at the next publication.
        """
        entry = self._entries[call]
        about = (entry.log.name, entry.category, entry.check_log, entry.tally)
        sources = [file.source for file in (entry.log, *entry.log.files.values())]
        lines = [
            (line.verdict, line.share, line.points, line.minute, line.sent, line.worked)
            for line in entry.lines
        ]
        quoted = [self._as_quoted(line) for line in _lines_of_others(entry)]
        places = [
            (standing.id, row.place, row.tally, row.passed_over and row.unmet)
            for standing, _, row in self._placings[call]
        ]
        testimony = [
            (line.testimony, line.partner and line.partner.testimony)
            for line in entry.lines
            if line.verdict != "confirmed"
        ]
        incomplete = sorted(self._census.incomplete.intersection(line.worked for line in entry.lines))
        notes = (miscopies(entry), unique_calls(entry, self._census), testimony, incomplete, entry.qtc_faults)
        return msgspec.msgpack.encode((about, sources, lines, quoted, places, notes))

    def _as_quoted(self, line: Line | None) -> object:
        if line is None:
            return None
        return line.qso, line.minute, line.shift, line.sent, self._outcomes[line.owner].local_time


def _lines_of_others(entry: Entry) -> list[Line | None]:
    """Finds the lines of other logs that the entry's report may quote."""
    partners = [line.partner for line in entry.lines if line.share != 1]
    return partners + [evidence for sides in entry.heard.values() for _, _, evidence in sides]


def _breaches_that_kept_their_points(entry: Entry) -> list[Block]:
    told = [
        (Text("receipt.line", line=breach.line.qso.line), "—", problem_text(breach_problem(breach)))
        for breach in entry.breaches
        if breach.limit.breach != "remove"
    ]
    return [Heading(Text("rules.limits")), Items(first_few(told, _MOST_BREACHES))] if told else []


def _what_counts(standing: Standing, lines: list[Line]) -> tuple[Text, ...]:
    parts = counted_part_text(standing)
    if lines and (standing.operating_minutes or standing.best_minutes or standing.busiest_minutes):
        parts.append(Text("report.from_to", first=lines[0].qso.line, last=lines[-1].qso.line))
    return tuple(parts) or (Text("report.part_only"),)
