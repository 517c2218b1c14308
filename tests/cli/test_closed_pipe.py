"""A pager that is closed early costs no file."""

import os
import subprocess
import sys

import pytest

from tests.support.judged import CW
from tests.support.paths import CASES, ROOT
from tests.support.world import DEADLINE, HOUR


def into_closed_pipe(*words):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        subprocess.run([sys.executable, "-m", "robot", *words], cwd=ROOT, stdout=pipe)


def test_score_writes_its_site_first(tmp_path):
    into_closed_pipe("score", CASES / CW / "logs", "--rules", CW, "--out", tmp_path)
    assert (tmp_path / "index.html").exists()


@pytest.mark.slow
def test_results_writes_its_files_first(world, judge):
    world.run(at=DEADLINE + HOUR)
    into_closed_pipe("results", "--out", world.folder / "out", "--config", world.config)
    assert (world.folder / "out" / "index.html").exists()
