"""Judges all the logs of a contest, and keeps what was found."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple
from uuid import uuid4

from filelock import FileLock
from msgspec import Struct

from robot.garbage import collector_paused
from robot.judging import Entrant, Entry, Line, Results, judge
from robot.judging.contest import Progress, referee_of
from robot.judging.model import Census, Outcome
from robot.judging.packing import pack_judged, pack_pairing
from robot.judging.reading import Parcel, read_logs
from robot.judging.referee import Referee
from robot.judging.signs import calls_named, lines_held_against_others
from robot.logs import Category, Log
from robot.office.contest import Contest
from robot.office.entries.assessment import content_key
from robot.office.entries.history import count_qsos
from robot.office.office import Office
from robot.office.results.kept.files import KeptFiles, cross_check_key, scored_histories
from robot.office.state import ContestState
from robot.reports.documents.protocol_builder import Contribution, contribution_of
from robot.store.keep import Keep, KeepFailure
from robot.store.tables import Submission

# Reading so many QSOs repays the start of other processes.
_MANY_QSOS = 200_000
_PROGRESS_MARKS = 20  # in each step
STEPS = ("Reading logs", "Checking logs", "Pairing QSOs", "Scoring", "Keeping")


class Summary(Struct):
    """All that tables show of one entry."""

    scoring_key: str  # of the entry as it was judged
    category: Category | None  # the one that a judge had given it then
    outcome: Outcome
    contribution: Contribution


class Overview(NamedTuple):
    census: Census
    summaries: dict[str, Summary]


def summary_of(scoring_key: str, entry: Entry, outcome: Outcome, referee: Referee) -> Summary:
    return Summary(scoring_key, entry.entrant.category, outcome, contribution_of(entry, referee))


def entrants_of(office: Office, state: ContestState, progress: Progress) -> list[Entrant]:
    """Reads only the files that were not read before."""
    histories = scored_histories(state).values()
    files = [file for history in histories for file in history.files]
    keep = KeptFiles(office, state.contest).read_logs
    logs: dict[Submission, Log] = {}
    with suppress(KeepFailure):
        kept = keep.get_each(content_key(file.submission) for file in files)
        for file, parcel in zip(progress(files, STEPS[0]), kept, strict=True):
            if parcel:
                parcel.log.source = file.submission.content
                logs[file.submission] = parcel.log
    unread = [file for file in files if file.submission not in logs]
    sources = (file.submission.content for file in progress(unread, STEPS[0]))
    read = read_logs(sources, state.contest.rules, large=count_qsos(unread) > _MANY_QSOS)
    logs.update(zip((file.submission for file in unread), read, strict=True))
    with suppress(OSError):
        keep.put((content_key(file.submission), Parcel(logs[file.submission])) for file in unread)
    return [history.entrant(logs.__getitem__) for history in histories]


def judge_afresh(office: Office, state: ContestState, progress: Progress = lambda logs, _: logs) -> Results:
    with collector_paused():
        return judge(entrants_of(office, state, progress), state.contest.rules, progress)


def keep_cross_check(office: Office, state: ContestState) -> None:
    """Does nothing if another process has done it meanwhile. The file appears only when it is whole."""
    files = KeptFiles(office, state.contest)
    target = files.cross_check(cross_check_key(state))
    files.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with FileLock(files.lock), collector_paused():
        if target.path.exists():
            return
        files.tidy()
        progress = _Progress(files).track
        part = Keep(target.path.with_suffix(".part"))
        part.put(_values(state, judge_afresh(office, state, progress), progress))
        part.path.replace(target.path)
        files.progress.unlink(missing_ok=True)


def _values(state: ContestState, results: Results, progress: Progress) -> Iterator[tuple[str, object]]:
    referee, census = referee_of(results), results.census
    summaries = {}
    naming: dict[str, list[Line]] = defaultdict(list)
    for call in progress(list(results.entries), STEPS[-1]):
        entry, key = results.entries[call], state.histories[call].scoring_key
        summaries[call] = summary_of(key, entry, results.outcomes[call], referee)
        for line in lines_held_against_others(entry):
            for named in calls_named(line):
                naming[named].append(line)
        yield f"pairing {call}", pack_pairing(entry.evidence)
    for call, lines in naming.items():
        yield f"naming {call}", list(map(pack_judged, lines))
    yield "edition", uuid4()  # tells this file from an earlier one of the same logs
    yield "overview", Overview(census, summaries)


class _Progress:
    """Writes down how far the work is, in percent, for the pages of another process."""

    def __init__(self, files: KeptFiles) -> None:
        self._path = files.progress

    def track(self, items: Sequence[Any], step: str) -> Iterable[Any]:
        every = max(100, len(items) // _PROGRESS_MARKS)
        for done, item in enumerate(items):
            if done % every == every - 1:
                self._path.write_text(str(int(100 * (STEPS.index(step) + done / len(items)) / len(STEPS))))
            yield item


def percent_done(office: Office, contest: Contest) -> int:
    try:
        return int(KeptFiles(office, contest).progress.read_text())
    except (OSError, ValueError):
        return 0
