"""A seeded few of the random contests in machine.py. `make fuzz` plays many more."""

from hypothesis import settings

from tests.office.machine import Contest

TestRandomContests = Contest.TestCase
TestRandomContests.settings = settings(max_examples=25, stateful_step_count=30)
