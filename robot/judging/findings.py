"""Patterns across logs that cost nobody a point but deserve a judge's look."""

from collections import Counter, defaultdict
from statistics import median_low

from robot.judging.model import Findings, Line, Verdict

_CONFIRMED = Verdict.CONFIRMED  # looked up once, for speed

# The verdicts of a line whose QSO was spoilt by the other station, or by either.
_SPOILT = frozenset(
    {
        Verdict.NOT_IN_LOG,
        Verdict.PARTNER_BUSTED_CALL,
        Verdict.PARTNER_BUSTED_EXCHANGE,
        Verdict.TIME_MISMATCH,
        Verdict.TOUR_MISMATCH,
        Verdict.BAND_MISMATCH,
        Verdict.MODE_MISMATCH,
    }
)

# A log is costly if its partners lost at least so many QSOs with it, so large a share of them,
# and so many times the share that is usual in the contest.
_COSTLY_QSOS = 5
_COSTLY_SHARE = 0.15
_COSTLY_TIMES_USUAL = 3


def is_spoilt(line: Line) -> bool:
    """Whether the line was lost, and the other station may be to blame."""
    return line.verdict in _SPOILT and line.share < 1


def find_patterns(logs: dict[str, list[Line]]) -> Findings:
    """Finds the missing logs, the calls that only one log has, and the logs that cost others much."""
    holders: dict[str, set[str]] = defaultdict(set)  # a call without a log -> the logs that hold it
    logged: Counter[str] = Counter()  # a call with a log -> the QSOs that others logged with it
    lost: Counter[str] = Counter()  # and how many of them they lost
    for owner, lines in logs.items():
        logged[owner] += len(lines)
        unconfirmed = [line for line in lines if line.verdict is not _CONFIRMED]
        for line in unconfirmed:
            call = line.qso.call
            if line.partner is None:
                logged[owner] -= 1
                if call in logs:
                    logged[call] += 1
                else:
                    holders[call].add(owner)
            if is_spoilt(line):
                lost[call] += 1
    return Findings(_missing_logs(holders), _uniques(holders), _costly_logs(logged, lost))


def _missing_logs(holders: dict[str, set[str]]) -> list[tuple[str, int]]:
    most_held_first = sorted(holders, key=lambda call: (-len(holders[call]), call))
    return [(call, len(holders[call])) for call in most_held_first]


def _uniques(holders: dict[str, set[str]]) -> list[tuple[str, str]]:
    return sorted((call, min(owners)) for call, owners in holders.items() if len(owners) == 1)


def _costly_logs(logged: Counter[str], lost: Counter[str]) -> list[tuple[str, int, int]]:
    shares = {call: lost[call] / count for call, count in logged.items() if count > 0}
    if not shares:
        return []
    least_share = max(_COSTLY_SHARE, _COSTLY_TIMES_USUAL * median_low(shares.values()))
    costly = [call for call, share in shares.items() if lost[call] >= _COSTLY_QSOS and share >= least_share]
    costly.sort(key=lambda call: (-lost[call], call))
    return [(call, lost[call], logged[call]) for call in costly]
