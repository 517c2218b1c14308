import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

from robot.geography import kilometres, rings

LOCATORS = st.from_regex(r"[A-R]{2}[0-9]{2}([A-X]{2}([0-9]{2})?)?", fullmatch=True)


def test_the_example_of_region_1():
    assert kilometres("JO55WW", "JO65FR") == pytest.approx(43.17, abs=0.005)


@pytest.mark.parametrize(
    ("first", "other", "km"),
    [
        ("KO33SV", "KO38SV", 556),
        ("KO33", "KO34", 111.2),
        ("JJ00", "AI09", 20016),
        ("AR09", "JR09", 111.2),
        ("KO33SV00", "KO33SV06", 2.78),
    ],
)
def test_float_error_is_rounded_off(first, other, km):
    assert kilometres(first, other) == km


def test_a_shorter_locator_stands_for_its_centre():
    assert kilometres("KO33", "KO33LL") == pytest.approx(kilometres("KO33", "KO33MM"), abs=0.01)
    assert kilometres("KO33SV", "KO33SV44") == pytest.approx(kilometres("KO33SV", "KO33SV55"), abs=0.001)
    assert 0.3 < kilometres("KO33SV", "KO33SV55") < 0.4


@pytest.mark.parametrize(
    "text", ["", "KO", "KO3", "KO33S", "J780CH", "N16SQ", "SO33", "KO33YA", "KO33SV1", "KO33\n", "KO٣٣"]
)
def test_what_is_no_locator_has_no_distance(text):
    for measure in (kilometres, rings):
        assert measure(text, "KO33") is None
        assert measure("KO33", text) is None


@pytest.mark.parametrize(
    ("first", "other", "steps"),
    [
        ("JN69AA", "JN69XX99", 0),
        ("JN69XX", "JO70AA", 1),
        ("JN69", "JN99", 3),
        ("JN69", "JO73", 4),
        ("AJ00", "RJ90", 1),
        ("AJ00", "JJ00", 90),
        ("JA00", "JR09", 179),
    ],
)
def test_rings(first, other, steps):
    assert rings(first, other) == steps


@seed(1)
@given(LOCATORS, LOCATORS, LOCATORS)
def test_both_measures_are_distances(a, b, c):
    for measure, most in ((kilometres, 20016), (rings, 179)):
        assert measure(a, a) == 0
        assert 0 <= measure(a, b) == measure(b, a) <= most
        assert measure(a, c) <= measure(a, b) + measure(b, c) + 1e-5


@seed(2)
@given(LOCATORS, st.integers(0, 9))
def test_a_degree_along_a_meridian_is_exact(locator, row):
    assert kilometres(locator, f"{locator[:3]}{row}{locator[4:]}") == abs(int(locator[3]) - row) * 1112 / 10
