"""`python -m benchmarks.soak [KILLS [SEED]]` prints its figures, or the first fault with status 1."""

import argparse
import logging
import shutil
import sys
import time
from pathlib import Path
from tempfile import mkdtemp

from benchmarks.soak.checks import require
from benchmarks.soak.contest import CHANCES, staged
from benchmarks.soak.killing import Fault, Killer

parser = argparse.ArgumentParser(prog="python -m benchmarks.soak")
parser.add_argument("kills", type=int, nargs="?", default=1000)
parser.add_argument("seed", type=int, nargs="?", default=1)
asked = parser.parse_args()
most = {phase: len(range(at, asked.kills, len(CHANCES))) for at, phase in enumerate(CHANCES)}
killer, folder, began = Killer(asked.seed), Path(mkdtemp(prefix="soak-")), time.monotonic()
logging.getLogger("asyncio").disabled = True  # the servers complain of each client that dies
sys.setswitchinterval(0.0002)  # the servers' threads must not make a kill late

try:
    with staged(folder, killer) as stage:
        undisturbed = stage.play({})
        while killer.landed.total() < asked.kills:
            outcome = stage.play(most)
            differing = [name for name in undisturbed if outcome[name] != undisturbed[name]]
            require(not differing, f"not as in the undisturbed run: {', '.join(differing)}")
            so_far = ", ".join(f"{phase} {killer.kills(phase)}" for phase in most)
            print(f"{time.monotonic() - began:4.0f} s: {so_far}", file=sys.stderr)
except Fault as fault:
    sys.exit(f"FAULT after {killer.landed.total()} kills: {fault}. The robot's files are in {folder}.")
shutil.rmtree(folder)

print(f"{killer.landed.total()} kills, seed {asked.seed}, {time.monotonic() - began:.0f} s: no fault")
for phase in most:
    steps = (f"{step} {count}" for (during, step), count in killer.landed.most_common() if during == phase)
    print(f"{killer.kills(phase):6} in {phase}: {', '.join(steps)}")
print(f"{killer.strays:6} more fell between two steps")
print(f"{len(killer.lines):6} different lines of code were cut short")
for name, count in stage.counts.items():
    print(f"{count:6} {name}")
