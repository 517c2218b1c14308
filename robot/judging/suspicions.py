"""Patterns that a judge should look into. They are never penalties, and are shown to nobody else."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from statistics import median_low

from robot.judging.model import Census, Entry, Outcome, Sign, Suspicion, SuspicionKind
from robot.judging.teams import NO_TEAM, team_key
from robot.rulebook import Rules

# Uniques are many if there are so many, so large a share of the log, and so many times the usual share.
_MANY_UNIQUES = 5
_UNIQUES_SHARE = 0.05
_UNIQUES_TIMES_USUAL = 3

# A call is one entrant's or club's supporter if it has so many QSOs, and so large a share with them.
_SUPPORTER_QSOS = 5
_SUPPORTER_SHARE = 0.8
_LEAST_LOGS = 6  # in a smaller contest, everybody works the same few stations
_MOST_CLUB_SHARE = 0.5  # of all logs. A larger club is worked by everybody

_MOVED_TIMES = 3  # QSOs


def suspicions(
    rules: Rules, census: Census, outcomes: Mapping[str, Outcome], costly_logs: list[tuple[str, int, int]]
) -> list[Suspicion]:
    found = [*_many_uniques(outcomes), *census.supporters]
    found += [Suspicion(SuspicionKind.COST, call, lost, logged) for call, lost, logged in costly_logs]
    for call, outcome in outcomes.items():
        signs = outcome.signs
        if abs(signs.clock_offset) > rules.matching.tolerance_minutes:
            found.append(Suspicion(SuspicionKind.CLOCK, call, signs.clock_offset))
        if signs.counts[Sign.MOVED] >= _MOVED_TIMES:
            found.append(Suspicion(SuspicionKind.MOVED, call, signs.counts[Sign.MOVED]))
        if signs.counts[Sign.CORRECTED]:
            found.append(Suspicion(SuspicionKind.CORRECTED, call, signs.counts[Sign.CORRECTED], outcome.qsos))
    order = list(SuspicionKind)
    return sorted(found, key=lambda one: (order.index(one.kind), -abs(one.count), one.call))


def _many_uniques(outcomes: Mapping[str, Outcome]) -> Iterator[Suspicion]:
    counts = {call: outcome.signs.counts[Sign.UNIQUES] for call, outcome in outcomes.items() if outcome.qsos}
    shares = {call: count / outcomes[call].qsos for call, count in counts.items()}
    least = max(_UNIQUES_SHARE, _UNIQUES_TIMES_USUAL * median_low(list(shares.values()) or [0]))
    for call, share in shares.items():
        if counts[call] >= _MANY_UNIQUES and share >= least:
            yield Suspicion(SuspicionKind.UNIQUES, call, counts[call], outcomes[call].qsos)


def find_supporters(entries: Mapping[str, Entry]) -> list[Suspicion]:
    """Calls, with a log or without, whose QSOs are nearly all with one entrant or with one club's members."""
    if len(entries) < _LEAST_LOGS:
        return []
    clubs = {call: key for call, entry in entries.items() if (key := team_key(entry.log.club)) not in NO_TEAM}
    sizes = Counter(clubs.values())
    clubs = {call: club for call, club in clubs.items() if sizes[club] <= _MOST_CLUB_SHARE * len(entries)}
    names = {club: entries[call].log.club for call, club in clubs.items()}
    partners: dict[str, list[str]] = defaultdict(list)
    for owner, entry in entries.items():
        lines = [line for line in entry.lines if not line.qso.mark]
        partners[owner] = [line.worked for line in lines]
        for call in [line.worked for line in lines if not line.partner and line.worked not in entries]:
            partners[call].append(owner)
    found = []
    for call, worked in partners.items():
        if len(worked) < _SUPPORTER_QSOS:
            continue
        [(favourite, count)] = Counter(worked).most_common(1)
        if count >= _SUPPORTER_SHARE * len(worked) and favourite in entries:
            found.append(Suspicion(SuspicionKind.ONE_ENTRANT, call, count, len(worked), favourite))
        elif clubs:
            [(club, count)] = Counter(map(clubs.get, worked)).most_common(1)
            if club and count >= _SUPPORTER_SHARE * len(worked):
                found.append(Suspicion(SuspicionKind.ONE_CLUB, call, count, len(worked), names[club]))
    return found
