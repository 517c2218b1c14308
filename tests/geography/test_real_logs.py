"""The figures that three big stations' own loggers claimed."""

import pytest

from robot.geography import load_countries, wpx_prefix
from tests.support.paths import shared

BAND_BY_MHZ = {1: 160, 3: 80, 7: 40, 14: 20, 21: 15, 28: 10, 29: 10}


def worked(name):
    """What was received in the first QSO with each other station on each band."""
    first = {}
    for line in shared(f"data/{name}.log").read_text("latin-1").splitlines():
        if line.startswith("QSO:"):
            _, khz, _, _, _, own, _, _, call, _, received, *_ = line.split()
            if call != own:
                first.setdefault((BAND_BY_MHZ[int(khz) // 1000], call), received)
    return first


@pytest.mark.slow
@pytest.mark.parametrize(("call", "prefixes"), [("KB4DX", 1261), ("NI4W", 1378)])
def test_wpx_prefixes(call, prefixes):
    assert len({wpx_prefix(other) for _, other in worked(f"cq-wpx-cw-2025/{call}")}) == prefixes


@pytest.mark.slow
def test_cq_ww_points_and_multipliers():
    locate = load_countries().locate
    points, zones, countries = 0, set(), set()
    for (band, call), zone in worked("cq-ww-cw-2024/W3LPL").items():
        place = locate(call)
        if place.wae != "K":
            points += 2 if place.continent == "NA" else 3
        zones.add((band, int(zone)))
        if place.wae:
            countries.add((band, place.wae))
        else:
            assert call.endswith("/MM")
    multipliers = len(zones) + len(countries)
    assert points == pytest.approx(26_422, rel=0.003)
    assert multipliers == pytest.approx(904, rel=0.003)
    assert points * multipliers == pytest.approx(26_422 * 904, rel=0.003)
