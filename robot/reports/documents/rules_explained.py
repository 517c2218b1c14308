"""A rules file in plain words."""

from collections.abc import Iterator

from msgspec.structs import asdict

from robot.logs import Category
from robot.reports.documents.blocks import Banner, Block, Document, Heading, Items, first_few
from robot.reports.documents.examples import sample_value
from robot.reports.documents.receipts import periods, segments
from robot.reports.i18n.rule_phrases import (
    class_text,
    condition_text,
    counted_text,
    field_title,
    per_text,
    station_text,
    worth_text,
)
from robot.reports.i18n.voice import Text, band_text, last_minute
from robot.rulebook import Rules, Standing, Timetable
from robot.rulebook.classes import Limit
from robot.rulebook.section import listed
from robot.rulebook.stations import countries_of

Lines = Iterator[object]


def explain_rules(rules: Rules) -> Document:
    blocks: list[Block] = [Banner(rules.title, rules.name)]
    parts = (_when, _stations, _qsos, _score, _limits, _logs, _places)
    for part in parts:
        if lines := list(part(rules)):
            blocks += [Heading(Text(f"rules.{part.__name__[1:]}")), Items(lines)]
    return Document(rules.title, blocks)


def _when(rules: Rules) -> Lines:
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
            Text("rules.fact", what=field_title(rules, fact.name), values=first_few(list(fact.values), 100)),
            Text("rules.fact_otherwise", what=field_title(rules, fact.otherwise)) if fact.otherwise else None,
        )
    for name, test in rules.groups.items():
        yield Text("rules.group", name=field_title(rules, name), tests=station_text(rules, test))


def _qsos(rules: Rules) -> Lines:
    usual = [field for field in rules.exchange if not (field.replaces or field.sent_by)]
    sample = " ".join(sample_value(field, rules.modes[0]) for field in usual)
    yield Text("rules.exchange", fields=[field_title(rules, field.name) for field in usual], sample=sample)
    for field in rules.exchange:
        what = field_title(rules, field.name)
        if field not in usual:
            who = (
                Text("rules.of_group", name=field_title(rules, field.sent_by))
                if field.sent_by
                else Text("rules.some")
            )
            other = field_title(rules, field.replaces)
            yield Text("rules.replaces" if field.replaces else "rules.adds", who=who, what=what, other=other)
        if field.optional:
            yield Text("rules.optional", what=what)
        if not field.compared:
            yield Text("rules.not_compared", what=what)
        if field.codes or field.between:
            codes = sorted(field.codes) or "–".join(map(str, field.between or ()))
            yield Text("rules.codes", what=what, codes=codes)
    repeats = rules.repeats
    yield Text("rules.repeats", per=per_text(repeats.per))
    for key in ("after_minutes", "gap_minutes", "retry_lost", "ignore_portable", "ignore_marks"):
        if value := getattr(repeats, key):
            yield Text(f"rules.{key}", minutes=value)
    yield from _cross_check(rules) if rules.matching.cross_check else [Text("rules.no_cross_check")]
    for verdict, share in asdict(rules.credit).items():
        if share and verdict != "systematic":
            yield Text("rules.credit", verdict=Text(f"verdict.{verdict}"), percent=100 * share)


def _cross_check(rules: Rules) -> Lines:
    matching = rules.matching
    yield Text("rules.tolerance", minutes=matching.tolerance_minutes)
    if not matching.compare_modes:
        yield Text("rules.any_mode")
    if matching.systematic_run:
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
        when = condition_text(rules, rule)
        which = "" if when else "_each" if rule is rules.points[0] else "_rest"
        key = "worth" if rule.per_km or rule.per_ring or rule.table else "points"
        yield Text(f"rules.{key}{which}", points=rule.points, worth=worth_text(rules, rule), when=when)
        for own, row in rule.table.items():
            cells = [(f"{theirs} →", points) for theirs, points in zip(rule.table, row, strict=True)]
            yield Text("rules.table_row", what=field_title(rules, rule.by), value=own, cells=cells)
    if len(rules.factor) > 1:
        yield Text("rules.first_factor")
    for factor in rules.factor:
        yield Text(
            "rules.factor", times=factor.times, when=condition_text(rules, factor) or Text("when.everyone")
        )
    yield from (counted_text(rules, rule) for rule in (*rules.bonus, *rules.multiplier))
    for key, points in asdict(rules.penalties).items():
        if points and key != "times":
            yield Text(f"rules.{key}", points=points)
    for verdict, times in rules.penalties.times.items():
        yield Text("rules.times", verdict=Text(f"verdict.{verdict}"), times=times)
    yield Text("rules.multiplied" if rules.multiplier else "rules.added")
    if rules.score_per_band:
        yield Text("rules.per_band")
    if len(rules.score_factor) > 1:
        yield Text("rules.first_factor")
    for whole in rules.score_factor:
        yield Text("rules.score_factor", times=whole.times, when=station_text(rules, whole.own))
    if any(standing.operator == "listener" for standing in rules.standing):
        yield Text("rules.listeners", one=rules.listeners.one_side, both=rules.listeners.both_sides)


def _limits(rules: Rules) -> Lines:
    return ((Text("limit.who", who=class_text(rules, limit)), *_limit(limit)) for limit in rules.limit)


def _limit(limit: Limit) -> Lines:
    on = Text(f"changed.{'_'.join(sorted(limit.on))}")
    for key in ("operating_minutes", "most_breaks", "stay_minutes", "changes_per_hour"):
        if value := getattr(limit, key):
            yield Text(f"limit.{key}", n=value, pause=limit.break_minutes, on=on)
    yield from (
        Text(f"limit.{key}") for key in ("each_transmitter", "except_multipliers") if getattr(limit, key)
    )
    if limit.multiplier_transmitter is not None:
        yield Text("limit.multiplier_transmitter", n=limit.multiplier_transmitter)
    yield Text(f"breach.{limit.breach}", becomes=limit.becomes)


def _logs(rules: Rules) -> Lines:
    entrants = rules.entrants
    yield Text(f"rules.unreadable_{entrants.unreadable_lines}")
    yield from (
        Text(f"rules.no_{key}") for key in ("match_file_name", "match_subject") if not getattr(entrants, key)
    )
    for power, watts in sorted(entrants.watts.items(), key=lambda pair: pair[1]):
        yield Text("rules.watts", watts=watts, power=Text(f"word.{power}"))
    for name, value in entrants.assumed.items():
        yield Text("rules.assumed", tag=f"CATEGORY-{name.upper().removeprefix('CATEGORY-')}", value=value)
    for name, meaning in rules.category_names.items():
        yield Text("rules.category_name", name=name, meaning=meaning)


def _standing(rules: Rules, one: Standing) -> Lines:
    yield Text("rules.standing", title=one.title, id=one.id, diplomas=one.diplomas)
    narrow = Category(mode=one.mode or "")
    declared = [Text("word.all_bands") if one.band == "all" else band_text(one.band), narrow]
    yield Text("rules.takes", who=[*class_text(rules, one), *declared])
    if one.split_by:
        yield Text("rules.split_by", names=[field_title(rules, name) for name in listed(one.split_by)])
    for key in ("tour", "operating_minutes", "best_minutes", "busiest_minutes", "best_bands"):
        if value := getattr(one, key):
            yield Text(f"counts.{key}", n=value, pause=one.break_minutes)
    if one.winner:
        yield Text("rules.winner", title=one.winner)


def _places(rules: Rules) -> Lines:
    entrants, prizes = rules.entrants, rules.prizes
    yield from (tuple(_standing(rules, one)) for one in rules.standing)
    for team in rules.team:
        best = [
            Text(f"counts.{key}", n=n)
            for key in ("best", "best_single", "best_multi")
            if (n := getattr(team, key))
        ]
        what = field_title(rules, team.by)
        yield (
            Text(
                "rules.total", title=team.title, what=what, who=class_text(rules, team), least=team.min_logs
            ),
            *best,
        )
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
    if rules.combined:
        yield Text(
            "rules.combined", title=rules.combined.title, part=rules.combined.part, parts=rules.combined.parts
        )


def explain_example(rules: Rules, scores: dict[str, float]) -> list[Block]:
    if not rules.example:
        return []
    lines = [
        Text("rules.example_score", call=call, due=due, score=scores.get(call, "—"))
        for call, due in rules.example.scores.items()
    ]
    return [Heading(Text("rules.example")), Items(lines)]
