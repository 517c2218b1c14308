import re

import pytest

from robot.errors import UsageError
from robot.rulebook import Timetable, load_rules, shipped_rules
from tests.support.judged import CW, Judged
from tests.support.paths import ROOT
from tests.support.phrases import says


@pytest.fixture
def rules(tmp_path):
    def write(text, parent=CW):
        path = tmp_path / "own.toml"
        path.write_text(f'extends = "{parent}"\n{text}', "utf-8")
        return str(path)

    return write


@pytest.fixture
def sprint(tmp_path):
    """The worked example of docs/rules.md."""
    path = tmp_path / "sprint.toml"
    path.write_text(
        re.search(r"```toml\n(title.*?)```", (ROOT / "docs/rules.md").read_text("utf-8"), re.S)[1], "utf-8"
    )
    return path


def test_the_worked_example_gives_its_scores(cli, sprint):
    shown = cli("rules", "show", sprint)
    assert shown.status == 0
    assert says(shown.out, "rules.example_score", call="EW1AA", due=14, score=14)


@pytest.mark.parametrize(("again", "verdict"), [("1819", "dupe"), ("1820", "confirmed")])
def test_locators_and_a_repeat_after_some_minutes(sprint, again, verdict):
    logs = {
        "EW1AA": f"1800 EW2BB 59 1 KO33SV 59 1 KO44AA; {again} EW2BB 59 2 KO33SV 59 2 ko44aa",
        "EW2BB": f"1800 EW1AA 59 1 KO44AA 59 1 KO33SV; {again} EW1AA 59002 KO44AA 59002 KO33SV",
    }
    assert Judged(sprint, logs).verdicts("EW1AA") == ["confirmed", verdict]


def test_points_by_a_received_field(rules):
    path = rules(
        '[[points]]\nreceived = { district = ["ct"] }\npoints = 5\n'
        '[[points]]\nsame = "district"\npoints = 2\n[[points]]\npoints = 1'
    )
    logs = {"EW1AA": "0700 EW2BB 1 FR 1 CT; 0701 EW3CC 2 FR 1 FR; 0702 EW4DD 3 FR 1 OK"}
    logs |= {
        "EW2BB": "0700 EW1AA 1 CT 1 FR",
        "EW3CC": "0701 EW1AA 1 FR 2 FR",
        "EW4DD": "0702 EW1AA 1 OK 3 FR",
    }
    assert Judged(path, logs).points("EW1AA") == [5, 2, 1]


def test_a_file_changes_only_what_it_names(rules):
    own = load_rules(rules("[matching]\ntolerance_minutes = 3"))
    assert own.matching.tolerance_minutes == 3
    assert own.matching.systematic_run == 3
    assert own.name == "own"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[matching]\ntolerence_minutes = 3", ["tolerence_minutes", "Did you mean 'tolerance_minutes'"]),
        ("tour_minutes = 20", ["tour_minutes", "It belongs in [period]"]),
        ('[repeats]\nper = ["tours"]', ["repeats.per", "Did you mean 'tour'"]),
        ('[period]\nzone = "Minsk"', ["zone", "Europe/Minsk"]),
        ('[period]\nstart = "7 am"', ["start", "07:00"]),
        ("[period]\ndate = 06.10.2013", ["line 3", "year-month-day"]),
        ('[penalties]\nunmarked_dupe = "two"', ["penalties.unmarked_dupe", "a number"]),
        ('[[bonus]]\neach = "distrikt"', ["each", "Did you mean 'district'"]),
        ("[points]\npoints = 1", ["[[points]]"]),
    ],
)
def test_a_wrong_key_names_the_file_the_key_and_the_likely_meaning(rules, text, words):
    with pytest.raises(UsageError) as failure:
        load_rules(rules(text))
    assert all(word in str(failure.value) for word in ("own.toml", *words))


def test_a_file_cannot_extend_itself_by_way_of_another(rules, tmp_path):
    (tmp_path / "other.toml").write_text('extends = "own.toml"')
    with pytest.raises(UsageError, match="circle"):
        load_rules(rules("", parent="other.toml"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1251", "utf-16", "utf-16-be"])
def test_a_rules_file_saved_by_notepad(tmp_path, encoding):
    path = tmp_path / f"{CW}.toml"
    path.write_bytes((ROOT / "rules" / path.name).read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert load_rules(str(path)) == load_rules(CW)


@pytest.mark.parametrize(
    ("name", "window", "deadline"),
    [
        ("by-championship-2013-cw", "2013-10-06 08:00", "2013-10-16 21:00"),
        ("by-cup-2018", "2018-10-07 08:30", "2018-10-12 21:00"),
        ("nakhodka-2020", None, "2020-03-17 14:00"),
        ("nrau-baltic-2022-ssb", None, "2022-01-17 00:00"),
    ],
)
def test_time_limits_in_utc(name, window, deadline):
    times = Timetable(load_rules(name))
    assert (times.window and f"{times.window:%F %R}") == window
    assert f"{times.deadline:%F %R}" == deadline


@pytest.mark.parametrize("language", ["ru", "en"])
def test_all_shipped_rules_are_listed_and_explained(cli, language):
    listed = cli("rules", "list", "--lang", language).out
    released, examples = ([line.split()[0] for line in part.splitlines()] for part in listed.split("\n\n"))
    assert released == shipped_rules()
    assert examples[1:] == sorted(path.stem for path in ROOT.glob("rules/examples/*.toml"))
    for name in shipped_rules():
        shown = cli("rules", "show", name, "--lang", language)
        assert shown.status == 0
        assert load_rules(name).title.say(language) in shown.out


def test_an_example_that_fails_is_an_error(cli, rules):
    path = rules("[example]\nscores = { EW1AA = 9 }\nlogs = ['''CALL: EW1AA\n0700 EW2BB 1 FR 1 CT''']")
    assert cli("rules", "show", path).status == 2
