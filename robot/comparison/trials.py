"""Scores the same logs under many variants of the rules. Variants that pair alike share one pairing."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from robot.judging import Entrant, Entry
from robot.judging.contest import cross_check
from robot.judging.listeners import ListenerJudge
from robot.judging.referee import Referee
from robot.judging.standings import standings_of, tally_in
from robot.logs import Log
from robot.rulebook import Rules, Timetable


class Trial(NamedTuple):
    scores: dict[str, list[float]]  # each call's whole score, and then those of its standings
    verdicts: set[str]  # that some line has


def scores_of(entry: Entry, referee: Referee) -> list[float]:
    standings = [] if entry.log.listener else list(standings_of(entry, referee))
    return [entry.tally.score, *(tally_in(one.standing, entry, referee).score for one in standings)]


class _Pairing:
    def __init__(self, logs: Sequence[Log], rules: Rules, timetable: Timetable) -> None:
        self._entries, self._census = cross_check(map(Entrant, logs), rules, timetable)
        self._categories = {call: entry.category for call, entry in self._entries.items()}
        self._settled = {
            call: [(line.verdict, line.share) for line in entry.lines]
            for call, entry in self._entries.items()
        }

    def judged(
        self, calls: Collection[str], rules: Rules, timetable: Timetable
    ) -> Iterator[tuple[Entry, Referee]]:
        referee = Referee(rules, timetable, self._census.powers)
        listeners = ListenerJudge(
            referee, {call: self._entries[call].evidence for call in self._census.senders}
        )
        for call in calls:
            entry = self._entries[call]
            entry.category = self._categories[call]
            for line, (verdict, share) in zip(entry.lines, self._settled[call], strict=True):
                line.verdict, line.share, line.penalty = verdict, share, 0
            if entry.log.listener:
                listeners.judge(entry)
            else:
                referee.judge(entry, self._census)
            yield entry, referee


class Trials:
    def __init__(self, logs: Sequence[Log], rules: Rules) -> None:
        self._logs = logs
        self.timetable = Timetable(rules)
        self._last: tuple[object, _Pairing] | None = None

    def run(self, rules: Rules, calls: Collection[str]) -> Trial:
        key = pairing_key(rules)
        if not self._last or self._last[0] != key:
            self._last = key, _Pairing(self._logs, rules, self.timetable)
        trial = Trial({}, set())
        for entry, referee in self._last[1].judged(calls, rules, self.timetable):
            trial.scores[entry.callsign] = scores_of(entry, referee)
            trial.verdicts.update([line.verdict for line in entry.lines])
        return trial


def pairing_key(rules: Rules) -> object:
    """All that pairing looks at, of what a search may change."""
    return rules.matching, rules.exchange, rules.repeats.ignore_marks, bool(rules.credit.no_log)
