"""Open items about prize places: conditions that no judge has recorded, and teams against the rules."""

from collections.abc import Iterator

from robot.judging.status import PrizeCondition
from robot.office.open_items.item import Action, OpenItem, action, action_without_reason, item
from robot.office.state import ContestState
from robot.reports.documents.protocol import Place, Protocol
from robot.reports.i18n.voice import Text, problem_text

_MOST_NEXT = 50


def prize_items(state: ContestState, protocol: Protocol) -> Iterator[OpenItem]:
    """An item for each of the best few who are passed over. Those who would only follow them share one."""
    best, following = _passed_over(state, protocol)
    for row in best:
        unmet = [Text(f"unmet.{condition}") for condition in row.unmet]
        text = Text("agenda.prize", score=row.score, unmet=unmet, place=row.place)
        actions = (action(condition, f"{condition} {row.callsign}") for condition in row.unmet)
        unmet_indeed = action_without_reason("unmet", f"unmet {row.callsign}")
        yield item(Text("agenda.prize_title", call=row.callsign), text, "wait", *actions, unmet_indeed)
    if following:
        commands = [f"{condition} {row.callsign}" for row in following for condition in row.unmet]
        text = Text("agenda.next_calls", calls=[row.callsign for row in following])
        yield item(
            Text("agenda.next_title"), text, "wait", Action(Text("button.record_all"), "\n".join(commands))
        )
    for call, problem in protocol.team_warnings:
        unrank = action("checklog", f"checklog {call}")
        yield item(Text("agenda.team", call=call), problem_text(problem), "wait", unrank)


def _passed_over(state: ContestState, protocol: Protocol) -> tuple[list[Place], list[Place]]:
    """Each call once. No decision on an inspector or a roster helps one who has missed the window."""
    rules = state.contest.rules
    settled = {call for call, history in state.histories.items() if history.rulings.known_unmet}
    best: dict[str, Place] = {}
    following: dict[str, Place] = {}
    for ranking in protocol.rankings:
        rows = [row for row in ranking.rows if row.passed_over and PrizeCondition.WINDOW not in row.unmet]
        rows = [row for row in rows if row.callsign not in settled]
        for row in rows[: rules.prizes.places]:
            best.setdefault(row.callsign, row)
        for row in rows[rules.prizes.places :]:
            following.setdefault(row.callsign, row)
    return list(best.values()), [row for call, row in following.items() if call not in best][:_MOST_NEXT]
