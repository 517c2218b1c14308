"""The results of the moment, from a kept cross-check. Only the entries that have changed are judged again."""

import hashlib
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from functools import cache, cached_property
from typing import Any, TypeVar

from robot.judging import Entrant, Entry, Line, Results
from robot.judging.categories import entered_category
from robot.judging.contest import judge_entry, results_of
from robot.judging.listeners import ListenerJudge
from robot.judging.outcome import outcome_of
from robot.judging.packing import restore_pairing, unpack_judged
from robot.judging.referee import Referee
from robot.judging.signs import calls_named, lines_held_against_others
from robot.judging.timeline import Timeline
from robot.logs import Log
from robot.office.cache import Shelf
from robot.office.entries.assessment import content_key, log_of
from robot.office.office import Office
from robot.office.results.kept.cross_check import Overview, Summary, summary_of
from robot.office.results.kept.files import KeptFiles, cross_check_key, scored_histories
from robot.office.results.kept.waiting import require_cross_check
from robot.office.state import ContestState
from robot.store.keep import KeepFailure
from robot.store.tables import Submission

V = TypeVar("V")

_OVERVIEWS: Shelf[Overview] = Shelf(2)
_SUMMARIES: Shelf[Summary] = Shelf(10_000)


class OnDemand(Mapping[str, V]):
    """A mapping whose values are made when they are first asked for."""

    def __init__(self, keys: Collection[str], make: Callable[[str], V]) -> None:
        self._keys = keys
        self._make = cache(make)

    def __getitem__(self, key: str) -> V:
        if key not in self._keys:
            raise KeyError(key)
        return self._make(key)

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


class KeptResults:
    """It reads the database on demand, so it lives no longer than its `state`."""

    def __init__(self, office: Office, state: ContestState) -> None:
        self._contest = contest = state.contest
        self.rules = contest.rules
        self._histories = scored_histories(state)
        self._key = cross_check_key(state)
        self._files = KeptFiles(office, contest)
        self._keep = self._files.cross_check(self._key)
        require_cross_check(office, state, self._key)
        self.census, self._first = contest.cache.get(
            _OVERVIEWS, self._kept("edition"), lambda: self._kept("overview")
        )
        self._referee = Referee(contest.rules, contest.timetable, self.census.powers)
        self._entrants = OnDemand(self._histories, self._entrant)
        self.entries = OnDemand(self._histories, self._judged)
        self.summaries = {call: self._summary(call) for call in self._histories}

    @cached_property
    def results(self) -> Results:
        outcomes = {call: summary.outcome for call, summary in self.summaries.items()}
        logs = OnDemand(self._histories, lambda call: self._entrants[call].log)
        return results_of(self._contest.rules, self.census, outcomes, self.entries, logs)

    def lines_naming(self, call: str) -> list[Line]:
        """The lines of other logs that hold a call, and that its log does not confirm."""
        lines = list(map(unpack_judged, self._kept(f"naming {call}", [])))
        owners = {owner for owner in self.summaries if self._may_differ_in_verdicts(owner)}
        lines = [line for line in lines if line.owner not in owners]
        for owner in owners:
            lines += [
                line for line in lines_held_against_others(self.entries[owner]) if call in calls_named(line)
            ]
        return sorted(lines, key=lambda line: (line.owner, line.qso.line))

    def _may_differ_in_verdicts(self, call: str) -> bool:
        """Whether a decision made since the cross-check may have changed any of the entry's lines."""
        first, now = self._first[call], self.summaries[call]
        if now is first:
            return False
        return bool(first.outcome.overruled or now.outcome.overruled) or first.category != now.category

    def _kept(self, key: str, default: object = None) -> Any:
        """A damaged file is deleted, so that the next look makes it anew."""
        try:
            value = self._keep.get(key)
            if value is None and default is None:
                raise KeepFailure(f"{self._keep.path}: {key}")
        except KeepFailure:
            self._keep.path.unlink(missing_ok=True)
            raise
        return default if value is None else value

    def _summary(self, call: str) -> Summary:
        key = self._histories[call].scoring_key
        if key == self._first[call].scoring_key:
            return self._first[call]
        return self._contest.cache.get(_SUMMARIES, (self._key, key), lambda: self._changed_summary(call, key))

    def _changed_summary(self, call: str, key: str) -> Summary:
        name = f"summary {hashlib.sha256(key.encode()).hexdigest()}"
        summary: Summary | None = self._keep.get(name)
        if not summary:
            entry = self.entries[call]
            summary = summary_of(key, entry, outcome_of(entry, self._referee, self.census), self._referee)
            with suppress(OSError):
                self._keep.put([(name, summary)])
        return summary

    def _entrant(self, call: str) -> Entrant:
        return self._histories[call].entrant(self._log)

    def _log(self, submission: Submission) -> Log:
        with suppress(KeepFailure):
            if parcel := self._files.read_logs.get(content_key(submission)):
                log: Log = parcel.log
                log.source = submission.content
                return log
        return log_of(self._contest, submission)

    def _paired(self, call: str) -> Entry:
        rules, entrant = self._contest.rules, self._entrants[call]
        category = entered_category(entrant.log, rules, entrant.category)
        entry = Timeline(rules, self._contest.timetable).entry_of(entrant, category)
        restore_pairing(entry.evidence, self._kept(f"pairing {call}"))
        return entry

    def _judged(self, call: str) -> Entry:
        entry = self._paired(call)
        heard = OnDemand(self.census.senders, lambda sender: self._paired(sender).evidence)
        judge_entry(entry, self._referee, ListenerJudge(self._referee, heard), self.census)
        return entry
