"""The load paths of 200 random arches, to their default end: the median, and the slowest."""

from timing import report  # isort: skip

import statistics
import time

from models import random_arch

from arch_fenicsx import ArchError, Model, load_path

load_path(Model(**random_arch(0)))
times, refused = {}, []
for seed in range(200):
    start = time.perf_counter()
    try:
        load_path(Model(**random_arch(seed)))
        times[seed] = time.perf_counter() - start
    except ArchError as error:
        refused.append(f"  seed {seed}, after {time.perf_counter() - start:.1f} s: {error}")

slowest = sorted(times, key=times.get, reverse=True)[:5]
report(f"{len(times)} random load paths: the median", f"{statistics.median(times.values()):.2f} s")
report("The slowest", ", ".join(f"{times[seed]:.1f} s (seed {seed})" for seed in slowest))
print(*refused, sep="\n")
