"""Models for the tests of large displacements and contact."""

import json
import tomllib

from helpers import REFERENCE

from arch_fenicsx import Model, analyse


def reference(name):
    path = REFERENCE / name
    return tomllib.loads(path.with_suffix(".toml").read_text()), json.loads(
        path.with_suffix(".json").read_text()
    )


def beam(*loads, left="clamped", right="free", theory="bending-only", area=1e4, order=2, **more):
    """With a length and an EI of 1."""
    return {
        "arch": {"span": 1, "rise": 0},
        "section": {"area": area, "inertia": 1, "shear_area": area},
        "material": {"E": 1, "G": 0.4, "alpha": 1},
        "supports": {"left": left, "right": right},
        "load": list(loads),
        "analysis": {"theory": theory, "order": order},
    } | more


def point(at="right", **parts):
    return {"type": "point", "at": at, **parts}


def asking(tables, **analysis):
    return tables | {"analysis": tables.get("analysis", {}) | analysis}


def times(tables, factor):
    """The same with its point and distributed loads scaled."""
    keys = {"fx", "fy", "moment", "value"}
    loads = [load | {key: factor * load[key] for key in keys & load.keys()} for load in tables["load"]]
    return tables | {"load": loads}


def solved(tables):
    return analyse(Model(**tables))["default"]


def largest(result, name="M"):
    return max(abs(end["value"]) for end in result.extremes[name].values())
