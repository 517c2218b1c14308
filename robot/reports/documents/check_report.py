"""An entrant's check report (UBN): every point lost, every bonus, and a sum to verify by pencil."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import msgspec

from robot.judging import Entry, Line, Results
from robot.judging.checks.lines import breach_problem
from robot.judging.contest import referee_of
from robot.judging.model import Row, Table
from robot.judging.standings import counted_lines
from robot.judging.verdicts import corrected_exchange
from robot.logs.formats import format_of
from robot.logs.model import MISSING, Quotes
from robot.reports.documents.blocks import (
    Banner,
    Block,
    Card,
    Document,
    Facts,
    Heading,
    Items,
    Para,
    first_few,
)
from robot.reports.documents.protocol_builder import table_title
from robot.reports.documents.receipts import segments
from robot.reports.documents.score_breakdown import Reckoning
from robot.reports.i18n.rule_phrases import clause_text, field_title
from robot.reports.i18n.voice import Text, band_text, problem_text
from robot.rulebook import Timetable, Title
from robot.rulebook.stations import countries_of
from robot.rulebook.timetable import from_minute


class CheckReports:
    def __init__(self, results: Results) -> None:
        self._results = results
        self._rules = results.rules
        self._timetable = Timetable(results.rules)
        self._referee = referee_of(results.entries, self._rules, self._timetable)
        self._reckoning = Reckoning(self._referee)
        self._segments = segments(self._rules)
        self._rows: dict[str, list[tuple[Table, Title, Row]]] = defaultdict(list)
        for table in results.tables:
            title = table_title(table, self._rules)
            for row in table.rows:
                self._rows[row.entry.callsign].append((table, title, row))
        self._quoted: dict[str, dict[int, str]] = {}

    def document(self, call: str, decisions: Sequence[Text] = ()) -> Document:
        return self.assemble(call, self.facts(call), [*self.remarks(call, decisions), *self.details(call)])

    def assemble(self, call: str, facts: Facts, rest: list[Block]) -> Document:
        title = Text("report.title", call=call)
        return Document(title, [Banner(title, self._rules.title), facts, *rest])

    def details(self, call: str) -> list[Block]:
        """The lost points and the sums. No person is named in them."""
        entry = self._results.entries[call]
        lost = list(self._lost(entry))
        blocks: list[Block] = [
            Heading(Text("report.lost")),
            *(lost or [Para(Text("report.none_lost"), "good")]),
        ]
        if kept := [one for one in entry.breaches if one.limit.breach != "remove"]:
            told = [
                (Text("receipt.line", line=one.line.qso.line), "—", problem_text(breach_problem(one)))
                for one in kept
            ]
            blocks += [Heading(Text("rules.limits")), Items(first_few(told, 50))]
        blocks += self._reckoning.blocks(entry)
        for table, title, row in self._rows[call]:
            if row.tally is not entry.tally:
                standing = table.standing
                lines = counted_lines(entry, standing, self._referee)
                blocks += [Heading(Text("report.part_sum", standing=title)), Para(_what_counts(table, lines))]
                blocks += [
                    *self._reckoning.awards(lines, headed=False),
                    *self._reckoning.sums(lines, row.tally),
                ]
        if self._rules.by_country:
            blocks.append(Para(Text("report.country_file", version=countries_of(self._rules).version)))
        return blocks

    def fingerprint(self, call: str) -> bytes:
        """All that its report depends on but the rules and decisions. It is much quicker to make."""
        entry = self._results.entries[call]
        others = [line.partner for line in entry.lines if line.share != 1]
        others += [evidence for sides in entry.heard.values() for _, _, evidence in sides]
        return msgspec.msgpack.encode(
            (
                (entry.log.name, entry.category, entry.check_log, entry.tally),
                [file.source for file in (entry.log, *entry.log.files.values())],
                [
                    (line.verdict, line.share, line.points, line.minute, line.sent, line.worked)
                    for line in entry.lines
                ],
                [
                    one
                    and (
                        one.qso,
                        one.minute,
                        one.shift,
                        one.sent,
                        self._results.entries[one.owner].local_time,
                    )
                    for one in others
                ],
                [
                    (table.standing.id, row.place, row.tally, row.passed_over and row.unmet)
                    for table, _, row in self._rows[call]
                ],
            )
        )

    def quote(self, line: Line) -> tuple[object, str]:
        """Whose line it is, and its text. A log is decoded once, for all the lines that reports will show."""
        entry = self._results.entries[line.owner]
        if line.owner not in self._quoted:
            quotes = entry.log.quotes()
            shown = (one for one in entry.evidence if _of_interest(one))
            self._quoted[line.owner] = {one.qso.line: _text(entry, one, quotes) for one in shown}
        text = (
            self._quoted[line.owner].get(line.qso.line)
            if not format_of(entry.log).lines_may_be_private
            else None
        )
        # Where logs may keep either clock, two lines cannot be compared without knowing which.
        clock = Text("receipt.local_clock" if entry.local_time else "receipt.utc_clock")
        label = [entry.callsign, clock] if self._timetable.local_offset else entry.callsign
        return label, text or _text(entry, line, entry.log.quotes())

    def facts(self, call: str, name: str = "") -> Facts:
        """Who it is, the score and the places. `name` stands in for the operators' names."""
        entry = self._results.entries[call]
        tally = entry.tally
        facts: list[tuple[object, object]] = [
            (Text("fact.name"), name or entry.log.name or "—"),
            (Text("fact.category"), entry.category),
            (Text("fact.clock"), Text("receipt.local_clock" if entry.local_time else "receipt.utc_clock")),
            (Text("fact.confirmed"), Text("report.share", confirmed=tally.confirmed, claimed=tally.claimed)),
            (Text("fact.score"), tally.score),
        ]
        rows = self._rows[entry.callsign]
        facts += [
            (title, Text("report.place", place=row.place, score=row.tally.score)) for _, title, row in rows
        ]
        return Facts(facts)

    def remarks(self, call: str, decisions: Sequence[Text]) -> Iterator[Block]:
        """Why the entry stands where it does, and what the judges have decided about it."""
        entry, rows = self._results.entries[call], self._rows[call]
        if entry.check_log:
            yield Para(Text("report.check_log", reason=Text(f"check_log.{entry.check_log}")), "wait")
        if unmet := next((row.unmet for _, _, row in rows if row.passed_over), None):
            lacking = [Text(f"unmet.{what}") for what in unmet]
            yield Para((Text("report.passed_over", unmet=lacking), self._clause("passed_over")), "wait")
        if files := [(band_text(file.band), "—", offset + 1) for offset, file in entry.log.files.items()]:
            yield Para(Text("report.files", files=files))
        if decisions:
            yield Heading(Text("report.decisions"))
            yield Items(decisions)

    def _clause(self, topic: str) -> Text | None:
        return clause_text(self._rules, topic)

    def _lost(self, entry: Entry) -> Iterator[Block]:
        faults = {problem.line: problem for problem in entry.log.problems if problem.severity == "error"}
        for number in entry.log.unreadable:
            # Not quoted: what could not be read could be anything, and this report is public.
            cause = Text("problem.unreadable") if faults[number].args else problem_text(faults[number])
            title = Text("report.line", line=number, verdict=Text("verdict.unreadable"), points=0)
            yield Card(title, (cause, self._clause("unreadable")), tone="bad")
        breaches = {one.line: one for one in reversed(entry.breaches)}
        explained: set[object] = set()
        short = [line for line in entry.lines if line.share != 1 or line.qso.line in entry.heard]
        for line in sorted(short, key=lambda line: line.qso.line):
            number = line.qso.line
            sides = entry.heard.get(number, [])
            if line.verdict == "confirmed" and all(side[1] == "confirmed" for side in sides):
                continue
            others = [evidence for _, verdict, evidence in sides if verdict != "confirmed"] or [line.partner]
            if number in entry.entrant.verdicts:
                reason: tuple[object, ...] = (Text("reason.judges"),)
            elif sides:
                missed = [
                    Text(f"heard.{verdict}", call=call)
                    for call, verdict, _ in sides
                    if verdict != "confirmed"
                ]
                reason = (*missed, self._clause("listeners"))
            elif line.verdict in ("over_time", "band_change"):
                reason = (problem_text(breach_problem(breaches[line])), self._clause(line.verdict))
            else:
                reason = (*self.reason(line), self._clause(line.verdict))
                if line.verdict.startswith("systematic"):  # one error, so it is explained once
                    run = (
                        line.shift,
                        tuple(now for now, was in zip(line.sent, line.qso.sent, strict=True) if now != was),
                    )
                    reason = () if run in explained else reason
                    explained.add(run)
            if line.penalty:
                reason += (
                    Text(
                        "reason.penalty", points=line.penalty, times=self._rules.penalties.times[line.verdict]
                    ),
                )
            partly = sides and line.verdict == "confirmed" and number not in entry.entrant.verdicts
            verdict = Text("report.one_side" if partly else f"verdict.{line.verdict}")
            title = Text("report.line", line=number, verdict=verdict, points=line.points)
            shown = [self.quote(one) for one in (line, *others) if one]
            yield Card(title, reason or None, shown, tone="wait" if line.points else "bad")

    def reason(self, line: Line) -> list[Text]:
        rules = self._rules
        verdict: str = line.verdict
        other = line.partner or line
        if verdict == "dupe" and not line.cause:
            verdict = "marked_dupe"
        elif verdict == "no_log" and rules.credit.no_log:
            credited = "no_log_credited" if rules.matching.no_log_min_logs > 1 else "no_log_paid"
            verdict = credited if line.share else "no_log_rare"
        elif verdict == "tour_mismatch" and not self._timetable.inside[other.minute]:
            verdict = "partner_out_of_period"
        elif verdict == "busted_exchange" and MISSING in line.rcvd:
            verdict = "nothing_copied"
        copied, sent = (other.rcvd, line.sent) if verdict.startswith("partner") else (line.rcvd, other.sent)
        if verdict == "systematic_exchange":
            copied, sent = line.sent, line.qso.sent
        pairs = enumerate(zip(copied, sent, strict=False))
        wrong = [at for at, (a, b) in pairs if rules.exchange[at].compared and a not in (b, MISSING)]
        args: dict[str, object] = {}
        if "period" in verdict or verdict in ("time_mismatch", "tour_mismatch"):
            mine, theirs = from_minute(line.minute), from_minute(other.minute)
            clock = "%H:%M" if mine.date() == theirs.date() else "%d.%m.%Y %H:%M"
            args = {"mine": mine.strftime(clock), "theirs": theirs.strftime(clock)}
        reason = Text(
            f"reason.{verdict}",
            call=line.qso.call,
            real=other.owner,
            written=other.qso.call,
            earlier=line.cause.qso.line if line.cause else 0,
            gap=rules.repeats.gap_minutes,
            apart=abs(line.minute - other.minute),
            tolerance=rules.matching.tolerance_minutes,
            my_tour=self._timetable.tour(line.minute),
            their_tour=self._timetable.tour(other.minute),
            copied=[(field_title(rules, rules.exchange[at].name), copied[at] or "—") for at in wrong],
            sent=[sent[at] or "—" for at in wrong],
            percent=100 * line.share,
            logs=rules.matching.no_log_min_logs,
            segments=self._segments,
            **args,
        )
        extra = [
            Text("reason.fast" if each.shift > 0 else "reason.slow", call=each.owner, minutes=abs(each.shift))
            for each in dict.fromkeys((line, other))
            if each.shift
        ]
        if verdict != "systematic_exchange" and corrected_exchange(line):
            extra.append(Text("reason.also_corrected", sent=tuple(line.sent)))
        return [reason, *extra]


def _of_interest(line: Line) -> bool:
    return line.share != 1 or (line.partner is not None and line.partner.share != 1)


def _text(entry: Entry, line: Line, quotes: Quotes) -> str:
    """An ADIF record can hold names and addresses, and so can an unreadable line: only their QSO is shown."""
    qso = line.qso
    if not format_of(entry.log).lines_may_be_private and qso.mark != "unreadable":
        return quotes[qso.line].partition(" #")[0]
    when = (
        f"{from_minute(qso.minute):%Y-%m-%d %H%M}"
        if qso.minute > 1440
        else f"{qso.minute // 60:02}{qso.minute % 60:02}"
    )
    words = (
        f"{qso.khz:g}" if qso.khz else qso.band,
        qso.mode,
        when,
        entry.callsign,
        *qso.sent,
        qso.call,
        *qso.rcvd,
    )
    return " ".join(filter(None, words))[:200]


def _what_counts(table: Table, lines: list[Line]) -> tuple[object, ...]:
    standing = table.standing
    parts: list[object] = [
        Text(f"counts.{key}", n=value, pause=standing.break_minutes)
        for key in ("tour", "operating_minutes", "best_minutes", "busiest_minutes", "best_bands")
        if (value := getattr(standing, key))
    ]
    if lines and (standing.operating_minutes or standing.best_minutes or standing.busiest_minutes):
        parts.append(Text("report.from_to", first=lines[0].qso.line, last=lines[-1].qso.line))
    return tuple(parts) or (Text("report.part_only"),)
