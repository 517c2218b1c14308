"""A rules file in plain words."""

from collections.abc import Iterator

from msgspec.structs import asdict

from robot.reports.blocks import Banner, Block, Document, Heading, Items
from robot.reports.examples import sample_value
from robot.reports.receipts import segments
from robot.reports.terms import counted_text, field_title, per_text
from robot.reports.wording import Text, last_minute
from robot.rulebook import Rules, Timetable


def explain_rules(rules: Rules) -> Document:
    blocks: list[Block] = [Banner(rules.title, rules.name)]
    for key, part in (("when", _when), ("qsos", _qsos), ("score", _score), ("places", _places)):
        blocks += [Heading(Text(f"rules.{key}")), Items(list(part(rules)))]
    return Document(rules.title, blocks)


def _when(rules: Rules) -> Iterator[Text]:
    times = Timetable(rules)
    yield Text("receipt.period", start=times.start, end=last_minute(times.end))
    if times.tours > 1:
        yield Text("rules.tours", count=times.tours, minutes=times.tour_minutes)
    yield Text("receipt.segments", segments=segments(rules))
    yield Text("rules.either_clock" if times.local_offset else "rules.utc_clock")
    yield Text("rules.deadline", deadline=last_minute(times.deadline))
    yield Text("rules.protests", days=rules.deadlines.protest_days, final=rules.deadlines.final_days)


def _qsos(rules: Rules) -> Iterator[Text]:
    sample = " ".join(sample_value(field, rules.modes[0]) for field in rules.exchange)
    yield Text(
        "rules.exchange", fields=[field_title(rules, field.name) for field in rules.exchange], sample=sample
    )
    for field in rules.exchange:
        what = field_title(rules, field.name)
        if not field.compared:
            yield Text("rules.not_compared", what=what)
        if field.codes:
            yield Text("rules.codes", what=what, codes=sorted(field.codes))
    repeats, matching = rules.repeats, rules.matching
    yield Text("rules.repeats", per=per_text(repeats.per))
    for key in ("after_minutes", "gap_minutes", "retry_lost"):
        if value := getattr(repeats, key):
            yield Text(f"rules.{key}", minutes=value)
    yield Text("rules.tolerance", minutes=matching.tolerance_minutes)
    if matching.systematic_run:
        what = [
            Text("word.time"),
            *(field_title(rules, field.name) for field in rules.exchange if field.systematic),
        ]
        yield Text(
            "rules.systematic", run=matching.systematic_run, what=what, percent=100 * rules.credit.systematic
        )
    for verdict, share in asdict(rules.credit).items():
        if share and verdict != "systematic":
            yield Text("rules.credit", verdict=Text(f"verdict.{verdict}"), percent=100 * share)
    if rules.credit.no_log and matching.no_log_min_logs:
        yield Text("rules.no_log", logs=matching.no_log_min_logs)


def _score(rules: Rules) -> Iterator[Text]:
    for rule in rules.points:
        conditions: list[object] = [rule.band, rule.mode]
        conditions += [
            (field_title(rules, name), "=", list(values)) for name, values in rule.received.items()
        ]
        conditions += [Text("rules.same", what=field_title(rules, rule.same))] if rule.same else []
        key = "points" if any(conditions) else "points_each" if rule is rules.points[0] else "points_rest"
        yield Text(f"rules.{key}", points=rule.points, when=conditions)
    yield from (counted_text(rules, rule) for rule in (*rules.bonus, *rules.multiplier))
    for key, points in asdict(rules.penalties).items():
        if points:
            yield Text(f"rules.{key}", points=points)
    yield Text("rules.multiplied" if rules.multiplier else "rules.added")
    if any(standing.operator == "listener" for standing in rules.standing):
        yield Text("rules.listeners", one=rules.listeners.one_side, both=rules.listeners.both_sides)


def _places(rules: Rules) -> Iterator[Text]:
    entrants, prizes = rules.entrants, rules.prizes
    yield from (
        Text("rules.standing", title=one.title, id=one.id, diplomas=one.diplomas) for one in rules.standing
    )
    if entrants.calls != ("*",):
        yield Text("rules.calls", calls=list(entrants.calls))
    if entrants.team_min or entrants.team_max:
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
