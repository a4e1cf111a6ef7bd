import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np

from arch_fenicsx import Model, Problem

ROOT = Path(__file__).parents[1]
REFERENCE = Path(__file__).with_name("reference")
EXAMPLES = ROOT / "arch_fenicsx" / "examples"
FIELDS = ("u", "w", "theta", "n", "q", "m")
MPIRUN = shutil.which("mpirun", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


def clamped(epsilon=1e-2, mu=3, lam=3, supports="cc", **loads):
    return Problem(epsilon, mu, lam, supports, **(loads or {"f_u": np.cos, "f_w": np.sin}))


def worst_error(solution, reference, names=FIELDS):
    """The largest error of any field over its largest value, also on both sides of every node."""
    nodes = solution.nodes[:: max(1, len(solution.nodes) // 2000)]
    x = np.concatenate([np.linspace(0, 1, 1001), nodes, np.clip(nodes - 1e-14, 0, 1)])
    pairs = ((solution.evaluate(name, x), reference.evaluate(name, x)) for name in names)
    return max(np.abs(found - true).max() / np.abs(true).max() for found, true in pairs)


def tables(**changes):
    """A small two-hinged arch in kN and m, with whole tables replaced."""
    return {
        "arch": {"span": 20, "rise": 4},
        "section": {"shape": "rectangle", "width": 0.8, "depth": 0.5},
        "material": {"E": 3e7, "nu": 0.25, "alpha": 1e-5, "unit_weight": 25},
        "supports": {"left": "pinned", "right": "pinned"},
        "load": [{"type": "point", "at": 6, "fy": -10}],
    } | changes


def model(**changes):
    return Model(**tables(**changes))


def example(name):
    return tomllib.loads((EXAMPLES / f"{name}.toml").read_text())


def command(*arguments, ranks=0):
    launcher = [MPIRUN, "-n", str(ranks)] if ranks else []
    return [*launcher, sys.executable, *map(str, arguments)]


def python(*arguments, ranks=0, **variables):
    """Run a new Python, alone or on several ranks."""
    environment = os.environ | variables
    return subprocess.run(
        command(*arguments, ranks=ranks), capture_output=True, text=True, timeout=120, env=environment
    )


def package_with_own_forms():
    """Put the package in the working folder, where a new Python finds it first. Only `forms/` is a copy."""
    package = Path("arch_fenicsx")
    shutil.copytree(ROOT / "forms", package / "forms")
    for entry in (ROOT / "arch_fenicsx").iterdir():
        if entry.name != "forms":
            (package / entry.name).symlink_to(entry)


def assert_matches(found, expected, tolerance, path=""):
    """Whatever a reference file holds. Each value is judged against the largest of its column."""
    if isinstance(expected, dict) and all(isinstance(value, dict | list) for value in expected.values()):
        for key, value in expected.items():
            assert_matches(found[key], value, tolerance, f"{path}.{key}")
    elif isinstance(expected, dict):
        size = max(map(abs, expected.values()))
        assert all(abs(found[key] - value) <= tolerance * size for key, value in expected.items()), path
    elif expected and any(isinstance(value, list) for value in expected[0].values()):
        for own, other in zip(found, expected, strict=True):
            assert_matches(own, other, tolerance, path)
    else:
        assert len(found) == len(expected), path
        for key in expected[0] if expected else ():
            own, other = (np.array([row[key] for row in rows]) for rows in (found, expected))
            assert np.abs(own - other).max() <= tolerance * max(np.abs(other).max(), 1e-5), f"{path}.{key}"
