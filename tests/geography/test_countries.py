import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

from robot.geography import Place, load_countries

NOWHERE = Place("", "", "", "", "")
CALLS = st.from_regex(r"[A-Z0-9][A-Z]?[0-9][A-Z]{2,3}", fullmatch=True)


def locate(call):
    return load_countries().locate(call)


def test_the_shipped_file():
    countries = load_countries()
    assert countries is load_countries()
    assert countries.version == "20260915"
    assert len(countries.names) == 346
    assert countries.names["EU"] == "Belarus"
    assert countries.names["GM/S"] == "Shetland Islands"


@pytest.mark.parametrize(
    ("call", "place"),
    [
        ("EW1XX", "EU EU EU 16 29"),
        ("K1XX", "K K NA 5 8"),
        ("NP2RA", "K K NA 4 7"),
        ("VO2XX", "VE VE NA 2 9"),
        ("UA9AA", "UA9 UA9 AS 17 30"),
        ("IT9XX", "I IT9 EU 15 28"),
        ("IG9XX", "I IG9 AF 33 37"),
        ("TA1XX", "TA TA1 EU 20 39"),
        ("TA2XX", "TA TA AS 20 39"),
        ("4U1A", "OE 4U1V EU 15 28"),
        ("GB2ELH", "GM GM/S EU 14 27"),
        ("JW/LB2PG", "JW JW/B EU 40 18"),
    ],
)
def test_place(call, place):
    assert locate(call) == Place(*place.split())


STEPS = {
    "whole call": "K2GT=KH6 K2GT/P=KH6 K2GTA=K GM4AFF=GM GM4AFF/P=GM/S GM4AFF/P/QRP=GM/S IW0HBY/9/P=IT9",
    "remark": """EW1XX/P=EU EW1XX/M=EU EW1XX/A=EU EW1XX/QRP=EU EW1XX/LH=EU EW1XX/70=EU EW1XX/=EU K1XX/R=K
        KH6XX/AG=KH6 K2GT/QQ=KH6 M/EW1XX=G MM/EW1XX=GM AM/EW1XX=EA""",
    "two parts": """DL/EW1XX=DL EW1XX/DL=DL EW1XX/F=F LU1AW/X=LU LU1AW/F=LU VP2V/AA7V=VP2V AA7V/VP2V=VP2V
        K1A/KH6=KH6 K1A/VP2E=VP2E W4/R1N=K DL/K2GT=DL SV2/Z35M/P=SV IF9/IT9PPG=IT9 NP4IW/NN6=K""",
    "digit": """EW1XX/3=EU R5AF/0=UA9 UA3XX/9=UA9 UA9XX/9=UA UA9AA/3=UA UA3AA/2=UA2 HC8M/5=HC 7K1MAG/2=JA
        S51A/3=S5 3D2XX/3=3D2 EA/DL1XX/8=EA8 NP2XX/4=K KL7XX/7=K KG6AB/4=K K2GT/2=K""",
    "longest": "NP4XX=KP4 UA2FX=UA2 KG4AB=KG4 KG4AB/P=KG4 KG4/K1XX=KG4 KG4W=K KG4CRJ=K KG4W/P=K KG4HZF=KL",
}


@pytest.mark.parametrize(("call", "wae"), [w.split("=") for step in STEPS.values() for w in step.split()])
def test_country(call, wae):
    assert locate(call).wae == wae


def test_a_listed_call_outranks_the_rule_for_its_digit():
    """The shipped file lists NP2R/4 under Puerto Rico."""
    assert locate("NP2R/4").country == "KP4"
    assert locate("NP2S/4").country == "K"


def test_an_american_call_takes_the_zones_of_the_area_it_moved_to(tmp_path):
    path = tmp_path / "cty.csv"
    path.write_text(
        "K,United States,291,NA,5,8,37.60,91.87,5.0,K N W K6(3)[6];\n"
        "KH6,Hawaii,110,OC,31,61,21.12,157.48,10.0,KH6;\n"
    )
    assert load_countries(path).locate("KH6XX/6") == Place("K", "K", "NA", "3", "6")


@pytest.mark.parametrize(
    "call", ["RD1A/MM", "K2GT/MM", "EW1XX/AM", "DL/EW1XX/MM/QRP", "Q1XX", "QQ/EW1XX", "", "/", "3/4", "599"]
)
def test_nowhere(call):
    assert locate(call) == NOWHERE


@seed(1)
@given(CALLS, st.sampled_from(["OH0", "DL", "9A", "KH6", "IT9", "VP2V"]), st.sampled_from(["", "/P", "/QRP"]))
def test_a_designator_counts_alike_on_either_side(call, designator, remark):
    assert locate(f"{designator}/{call}{remark}") == locate(f"{call}/{designator}{remark}")
    assert locate(f"{designator}/{call}{remark}").wae == designator


@seed(2)
@given(st.text() | st.text("AKGMP0349/") | CALLS)
def test_any_text_has_a_whole_place_or_none(text):
    place = locate(text)
    assert place == NOWHERE or (all(place) and {place.country, place.wae} <= load_countries().names.keys())
