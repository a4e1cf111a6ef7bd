"""The limit analysis of masonry: its figures in docs/verification.md, and its time."""

from timing import report, seconds  # isort: skip

import json
import math
import tomllib
import warnings
from pathlib import Path

from arch_fenicsx import Model, check, envelope

REFERENCE = Path(__file__).parents[1] / "tests" / "reference" / "masonry"
warnings.simplefilter("ignore", UserWarning)


def tables(name):
    return tomllib.loads((REFERENCE / f"{name}.toml").read_text())


def assessed(name):
    return check(Model(**tables(name))).items["collapse"]["masonry"]


def differences(found, true):
    for key, value in true.items():
        if isinstance(value, dict):
            yield from differences(found[key], value)
        else:
            yield abs(found[key] / value - 1)


for file in sorted(REFERENCE.glob("*.json")):
    off = max(differences(assessed(file.stem), json.loads(file.read_text())["masonry"]))
    limit = 2e-3 if file.stem == "passive" else 1e-4
    report(f"Masonry, {file.stem}: against the reference", f"{off:.0e}", f"at most {limit:.0e}", off <= limit)

report("Semicircle: least depth over the radius", f"{assessed('semicircle')['least_depth'] * 0.75 / 5:.6f}")
tilt = math.degrees(math.atan(assessed("tilted")["collapse"]["factor"]))
report("Semicircle of 0.15 radii: tilt", f"{tilt:.3f}°")

# `check` places the traffic, and tries the fill on the outer face too. So does an envelope with [masonry],
# which has all the elastic results besides.
bridge = tables("bridge")
elastic, checked, both = seconds(
    lambda _: envelope(Model(**bridge | {"masonry": None})),
    lambda _: check(Model(**bridge)),
    lambda _: envelope(Model(**bridge)),
    repeats=5,
)
for what, taken in (("check", checked), ("envelope", both)):
    measured = f"{taken:.2f} s, {taken / elastic:.2f} times"
    report(
        f"A brick bridge's {what} with [masonry], against its envelope without",
        measured,
        "at most 3",
        taken <= 3 * elastic,
    )
