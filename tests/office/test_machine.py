"""A seeded few of the random contests in machine.py. `make fuzz` plays many more."""

import pytest
from hypothesis import Phase, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.office.machine import Contest


@pytest.mark.parametrize("count", [3, pytest.param(15, marks=pytest.mark.slow)])
def test_random_contests(count):
    # Shrinking a failure takes many minutes, so that is left to `make fuzz`.
    seeded = settings(max_examples=count, stateful_step_count=30, phases=[Phase.generate])
    run_state_machine_as_test(Contest, settings=seeded)
