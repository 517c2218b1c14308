"""Compares our scores with the committee's."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from robot.comparison.gaps import Gap, gap_of
from robot.comparison.published import PublishedTable
from robot.comparison.search import Official, Search, Suggestion, agree, nearest
from robot.comparison.trials import scores_of
from robot.judging import Entrant, judge
from robot.judging.contest import referee_of
from robot.logs import Log
from robot.logs.callsigns import home_call
from robot.rulebook import Rules


class Comparison(NamedTuple):
    rules: Rules
    columns: list[str]  # the headings of those that were read as the final score
    same: list[str]
    different: list[Gap]
    without_log: list[str]  # in the table, but not among the logs
    without_score: list[str]  # among the logs, but not in the table
    suggestions: list[Suggestion]

    @property
    def compared(self) -> int:
        return len(self.same) + len(self.different)


def compare(logs: Sequence[Log], table: PublishedTable, rules: Rules) -> Comparison:
    results = judge(map(Entrant, logs), rules)
    entries, referee = results.entries, referee_of(results)
    published = table.scores({call: entry.tally.score for call, entry in entries.items()})
    official, without_log = _by_logs(published.by_call, entries)
    same, different = [], []
    for call in sorted(official):
        ours, theirs = nearest(scores_of(entries[call], referee), official[call])
        if agree(ours, theirs):
            same.append(call)
        else:
            different.append(gap_of(entries[call], ours, theirs, referee))
    suggestions = Search(logs, rules, official).suggestions() if different else []
    without_score = [call for call in entries if call not in official]
    return Comparison(rules, published.columns, same, different, without_log, without_score, suggestions)


def _by_logs(published: Official, calls: Collection[str]) -> tuple[Official, list[str]]:
    """A table may leave out a /P, or add one."""
    by_home = defaultdict(list)
    for call in calls:
        by_home[home_call(call)].append(call)
    official: Official = defaultdict(list)
    without_log = []
    for call, scores in published.items():
        logs = [call] if call in calls else [one for one in by_home[home_call(call)] if one not in published]
        if len(logs) == 1:
            official[logs[0]] += scores
        else:
            without_log.append(call)
    return dict(sorted(official.items())), without_log
