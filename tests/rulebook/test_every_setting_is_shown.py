"""`rules show` must tell an organizer of every setting: changing one must change what it says.

A new setting needs a line in CHANGES, and one in NEEDS if it has no effect by itself.
"""

import tomllib
from pathlib import Path

import pytest

from robot.reports.documents.rules_explained import explain_rules
from robot.reports.output.rendering import Renderer
from robot.rulebook import Rules
from robot.rulebook.loading import normalized
from robot.rulebook.scoring import Credit
from robot.tomlfile import convert, known_keys

# A contest with one table of each kind.
CONTEST = """
title = { en = "Plain" }
segment = [{ modes = ["CW", "PH"], from_khz = 3500, to_khz = 3600 }]
exchange = [{ name = "zone", kind = "number" }, { name = "locator", kind = "locator" }]
fact = [{ name = "region", values = { NORTH = ["EW1*"] } }]
groups = { home = { call = "EW*" } }
matching = { systematic_run = 3 }
points = [{ points = 1 }]
factor = [{ times = 2 }]
score_factor = [{ own = { call = "EW*" }, times = 2 }]
bonus = [{ each = "zone" }]
multiplier = [{ each = "locator" }]
needs = [{}]
tie_break = [{ by = "qsos" }]
entry_bonus = [{ points = 1 }]
qtc = {}
limit = [{ operating_minutes = 60, stay_minutes = 10 }]
standing = [{ id = "all", title = { en = "All" } }]
team = [{ id = "clubs", title = { en = "Clubs" } }]
prizes = { inspector_below_rank = "МС", roster = true }
combined = { id = "both", title = { en = "Both" }, standing = "all", part = 1 }
season = {}

[period]
date = 2025-05-24
start = "07:00"
end = "08:59"
zone = "Europe/Minsk"
then = [{ day = 3, start = "10:00", end = "10:59" }]
"""

TITLE = {"en": "Another"}
STATION = {"call": "UA*"}
CONDITION = {
    "band": "80m",
    "mode": "CW",
    "tour": 1,
    "own": STATION,
    "other": STATION,
    "received": STATION,
    "same": "zone",
    "different": "zone",
    "from_km": 100,
    "to_km": 100,
}
COUNTED = CONDITION | {
    "each": "station",
    "per": ["band"],
    "prefix_length": 2,
    "own_counts": True,
    "of": "own",
    "min_qsos": 5,
}
CLASS = {"operator": "multi", "power": ["low"], "header": {"overlay": "ROOKIE"}, "own": STATION}

# For each table, another value of each of its keys.
CHANGES = {
    "": {
        "title": TITLE,
        "name": "another",
        "score_per_band": True,
        "groups": {"home": STATION},
        "category_names": {"A": "SINGLE-OP"},
        "field_titles": {"zone": TITLE},
        "clauses": {"dupe": "4.1"},
    },
    "period": {
        "date": "2025-06-01",
        "start": "06:00",
        "end": "09:59",
        "extra_days": 1,
        "zone": "UTC",
        "clock": "local",
        "local_logs": False,
        "tour_minutes": 30,
        "every": "weekly",
        "skip": ["2030-01-02"],
        "moved": {"2030-01-02": "2030-01-03"},
    },
    "period.then": {"day": 4, "start": "09:00", "end": "11:59"},
    "segment": {"modes": ["CW"], "from_khz": 3510, "to_khz": 3700, "bands": ["40m"], "tour": 1},
    "modes": {"apart": ["FM"], "digital_as_one": True},
    "qtc": {"points": 2, "sender": STATION, "receiver": STATION, "most": 5},
    "needs": CONDITION | {"qsos": 5},
    "tie_break": CONDITION | {"by": "last_qso", "wins": "less"},
    "entry_bonus": {"own": STATION, "points": 7, "declared": "bonus {n}", "most": 9},
    "exchange": {
        "same_in_all_modes": True,
        "name": "age",
        "kind": "code",
        "compared": False,
        "systematic": True,
        "length": 5,
        "codes": ["1", "2"],
        "between": [1, 40],
        "optional": True,
        "sent_by": "home",
        "replaces": "locator",
        "several": True,
        "spellings": [["1", "2"]],
    },
    "fact": {"name": "area", "values": {"SOUTH": ["EW8*"]}, "otherwise": "prefix"},
    "repeats": {
        "per": ["band"],
        "after_minutes": 10,
        "gap_minutes": 5,
        "retry_lost": True,
        "ignore_portable": True,
        "ignore_marks": True,
        "unless_changed": "zone",
        "void_first": True,
    },
    "matching": {
        "level": "full",
        "cross_check": False,
        "tolerance_minutes": 5,
        "compare_modes": False,
        "systematic_run": 4,
        "no_log_min_logs": 3,
    },
    "credit": dict.fromkeys(Credit.__struct_fields__, 0.25),
    "points": CONDITION | {"points": 2, "per_km": 10, "per_ring": 1, "by": "region", "table": {"1": [7]}},
    "factor": CONDITION | {"times": 3},
    "score_factor": {"own": STATION, "times": 3},
    "bonus": COUNTED | {"points": 5, "after_multiplying": True},
    "multiplier": COUNTED | {"weight": 2, "band_weights": {"80m": 4}},
    "penalties": {"unmarked_dupe": 1, "skipped_serial": 1, "reused_serial": 1, "times": {"dupe": 2}},
    "listeners": {"one_side": 2, "both_sides": 5},
    "limit": CLASS
    | {
        "operating_minutes": 90,
        "break_minutes": 30,
        "most_breaks": 2,
        "stay_minutes": 5,
        "changes_per_hour": 8,
        "on": ["mode"],
        "each_transmitter": True,
        "except_multipliers": True,
        "multiplier_transmitter": 1,
        "breach": "warn",
        "becomes": "CHECKLOG",
    },
    "standing": CLASS
    | {
        "id": "another",
        "title": TITLE,
        "band": "80m",
        "mode": "CW",
        "split_by": "zone",
        "sport_ranks": False,
        "exclusive": True,
        "leader_gets": 100,
        "tour": 1,
        "operating_minutes": 60,
        "break_minutes": 30,
        "best_minutes": 60,
        "busiest_minutes": 60,
        "best_bands": 1,
        "winner": TITLE,
        "diplomas": 5,
        "diploma_min_entries": 4,
    },
    "team": CLASS
    | {
        "id": "another",
        "title": TITLE,
        "by": "zone",
        "best": 3,
        "best_single": 2,
        "best_multi": 1,
        "min_logs": 2,
        "diplomas": 5,
    },
    "deadlines": {"logs_days": 10, "window_minutes": 60, "protest_days": 5, "final_days": 10},
    "entrants": {
        "calls": ["EW*"],
        "own": STATION,
        "assumed": {"power": "low"},
        "watts": {"qrp": 5},
        "ask_name_and_rank": True,
        "team_min": 2,
        "team_max": 3,
        "team_rank_steps": 1,
        "match_file_name": False,
        "match_subject": False,
        "unreadable_lines": "skip",
        "documents": "return",
    },
    "prizes": {
        "places": 1,
        "passed_over_place": 6,
        "inspector_below_rank": "КМС",
        "inspector_days": 5,
        "roster": False,
        "roster_days": 5,
    },
    "combined": {"id": "another", "title": TITLE, "standing": "another", "part": 2, "parts": 3},
    "season": {
        "best": 8,
        "points": "share",
        "winner_points": 1000,
        "place_points": [10, 5],
        "id": "cup",
        "title": TITLE,
        "first_month": 9,
        "rounds": 12,
        "diplomas": 5,
        "join_portable": True,
    },
}
SETTINGS = {
    f"{table}.{key}".lstrip("."): value
    for table, changes in CHANGES.items()
    for key, value in changes.items()
}

# What must be set beforehand for a setting to have any effect.
BY_TABLE = {"points.by": "zone", "points.table": {"1": [5]}}
DECLARED = {"entry_bonus.points": 0, "entry_bonus.declared": "{n} points"}
NEEDS = {
    "period.skip": {"period.every": "wednesday"},
    "period.moved": {"period.every": "wednesday"},
    "segment.bands": {"segment.from_khz": 0, "segment.to_khz": 0, "segment.bands": ["80m"]},
    "matching.no_log_min_logs": {"credit.no_log": 1},
    "multiplier.band_weights": {"multiplier.per": ["band"]},
    "entry_bonus.declared": DECLARED,
    "entry_bonus.most": DECLARED,
    "season.winner_points": {"season.points": "share"},
    "season.place_points": {"season.points": "place"},
    "points.by": BY_TABLE,
    "points.table": BY_TABLE,
    "listeners.one_side": {"standing.operator": "listener"},
    "listeners.both_sides": {"standing.operator": "listener"},
    "limit.becomes": {"limit.breach": "reclassify", "limit.becomes": "MULTI-MULTI"},
    "standing.break_minutes": {"standing.operating_minutes": 60},
}

# These name other files, or are shown apart from the rules. Other tests cover them.
NOT_TRIED = {"extends", "country_file", "example.logs", "example.scores"}

# `rules show` says nothing of these.
SILENT = {
    "clauses",
    "combined.id",
    "combined.standing",
    "entrants.ask_name_and_rank",
    "exchange.length",
    "standing.diploma_min_entries",
    "team.diplomas",
    "team.id",
}


def shown(settings):
    """What `rules show` says of the contest with these settings. Of several tables, the first is changed."""
    contest = tomllib.loads(CONTEST)
    for setting, value in settings.items():
        *path, key = setting.split(".")
        table = contest
        for name in path:
            table = table.setdefault(name, {})
            if isinstance(table, list):
                table = table[0]
        table[key] = value
    rules = normalized(convert(contest, Rules, Path("contest.toml")))
    return Renderer(languages=("en",)).text(explain_rules(rules))


def test_every_setting_is_tried():
    keys = {key for key, _ in known_keys(Rules)}
    tables = {key.rpartition(".")[0] for key in keys}
    assert keys - tables == set(SETTINGS) | NOT_TRIED


@pytest.mark.parametrize("setting", sorted(set(SETTINGS) - SILENT))
def test_a_changed_setting_is_shown(setting):
    needs = NEEDS.get(setting, {})
    assert shown(needs | {setting: SETTINGS[setting]}) != shown(needs)


@pytest.mark.parametrize("setting", sorted(SILENT))
def test_a_setting_listed_as_silent_still_is(setting):
    assert shown({setting: SETTINGS[setting]}) == shown({})
