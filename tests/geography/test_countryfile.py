import re

import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

from robot.errors import UsageError
from robot.geography import Place, load_countries
from tests.support.paths import ROOT

SHIPPED = ROOT / "robot" / "geography" / "cty.csv"
CSV = """\
EU,Belarus,27,EU,16,29,54.00,-28.00,-2.0,EU EW =EW1ZZ(07)[08]{AS}<1.5/-2.5>~-3.0~ =VER20270101;
I,Italy,248,EU,15,28,42.82,-12.58,-1.0,I =I1ZZ;
*IG9,African Italy,248,AF,33,37,35.67,-12.67,-1.0,IG9 =I1ZZ;
"""
DAT = """\
Belarus:        16:  29:  EU:   54.00:   -28.00:    -2.0:  EU:
    EU,EW,=EW1ZZ(07)[08]{AS}<1.5/-2.5>~-3.0~,
    =VER20270101;
Italy:          15:  28:  EU:   42.82:   -12.58:    -1.0:  I:
    I,=I1ZZ;
African Italy:  33:  37:  AF:   35.67:   -12.67:    -1.0:  *IG9:
    IG9,=I1ZZ;
"""
BOTH = pytest.mark.parametrize("text", [CSV, DAT], ids=["csv", "dat"])


def loaded(folder, text, encoding="utf-8"):
    path = folder / "countries"
    path.write_bytes(text.encode(encoding))
    return load_countries(path)


@BOTH
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_organizers_file(tmp_path, text, line_end, encoding):
    countries = loaded(tmp_path, text.replace("\n", line_end), encoding)
    assert countries.version == "20270101"
    assert countries.names == {"EU": "Belarus", "I": "Italy", "IG9": "African Italy"}
    assert countries.locate("EW1XX") == Place("EU", "EU", "EU", "16", "29")
    assert countries.locate("EW1ZZ") == Place("EU", "EU", "AS", "7", "8")
    assert countries.locate("I1ZZ") == Place("I", "IG9", "AF", "33", "37")


def test_both_formats_place_every_alias_alike(tmp_path):
    text, calls = "", []
    for line in SHIPPED.read_text("ascii").splitlines():
        label, name, _, continent, cq, itu, north, west, offset, aliases = line.split(",")
        text += f"{name}: {cq:0>2}: {itu:0>2}: {continent}: {north}: {west}: {offset}: {label}:\n"
        text += "  " + aliases.replace(" ", ",\n  ") + "\n"
        calls += [re.match(r"=?([A-Z0-9/]+)", alias)[1] for alias in aliases.split()]
    places = list(map(load_countries().locate, calls))
    assert list(map(loaded(tmp_path, text).locate, calls)) == places
    assert {place.wae for place in places} == load_countries().names.keys()


def test_a_file_is_parsed_again_only_when_it_changes(tmp_path):
    assert loaded(tmp_path, CSV) is loaded(tmp_path, CSV)
    assert loaded(tmp_path, CSV.replace("20270101", "20270202")).version == "20270202"


def test_files_that_state_no_version_are_still_told_apart(tmp_path):
    first, other = (loaded(tmp_path, CSV.replace("=VER20270101", alias)).version for alias in ("EV", "UC"))
    assert first.startswith("sha256:")
    assert first != other


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "no country"),
        ("<html>\n", 1, "10 fields"),
        (CSV[:-4], 3, "does not end with ';'"),
        (CSV.replace("EU,15", "XX,15"), 2, "'XX' is not a continent"),
        (CSV.replace("15,28", "41,28"), 2, "CQ zone '41'"),
        (CSV.replace("[08]", "[0]"), 1, "ITU zone '0'"),
        (CSV.replace("(07)", "(07"), 1, "neither a prefix nor a call"),
        (CSV.replace("Belarus,27", "Belarus,x"), 1, "DXCC number"),
        (CSV.replace("I,Italy,248", "I,Italy,249"), 3, "DXCC country of IG9"),
        (CSV.replace("I,Italy", ",Italy"), 2, "main prefix"),
        (CSV.replace("\n", "", 1), 1, "run together"),
        (CSV + "\n" + CSV, 5, "EU is listed twice"),
        (DAT[:-4], 6, "African Italy do not end with ';'"),
        (DAT.replace("0101;", "0101,"), 1, "Belarus do not end with ';'"),
        (DAT.replace("15:  28:", "15:"), 4, "8 fields"),
        (DAT.replace("I,=I1ZZ", "I,=I1?Z"), 5, "neither a prefix nor a call"),
        (DAT.replace("*IG9", "*IX9"), 6, "cty.csv tells that"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_damage_is_named_with_its_file_and_line(tmp_path, text, line, cause):
    with pytest.raises(UsageError) as error:
        loaded(tmp_path, text)
    assert str(error.value).startswith(f"{tmp_path / 'countries'}, line {line}: ")
    assert cause in str(error.value)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(UsageError, match=r"absent\.dat: cannot read"):
        load_countries(tmp_path / "absent.dat")


@BOTH
@seed(1)
@given(start=st.integers(0, len(DAT)), length=st.integers(0, 30), noise=st.binary(max_size=4))
def test_any_damage_is_read_or_explained(tmp_path_factory, text, start, length, noise):
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_bytes(text[:start].encode() + noise + text[start + length :].encode())
    try:
        countries = load_countries(path)
    except UsageError as error:
        assert re.match(rf"{re.escape(str(path))}, line [0-9]+: ", str(error))
    else:
        assert countries.locate("I1ZZ").country in {"", *countries.names}
