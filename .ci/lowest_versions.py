"""Prints each runtime dependency pinned to its lower bound, for pip, which cannot resolve downwards."""

import re
import sys
import tomllib
from pathlib import Path

for requirement in tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]["dependencies"]:
    bound = re.fullmatch(r"([^<>=;]+)>=([^,;]+)[^;]*(;.*)?", requirement)
    if not bound:
        sys.exit(f"pyproject.toml: write '{requirement}' with its lower bound first, as name>=1.2")
    name, version, marker = bound.groups("")
    print(f"{name}=={version}{marker}")
