"""The figures of docs/verification.md on real arches: stored reference values, and published ones."""

from timing import report  # isort: skip

import json
import tomllib
import warnings
from pathlib import Path

import numpy as np

from arch_fenicsx import Model, analyse, load_path

REFERENCE = Path(__file__).parents[1] / "tests" / "reference"
warnings.simplefilter("ignore", UserWarning)


def model(name, **changes):
    return Model(**tomllib.loads((REFERENCE / f"{name}.toml").read_text()) | changes)


def solved(name, **changes):
    return analyse(model(name, **changes))["default"]


def critical_factor(name):
    return load_path(model(name), until="critical").critical["factor"]


def differences(found, true):
    """Of each stored value, over the largest of its column."""
    if isinstance(true, dict):
        for key, value in true.items():
            if isinstance(value, dict | list):
                yield from differences(found[key], value)
            elif key == "largest_moment":
                ends = found["extremes"]["Mn" if "Mn" in found["extremes"] else "M"]
                yield abs(max(abs(end["value"]) for end in ends.values()) / value - 1)
            elif size := max(abs(other) for other in true.values() if isinstance(other, int | float)):
                yield abs(found[key] - value) / size
    elif true and any(isinstance(value, list) for value in true[0].values()):
        for own, other in zip(found, true, strict=True):
            yield from differences(own, other)
    else:
        for key in true[0] if true else ():
            own, other = (np.array([row[key] for row in rows]) for rows in (found, true))
            if np.abs(other).max() > 1e-9:
                yield np.abs(own - other).max() / np.abs(other).max()


def difference(name):
    expected = json.loads((REFERENCE / f"{name}.json").read_text())
    if "critical" in expected:
        return abs(critical_factor(name) / expected["critical"]["factor"] - 1)
    found = analyse(model(name)).to_dict()
    case = found["results"]["default"]
    return max(
        differences(found | case | {"lateral": found.get("lateral", {}) | case.get("lateral", {})}, expected)
    )


for folder in ("models", "structures", "modes", "second-order", "paths", "corrected", "frames", "lateral"):
    names = [f"{folder}/{file.stem}" for file in (REFERENCE / folder).glob("*.json")]
    off, worst = max((difference(name), name) for name in names)
    report(
        f"{len(names)} in {folder}, against the reference", f"{off:.0e}, {worst}", "at most 1e-6", off <= 1e-6
    )

for theory in ("euler-bernoulli", "timoshenko"):
    ring = solved("models/ssll08", analysis={"theory": theory})
    values = [-ring.at("crown")["uy"], ring.at("right")["ux"], ring.at("right")["rotation"]]
    report(f"SSLL08, {theory}: crown, roller, rotation", " ".join(f"{1e3 * value:.4f}" for value in values))
report("MacNeal-Harder: tip", f"{solved('models/macneal-harder').at('right')['uy']:.7f}")
for name in ("clamped-parabola", "three-hinged"):
    result = solved(f"models/{name}")
    values = [*result.reactions["left"].values(), result.reactions["right"]["fy"], result.at("crown")["M"]]
    report(f"{name}: left fx, fy, moment; right fy; crown M", " ".join(f"{value:.9f}" for value in values))
gable = solved("structures/gable")
report("SSLL14: thrust, apex", f"{gable.reactions['left']['fx']:.3f} {-1e3 * gable.at('crown')['uy']:.4f}")
report(
    "Semicircle under a dead pressure: factor", f"{solved('modes/dead-pressure').buckling[0]['factor']:.5f}"
)
arc_length = 15 * np.pi / 2
omegas = [2 * np.pi * mode["frequency"] for mode in analyse(model("modes/thick-vibrating")).frequencies]
report("Eisenberger-Efraim: ω L²", " ".join(f"{omega * arc_length**2:.5f}" for omega in omegas))
tip = solved("second-order/elastica").at("right")
report("Mattiasson: tip", f"{-tip['ux']:.10f} {-tip['uy']:.10f}")
report("DaDeppo-Schmidt: limit load", f"{critical_factor('paths/deep-215'):.6f}")
report("SSLL07: tip", f"{solved('lateral/ssll07').lateral.at('right')['uz']:.6f}")
report(
    "SSLL404: factors",
    " ".join(f"{mode['factor']:.5f}" for mode in solved("lateral/ssll404").lateral.buckling),
)
