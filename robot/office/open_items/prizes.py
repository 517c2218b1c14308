"""Open items about prize places: conditions that no judge has recorded, and teams against the rules."""

from collections.abc import Iterator

from robot.judging.status import PrizeCondition
from robot.office.open_items.item import Action, OpenItem, action, item
from robot.reports.documents.protocol import Place, Protocol
from robot.reports.i18n.voice import Text, problem_text
from robot.rulebook import Rules

_MOST_NEXT = 50


def prize_items(rules: Rules, protocol: Protocol) -> Iterator[OpenItem]:
    """An item for each of the best few who are passed over. Those who would only follow them share one."""
    best, following = _passed_over(rules, protocol)
    for row in best:
        unmet = [Text(f"unmet.{condition}") for condition in row.unmet]
        text = Text("agenda.prize", score=row.score, unmet=unmet, place=row.place)
        actions = (action(condition, f"{condition} {row.callsign}") for condition in row.unmet)
        yield item(Text("agenda.prize_title", call=row.callsign), text, "wait", *actions)
    if following:
        commands = [f"{condition} {row.callsign}" for row in (*best, *following) for condition in row.unmet]
        text = Text("agenda.next_calls", calls=[row.callsign for row in following])
        yield item(
            Text("agenda.next_title"), text, "wait", Action(Text("button.record_all"), "\n".join(commands))
        )
    for call, problem in protocol.team_warnings:
        unrank = action("checklog", f"checklog {call}")
        yield item(Text("agenda.team", call=call), problem_text(problem), "wait", unrank)


def _passed_over(rules: Rules, protocol: Protocol) -> tuple[list[Place], list[Place]]:
    """Each call once. No decision on an inspector or a roster helps one who has missed the window."""
    best: dict[str, Place] = {}
    following: dict[str, Place] = {}
    for ranking in protocol.rankings:
        rows = [row for row in ranking.rows if row.passed_over and PrizeCondition.WINDOW not in row.unmet]
        for row in rows[: rules.prizes.places]:
            best.setdefault(row.callsign, row)
        for row in rows[rules.prizes.places :]:
            following.setdefault(row.callsign, row)
    return list(best.values()), [row for call, row in following.items() if call not in best][:_MOST_NEXT]
