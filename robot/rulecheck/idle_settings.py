"""Settings that have no effect, because of what the file says elsewhere. Inherited ones are no slips."""

from collections.abc import Iterator

from robot.rulebook import Rules, Timetable
from robot.rulebook.section import listed
from robot.rulebook.source import Key, Source
from robot.rulecheck.slip import Found
from robot.rulecheck.values import tests_of

# A key, and the setting without which it does nothing.
_Needs = Iterator[tuple[Key, str]]

_CROSS_CHECK_CREDITS = (
    *("systematic", "no_log", "not_in_log", "busted_call", "partner_busted_call", "partner_busted_exchange"),
    *("band_mismatch", "mode_mismatch", "time_mismatch", "tour_mismatch"),
)


def slips(rules: Rules, source: Source) -> Iterator[Found]:
    needs = dict(
        [*_of_the_cross_check(rules), *_of_verdicts(rules), *_of_entrants(rules), *_of_the_season(rules)]
    )
    for key, needed in needs.items():
        if source.is_own(*key):
            yield Found("idle", key, name=key[-1], needed=needed)
    for key in _unused_names(rules):
        if source.is_own(*key):
            yield Found("unused", key)
    for key, minutes in _longer_than_the_contest(rules):
        if source.is_own(*key):
            yield Found("too_long", key, name=key[-1], minutes=minutes)
    for verdict in rules.penalties.times:
        if getattr(rules.credit, verdict) == 1:
            yield Found("penalty_for_paid", ("penalties", "times"), name=verdict)
    if 0 < rules.entrants.team_max < rules.entrants.team_min:
        yield Found("least_over_most", ("entrants", "team_min"))


def _of_the_cross_check(rules: Rules) -> _Needs:
    matching = rules.matching
    if matching.no_log_min_logs and not rules.credit.no_log:
        yield ("matching", "no_log_min_logs"), "[credit] no_log = 1"
    if not (matching.systematic_run or matching.is_full):
        yield ("credit", "systematic"), "[matching] systematic_run = 3"
        for at, field in enumerate(rules.exchange):
            if field.systematic:
                yield ("exchange", at, "systematic"), "[matching] systematic_run = 3"
    if not matching.cross_check:
        for name in ("level", "systematic_run", "no_log_min_logs", "compare_modes"):
            yield ("matching", name), "[matching] cross_check = true"
        for name in _CROSS_CHECK_CREDITS:
            yield ("credit", name), "[matching] cross_check = true"


def _of_verdicts(rules: Rules) -> _Needs:
    """A credit or a penalty for a verdict that no line can get."""
    impossible = {
        "too_soon": not rules.repeats.gap_minutes and "[repeats] gap_minutes",
        "repeated": not rules.repeats.void_first and "[repeats] void_first = true",
        "tour_mismatch": Timetable(rules).tours == 1 and "[period] tour_minutes",
        "mode_mismatch": not rules.matching.compare_modes and "[matching] compare_modes = true",
        "over_time": not any(limit.operating_minutes for limit in rules.limit)
        and "[[limit]] operating_minutes",
        "band_change": not any(limit.limits_changes for limit in rules.limit) and "[[limit]] stay_minutes",
    }
    for verdict, needed in impossible.items():
        if needed:
            yield ("credit", verdict), needed
            yield ("penalties", "times", verdict), needed


def _of_entrants(rules: Rules) -> _Needs:
    prizes = rules.prizes
    if not prizes.inspector_below_rank and prizes.inspector_days:
        yield ("prizes", "inspector_days"), "[prizes] inspector_below_rank"
    if not prizes.roster and prizes.roster_days:
        yield ("prizes", "roster_days"), "[prizes] roster = true"
    if not rules.by_power:
        yield ("entrants", "watts"), '[[standing]] split_by = "power"'
    if not any(standing.operator == "listener" for standing in rules.standing):
        for name in ("one_side", "both_sides"):
            yield ("listeners", name), '[[standing]] operator = "listener"'
    if not set(rules.mode_groups.apart) <= set(rules.modes) and not {"PH", "DG"} & set(rules.modes):
        yield ("modes", "apart"), "[[segment]] modes"
    if rules.mode_groups.digital_as_one and "DG" not in rules.modes:
        yield ("modes", "digital_as_one"), '[[segment]] modes = ["DG"]'
    for at, tie_break in enumerate(rules.tie_break):
        if tie_break.by == "multipliers" and not rules.multiplier:
            yield ("tie_break", at, "by"), "[[multiplier]]"
    for at, multiplier in enumerate(rules.multiplier):
        if not multiplier.band_weights.keys() <= set(rules.bands):
            yield ("multiplier", at, "band_weights"), "[[segment]] bands"
    if len(rules.standing) == 1:
        yield ("standing", 0, "exclusive"), "[[standing]] 2"
    if not rules.multiplier and not rules.bonus:
        yield ("score_per_band",), "[[multiplier]]"


def _of_the_season(rules: Rules) -> _Needs:
    if not (season := rules.season):
        return
    if season.points != "place":
        yield ("season", "place_points"), '[season] points = "place"'
    if season.points == "score" or (season.points == "place" and season.place_points):
        yield ("season", "winner_points"), '[season] points = "share"'


def _unused_names(rules: Rules) -> Iterator[Key]:
    tests = [test for _, test in tests_of(rules)]
    groups = {str(name) for test in tests for key in ("group", "not_group") for name in listed(test.get(key))}
    groups.update(field.sent_by for field in rules.exchange)
    yield from (("groups", name) for name in rules.groups if name not in groups)
    yield from (("fact", at, "name") for at, fact in enumerate(rules.fact) if fact.name not in rules.names)


def _longer_than_the_contest(rules: Rules) -> Iterator[tuple[Key, int]]:
    times = Timetable(rules)
    whole = times.last - times.first + 1
    lengths: dict[Key, int] = {
        ("period", "tour_minutes"): rules.period.tour_minutes,
        ("matching", "tolerance_minutes"): rules.matching.tolerance_minutes,
        ("repeats", "after_minutes"): rules.repeats.after_minutes,
        ("repeats", "gap_minutes"): rules.repeats.gap_minutes,
    }
    for at, limit in enumerate(rules.limit):
        lengths["limit", at, "operating_minutes"] = limit.operating_minutes
    for at, standing in enumerate(rules.standing):
        for name in ("operating_minutes", "best_minutes", "busiest_minutes"):
            lengths["standing", at, name] = getattr(standing, name)
    yield from ((key, whole) for key, minutes in lengths.items() if minutes > whole)
