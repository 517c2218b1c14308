"""Says briefly how two protocols differ."""

from collections.abc import Collection

from robot.reports.documents.blocks import first_few
from robot.reports.documents.protocol import Protocol, Ranking
from robot.reports.documents.tables import moves
from robot.reports.i18n.voice import Text

PRIZE_PLACES = 3
_MOST_IN_FULL = 4
_MOST_STANDINGS = 6
_MOST_LEADERS = 4  # more than the places, since places may be shared


def place_changes(before: Protocol, after: Protocol, decided: Collection[str] = ()) -> list[object]:
    """Each change, if there are few. Else the new prize places, and a count.

    `decided` are the calls that a judge's decisions name. If they are few, their own changes are given too.
    """
    moved = moves(before, after)
    if len(moved) <= _MOST_IN_FULL:
        return list(moved)
    own = [text for text in moved if text.args["call"] in decided] if len(decided) <= _MOST_IN_FULL else []
    earlier = {ranking.id: _leaders(ranking) for ranking in before.rankings}
    prizes = [
        Text("preview.new_leaders", leaders=leaders_line(ranking))
        for ranking in after.rankings
        if _leaders(ranking) != earlier.get(ranking.id, [])
    ]
    return [
        *own[:_MOST_IN_FULL],
        *(first_few(prizes, _MOST_STANDINGS) or [Text("preview.prizes_same")]),
        Text("preview.moved_in_all", count=len({text.args["call"] for text in moved})),
    ]


def _leaders(ranking: Ranking) -> list[tuple[int, str]]:
    return [(row.place, row.callsign) for row in ranking.rows if row.place <= PRIZE_PLACES]


def leaders_line(ranking: Ranking) -> Text:
    leaders = [f"{place}. {call}" for place, call in _leaders(ranking)]
    return Text("digest.leaders", standing=ranking.title, leaders=first_few(leaders, _MOST_LEADERS) or "—")
