import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"


def unavailable(reason):
    """CI has everything, so there a skip would hide a gap."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def shared(name):
    path = ROOT.parent / "shared" / name
    if not path.exists():
        unavailable(f"../shared/{name} is absent; real logs and regulations are not part of the project")
    return path
