"""The parts of a check report on QTCs, the QSOs that an entry needs, and tie-breaks."""

from collections import defaultdict
from collections.abc import Iterator

from robot.judging import Entry
from robot.judging.model import Tally
from robot.judging.referee import Referee
from robot.reports.documents.blocks import Block, Heading, Items, Para
from robot.reports.documents.problem_cards import lines_text
from robot.reports.i18n.rule_phrases import clause_text, need_text, tie_break_text
from robot.reports.i18n.voice import Text
from robot.rulebook import Rules, Title
from robot.rulebook.scoring import TieBreak
from robot.rulebook.timetable import from_minute


def whole_entry_notes(entry: Entry, referee: Referee) -> Iterator[Block]:
    rules = referee.rules
    for number, count in referee.scorer.whole.unmet_needs(entry):
        told = (need_text(rules, rules.needs[number]), Text("report.you_have", count=count))
        yield Para((*told, clause_text(rules, "needs")), "wait")
    if entry.log.qtcs and not rules.qtc:
        yield Para(Text("problem.qtcs_not_scored", count=len(entry.log.qtcs)), "wait")
    lost = defaultdict(list)
    for line, fault in entry.qtc_faults.items():
        lost[f"qtc_{fault}"].append(line)
    for problem in entry.log.problems:
        if problem.code == "bad_qtc" and problem.line:
            lost[problem.code].append(problem.line)
    if lost:
        yield Heading(Text("report.lost_qtcs"))
        yield Items(
            [
                (lines_text(lines, most=len(lines)), "—", Text(f"problem.{code}"), clause_text(rules, "qtc"))
                for code, lines in lost.items()
            ]
        )


def tie_break_notes(rules: Rules, standing: Title, tally: Tally) -> Iterator[Block]:
    if tally.ties:
        values = [
            (tie_break_text(rules, rule), "—", _shown(rule, value))
            for rule, value in zip(rules.tie_break, tally.ties, strict=True)
        ]
        yield Para(Text("report.tie_values", standing=standing, values=values))


def _shown(rule: TieBreak, value: float) -> object:
    if rule.by == "last_qso" and value:
        return f"{from_minute(int(value)):%d.%m %H:%M} UTC"
    return (round(100 * value, 2), "%") if rule.by == "share" else value
