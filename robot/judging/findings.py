"""Patterns across logs that cost nobody a point but deserve a judge's look."""

from collections import Counter

from robot.judging.model import Findings, Line

# The verdicts of a line whose QSO was spoilt by the other station, or by either.
_SPOILT = frozenset(
    {"not_in_log", "partner_busted_call", "partner_busted_exchange"}
    | {"time_mismatch", "tour_mismatch", "band_mismatch", "mode_mismatch"}
)


def find_patterns(logs: dict[str, list[Line]]) -> Findings:
    holders: dict[str, set[str]] = {}
    lost: Counter[str] = Counter()
    unanswered: Counter[str] = Counter()
    paired: Counter[str] = Counter()
    for owner, lines in logs.items():
        paired[owner] = len(lines)
        for line in [line for line in lines if line.verdict != "confirmed"]:
            call = line.qso.call
            if line.partner is None:
                paired[owner] -= 1
                if call in logs:
                    unanswered[call] += 1
                else:
                    holders.setdefault(call, set()).add(owner)
            if line.verdict in _SPOILT and line.share < 1:
                lost[call] += 1
    logged = paired + unanswered
    rates = sorted(lost[call] / count for call, count in logged.items()) or [0]
    usual = rates[(len(rates) - 1) // 2]
    costly = [
        (call, lost[call], count)
        for call, count in logged.items()
        if lost[call] >= 5 and lost[call] / count >= max(0.15, 3 * usual)
    ]
    return Findings(
        sorted(((call, len(owners)) for call, owners in holders.items()), key=lambda row: (-row[1], row[0])),
        sorted((call, min(owners)) for call, owners in holders.items() if len(owners) == 1),
        sorted(costly, key=lambda row: (-row[1], row[0])),
    )
