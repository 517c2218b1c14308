"""Patterns across logs that cost nobody a point but deserve a judge's look."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from statistics import median_low

from robot.judging.model import Census, Findings, Line, Outcome, Verdict
from robot.judging.suspicions import suspicions
from robot.rulebook import Rules

# The verdicts of a line whose QSO may have been spoilt by the other station. A bust is among them,
# since a log that misstates its own call or exchange makes its partners' right copies look wrong.
_SPOILT = frozenset(
    {
        Verdict.NOT_IN_LOG,
        Verdict.BUSTED_CALL,
        Verdict.BUSTED_EXCHANGE,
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


def count_calls(census: Census, logs: Mapping[str, list[Line]]) -> None:
    """Notes in the census who logged whom: the missing logs, and the calls that only one log has."""
    holders: dict[str, set[str]] = defaultdict(set)  # a call without a log -> the logs that hold it
    logged: Counter[str] = Counter()
    for owner, lines in logs.items():
        unpaired = [line.worked for line in lines if line.partner is None]
        logged[owner] += len(lines) - len(unpaired)
        for call in unpaired:
            if call in logs:
                logged[call] += 1
            else:
                holders[call].add(owner)
    census.logged = dict(logged)
    most_held_first = sorted(holders, key=lambda call: (-len(holders[call]), call))
    census.missing_logs = [(call, len(holders[call])) for call in most_held_first]
    census.uniques = {call: min(holders[call]) for call in most_held_first if len(holders[call]) == 1}


def find_patterns(rules: Rules, census: Census, outcomes: Mapping[str, Outcome]) -> Findings:
    costly = _costly_logs(census.logged, cost_to_partners(outcomes.values()))
    signs = suspicions(rules, census, outcomes, costly)
    return Findings(census.missing_logs, list(census.uniques.items()), costly, signs)


def cost_to_partners(outcomes: Iterable[Outcome]) -> Counter[str]:
    """For each call, the QSOs with it that other logs lost, perhaps by its fault."""
    lost: Counter[str] = Counter()
    for outcome in outcomes:
        for call, count in outcome.spoilt_by.items():
            lost[call] += count
    return lost


def _costly_logs(logged: dict[str, int], lost: Counter[str]) -> list[tuple[str, int, int]]:
    shares = {call: lost[call] / count for call, count in logged.items() if count > 0}
    if not shares:
        return []
    least_share = max(_COSTLY_SHARE, _COSTLY_TIMES_USUAL * median_low(shares.values()))
    costly = [call for call, share in shares.items() if lost[call] >= _COSTLY_QSOS and share >= least_share]
    costly.sort(key=lambda call: (-lost[call], call))
    return [(call, lost[call], logged[call]) for call in costly]
