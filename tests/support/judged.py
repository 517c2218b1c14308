"""Small contests, written as a judge would write them: one TXT log for each call."""

from robot.judging import Entrant, judge
from robot.logs import read_log
from robot.reports.documents.check_report import CheckReports
from robot.reports.output.rendering import Renderer
from robot.rulebook import Timetable, load_rules

CW, SSB, CUP, NAKHODKA, NRAU = (
    "by-championship-2013-cw",
    "by-championship-2013-ssb",
    "by-cup-2018",
    "nakhodka-2020",
    "nrau-baltic-2022-cw",
)


class Judged:
    """Lines of a log may be separated by `;`. `facts` are what the office knows of some entrants."""

    def __init__(self, rules, logs, **facts):
        self.rules = load_rules(str(rules))
        shape = Timetable(self.rules).shape
        entrants = [
            Entrant(
                read_log(f"CALL: {call}\n{text.replace(';', chr(10))}".encode(), shape), **facts.get(call, {})
            )
            for call, text in logs.items()
        ]
        self.results = judge(entrants, self.rules)

    def _lines(self, call):
        return sorted(self.results.entries[call].lines, key=lambda line: line.qso.line)

    def verdicts(self, call):
        return [line.verdict for line in self._lines(call)]

    def points(self, call):
        return [line.points for line in self._lines(call)]

    def tally(self, call):
        return self.results.entries[call].tally

    def score(self, call):
        return self.tally(call).score

    def rows(self, standing):
        return next(table.rows for table in self.results.tables if table.standing.id == standing)

    def places(self, standing="single-op"):
        return {row.entry.callsign: row.place for row in self.rows(standing)}

    def report(self, call, language="en"):
        text = Renderer(languages=(language,)).text(CheckReports(self.results).document(call))
        return " ".join(text.split())
