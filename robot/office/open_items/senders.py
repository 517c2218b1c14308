"""Open items about whose log it is."""

from collections.abc import Iterator

from robot.office.entries.call_changes import corrections, twins
from robot.office.entries.history import LogHistory
from robot.office.entries.holds import FIRST_SENDER, asked_about
from robot.office.entries.ownership import Ownership
from robot.office.entries.quality import Strength
from robot.office.entries.receipts import why_held
from robot.office.entries.version import Version
from robot.office.open_items.item import Action, OpenItem, action, item
from robot.office.state import ContestState
from robot.reports.i18n.voice import Text

_MOST_TWINS = 10


def _facts(history: LogHistory, version: Version) -> dict[str, object]:
    first = history.chosen.submission.sender if history.chosen else ""
    log = version.submission
    return {
        "sender": log.sender or "—",
        "first": first or "—",
        "at": log.arrived_at,
        "qsos": version.assessment.qsos,
    }


def _release_or_refuse(version: Version) -> tuple[Action, Action]:
    return action("accept", f"release {version.number}"), action("refuse", f"refuse {version.number}")


def held_logs(state: ContestState) -> Iterator[OpenItem]:
    asked = asked_about(state)
    for history in state.histories.values():
        for version in history.versions:
            if not version.held:
                continue
            why = why_held(version)
            could_be_asked = (
                version.ownership.holder_may_answer and version.ownership is not Ownership.AUTOMATIC
            )
            if could_be_asked and version.number not in asked:
                why = "unasked"
            title = Text("agenda.held", call=version.submission.callsign, number=version.number)
            text = Text(f"agenda.held_{why}", **_facts(history, version))
            yield item(title, text, "wait", *_release_or_refuse(version))


def rival_senders(state: ContestState) -> Iterator[OpenItem]:
    """Two people have sent logs for one call, and no judge has said which is the entrant. Nothing is held."""
    for history in state.histories.values():
        last_of = {version.submission.sender: version for version in history.versions}
        for version in history.versions:
            title = Text("agenda.rival_title", call=history.callsign, number=version.number)
            facts, refusal = _facts(history, version), version.ruled.refusal
            if refusal and refusal.who == FIRST_SENDER:  # releases 0.1 and 0.2 let his No refuse a log
                look_again = action("look_again", f"undo {refusal.id}")
                refuse = action("refuse", f"refuse {version.number}")
                yield item(title, Text("agenda.refused_by_holder", **facts), "wait", look_again, refuse)
            elif version.ownership is Ownership.OTHER_BAND and version in history.files:
                if not version.ruled.released:
                    yield item(
                        title, Text("agenda.other_band", **facts), "wait", *_release_or_refuse(version)
                    )
            elif version is last_of[version.submission.sender] and _is_strangers_faulty_log(version):
                yield item(title, Text("agenda.rival_faulty", **facts), "wait", *_release_or_refuse(version))


def _is_strangers_faulty_log(version: Version) -> bool:
    strangers = version.ownership in (Ownership.OTHER_ADDRESS, Ownership.UPLOADED)
    return strangers and version.strength is Strength.FAULTY


def mistyped_calls(state: ContestState) -> Iterator[OpenItem]:
    explained = set()
    for history in state.histories.values():
        for old, new, left in corrections(state, history):
            explained.update(left)
            yield item(
                Text("agenda.call_changed_title", call=old.submission.callsign),
                Text("agenda.call_changed", old=old.number, new=new.number, call=history.callsign),
                "bad",
                action("wrong_call", "\n".join(f"refuse {number}" for number in left)),
            )
    for group in twins(state):
        if explained.isdisjoint(version.number for version in group):
            yield _twins_item(group[:_MOST_TWINS])


def _twins_item(group: list[Version]) -> OpenItem:
    numbers = {version.submission.callsign: version.number for version in group}
    refusals = [
        Action(Text("button.refuse_twin", call=call), f"refuse {number}", Text("why.refuse_twin"))
        for call, number in numbers.items()
    ]
    keep = action("keep_twins", "\n".join(f"distinguish {number}" for number in numbers.values()))
    return item(Text("agenda.twins_title", calls=list(numbers)), Text("agenda.twins"), "bad", *refusals, keep)
