"""An entrant's check report (UBN): every point lost, every bonus, and a sum to verify by pencil."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from robot.judging import Entry, Line, Results
from robot.judging.model import Row, Tally
from robot.judging.ranking import counted_lines
from robot.judging.scoring import Scorer
from robot.judging.validate import ranges
from robot.judging.verdicts import corrected_exchange
from robot.reports.blocks import Banner, Block, Card, Chart, Document, Facts, Grid, Heading, Items, Para
from robot.reports.receipts import segments
from robot.reports.tables import columns
from robot.reports.terms import counted_text, field_title, scope_text
from robot.reports.wording import Text, problem_text
from robot.rulebook import Standing, Timetable
from robot.rulebook.timetable import from_minute

Ledger = list[tuple[object, object, float]]


class CheckReports:
    def __init__(self, results: Results) -> None:
        self._results = results
        self._rules = results.rules
        self._timetable = Timetable(results.rules)
        self._scorer = Scorer(self._rules, self._timetable)
        self._rows: dict[str, list[tuple[Standing, Row]]] = defaultdict(list)
        for table in results.tables:
            for row in table.rows:
                self._rows[row.entry.callsign].append((table.standing, row))
        self._cited = self._cite()

    def document(self, call: str, decisions: Sequence[Text] = ()) -> Document:
        entry = self._results.entries[call]
        blocks: list[Block] = [
            Banner(Text("report.title", call=call), self._rules.title),
            *self._summary(entry),
        ]
        if decisions:
            blocks += [Heading(Text("report.decisions")), Items(decisions)]
        lost: list[Block] = list(self._lost(entry))
        blocks += [Heading(Text("report.lost")), *(lost or [Para(Text("report.none_lost"), "good")])]
        blocks += self._by_tour(entry)
        blocks += self._awards(entry.lines if not entry.log.listener else [])
        blocks += self._penalties(entry.tally)
        blocks += [Heading(Text("report.sum")), self._sum(entry.lines, entry.tally)]
        for standing, row in self._rows[call]:
            if row.tally is not entry.tally:
                lines = counted_lines(entry, standing)
                blocks += [
                    Heading(Text("report.part_sum", standing=standing.title)),
                    Para(Text("report.part_only")),
                ]
                blocks += [*self._awards(lines, headed=False), self._sum(lines, row.tally)]
        return Document(Text("report.title", call=call), blocks)

    def _cite(self) -> dict[tuple[str, int], str]:
        """The other stations' lines that reports will show, so that each log is decoded once."""
        wanted: dict[str, set[int]] = defaultdict(set)
        for entry in self._results.entries.values():
            others = [line.partner for line in entry.lines if line.verdict != "confirmed"]
            others += [evidence for sides in entry.heard.values() for _, _, evidence in sides]
            for other in filter(None, others):
                wanted[other.owner].add(other.qso.line)
        cited = {}
        for call, numbers in wanted.items():
            quotes = self._results.entries[call].log.quotes()
            cited.update({(call, number): self._quote(call, number, quotes[number]) for number in numbers})
        return cited

    def _quote(self, call: str, number: int, text: str) -> str:
        """An ADIF record can hold names and addresses, so only its QSO is shown."""
        log = self._results.entries[call].log
        if log.format != "adif":
            return text.partition(" #")[0]
        return " | ".join(
            " ".join(
                (
                    f"{q.khz or q.band} {q.mode} {from_minute(q.minute):%Y-%m-%d %H%M}",
                    call,
                    *q.sent,
                    q.call,
                    *q.rcvd,
                )
            )
            for q in log.qsos
            if q.line == number
        )[:200]

    def _summary(self, entry: Entry) -> Iterator[Block]:
        tally = entry.tally
        facts: list[tuple[object, object]] = [
            (Text("fact.name"), entry.log.name or "—"),
            (Text("fact.category"), entry.category),
            (Text("fact.clock"), Text("receipt.local_clock" if entry.local_time else "receipt.utc_clock")),
            (Text("fact.confirmed"), Text("report.share", confirmed=tally.confirmed, claimed=tally.claimed)),
            (Text("fact.score"), tally.score),
        ]
        rows = self._rows[entry.callsign]
        facts += [
            (standing.title, Text("report.place", place=row.place, score=row.tally.score))
            for standing, row in rows
        ]
        yield Facts(facts)
        if entry.check_log:
            yield Para(Text("report.check_log", reason=Text(f"check_log.{entry.check_log}")), "wait")
        if unmet := next((row.unmet for _, row in rows if row.passed_over), None):
            lacking = [Text(f"unmet.{what}") for what in unmet]
            yield Para((Text("report.passed_over", unmet=lacking), self._clause("passed_over")), "wait")

    def _clause(self, topic: str) -> Text | None:
        for shared in ("call", "exchange"):
            topic = shared if topic.endswith(f"busted_{shared}") else topic
        clause = self._rules.clauses.get("systematic" if topic.startswith("systematic") else topic)
        return Text("report.clause", clause=clause) if clause else None

    def _lost(self, entry: Entry) -> Iterator[Card]:
        quotes = entry.log.quotes()
        faults = {problem.line: problem for problem in entry.log.problems if problem.severity == "error"}
        for number in entry.log.unreadable:
            # Not quoted: what could not be read could be anything, and this report is public.
            cause = Text("problem.unreadable") if faults[number].args else problem_text(faults[number])
            title = Text("report.line", line=number, verdict=Text("verdict.unreadable"), points=0)
            yield Card(title, (cause, self._clause("unreadable")), tone="bad")
        for line in sorted(entry.lines, key=lambda line: line.qso.line):
            number = line.qso.line
            sides = entry.heard.get(number, [])
            if (line.share == 1 or line.verdict == "confirmed") and all(
                side[1] == "confirmed" for side in sides
            ):
                continue
            others = [evidence for _, verdict, evidence in sides if verdict != "confirmed"] or [line.partner]
            shown = [(self._label(entry), self._quote(entry.callsign, number, quotes[number]))]
            shown += [
                (self._label(self._results.entries[other.owner]), self._cited[other.owner, other.qso.line])
                for other in filter(None, others)
            ]
            if number in entry.entrant.verdicts:
                reason: tuple[object, ...] = (Text("reason.judges"),)
            elif sides:
                missed = [
                    Text(f"heard.{verdict}", call=call)
                    for call, verdict, _ in sides
                    if verdict != "confirmed"
                ]
                reason = (*missed, self._clause("listeners"))
            else:
                reason = (*self._reason(line), self._clause(line.verdict))
            partly = sides and line.verdict == "confirmed" and number not in entry.entrant.verdicts
            verdict = Text("report.one_side" if partly else f"verdict.{line.verdict}")
            title = Text("report.line", line=number, verdict=verdict, points=line.points)
            yield Card(title, reason, shown, tone="wait" if line.points else "bad")

    def _label(self, entry: Entry) -> object:
        """Where logs may keep either clock, two lines cannot be compared without knowing which."""
        clock = Text("receipt.local_clock" if entry.local_time else "receipt.utc_clock")
        return [entry.callsign, clock] if self._timetable.local_offset else entry.callsign

    def _reason(self, line: Line) -> list[Text]:
        rules, verdict = self._rules, line.verdict
        other = line.partner or line
        if verdict == "dupe" and not line.cause:
            verdict = "marked_dupe"
        elif verdict == "no_log" and rules.credit.no_log:
            verdict = "no_log_credited" if line.share else "no_log_rare"
        elif verdict == "tour_mismatch" and not self._timetable.first <= other.minute <= self._timetable.last:
            verdict = "partner_out_of_period"
        copied, sent = (other.rcvd, line.sent) if verdict.startswith("partner") else (line.rcvd, other.sent)
        if verdict == "systematic_exchange":
            copied, sent = line.sent, line.qso.sent
        wrong = [at for at in range(min(len(copied), len(sent))) if copied[at] and copied[at] != sent[at]]
        mine, theirs = from_minute(line.minute), from_minute(other.minute)
        clock = "%H:%M" if mine.date() == theirs.date() else "%d.%m.%Y %H:%M"
        reason = Text(
            f"reason.{verdict}",
            call=line.qso.call,
            real=other.owner,
            written=other.qso.call,
            earlier=line.cause.qso.line if line.cause else 0,
            gap=rules.repeats.gap_minutes,
            mine=mine.strftime(clock),
            theirs=theirs.strftime(clock),
            apart=abs(line.minute - other.minute),
            tolerance=rules.matching.tolerance_minutes,
            my_tour=self._timetable.tour(line.minute),
            their_tour=self._timetable.tour(other.minute),
            copied=[(field_title(rules, rules.exchange[at].name), copied[at]) for at in wrong],
            sent=[sent[at] for at in wrong],
            percent=100 * line.share,
            logs=rules.matching.no_log_min_logs,
            segments=segments(rules),
        )
        extra = [
            Text("reason.fast" if each.shift > 0 else "reason.slow", call=each.owner, minutes=abs(each.shift))
            for each in dict.fromkeys((line, other))
            if each.shift
        ]
        if verdict != "systematic_exchange" and corrected_exchange(line):
            extra.append(Text("reason.also_corrected", sent=tuple(line.sent)))
        return [reason, *extra]

    def _by_tour(self, entry: Entry) -> list[Block]:
        """A contest without tours is shown in up to twelve equal spans."""
        timetable = self._timetable
        length = timetable.last - timetable.first + 1
        span = timetable.tour_minutes if timetable.tours > 1 else 30 * -(-length // 360)
        spans = range(-(-length // span))
        counts, points, bonuses = ([0.0 for _ in spans] for _ in range(3))
        for line in entry.lines:
            if line.points:
                at = min(max((line.minute - timetable.first) // span, 0), spans[-1])
                counts[at] += 1
                points[at] += line.points
        for award in self._scorer.awards(self._rules.bonus, [] if entry.log.listener else entry.lines):
            per = self._rules.bonus[award.rule].per
            if "tour" in per and timetable.tours > 1:
                bonuses[min(max(int(award.scope[per.index("tour")]) - 1, 0), spans[-1])] += award.amount
        clock = timetable.first + timetable.local_offset * entry.local_time
        starts = [f"{from_minute(clock + at * span):%H:%M}" for at in spans]
        width = 5 if any(bonuses) else 4
        grid = Grid(
            columns("tour" if timetable.tours > 1 else "number", "from", "qsos", "points", "bonus")[:width],
            [(at + 1, starts[at], counts[at], points[at], bonuses[at])[:width] for at in spans],
            "rlrrr"[:width],
            ("", "Σ", sum(counts), sum(points), sum(bonuses))[:width],
        )
        title = Text("report.by_tour" if timetable.tours > 1 else "report.by_time")
        return [Heading(title), Chart(title, [(starts[at], points[at] + bonuses[at]) for at in spans]), grid]

    def _awards(self, lines: list[Line], headed: bool = True) -> Iterator[Block]:
        for kind, rules in (("bonuses", self._rules.bonus), ("multipliers", self._rules.multiplier)):
            awards = self._scorer.awards(rules, lines)
            if awards and headed:
                yield Heading(Text(f"report.{kind}"))
            for number, of_rule in groupby(awards, lambda award: award.rule):
                rule = rules[number]
                rows = []
                for scope, group in groupby(of_rule, lambda award: award.scope):
                    earned = list(group)
                    full = getattr(rule, "points", 1)
                    names = [
                        a.value if a.amount == full else (a.value, Text("report.part", n=a.amount))
                        for a in earned
                    ]
                    rows.append((scope_text(rule.per, scope), names, sum(award.amount for award in earned)))
                yield Para((counted_text(self._rules, rule), self._clause("bonus")))
                yield Grid((), rows, "llr", ("Σ", "", sum(row[2] for row in rows)) if len(rows) > 1 else ())

    def _penalties(self, tally: Tally) -> Iterator[Block]:
        penalties = self._rules.penalties
        items = [
            (Text(f"report.{key}", which=which), self._clause(topic))
            for key, price, which, topic in (
                ("dupes_in", penalties.unmarked_dupe, tally.unmarked_dupes, "dupe"),
                ("skipped", penalties.skipped_serial, ranges(tally.skipped_serials, 1000), "serials"),
                ("reused_in", penalties.reused_serial, tally.reused_serials, "serials"),
            )
            if price and which
        ]
        if items:
            yield from (Heading(Text("report.penalties")), Items(items))

    def _ledger(self, lines: list[Line], tally: Tally) -> Ledger:
        """What, how it is reckoned, and how much. Built from the lines, not from the score."""
        rules = self._rules
        paid = sorted(Counter(line.points for line in lines if line.points).items(), reverse=True)
        rows: Ledger = [(Text("report.qso_points"), (count, "×", each), count * each) for each, count in paid]
        awards = Counter((a.rule, a.amount) for a in self._scorer.awards(rules.bonus, lines))
        for (number, each), count in sorted(awards.items(), key=lambda item: (item[0][0], -item[0][1])):
            what = Text("report.bonus_for", what=field_title(rules, rules.bonus[number].each))
            rows.append((what, (count, "×", each), count * each))
        for key, count, each in (
            ("dupe_penalty", len(tally.unmarked_dupes), rules.penalties.unmarked_dupe),
            ("skipped_penalty", tally.skipped, rules.penalties.skipped_serial),
            ("reused_penalty", len(tally.reused_serials), rules.penalties.reused_serial),
        ):
            if count and each:
                rows.append((Text(f"report.{key}"), (count, "×", -each), -count * each))
        return rows

    def _sum(self, lines: list[Line], tally: Tally) -> Grid:
        rows = self._ledger(lines, tally)
        total = sum(amount for _, _, amount in rows)
        if tally.multipliers is None:
            return Grid((), rows, "lrr", (Text("fact.score"), "", total))
        working = (total, "×", tally.multipliers)
        return Grid((), rows, "lrr", (Text("report.times_multipliers"), working, total * tally.multipliers))
