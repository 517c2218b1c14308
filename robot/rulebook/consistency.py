"""Checks that the tables of a rules file agree with each other, so that no rule is silently idle."""

from collections.abc import Collection

from robot.errors import Message, message
from robot.geography import Countries
from robot.geography.names import countries_named
from robot.logs.category import read_category
from robot.logs.model import Category
from robot.logs.modes import USUAL_MODE
from robot.rulebook.classes import HEADERS, POWERS
from robot.rulebook.model import CALL_FACTS, CATEGORY_PARTS, CLAUSE_TOPICS, Rules
from robot.rulebook.section import Values, listed, require, require_id
from robot.rulebook.stations import countries_of, is_pattern, spelled
from robot.rulebook.timetable import Timetable
from robot.tomlfile import Invalid

_CONTINENTS = ("AF", "AN", "AS", "EU", "NA", "OC", "SA")
_LONGEST_PREFIX = 4


def check_consistency(rules: Rules) -> None:
    """Raises Invalid at the first disagreement."""
    for check in (
        _unique_names,
        _exchange,
        _stations,
        _scoring,
        _standings,
        _limits,
        _combined,
        _modes,
        _tours,
    ):
        check(rules)


def _unique_names(rules: Rules) -> None:
    for key, names in (
        ("[[exchange]] name", rules.fields),
        ("[[standing]] id", [standing.id for standing in rules.standing] + [team.id for team in rules.team]),
        ("[[fact]] name", [*rules.facts, "group", "station"]),
    ):
        if len(set(filter(None, names))) < len(names):
            raise Invalid("{key}: each must be different, and none empty.", key=key)
    for name in rules.field_titles:
        require(name, [*rules.fields, *rules.facts, *rules.groups], "[field_titles] key")
    for topic in rules.clauses:
        require(topic, CLAUSE_TOPICS, "[clauses] key")


def _exchange(rules: Rules) -> None:
    for field in rules.exchange:
        require(field.sent_by, rules.groups, "[[exchange]] sent_by")
        require(
            field.replaces, [name for name in rules.fields if name != field.name], "[[exchange]] replaces"
        )
        if field.between:
            least, greatest = field.between
            if not field.numeric or least > greatest:
                raise Invalid('[[exchange]] between is the least and the greatest of a "number" or "serial".')
    if (rules.penalties.skipped_serial or rules.penalties.reused_serial) and rules.serial_at is None:
        raise Invalid('[penalties] for serials need an [[exchange]] field with kind = "serial".')
    for name in listed(rules.repeats.unless_changed):
        require(name, rules.fields, "[repeats] unless_changed")
    if rules.matching.systematic_run == 1:
        raise Invalid("[matching] systematic_run must be 2 or more, or 0 for none.")
    if not any(field.compared for field in rules.exchange):
        raise Invalid("[[exchange]]: at least one field must be compared.")


def _stations(rules: Rules) -> None:
    """A fact may use the facts above it. A group may use every fact, and the groups above it."""
    known: list[str] = list(CALL_FACTS)
    for fact in rules.fact:
        require(fact.otherwise, known, "[[fact]] otherwise")
        for test in fact.values.values():
            if isinstance(test, dict):  # otherwise it is a list of calls
                _station_test(rules, test, known, (), "[[fact]] values", fields=False)
        known.append(fact.name)
    groups = list(rules.groups)
    for at, (name, test) in enumerate(rules.groups.items()):
        _station_test(rules, test, known, groups[:at], f"[groups] {name}", fields=False)
    names = [*rules.fields, *rules.facts]
    for condition in rules.conditions:
        for test in (condition.own, condition.theirs):
            _station_test(rules, test, names, groups, "a condition's field", fields=True)
    for test in rules.entry_tests:
        _station_test(rules, test, [*names, "soapbox"], groups, "a condition's field", fields=True)
    for test in rules.qtc_tests:
        _station_test(rules, test, rules.facts, groups, "[qtc]", fields=False)


def _station_test(
    rules: Rules, test: Values, known: list[str], groups: Collection[str], where: str, fields: bool
) -> None:
    """A test may name only what is `known`. With `fields`, it may also test the exchange."""
    for key, values in test.items():
        name = key if key in known else key.removeprefix("not_")
        require(name, [*known, "group"], where)
        if fields and name in rules.fields:
            continue
        for value in listed(values):
            if name == "group":
                require(str(value), groups, key)
            elif name == "power":
                require(str(value).lower(), POWERS, key)
            elif name == "continent":
                require(spelled(value), _CONTINENTS, key)
            elif name in ("country", "wae") and not is_pattern(str(value)):
                _country(rules, name, str(value))


def _country_meant(countries: Countries, name: str, written: str) -> Message | str:
    """Only what is as short as a prefix is taken for one: BELARUS would be a call from China."""
    label = spelled(written)
    meant = countries_named(written, countries)
    if not meant and len(label) <= _LONGEST_PREFIX:
        meant = [
            getattr(countries.locate(f"{label}1AA"), name) or getattr(countries.locate(f"{label}AA"), name)
        ]
    meant = [one for one in meant if one and (name == "wae" or countries.dxcc[one] == one)] or meant
    if len(meant) > 1:
        choices = ", ".join(f"'{one}' ({countries.names[one]})" for one in meant)
        return message("Possible here: {choices}.", choices=choices)
    if any(meant):
        return message("Did you mean '{label}' ({name})?", label=meant[0], name=countries.names[meant[0]])
    return ""


def _country(rules: Rules, name: str, written: str) -> None:
    """A country must be named by its main prefix in the country file."""
    countries, label = countries_of(rules), spelled(written)
    if label not in countries.names:
        raise Invalid(
            "{name} = '{label}' is no country's main prefix in the country file. {hint}",
            name=name,
            label=written.upper(),
            hint=_country_meant(countries, name, written),
        )
    if name == "country" and (parent := countries.dxcc[label]) != label:
        raise Invalid(
            "country = '{label}' is only on the WAE list. Write wae = '{label}' or country = '{parent}'.",
            label=label,
            parent=parent,
        )


def _scoring(rules: Rules) -> None:
    names = [*rules.fields, *rules.facts]
    for counted in (*rules.bonus, *rules.multiplier):
        for name in listed(counted.each):
            require(name or "?", ["station", *names], "each")
    for rule in rules.points:
        require(rule.by, names, "[[points]] by")
    for condition in rules.conditions:
        table = _table_of(rules, condition)
        for name in condition.compared:
            require(name, names, f"{table} field")
        for band in listed(condition.band):
            require(band, rules.bands, f"{table} band")
        if condition.by_distance and rules.locator_at is None:
            raise Invalid(
                '{table}: a distance needs an [[exchange]] field with kind = "locator".', table=table
            )


def _standings(rules: Rules) -> None:
    for name in rules.split_headers:
        if not name.upper().startswith("CATEGORY-"):
            require(name, [*CATEGORY_PARTS, *HEADERS, *rules.fields, *rules.facts, "club"], "split_by or by")
    for standing in rules.standing:
        if standing.tour and standing.tour > (tours := Timetable(rules).tours):
            raise Invalid(
                "[[standing]] tour = {tour}, but [period] has only {tours}.", tour=standing.tour, tours=tours
            )


def _modes(rules: Rules) -> None:
    named = {*rules.modes, *(standing.mode for standing in rules.standing)}
    named.update(mode for condition in rules.conditions for mode in listed(condition.mode))
    for mode, usual in USUAL_MODE.items():
        if mode in named and mode not in rules.mode_groups.apart:
            raise Invalid(
                '"{mode}" is part of "{usual}". Write "{usual}", or set [modes] apart = ["{mode}"].',
                mode=mode,
                usual=usual,
            )


def _tours(rules: Rules) -> None:
    named = [tour for segment in rules.segment for tour in listed(segment.tour)]
    named += [tour for condition in rules.conditions for tour in listed(condition.tour)]
    for tour in named:
        if not 1 <= tour <= (tours := Timetable(rules).tours):
            raise Invalid("tour = {tour}, but [period] has the tours 1 to {tours}.", tour=tour, tours=tours)


def _limits(rules: Rules) -> None:
    for limit in rules.limit:
        if limit.becomes and ((becomes := read_category(limit.becomes)).other or becomes == Category()):
            raise Invalid(
                "[[limit]] becomes = '{becomes}' is no category. Write it as \"MULTI-MULTI\".",
                becomes=limit.becomes,
            )
        if limit.minds_multipliers and not rules.multiplier:
            raise Invalid("[[limit]] speaks of multipliers, and there is no [[multiplier]].")


def _combined(rules: Rules) -> None:
    if rules.combined:
        require_id(rules.combined.id)
        require(rules.combined.standing, [standing.id for standing in rules.standing], "[combined] standing")


def _table_of(rules: Rules, condition: object) -> str:
    """The heading under which the file has it."""
    tables = ((name, getattr(rules, name)) for name in rules.__struct_fields__)
    names = (name for name, rows in tables if isinstance(rows, list | tuple) and condition in rows)
    return f"[[{next(names, 'points')}]]"
