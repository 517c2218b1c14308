"""Prints the newest Python of 3.12 or later, on PATH or in pyenv, that can make a venv; or nothing."""

import os
import re
import subprocess
from pathlib import Path

ASK = "import ensurepip, sys; print(*sys.version_info[:3])"
OLDEST_WANTED = (3, 12)

pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
found = []
for folder in (*map(Path, os.get_exec_path()), *pyenv.glob("versions/*/bin")):
    for python in folder.glob("python3.*"):
        if re.fullmatch(r"python3\.\d+", python.name) and os.access(python, os.X_OK):
            # pyenv's shim fails for a version that is not selected.
            answer = subprocess.run([python, "-c", ASK], capture_output=True, text=True)
            version = tuple(map(int, answer.stdout.split()))
            if version >= OLDEST_WANTED:
                found.append((version, python))
_, newest = max(found, default=((), ""))
print(newest)
