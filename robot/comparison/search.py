"""Looks for the fewest changes of unsaid settings that reproduce a committee's scores."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from robot.comparison.settings import Change, changed, possible_changes, value_in
from robot.comparison.trials import Trial, Trials, pairing_key
from robot.logs import Log
from robot.rulebook import Rules

Changes = tuple[Change, ...]
Official = dict[str, list[float]]

_MOST_STEPS = 8  # each tries every change of one setting
_MOST_IDLE_STEPS = 2  # in a row that find nothing nearer
_MOST_CHANGES = 4
_SAMPLE_QSOS = 6000  # changes are first tried on so many
_MOST_FINALISTS = 5
_MOST_SUGGESTIONS = 3
_BY_CHANCE = 0.05
# The entries that a change mends, times all entries. In a tiny table even a whole fit proves little.
_LEAST_FOR_A_WHOLE_FIT = 20


class Suggestion(NamedTuple):
    changes: Changes
    same: int  # entries that then agree


def nearest(ours: list[float], official: list[float]) -> tuple[float, float]:
    """Our score and the committee's. An entry may have several, and the two nearest are compared."""
    return min(
        ((mine, theirs) for mine in ours for theirs in official), key=lambda pair: abs(pair[0] - pair[1])
    )


def agree(ours: float, official: float) -> bool:
    """A committee may have rounded half points."""
    return abs(ours - official) < 0.01 or (
        official == int(official) and abs(ours - official) < 1 and ours % 1 > 0
    )


class _Fit:
    """How near one variant of the rules comes to the table."""

    def __init__(self, trial: Trial, official: Official) -> None:
        self.verdicts = trial.verdicts
        self.pairs = {call: nearest(ours, official[call]) for call, ours in trial.scores.items()}
        self.same = {call for call, pair in self.pairs.items() if agree(*pair)}
        gaps = (
            abs(ours - theirs) / max(abs(theirs), 1)
            for call, (ours, theirs) in self.pairs.items()
            if call not in self.same
        )
        # The root makes one exact score worth more than several that only come nearer.
        self.distance = sum(math.sqrt(min(gap, 1)) for gap in gaps)


class Search:
    def __init__(self, logs: Sequence[Log], rules: Rules, official: Official) -> None:
        self._rules = rules
        self._official = official
        self._trials = Trials(logs, rules)
        self._qsos = {log.callsign: len(log.qsos) for log in logs}
        self._fits: dict[Changes, _Fit] = {}
        self._tried: set[Changes] = set()

    def suggestions(self) -> list[Suggestion]:
        """The best first. Empty if no change helps more than chance would."""
        given = self._fit(())
        self._explore()
        best_first = sorted(self._fits, key=self._rank)[:_MOST_FINALISTS]
        needed = {self._without_needless(changes) for changes in best_first}
        sound = [changes for changes in needed if changes and self._beats_chance(given, self._fit(changes))]
        return [
            Suggestion(changes, len(self._fit(changes).same))
            for changes in sorted(sound, key=self._rank)[:_MOST_SUGGESTIONS]
        ]

    def _rank(self, changes: Changes) -> tuple[int, int, float, int]:
        fit = self._fit(changes)
        return -len(fit.same), len(changes), fit.distance, list(self._fits).index(changes)

    def _fit(self, changes: Changes) -> _Fit:
        if changes not in self._fits:
            trial = self._trials.run(changed(self._rules, changes), self._official)
            self._fits[changes] = _Fit(trial, self._official)
        return self._fits[changes]

    def _explore(self) -> None:
        """Goes on from the nearest variant so far, by changing one more setting or changing one back."""
        explored: set[Changes] = set()
        idle = 0
        for _ in range(_MOST_STEPS):
            nearest_so_far = min(fit.distance for fit in self._fits.values())
            waiting = [changes for changes in self._fits if changes not in explored]
            if not nearest_so_far or not waiting or idle == _MOST_IDLE_STEPS:
                return
            start = min(waiting, key=lambda changes: (self._fits[changes].distance, len(changes)))
            explored.add(start)
            found = [self._fit(changes).distance for changes in self._promising(start)]
            idle = 0 if found and min(found) < nearest_so_far else idle + 1

    def _promising(self, start: Changes) -> list[Changes]:
        rules, fit = changed(self._rules, start), self._fits[start]
        sample = self._sample(fit)
        steps = possible_changes(rules, self._trials.timetable.tours, fit.verdicts)
        steps.sort(key=lambda step: pairing_key(changed(rules, [step])) != pairing_key(rules))
        before = _Fit(self._trials.run(rules, sample), self._official)
        distances = {}
        for step in steps:
            changes = self._with(start, step)
            if changes not in self._tried and len(changes) <= _MOST_CHANGES:
                self._tried.add(changes)
                after = _Fit(self._trials.run(changed(self._rules, changes), sample), self._official)
                if after.pairs != before.pairs:
                    distances[changes] = after.distance
        return sorted(distances, key=distances.__getitem__)[:_MOST_FINALISTS]

    def _with(self, changes: Changes, step: Change) -> Changes:
        others = [change for change in changes if change.key != step.key]
        is_back = step.value == value_in(self._rules, step.key)
        return tuple(sorted(others if is_back else [*others, step], key=lambda change: change.key))

    def _sample(self, fit: _Fit) -> list[str]:
        """Entries that differ and entries that agree, by turns, until they have enough QSOs."""
        differing = [call for call in fit.pairs if call not in fit.same]
        turn = {call: 2 * at for at, call in enumerate(sorted(fit.same))} | {
            call: at for at, call in enumerate(differing)
        }
        sample, qsos = [], 0
        for call in sorted(turn, key=turn.__getitem__):
            if qsos < _SAMPLE_QSOS:
                sample.append(call)
                qsos += self._qsos[call]
        return sample

    def _without_needless(self, changes: Changes) -> Changes:
        for change in changes:
            fewer = tuple(other for other in changes if other != change)
            before, after = self._fit(fewer), self._fit(changes)
            if not (self._beats_chance(before, after) or _only_mends(before, after)):
                return self._without_needless(fewer)
        return changes

    def _beats_chance(self, before: _Fit, after: _Fit) -> bool:
        """Whether more entries come to agree than luck would give to the best of all the variants tried.

        A score that moves by a few QSOs can land on the committee's by luck, and the fewer, the more easily.
        """
        gained = len(after.same) - len(before.same)
        if len(after.same) == len(after.pairs) and gained * len(after.same) >= _LEAST_FOR_A_WHOLE_FIT:
            return True
        if gained < 2:
            return False
        expected = 0.0
        for call, (ours, theirs) in before.pairs.items():
            if call not in before.same and after.pairs[call] != (ours, theirs):
                one_qso = max(abs(theirs), abs(ours), 1) / max(self._qsos[call], 1)
                expected += 1 / (4 + 4 * abs(ours - theirs) / one_qso)
        return _at_least(gained, expected) * max(len(self._tried), 1) < _BY_CHANCE


def _only_mends(before: _Fit, after: _Fit) -> bool:
    """Whether a change moves some scores, and each of them to the committee's."""
    moved = {call for call, pair in after.pairs.items() if pair != before.pairs[call]}
    return bool(moved) and moved <= after.same - before.same


def _at_least(count: int, expected: float) -> float:
    """A bound on the chance of so many lucky hits, where so many are expected (Chernoff's)."""
    if count <= expected or not expected:
        return 1
    return math.exp(count - expected + count * math.log(expected / count))
