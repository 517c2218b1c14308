"""A slip in a TOML file is answered with its line, and with what to write."""

import pytest

from robot.errors import UsageError
from robot.reports.i18n.voice import Voice
from robot.rulebook import load_rules
from robot.tomlfile import read_table
from tests.support.judged import CUP


def refusal(read, path, text):
    path.write_text(text, "utf-8")
    with pytest.raises(UsageError) as caught:
        read(path)
    return caught.value


@pytest.mark.parametrize(
    ("text", "line", "advice"),
    [
        ("no_log = 0,5", 2, "with a point"),
        ("times = { dupe = 0,5, bust = 1 }", 2, "with a point"),
        ('title = { ru = "Кубок "Неман"", en = "Club Cup" }', 2, "inside quotes"),
        ('name = "The "Big Neman" Cup"', 2, "inside quotes"),
        ('name = "Кубок "Неман""', 2, "inside quotes"),
        ("start = 7:00", 2, "time in quotes"),
        ("zone = Europe/Minsk", 2, "text in quotes"),
        ("modes = [CW, PH]", 2, "text in quotes"),
        ("upload = True", 2, "small letters"),
        ("zone = 05", 2, "no zero"),
        ("date = 2027-5-3", 2, "year-month-day"),
        ("[repeats]\nper = []\n[repeats]", 4, "[repeats] is written twice"),
        ("points = 1\npoints = 2", 3, "key is written twice"),
        ("[[points]", 2, "[[points]]"),
        ("[period", 2, "[period]"),
        ('modes = ["CW", "PH"\n\nfrom_khz = 3500', 2, "Write ]"),
        ('modes = ["CW",\n[period]', 2, "Write ]"),
        ('title = { en = "Cup"', 2, "Write }"),
        ('own = { band = ["80m" }', 2, "Write ]"),
        ('modes = ["CW" "PH"]', 2, "comma is missing"),
        ('modes = [\n"CW"\n"PH",\n]', 4, "comma is missing"),
        ('title = { ru = "Кубок" en = "Cup" }', 2, "comma is missing"),
        ('modes = "CW", "PH"', 2, "square brackets"),
        ('zone = "Europe/Minsk', 2, "quote is missing"),
        ("zone = 'Europe/Minsk", 2, "quote is missing"),
        ('title = { ru = "Кубок, en = "Cup" }', 2, "quote is missing"),
        ('modes = ["CW, "PH"]', 2, "quote is missing"),
        ("logs = ['''\nCALL: EW1AA\n]", 2, "three quotes"),
        ("name = «Кубок»", 2, "plain quotes"),
        ("title = { ru = “Кубок”, en = “Cup” }", 2, "plain quotes"),
        ('path = "C:\\Users\\me"', 2, "Windows path"),
        ("Минск = 1", 2, "other than Latin"),
        ("points 2", 2, "A setting is written"),
    ],
)
def test_a_syntax_error_is_explained(tmp_path, text, line, advice):
    failure = refusal(read_table, tmp_path / "own.toml", f"first = 1\n{text}\nlast = 1\n")
    where, what = failure.message.values.values()
    assert where.values["number"] == str(line)
    assert advice in str(what)
    assert Voice("ru")(what) != str(what)


@pytest.mark.parametrize(
    "line", ["password = hunter2", 'password = "hunter2', "hunter2", "hunter=", "hunter2=x"]
)
def test_a_password_is_not_quoted(tmp_path, line):
    assert "hunter" not in str(refusal(read_table, tmp_path / "own.toml", line)).replace(str(tmp_path), "")


@pytest.mark.parametrize(("written", "mode"), [("SSB", "PH"), ("fm", "PH"), ("RTTY", "RY"), ("FT8", "DG")])
@pytest.mark.parametrize(
    "table",
    [
        '[[segment]]\nbands = ["80m"]\nmodes = ["{}"]',
        '[[points]]\npoints = 1\nmode = "{}"',
        '[[points]]\npoints = 1\nmode = ["{}"]',
        '[[standing]]\nid = "a"\ntitle.en = "A"\nmode = "{}"',
    ],
)
def test_a_mode_is_given_its_name(tmp_path, table, written, mode):
    text = f'extends = "{CUP}"\n{table.format(written)}'
    assert f'Write "{mode}"' in str(refusal(lambda path: load_rules(str(path)), tmp_path / "own.toml", text))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Belarus", "EU"),
        ("Беларусь", "EU"),
        ("Belorus", "EU"),
        ("Германия", "DL"),
        ("Россия", "UA9"),
        ("USA", "K"),
    ],
)
def test_a_country_is_found_by_its_name(tmp_path, written, meant):
    text = f'extends = "{CUP}"\n[[points]]\npoints = 1\nother.country = "{written}"'
    said = str(refusal(lambda path: load_rules(str(path)), tmp_path / "own.toml", text))
    assert f"'{meant}' (" in said
    assert "China" not in said
