"""The soak finds the robot's steps by their names. It is slow, so this tells at once when one has moved."""

from pkgutil import resolve_name

import pytest

from benchmarks.soak.killing import STEPS


@pytest.mark.parametrize("step", STEPS)
def test_the_step_is_where_the_soak_looks_for_it(step):
    assert callable(resolve_name(STEPS[step]))
