"""Conditions, facts and groups, and the tables that use them to price a QSO."""

import pytest

from robot.errors import UsageError
from robot.reports.i18n.voice import Text
from robot.rulebook import Timetable, load_rules
from tests.support.phrases import says
from tests.support.tryout import qso, stranger

SQUARES = 'exchange = [{ name = "square", kind = "locator" }]\n'
CROSS_CHECK = "matching.cross_check = true\n"
CALLS = ["I2BB", "IT9CC", "IG9DD", "DL1EE", "K1FF/4", "DL/K1GG", "I1HH/MM"]


def calls_log(calls):
    return [qso(call, at) for at, call in enumerate(calls)]


def received_log(sent, *received):
    return [qso(stranger(at), at, sent=sent, rcvd=rcvd) for at, rcvd in enumerate(received)]


@pytest.mark.parametrize(
    ("condition", "fitting"),
    [
        ('same = "country"', "I2BB IT9CC IG9DD"),
        ('same = "wae"', "I2BB"),
        ('same = "continent"', "I2BB IT9CC DL1EE DL/K1GG"),
        ('same = ["country", "continent"]', "I2BB IT9CC"),
        ('different = "country"', "DL1EE K1FF/4 DL/K1GG I1HH/MM"),
        ('different = ["country", "continent"]', "K1FF/4 I1HH/MM"),
        ('same = "continent", different = "country"', "DL1EE DL/K1GG"),
        ('other.country = ["dl", "K"]', "DL1EE K1FF/4 DL/K1GG"),
        ('received.country = "K"', "K1FF/4"),
        ('other.not_continent = "EU"', "IG9DD K1FF/4 I1HH/MM"),
        ('other.not_country = "*"', "I1HH/MM"),
        ('other.call = "I?9*"', "IT9CC IG9DD"),
        ('other.prefix = ["K4", "DL0"]', "K1FF/4 DL/K1GG"),
        ("other.call_area = [0, 4]", "K1FF/4 DL/K1GG"),
        ("other.cq_zone = 33", "IG9DD"),
        ("other = { itu_zone = 28, not_wae = ['I', 'IT9'] }", "DL1EE DL/K1GG"),
        ('other.serial = "002"', "IT9CC"),
        ('own.country = "I", other.country = "K"', "K1FF/4"),
        ('own.country = "DL"', ""),
    ],
)
def test_which_stations_fit(tryout, condition, fitting):
    judged = tryout.judge(f"points = [{{ {condition}, points = 1 }}]", {"I1AA": calls_log(CALLS)})
    assert [
        call for call, points in zip(CALLS, judged.points("I1AA"), strict=True) if points
    ] == fitting.split()


def test_two_stations_with_no_country_are_not_in_the_same_one(tryout):
    judged = tryout.judge('points = [{ same = "country", points = 1 }]', {"I1AA/MM": [qso("I2BB/MM")]})
    assert judged.points("I1AA/MM") == [0]


def test_the_first_points_and_the_first_factor_that_fit_count(tryout):
    text = """
    points = [{ band = ["80m", "40m"], mode = "CW", points = 5 }, { mode = ["CW", "PH"], points = 2 }]
    factor = [{ band = "80m", times = 3 }, { mode = "CW", times = 1.5 }]
    """
    plan = [(80, "CW"), (40, "CW"), (20, "CW"), (80, "PH"), (40, "PH")]
    lines = [qso("DL1AA", at, band, mode) for at, (band, mode) in enumerate(plan)]
    assert tryout.judge(text, {"EW1AA": lines}).points("EW1AA") == [15, 7.5, 3, 6, 2]


def test_facts_and_groups_build_on_those_above(tryout):
    text = """
    [[fact]]
    name = "region"
    otherwise = "country"
    values = { MINSK = ["E[UVW]1*"], REST = { country = "EU" } }
    [[fact]]
    name = "side"
    values = { WEST = { region = ["DL", "F"] } }
    [groups]
    home = { region = ["MINSK", "REST"] }
    province = { group = "home", not_region = "MINSK" }
    [[points]]
    other = { group = "province" }
    points = 3
    [[points]]
    other = { side = "WEST" }
    points = 2
    [[points]]
    other = { not_group = "home" }
    points = 1
    [[multiplier]]
    each = "region"
    """
    judged = tryout.judge(text, {"EW1AA": calls_log(["EU1BB", "EW6CC", "EV8DD", "F5EE", "K1FF"])})
    assert judged.points("EW1AA") == [0, 3, 3, 2, 1]
    assert judged.score("EW1AA") == 9 * 4


def test_a_field_hides_the_fact_of_its_name(tryout):
    text = 'exchange = [{ name = "cq_zone", kind = "number" }]\npoints = [{ same = "cq_zone", points = 1 }]'
    assert tryout.judge(text, {"K6AA": received_log("03", "3", "14")}).points("K6AA") == [1, 0]


def test_the_organizers_country_file(cli, tryout):
    (tryout.folder / "my.csv").write_text("EU,Belarus,27,EU,16,29,54.00,-28.00,-2.0,EW DL =VER20300101;\n")
    text = 'country_file = "my.csv"\npoints = [{ same = "country", points = 1 }]'
    judged = tryout.judge(text, {"EW1AA": calls_log(["DL1BB", "EU1CC"])})
    assert judged.points("EW1AA") == [1, 0]
    assert "20300101" in judged.report("EW1AA")


# On one meridian a degree is 111.2 km: 0, 111.2, 556 and 1112 km.
@pytest.mark.parametrize(
    ("table", "points"),
    [
        ("points = 1, per_km = 1", [1, 112, 557, 1113]),
        ("per_km = 500", [0, 0, 1, 2]),
        ("points = 2, per_ring = 3", [2, 5, 17, 32]),
        ("to_km = 556, points = 1", [1, 1, 1, 0]),
        ("to_km = 111, points = 1", [1, 0, 0, 0]),
        ("from_km = 556, points = 1", [0, 0, 1, 1]),
        ("from_km = 100, to_km = 600, points = 1", [0, 1, 1, 0]),
    ],
)
def test_distances(tryout, table, points):
    logs = {"EW1AA": received_log("KO33", "KO33", "KO34", "KO38", "KN33")}
    assert tryout.judge(f"{SQUARES}points = [{{ {table} }}]", logs).points("EW1AA") == points


def test_a_table_of_points_has_a_row_for_ones_own_value(tryout):
    text = """
    exchange = [{ name = "zone", kind = "number" }]
    points = [{ by = "zone", table = { 1 = [10, 20], 2 = [30, 40] } }, { points = 1 }]
    """
    judged = tryout.judge(text, {"EW1AA": received_log("1", "1", "02", "3"), "EW2BB": received_log("2", "1")})
    assert judged.points("EW1AA") == [10, 20, 1]
    assert judged.points("EW2BB") == [30]


def test_power_is_known_from_a_stations_own_log(tryout):
    text = """
    factor = [{ other.power = "qrp", times = 4 }]
    score_factor = [{ own.power = "qrp", times = 3 }, { own.not_power = "high", times = 1.5 }]
    """
    logs = {"EW1AA": ["CATEGORY-POWER: LOW", *calls_log(["EW2BB", "EW3CC"])]}
    judged = tryout.judge(text, logs | {"EW2BB": ["CATEGORY-POWER: QRP", qso("EW1AA")]})
    assert judged.score("EW1AA") == (4 + 1) * 1.5
    assert judged.score("EW2BB") == 3


@pytest.mark.parametrize(
    ("keys", "count"),
    [
        ('each = "station"', 4),
        ('each = "country"', 2),
        ('each = "country", per = ["band"]', 3),
        ('each = "country", own_counts = true', 3),
        ('each = "country", per = ["band"], own_counts = true', 5),
        ('each = "prefix"', 3),
        ('each = "prefix", prefix_length = 1', 2),
        ('each = ["country", "call_area"]', 2),
        ('each = "prefix", other.country = "SM"', 2),
        ('each = "prefix", band = "40m"', 1),
    ],
)
def test_what_is_counted_once(tryout, keys, count):
    logs = {"EW1AA": [*calls_log(["SM3AA", "SK3BB", "DL3CC"]), qso("SM3DD", 5, 40)]}
    assert tryout.judge(f"multiplier = [{{ {keys} }}]", logs).score("EW1AA") == 4 * count
    assert tryout.judge(f"bonus = [{{ {keys}, points = 10 }}]", logs).score("EW1AA") == 4 + 10 * count


def test_a_value_out_of_range_is_no_multiplier(tryout):
    text = 'exchange = [{ name = "zone", kind = "number", between = [1, 40] }]\n[[multiplier]]\neach = "zone"'
    tally = tryout.judge(text, {"EW1AA": received_log("16", "05", "5", "40", "41")}).tally("EW1AA")
    assert tally.qso_points == 4
    assert tally.multipliers == 2


def test_each_band_may_have_a_score_of_its_own(tryout):
    text = 'multiplier = [{ each = "country", per = ["band"] }]\n'
    logs = {"EW1AA": [*calls_log(["DL1AA", "F5BB"]), qso("DL1AA", 5, 40)]}
    assert tryout.judge(text, logs).score("EW1AA") == 3 * 3
    assert tryout.judge(text + "score_per_band = true", logs).score("EW1AA") == 2 * 2 + 1 * 1


def test_an_exchange_that_differs_by_sender(tryout):
    text = """
    groups.home = { country = "EU" }
    exchange = [
        { name = "serial", kind = "serial" },
        { name = "oblast", kind = "code", sent_by = "home", replaces = "serial" },
        { name = "member", kind = "number", optional = true },
    ]
    """
    lines = [qso("DL1BB", 0, sent="MI", rcvd="007"), qso("EW6CC", 1, sent="MI", rcvd="VI 12")]
    qsos = tryout.judge(text, {"EW1AA": lines}).results.entries["EW1AA"].log.qsos
    assert [(read.sent, read.rcvd) for read in qsos] == [
        (("", "MI", ""), ("7", "", "")),
        (("", "MI", ""), ("", "VI", "12")),
    ]


@pytest.mark.parametrize(
    ("verdict", "mine", "theirs"),
    [
        ("busted_call", [qso("EW2BD")], qso("EW1AA")),
        ("busted_exchange", [qso("EW2BB", rcvd="009")], qso("EW1AA")),
        ("not_in_log", [qso("EW2BB")], qso("K1ZZ", 500)),
        ("band_mismatch", [qso("EW2BB")], qso("EW1AA", band=40)),
        ("mode_mismatch", [qso("EW2BB")], qso("EW1AA", mode="PH")),
        ("time_mismatch", [qso("EW2BB")], qso("EW1AA", 5, sent="001", rcvd="001")),
        ("tour_mismatch", [qso("EW2BB", 59)], qso("EW1AA", 60, sent="060", rcvd="060")),
        ("out_of_period", [qso("EW2BB", 2880)], qso("EW1AA", 2880)),
        ("out_of_band", [qso("EW2BB", band=160)], qso("EW1AA", band=160)),
    ],
)
def test_a_fault_may_keep_a_share_or_cost_a_penalty(tryout, verdict, mine, theirs):
    text = CROSS_CHECK + "period.tour_minutes = 60\npoints = [{ points = 4 }]\n"
    logs = {"EW1AA": mine, "EW2BB": [theirs]}
    judged = tryout.judge(text + f"credit.{verdict} = 0.25", logs)
    assert judged.verdicts("EW1AA") == [verdict]
    assert judged.score("EW1AA") == 1
    assert tryout.judge(text + f"penalties.times.{verdict} = 2", logs).tally("EW1AA").penalty == 8


@pytest.mark.parametrize(
    ("text", "second", "points"),
    [
        ("", qso("DL1AA/P", 1), 1),
        ("repeats.ignore_portable = true", qso("DL1AA/P", 1), 0),
        ("", "X-" + qso("DL2BB", 1), 0),
        ("repeats.ignore_marks = true", "X-" + qso("DL2BB", 1), 1),
        ("credit.dupe = 0.5", qso("DL1AA", 1), 0.5),
        ("repeats.gap_minutes = 5\ncredit.too_soon = 0.5", qso("DL1AA", 1, 40), 0.5),
    ],
)
def test_repeats(tryout, text, second, points):
    assert tryout.judge(text, {"EW1AA": [qso("DL1AA"), second]}).points("EW1AA") == [1, points]


def test_modes_need_not_agree(tryout):
    logs = {"EW1AA": [qso("EW2BB")], "EW2BB": [qso("EW1AA", mode="PH")]}
    assert tryout.judge(CROSS_CHECK + "matching.compare_modes = false", logs).verdicts("EW1AA") == [
        "confirmed"
    ]


def test_a_period_in_two_parts(tryout):
    text = """
    period = { end = "00:59", extra_days = 0, then = [{ day = 1, start = "00:00", end = "00:59" }] }
    repeats.per = ["tour"]
    """
    judged = tryout.judge(text, {"EW1AA": [qso("DL1AA", minute) for minute in (59, 60, 1440, 1499, 1500)]})
    assert judged.verdicts("EW1AA") == ["unchecked", "out_of_period", "unchecked", "dupe", "out_of_period"]


def test_a_file_without_a_title_is_only_a_part(tmp_path):
    (tmp_path / "part.toml").write_text('groups.home = { country = "EU" }')
    with pytest.raises(UsageError, match="'title' is missing"):
        load_rules(str(tmp_path / "part.toml"))
    (tmp_path / "own.toml").write_text(
        'extends = "common/hf"\ntitle.en = "Own"\npoints = [{ points = 1 }]\n'
        'period = { date = 2025-05-24, start = "00:00", end = "00:59" }'
    )
    rules = load_rules(str(tmp_path / "own.toml"))
    assert rules.name == "own"
    assert len(rules.bands) == 6
    assert Timetable(rules).local_offset == 0


def test_any_value_is_explained_in_words(cli):
    shown = cli("rules", "show", "iaru-hf", "--lang", "en").out
    society = load_rules("iaru-hf").field_titles["society"]
    assert says(shown, "when.other", tests=Text("when.given", what=society))
    assert says(shown, "when.given_not", what=[Text("word.single"), society])


def points(keys):
    return f"points = [{{ {keys}, points = 1 }}]"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (points('same = "contry"'), "Did you mean 'country'"),
        (points('different = "zone"'), "field = 'zone' is not known"),
        (points('other.contnent = "EU"'), "Did you mean 'continent'"),
        (points('other.continent = "Europe"'), "continent = 'EUROPE' is not known"),
        (points('other.country = "EW"'), "Did you mean 'EU' (Belarus)"),
        (points('other.country = "IT9"'), "Write wae = 'IT9' or country = 'I'"),
        (points('other.country = ["DL", "Germany"]'), "'GERMANY' is no country's main prefix"),
        (points('own.power = "medium"'), "high, low, qrp"),
        ('groups.home.country = "EU"\n' + points('other.group = "hom"'), "Did you mean 'home'"),
        (points('band = "10m"'), "band = '10m' is not known"),
        (points("to_km = 100"), 'kind = "locator"'),
        (SQUARES + points("from_km = 200, to_km = 100"), "from_km is more than to_km"),
        ('points = [{ band = "20m" }]', "'points' is missing"),
        ("points = [{ table = { 1 = [1] } }]", "table needs `by`"),
        ('points = [{ by = "serial", table = { 1 = [1], 2 = [1, 2] } }]', "as many numbers in a row as rows"),
        ('multiplier = [{ each = ["country", "area"] }]', "each = 'area' is not known"),
        ("penalties.times = { bust = 2 }", "times = 'bust' is not known"),
        ('fact = [{ name = "country", values = {} }]', "each must be different"),
        ('fact = [{ name = "a", values = {}, otherwise = "b" }]', "otherwise = 'b' is not known"),
        ('groups = { a = { group = "b" }, b = { country = "EU" } }', "group = 'b' is not known"),
        ("groups.home = { serial = 1 }", "[groups] home = 'serial' is not known"),
        ('exchange = [{ name = "a", kind = "code", sent_by = "home" }]', "sent_by = 'home' is not known"),
        ('exchange = [{ name = "a", kind = "code", replaces = "a" }]', "replaces = 'a' is not known"),
        ('exchange = [{ name = "a", kind = "number", between = [40, 1] }]', "the least and the greatest"),
        ('exchange = [{ name = "a", kind = "code", between = [1, 40] }]', "the least and the greatest"),
        ('segment = [{ modes = ["CW"], bands = ["20"] }]', "Did you mean '20m'"),
        ('segment = [{ modes = ["CW"], bands = ["20m"], from_khz = 3500, to_khz = 3600 }]', "either bands"),
        ('period.then = [{ start = "05:00", end = "06:00" }]', "Is `day` right?"),
    ],
)
def test_a_rule_that_cannot_work_is_refused(tryout, text, words):
    assert words in tryout.refusal(text)
