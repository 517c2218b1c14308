"""`rules check`."""

import json

import pytest

from robot.rulecheck import check_rules
from tests.support.paths import CASES, ROOT, shared

BASE = """title = { ru = "Кубок", en = "Cup" }
segment = [{ modes = ["CW", "PH"], bands = ["80m", "40m"] }]
exchange = [
    { name = "serial", kind = "serial" },
    { name = "oblast", kind = "code", codes = ["BR", "MO"] },
    { name = "square", kind = "locator" },
]
points = [{ points = 1 }]
standing = [{ id = "all", title = { en = "All" } }]
period = { date = 2027-05-15, start = "07:00", end = "08:59" }
"""


@pytest.fixture
def found(tmp_path):
    def check(text):
        (tmp_path / "base.toml").write_text(BASE, "utf-8")
        (tmp_path / "own.toml").write_text(f'extends = "base.toml"\n{text}\n', "utf-8")
        return [(slip.code, slip.line) for slip in check_rules(str(tmp_path / "own.toml"))]

    return check


def points(*conditions):
    """Each rule takes one line, from line 3 on. The last fits every QSO."""
    rules = "".join(f"{{ {condition}, points = 2 }},\n" for condition in conditions)
    return f"points = [\n{rules}{{ points = 1 }}]"


@pytest.mark.parametrize(
    "path",
    sorted([*ROOT.glob("rules/*.toml"), *ROOT.glob("rules/examples/*.toml")]),
    ids=lambda path: path.stem,
)
def test_every_shipped_file_passes(path):
    assert check_rules(str(path)) == []


@pytest.mark.parametrize(
    "conditions",
    [
        ('band = "80m"', 'band = "80m", mode = "CW"'),
        ('mode = "CW"', 'mode = "PH"'),  # together they hide the last one
        ('same = "continent"', 'same = "country"'),
        ('same = "oblast"', 'different = "oblast"'),
        ('other = { call = "EW*" }', 'other = { call = "EW1*" }'),
        ('other = { country = "EU" }', 'other = { call = "EW1XKA" }'),
        ('other = { continent = "EU" }', 'other = { country = "DL" }'),
        ('other = { not_oblast = "BR" }', 'other = { oblast = "MO" }'),
        ("to_km = 1000", "from_km = 100, to_km = 500"),
    ],
)
def test_a_rule_that_earlier_ones_hide(found, conditions):
    assert [code for code, _ in found(points(*conditions))] == ["hidden"]


@pytest.mark.parametrize(
    "conditions",
    [
        ('band = "80m", mode = "CW"', 'band = "80m"'),
        ('same = "country"', 'same = "continent"'),
        ('other = { call = "EW1*" }', 'other = { call = "EW*" }'),
        ('other = { call = "RAEM" }', 'other = { call = "R*" }'),
        ('other = { not_call = "EW*" }', 'other = { call = "E*" }, band = "80m"'),
        ('other = { call = "EW1XKA" }', 'other = { country = "EU" }'),
        ('other = { country = "EU" }', 'other = { call = ["EW1XKA", "LY2XCC"] }'),
        ('own = { oblast = "BR" }', 'other = { oblast = "BR" }'),
        ("to_km = 600", "from_km = 600, to_km = 1200"),
    ],
)
def test_rules_in_a_right_order_pass(found, conditions):
    assert found(points(*conditions)) == []


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (points('mode = "RY"'), "fits_nothing"),
        (points('same = "oblast", different = "oblast"'), "fits_nothing"),
        (points('other = { country = "DL", continent = "AS" }'), "fits_nothing"),
        (points('other = { oblast = "MI" }'), "not_among"),
        (points('other = { call = "EW" }'), "needs_star"),
        (points('other = { square = "KO33" }'), "needs_star"),
        (points('other = { call = "EW1AA, EW2BB" }'), "several_in_one"),
        (points("other = { cq_zone = 41 }"), "impossible_value"),
        (points('other = { prefix = "EW" }'), "prefix_without_digit"),
        (points('other = { country = "BY" }'), "country_code"),
        (points("to_km = 600", "from_km = 601"), "km_gap"),
        ("[[points]]\nper_km = 2", "per_km"),
        ('[[points]]\nother = { call = "EW7XBB" }\npoints = 20', "parents_dropped"),
        ('factor = [{ mode = "CW", times = 2 }, { band = "80m", times = 3 }]', "two_factors"),
        ('multiplier = [{ each = "oblast" }, { each = "oblast" }]', "twice"),
        ('[repeats]\nper = ["tour"]', "no_tours"),
        ('[period]\nend = "09:00"', "end_on_the_hour"),
        ('[period]\nend = "05:59"', "end_before_start"),
        ('[period]\nzone = "Europe/Minsk"', "no_clock"),
        ('[period]\nclock = "local"', "no_zone"),
        ("[matching]\nno_log_min_logs = 2", "idle"),
        ("[credit]\nsystematic = 1", "idle"),
        ("[penalties]\ntimes = { too_soon = 1 }", "idle"),
        ("[repeats]\nafter_minutes = 600", "too_long"),
        ("[matching]\ntolerance_minutes = 180", "too_long"),
        ('[repeats]\nunless_changed = "serial"', "passing_field"),
        ('multiplier = [{ each = "serial" }]', "passing_field"),
        ('[groups]\nhome = { country = "EU" }', "unused"),
        ('[category_names]\nA = "SINGEL"', "category_words"),
        ('[entrants]\ncalls = ["EW"]', "needs_star"),
        ('standing = [{ id = "a", title = { en = "A" }, band = "20m" }]', "not_among"),
        ('standing = [{ id = "a", title = { en = "A" }, header = { overlay = "ROKIE" } }]', "not_among"),
        (
            'standing = [{ id = "a", title = { en = "A" }, own = { call = "UA*" } }]\n'
            '[entrants]\nown = { call = "EW*" }',
            "nobody_fits",
        ),
    ],
)
def test_each_kind_of_slip(found, text, code):
    assert [slip for slip, _ in found(text)] == [code]


def test_the_line_is_named_and_can_be_marked_as_meant(found):
    text = '[[points]]\npoints = 1\n\n[period]\nstart = "07:00"\nend = "09:00"'
    assert found(text) == [("end_on_the_hour", 7)]
    assert found(f"{text}  # as meant") == []


def test_no_slip_of_the_shared_ones_passes(cli):
    folder = shared("faults/rules")
    for path in [*folder.glob("*.toml"), folder / "km-gap/rules.toml"]:
        assert bool(cli("rules", "check", path).status) == (path != folder / "rules.toml"), path.name


@pytest.mark.parametrize("language", ["en", "ru"])
def test_show_and_score_pass_the_findings_on(cli, tmp_path, language):
    path = tmp_path / "own.toml"
    path.write_text('extends = "nakhodka-2020"\n[period]\nend = "15:00"\n')
    checked = cli("rules", "check", path, "--json", "--lang", language)
    [finding] = json.loads(checked.out)["findings"]
    assert (checked.status, finding["line"]) == (1, 3)
    shown = cli("rules", "show", path, "--lang", language)
    scored = cli("score", CASES / "nakhodka-2020/logs", "--rules", path, "--json", "--lang", language)
    assert finding["message"] in shown.out
    assert finding["message"] in scored.err
    assert (shown.status, scored.status) == (0, 0)


def test_with_logs_it_counts_the_uses(cli):
    logs = CASES / "nakhodka-2020/logs"
    report = json.loads(cli("rules", "check", "nakhodka-2020", "--logs", logs, "--json").out)
    scored = json.loads(cli("score", logs, "--rules", "nakhodka-2020", "--json").out)

    def uses(table):
        return [use["uses"] for use in report["usage"] if use["table"] == table]

    assert uses("standing") == [len(standing["rows"]) for standing in scored["standings"]]
    assert sum(uses("points")) + report["qsos_without_points"] == sum(
        len(entry["qsos"]) for entry in scored["entries"]
    )
    assert cli("rules", "check", "nakhodka-2020", "--logs", logs).status == 0
