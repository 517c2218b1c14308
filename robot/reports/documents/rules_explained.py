"""A rules file in plain words."""

from collections.abc import Iterator
from datetime import date

from msgspec.structs import asdict

from robot.judging.full.absent import LEAST_LOGS
from robot.judging.full.runs import SHORTEST_RUN
from robot.logs import Category, Field
from robot.reports.documents.blocks import Banner, Block, Document, Heading, Items, first_few
from robot.reports.documents.examples import sample_value
from robot.reports.documents.season_tables import explain_season
from robot.reports.documents.series_explained import explain_series
from robot.reports.i18n.rule_phrases import (
    class_text,
    condition_text,
    counted_part_text,
    counted_text,
    field_title,
    need_text,
    per_text,
    periods,
    segments,
    station_text,
    tie_break_text,
    worth_text,
)
from robot.reports.i18n.voice import Text, band_text, last_minute
from robot.rulebook import Rules, Standing, Timetable
from robot.rulebook.classes import Limit
from robot.rulebook.rounds import rules_of_round
from robot.rulebook.scoring import Points
from robot.rulebook.section import listed
from robot.rulebook.stations import countries_of

Lines = Iterator[object]

_MOST_VALUES = 100  # of a fact


def explain_rules(rules: Rules, today: date | None = None) -> Document:
    """Of a series it tells the rounds from `today` on."""
    blocks: list[Block] = [Banner(rules.title, rules.name)]
    sections = (
        (Text("rules.when"), _when(rules, today)),
        (Text("rules.stations"), _stations(rules)),
        (Text("rules.qsos"), _qsos(rules)),
        (Text("rules.score"), _score(rules)),
        (Text("rules.limits"), _limits(rules)),
        (Text("rules.logs"), _logs(rules)),
        (Text("rules.places"), _places(rules)),
    )
    for heading, lines in sections:
        if items := list(lines):
            blocks += [Heading(heading), Items(items)]
    return Document(rules.title, blocks)


def _when(rules: Rules, today: date | None) -> Lines:
    if calendar := rules.period.calendar:
        yield from explain_series(rules.period, today)
        shown = next(calendar.onward(today or date.min), None) or next(calendar.backward(date.max))
        yield Text("rounds.times_of", date=shown.day)
        rules = rules_of_round(rules, shown.day)
    times = Timetable(rules)
    yield from periods(times)
    if times.tours > 1:
        yield Text("rules.tours", count=times.tours, minutes=times.tour_minutes)
        first, last = times.parts[-1]
        if rules.period.tour_minutes and (rest := (last - first + 1) % times.tour_minutes):
            yield Text("rules.short_tour", minutes=rest)
    yield Text("receipt.segments", segments=segments(rules))
    yield Text("rules.either_clock" if times.local_offset else "rules.utc_clock")
    yield Text("rules.deadline", deadline=last_minute(times.deadline))
    yield Text("rules.protests", days=rules.deadlines.protest_days, final=rules.deadlines.final_days)


def _stations(rules: Rules) -> Lines:
    if rules.by_country:
        yield Text("report.country_file", version=countries_of(rules).version)
    for fact in rules.fact:
        yield (
            Text(
                "rules.fact",
                what=field_title(rules, fact.name),
                values=first_few(list(fact.values), _MOST_VALUES),
            ),
            Text("rules.fact_otherwise", what=field_title(rules, fact.otherwise)) if fact.otherwise else None,
        )
    for name, test in rules.groups.items():
        yield Text("rules.group", name=field_title(rules, name), tests=station_text(rules, test))


def _qsos(rules: Rules) -> Lines:
    usual = [field for field in rules.exchange if not (field.replaces or field.sent_by)]
    sample = " ".join(sample_value(field, rules.modes[0]) for field in usual)
    yield Text("rules.exchange", fields=[field_title(rules, field.name) for field in usual], sample=sample)
    for field in rules.exchange:
        yield from _field(rules, field)
    if apart := list(rules.mode_groups.apart):
        yield Text("rules.modes_apart", modes=apart)
    if rules.mode_groups.digital_as_one:
        yield Text("rules.digital_as_one")
    yield from _repeats(rules)
    if rules.matching.cross_check:
        yield from _cross_check(rules)
    else:
        yield Text("rules.no_cross_check")
    for verdict, share in asdict(rules.credit).items():
        if share and verdict != "systematic":
            yield Text("rules.credit", verdict=Text(f"verdict.{verdict}"), percent=100 * share)


def _field(rules: Rules, field: Field) -> Lines:
    what = field_title(rules, field.name)
    if field.replaces or field.sent_by:
        who = Text("rules.some")
        if field.sent_by:
            who = Text("rules.of_group", name=field_title(rules, field.sent_by))
        other = field_title(rules, field.replaces)
        yield Text("rules.replaces" if field.replaces else "rules.adds", who=who, what=what, other=other)
    if field.same_in_all_modes:
        yield Text("rules.same_in_all_modes", what=what)
    if field.several:
        yield Text("rules.several", what=what)
    for same in field.spellings:
        yield Text("rules.spellings", what=what, values=list(same))
    if field.optional:
        yield Text("rules.optional", what=what)
    if not field.compared:
        yield Text("rules.not_compared", what=what)
    if field.codes:
        yield Text("rules.codes", what=what, codes=sorted(field.codes))
    elif field.between:
        yield Text("rules.codes", what=what, codes="–".join(map(str, field.between)))


def _repeats(rules: Rules) -> Lines:
    repeats = rules.repeats
    yield Text("rules.repeats", per=per_text(repeats.per))
    for key in (
        "after_minutes",
        "gap_minutes",
        "retry_lost",
        "ignore_portable",
        "ignore_marks",
        "void_first",
    ):
        if value := getattr(repeats, key):
            yield Text(f"rules.{key}", minutes=value)
    if fields := [field_title(rules, name) for name in listed(repeats.unless_changed)]:
        yield Text("rules.unless_changed", fields=fields)


def _cross_check(rules: Rules) -> Lines:
    matching = rules.matching
    yield Text("rules.tolerance", minutes=matching.tolerance_minutes)
    if not matching.compare_modes:
        yield Text("rules.any_mode")
    if matching.is_full:
        run = matching.systematic_run or SHORTEST_RUN
        yield Text("rules.full_runs", run=run, percent=100 * rules.credit.systematic)
        yield Text("rules.full_absent", logs=LEAST_LOGS)
        yield Text("rules.full_busts")
    elif matching.systematic_run:
        what = [
            Text("word.time"),
            *(field_title(rules, field.name) for field in rules.exchange if field.systematic),
        ]
        yield Text(
            "rules.systematic", run=matching.systematic_run, what=what, percent=100 * rules.credit.systematic
        )
    if rules.credit.no_log and matching.no_log_min_logs:
        yield Text("rules.no_log", logs=matching.no_log_min_logs)


def _score(rules: Rules) -> Lines:
    if len(rules.points) > 1:
        yield Text("rules.first_fits")
    for rule in rules.points:
        yield from _points(rules, rule)
    if len(rules.factor) > 1:
        yield Text("rules.first_factor")
    for factor in rules.factor:
        when = condition_text(rules, factor) or Text("when.everyone")
        yield Text("rules.factor", times=factor.times, when=when)
    for counted in (*rules.bonus, *rules.multiplier):
        yield counted_text(rules, counted)
    if qtc := rules.qtc:
        sender, receiver = (
            station_text(rules, test) or Text("when.everyone") for test in (qtc.sender, qtc.receiver)
        )
        most = Text("rules.qtc_most", count=qtc.most) if qtc.most else None
        yield Text("rules.qtc", points=qtc.points, sender=sender, receiver=receiver), most
    yield from _penalties(rules)
    yield from _total(rules)


def _points(rules: Rules, rule: Points) -> Lines:
    when = condition_text(rules, rule)
    varies = rule.per_km or rule.per_ring or rule.table
    if when:
        key = "rules.worth" if varies else "rules.points"
    elif rule is rules.points[0]:
        key = "rules.worth_each" if varies else "rules.points_each"
    else:
        key = "rules.worth_rest" if varies else "rules.points_rest"
    yield Text(key, points=rule.points, worth=worth_text(rules, rule), when=when)
    for own, row in rule.table.items():
        cells = [(f"{theirs} →", points) for theirs, points in zip(rule.table, row, strict=True)]
        yield Text("rules.table_row", what=field_title(rules, rule.by), value=own, cells=cells)


def _penalties(rules: Rules) -> Lines:
    for key, points in asdict(rules.penalties).items():
        if points and key != "times":
            yield Text(f"rules.{key}", points=points)
    for verdict, times in rules.penalties.times.items():
        yield Text("rules.times", verdict=Text(f"verdict.{verdict}"), times=times)


def _total(rules: Rules) -> Lines:
    yield Text("rules.multiplied" if rules.multiplier else "rules.added")
    if rules.score_per_band:
        yield Text("rules.per_band")
    if len(rules.score_factor) > 1:
        yield Text("rules.first_factor")
    for whole in rules.score_factor:
        yield Text("rules.score_factor", times=whole.times, when=station_text(rules, whole.own))
    for bonus in rules.entry_bonus:
        when = station_text(rules, bonus.own) or Text("when.everyone")
        if bonus.declared:
            words = bonus.declared.replace("{n}", "N")
            yield Text("rules.declared_bonus", words=words, most=bonus.most or "∞", when=when)
        else:
            yield Text("rules.entry_bonus", points=bonus.points, when=when)
    if any(standing.operator == "listener" for standing in rules.standing):
        yield Text("rules.listeners", one=rules.listeners.one_side, both=rules.listeners.both_sides)


def _limits(rules: Rules) -> Lines:
    return ((Text("limit.who", who=class_text(rules, limit)), *_limit(limit)) for limit in rules.limit)


def _limit(limit: Limit) -> Lines:
    on = Text(f"changed.{'_'.join(sorted(limit.on))}")
    for key in ("operating_minutes", "most_breaks", "stay_minutes", "changes_per_hour"):
        if value := getattr(limit, key):
            yield Text(f"limit.{key}", n=value, pause=limit.break_minutes, on=on)
    if limit.each_transmitter:
        yield Text("limit.each_transmitter")
    if limit.except_multipliers:
        yield Text("limit.except_multipliers")
    if limit.multiplier_transmitter is not None:
        yield Text("limit.multiplier_transmitter", n=limit.multiplier_transmitter)
    yield Text(f"breach.{limit.breach}", becomes=limit.becomes)


def _logs(rules: Rules) -> Lines:
    entrants = rules.entrants
    yield Text(f"rules.unreadable_{entrants.unreadable_lines}")
    if entrants.documents == "return":
        yield Text("rules.documents_return")
    if not entrants.match_file_name:
        yield Text("rules.no_match_file_name")
    if not entrants.match_subject:
        yield Text("rules.no_match_subject")
    for power in sorted(entrants.watts, key=lambda power: entrants.watts[power]):
        yield Text("rules.watts", watts=entrants.watts[power], power=Text(f"word.{power}"))
    for name, value in entrants.assumed.items():
        yield Text("rules.assumed", tag=f"CATEGORY-{name.upper().removeprefix('CATEGORY-')}", value=value)
    for name, meaning in rules.category_names.items():
        yield Text("rules.category_name", name=name, meaning=meaning)


def _standing(rules: Rules, standing: Standing) -> Lines:
    yield Text("rules.standing", title=standing.title, id=standing.id, diplomas=standing.diplomas)
    band = Text("word.all_bands") if standing.band == "all" else list(map(band_text, standing.bands))
    declared = [band, Category(mode=standing.mode or "")]
    yield Text("rules.takes", who=[*class_text(rules, standing), *declared])
    if standing.split_by:
        yield Text("rules.split_by", names=[field_title(rules, name) for name in listed(standing.split_by)])
    yield from counted_part_text(standing)
    if standing.exclusive:
        yield Text("rules.exclusive")
    if standing.leader_gets:
        yield Text("rules.leader_gets", points=standing.leader_gets)
    if not standing.sport_ranks:
        yield Text("rules.no_sport_ranks")
    if standing.winner:
        yield Text("rules.winner", title=standing.winner)


def _places(rules: Rules) -> Lines:
    for standing in rules.standing:
        yield tuple(_standing(rules, standing))
    yield from _team_standings(rules)
    yield from _who_is_ranked(rules)
    yield from (need_text(rules, need) for need in rules.needs)
    for rule in rules.tie_break:
        yield Text("tie.more_wins" if rule.more_wins else "tie.less_wins", what=tie_break_text(rules, rule))
    yield from _prize_conditions(rules)
    if combined := rules.combined:
        yield Text("rules.combined", title=combined.title, part=combined.part, parts=combined.parts)
    if rules.season:
        yield explain_season(rules.season)


def _team_standings(rules: Rules) -> Lines:
    for team in rules.team:
        what, who = field_title(rules, team.by), class_text(rules, team)
        sentences = [Text("rules.total", title=team.title, what=what, who=who, least=team.min_logs)]
        for key in ("best", "best_single", "best_multi"):
            if count := getattr(team, key):
                sentences.append(Text(f"counts.{key}", n=count))
        yield tuple(sentences)


def _who_is_ranked(rules: Rules) -> Lines:
    entrants = rules.entrants
    if entrants.calls != ("*",):
        yield Text("rules.calls", calls=list(entrants.calls))
    if entrants.own:
        yield Text("rules.ranked", when=station_text(rules, entrants.own))
    if entrants.team_min == entrants.team_max > 0:
        yield Text("rules.team_size", count=entrants.team_min)
    elif entrants.team_min or entrants.team_max:
        yield Text("rules.team", least=entrants.team_min or 1, most=entrants.team_max or "∞")
    if entrants.team_rank_steps is not None:
        yield Text("rules.team_ranks", steps=entrants.team_rank_steps)


def _prize_conditions(rules: Rules) -> Lines:
    prizes = rules.prizes
    conditions = []
    if window := Timetable(rules).window:
        conditions.append(Text("rules.window", limit=last_minute(window)))
    if prizes.inspector_below_rank:
        conditions.append(
            Text("rules.inspector", rank=prizes.inspector_below_rank, days=prizes.inspector_days)
        )
    if prizes.roster:
        conditions.append(Text("rules.roster", days=prizes.roster_days))
    if conditions:
        yield Text(
            "rules.prizes", places=prizes.places, conditions=conditions, place=prizes.passed_over_place
        )


def explain_example(rules: Rules, scores: dict[str, float]) -> list[Block]:
    if not rules.example:
        return []
    lines = [
        Text("rules.example_score", call=call, due=due, score=scores.get(call, "—"))
        for call, due in rules.example.scores.items()
    ]
    return [Heading(Text("rules.example")), Items(lines)]
