"""Each study's peak memory at its limit, in a process of its own. Name some studies to run only those."""

import re
import resource
import sys
import time
import warnings

import numpy as np
from timing import output, report
from ufl import min_value

from arch_fenicsx import (
    DPG,
    Exact,
    InputError,
    Problem,
    ReducedStrainFEM,
    buckling,
    load_path,
    matrices,
    solve,
    vibration,
)

REFUSAL = re.compile(r"a mesh of ([\d,]+) elements .* needs ([\d,]+)")


def arch(**more):
    return Problem(**{"epsilon": 0.01, "mu": 3, "lam": 2, "supports": "cc", "f_w": -1} | more)


def cut(count, **more):
    """An arch whose own mesh has so many different elements."""
    return arch(breakpoints=np.linspace(0, 1, min(count, 100_000) + 1)[1:-1] ** 1.1, **more)


def taper(x):
    return 0.01 * (1 + x)


def periodic(left, right):
    return [end - start for start, end in zip(left, right, strict=True)]


def stop(end):
    return [end.n, end.m, min_value(end.w + 0.05, end.q)]


STUDIES = {
    "solve": lambda n: solve(arch(), mesh=n),
    "solve, degree 10": lambda n: solve(arch(), DPG(10), mesh=n),
    "solve, tapered": lambda n: solve(arch(epsilon=taper), mesh=n),
    "solve, tapered, degree 10": lambda n: solve(arch(epsilon=taper), DPG(10), mesh=n),
    "solve, coupled ends": lambda n: solve(
        arch(supports=periodic, extra={"tangent_bedding": 100}, bedding=100), mesh=n
    ),
    "solve, own mesh": lambda n: solve(cut(n, epsilon=taper)),
    "vibration": lambda n: vibration(arch(), mesh=n),
    "vibration, degree 10": lambda n: vibration(arch(), DPG(10), mesh=n),
    "vibration, 10 modes": lambda n: vibration(arch(), mesh=n, count=10),
    "vibration, 100 modes": lambda n: vibration(arch(), mesh=n, count=100),
    "vibration, own mesh": lambda n: vibration(cut(n)),
    "buckling": lambda n: buckling(arch(), mesh=n),
    "buckling, degree 10": lambda n: buckling(arch(), DPG(10), mesh=n),
    "a gap": lambda n: solve(arch(lam=0, supports=("c", stop)), mesh=n),
    "order 2": lambda n: solve(arch(f_w=-120), mesh=n, order=2),
    "order 2, degree 10": lambda n: solve(arch(f_w=-120), DPG(10), mesh=n, order=2),
    "order 2, own mesh": lambda n: solve(cut(n, f_w=-30), order=2),
    "path": lambda n: load_path(arch(), mesh=n),
    "path, degree 10": lambda n: load_path(arch(), method=DPG(10), mesh=n),
    "path, own mesh": lambda n: load_path(cut(n), until="critical"),
    "Exact": lambda n: solve(arch(), Exact(), mesh=n),
    "Exact, breakpoints": lambda n: solve(cut(n), Exact()),
    "FEM": lambda n: solve(arch(), ReducedStrainFEM(), mesh=n),
    "matrices, degree 10": lambda n: matrices(arch(), DPG(10), mesh=min(n, 1000)),
}


def limit_of(study):
    """Lower the size until the study takes it, and then run it."""
    size = 1_000_000
    while True:
        try:
            start = time.process_time()
            study(size)
            return size, time.process_time() - start
        except InputError as error:
            most, needed = (int(n.replace(",", "")) for n in REFUSAL.search(str(error)).groups())
            size = min(size, needed) * most // needed


if sys.argv[1:2] == ["--alone"]:
    warnings.simplefilter("ignore")
    print(*limit_of(STUDIES[sys.argv[2]]), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9)
    sys.exit()

for name in sys.argv[1:] or STUDIES:
    size, took, peak = map(float, output(sys.executable, __file__, "--alone", name).split())
    report(
        f"{name}, at its limit of {size:,.0f}", f"{peak:.2f} GB, {took:.0f} s", "at most 1.5 GB", peak <= 1.5
    )
