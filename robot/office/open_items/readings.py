"""Open items about a log itself: its faults, its time, and how it was read."""

from collections.abc import Iterator

from robot.judging.status import Status
from robot.logs import Problem
from robot.office.cache import Shelf
from robot.office.contest import Contest
from robot.office.entries.assessment import check_bytes, content_key
from robot.office.entries.history import LogHistory, count_qsos
from robot.office.entries.selection import best_of
from robot.office.entries.version import Version
from robot.office.office import Office
from robot.office.open_items.item import Action, OpenItem, action, item
from robot.office.open_rounds import other_contests
from robot.office.state import ContestState
from robot.reports.i18n.voice import Text, problem_text

_PROBLEMS: Shelf[list[Problem]] = Shelf(10_000)
_MOST_PROBLEMS = 3
_MOST_MOVES = 3


def _problems(contest: Contest, version: Version) -> list[Problem]:
    """Those that keep it from being ranked."""

    def read() -> list[Problem]:
        problems = check_bytes(contest, version.submission.content).problems
        return [problem for problem in problems if _unranks(problem)][:_MOST_PROBLEMS]

    return contest.cache.get(_PROBLEMS, content_key(version.submission), read)


def _unranks(problem: Problem) -> bool:
    return problem.severity == "error" or problem.code == "not_ranked"


def uncorrected(office: Office, state: ContestState) -> Iterator[OpenItem]:
    for history in state.histories.values():
        for version in _returned_versions(history):
            log = version.submission
            actions = []
            if history.chosen:
                actions += [
                    action("accept_faulty", f"forgive {log.id}"),
                    action("checklog", f"checklog {log.callsign}"),
                ]
            if history.chosen and not version.assessment.fits_contest:
                actions += [
                    Action(Text("button.move", id=other.id), f"move {log.id} {other.id}", Text("why.move"))
                    for other in other_contests(office, state.db, state.contest)[:_MOST_MOVES]
                ]
            yield item(
                Text("agenda.uncorrected", call=log.callsign, number=log.id),
                Text(f"agenda.uncorrected_{version.quality.grade}", sender=log.sender, at=log.arrived_at),
                "bad",
                *actions,
            )


def _returned_versions(history: LogHistory) -> list[Version]:
    """The entry's log if it is uncorrected, or the files of the bands that an accepted entry still lacks."""
    if history.rulings.check_log:
        return []
    if history.status is Status.CORRECTION:
        returned = [version for version in history.versions if version.own_status is Status.CORRECTION]
        return [history.chosen or returned[-1]]
    covered = {file.assessment.band for file in history.files}
    if not covered or "" in covered:
        return []
    holders = [version for version in history.versions if version.ownership.may_count]
    lacking = []
    for band in sorted({version.assessment.band for version in holders} - covered - {""}):
        best = best_of([version for version in holders if version.assessment.band == band], [])
        if best and best.own_status is Status.CORRECTION:
            lacking.append(best)
    return lacking


def no_longer_valid(state: ContestState) -> Iterator[OpenItem]:
    """Logs that were accepted, and would not be under the rules as they now stand."""
    for history in state.histories.values():
        for version in history.versions:
            title = Text("agenda.lapsed_title", call=history.callsign, number=version.number)
            keep = action("keep", f"forgive {version.number}")
            if version.was_accepted_before_start and not history.files:
                text = Text("agenda.now_a_trial", at=version.arrived)
                yield item(title, text, "bad", keep, action("trial", f"refuse {version.number}"))
            elif version.kept_by_grant and version in history.files and not history.rulings.check_log:
                why = [problem_text(problem) for problem in _problems(state.contest, version)]
                reasons = (Text("agenda.lapsed"), *(why or [Text("agenda.lapsed_late")]))
                yield item(title, reasons, "bad", keep, action("checklog", f"checklog {history.callsign}"))


def doubtful_times(state: ContestState) -> Iterator[OpenItem]:
    zone = state.contest.timetable.zone
    for history in state.histories.values():
        for version in history.versions:
            log, status = version.submission, Text(f"status.{version.status}")
            if not version.time_doubt or not log.dated_at:
                continue
            moments = {"by_date": log.dated_at, "by_arrival": log.arrived_at}
            yield item(
                Text("agenda.doubt", call=log.callsign, number=log.id),
                Text(
                    f"agenda.doubt_{version.time_doubt}", dated=log.dated_at, at=log.arrived_at, status=status
                ),
                "wait",
                *(
                    action(label, f"time {log.id} {at.astimezone(zone):%Y-%m-%d %H:%M}")
                    for label, at in moments.items()
                ),
            )


def worse_replacements(state: ContestState) -> Iterator[OpenItem]:
    """A new version has lost the window for prizes, has far fewer QSOs, or came after a judge's choice."""
    for history in state.histories.values():
        if len(history.versions) == 1:
            continue
        for new in history.files:
            if newer := history.passed_over_by_choice(new):
                title = Text("agenda.after_choice_title", call=history.callsign)
                text = Text("agenda.after_choice", old=new.number, new=newer.number)
                keep = action("keep_chosen", f"choose {new.number}")
                yield item(title, text, "wait", action("choose_new", f"choose {newer.number}"), keep)
            if new.ruled.preferred or new.own_status is not Status.ACCEPTED:
                continue
            keep_new = action("choose_new", f"choose {new.number}")
            if timely := history.last_in_window(new):
                title = Text("agenda.window_lost_title", call=history.callsign)
                text = Text("agenda.window_lost", old=timely.number, new=new.number)
                yield item(title, text, "wait", action("choose_old", f"choose {timely.number}"), keep_new)
            elif longer := history.longer_before(new):
                old = [file.number for file in longer]
                counts = {"before": count_qsos(longer), "now": new.assessment.qsos}
                text = Text("agenda.shorter", old=old, new=new.number, **counts)
                go_back = action("choose_longer", "\n".join(f"choose {number}" for number in old))
                yield item(
                    Text("agenda.shorter_title", call=history.callsign), text, "wait", go_back, keep_new
                )


def doubtful_readings(state: ContestState) -> Iterator[OpenItem]:
    for history in state.histories.values():
        corrected = history.rulings.category or history.rulings.operator_changes
        if history.check_log or corrected:
            continue
        for file in history.files:
            if file.assessment.doubts and not file.ruled.read_rightly:
                doubts = [problem_text(doubt.problem) for doubt in file.assessment.doubts]
                text = (Text("agenda.read_as", category=history.category), *doubts)
                title = Text("agenda.reading_title", call=history.callsign, number=file.number)
                yield item(title, text, "wait", action("as_read", f"endorse {file.number}"))
