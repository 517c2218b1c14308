"""A seeded few of the random contests in machine.py. `make fuzz` plays many more."""

from hypothesis import Phase, settings

from tests.office.machine import Contest

TestRandomContests = Contest.TestCase
# Shrinking a failure takes many minutes, so that is left to `make fuzz`.
TestRandomContests.settings = settings(max_examples=15, stateful_step_count=30, phases=[Phase.generate])
