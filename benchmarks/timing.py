"""What the benchmarks share. Import it first: it sets one thread before any library loads."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NGS_NUM_THREADS"):
    os.environ[name] = "1"

BIN = Path(sys.executable).parent


def seconds(*works, repeats=15, warm=True):
    """The median time of each `work(i)`, after a warm-up. They take turns, so that drift hits all alike."""
    times = [[] for _ in works]
    for i in range(repeats + warm):
        for work, record in zip(works, times, strict=True):
            start = time.perf_counter()
            work(i)
            record.append(time.perf_counter() - start)
    return [statistics.median(record[-repeats:]) for record in times]


def output(*command, **variables):
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"} | variables
    return subprocess.run(command, check=True, capture_output=True, text=True, env=environment).stdout


def report(what, measured, target="", met=True):
    print(f"{what:<62} {measured:<34} {target}{'' if met else '  MISSED'}", flush=True)
