"""Seeded random models: an independent solver, equilibrium, reciprocity, symmetry and units."""

import numpy as np
import pytest
from shooting import shoot

from arch_fenicsx import Model, analyse

NAMES = ("N", "V", "M", "ux", "uy", "rotation")
STATIONS = [0, 0.21, 0.5, 0.83, 1]
seeds = pytest.mark.parametrize("seed", range(30))


def random_tables(seed):
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    def extent():
        start, end = sorted(rng.choice([0, 1, *rng.uniform(0, 1, 3)], 2, replace=False).tolist())
        return {"from": {"arc": start}, "to": {"arc": end}}

    def numbers(count, size=10):
        return rng.uniform(-size, size, count).tolist()

    span = rng.uniform(8, 40)
    shapes = [
        {"shape": shape, "rise": rng.uniform(0.05, 0.9) * span}
        for shape in ("circular", "parabolic", "catenary")
    ]
    arch = [*shapes, {"rise": 0}, None][seed % 5]
    if arch is None:
        arch = {"radius": span / 2, "angle": rng.uniform(40, 320), "start_slope": rng.uniform(0, 170)}
    else:
        arch |= {"span": span, "level": pick(0, rng.uniform(-0.3, 0.3) * span)}
    strong = pick({"type": "clamped"}, {"type": "clamped", "kr": 3e4, "ky": 2e5, "angle": 20})
    other = pick(
        "clamped", "pinned", "roller", "free", "sliding", "axially-fixed", "rotational-restraint", "guided"
    )
    weak = {"type": other} | pick({}, {"kx": 4e3}, {"kr": 1e3, "ky": 5e2})
    if other in ("roller", "pinned"):
        weak["angle"] = rng.uniform(-40, 40)
    if other in ("clamped", "pinned"):
        arch["hinges"] = [{"arc": pick(0.5, rng.uniform(0.3, 0.7))}]
    for support in (strong, weak):
        support |= dict(zip(("dx", "dy", "rotation"), numbers(3, 0.002), strict=True))
    near = rng.uniform(0.1, 0.2)
    keys = ("fx", "fy", "tangent", "normal", "moment")
    loads = [
        {"type": "self-weight"},
        {"type": "temperature", "outer": numbers(2), "inner": numbers(2), **extent()},
        {"type": "distributed", "direction": pick("tangent", "normal"), "value": numbers(2), **extent()},
        *(
            {
                "type": "distributed",
                "direction": way,
                "per": pick("length", "projection"),
                "value": numbers(2),
                **extent(),
            }
            for way in "xy"
        ),
        # On both supports, and two that nearly coincide
        *(
            {"type": "point", "at": {"arc": t}, **dict(zip(keys, numbers(5), strict=True))}
            for t in (0, near, near + 1e-11, 1)
        ),
    ]
    depths = [[{"arc": t}, span * rng.uniform(0.015, 0.04)] for t in (0, rng.uniform(0.2, 0.8), 1)]
    theories = ["timoshenko", "euler-bernoulli"] + ["bending-only"] * (arch.get("rise") != 0)
    return {
        "arch": arch,
        "section": {"shape": "rectangle", "width": 0.7, "depth": depths},
        "material": {"E": 3e7, "nu": 0.3, "alpha": 1.2e-5, "unit_weight": 25},
        "supports": dict(zip(("left", "right"), pick((strong, weak), (weak, strong)), strict=True)),
        "load": loads,
        "analysis": {"theory": pick(*theories)},
        "output": {"at": [{"arc": t} for t in STATIONS]},
    }


def solved(tables):
    result = analyse(Model(**tables))["default"]
    reactions = np.array([list(end.values()) for end in result.reactions.values()])
    return result, reactions, np.array([[station[name] for name in NAMES] for station in result.stations])


def assert_close(found, expected, tolerance=1e-8):
    """Forces, moments, displacements and rotations, each against the largest of its kind."""
    for kind in ([0, 1], [2], [3, 4], [5])[: found.shape[1] * 2 // 3]:
        size = np.abs(expected[:, kind]).max()
        assert found[:, kind] == pytest.approx(expected[:, kind], rel=0, abs=tolerance * size)


@seeds
def test_against_shooting(seed):
    tables = random_tables(seed)
    result, reactions, stations = solved(tables)
    expected = shoot(tables, STATIONS)
    assert_close(reactions, expected[0], 1e-7)
    assert_close(stations, expected[1], 1e-7)
    assert result.error_estimate <= 1e-8


@seeds
def test_equilibrium(seed):
    tables = random_tables(seed)
    assert solved(tables)[0].equilibrium["relative"] < 1e-10
    points = [load | {"tangent": 0, "normal": 0} for load in tables["load"] if load["type"] == "point"]
    result, reactions, _ = solved(tables | {"load": points})
    forces = np.vstack([reactions, [[load["fx"], load["fy"], load["moment"]] for load in points]])
    x, y = np.array(
        [[result.at(at)[k] for k in "xy"] for at in ("left", "right", *(load["at"] for load in points))]
    ).T
    total = [*forces[:, :2].sum(axis=0), (forces[:, 2] + x * forces[:, 1] - y * forces[:, 0]).sum()]
    assert total == pytest.approx([0, 0, 0], abs=1e-9 * np.abs(forces).max())


@seeds
def test_reciprocity(seed):
    tables = random_tables(seed)
    for support in tables["supports"].values():
        support.update(dx=0, dy=0, rotation=0)
    units = [
        (t, force, motion)
        for t in (0.21, 0.83)
        for force, motion in zip(("fx", "fy", "moment"), NAMES[3:], strict=True)
    ]
    loads = [{"type": "point", "at": {"arc": t}, force: 1, "case": f"{force} {t}"} for t, force, _ in units]
    results = analyse(Model(**tables | {"load": loads}))
    matrix = np.array(
        [[results[load["case"]].at({"arc": t})[motion] for t, _, motion in units] for load in loads]
    )
    size = np.sqrt(np.diag(matrix))
    assert matrix / np.outer(size, size) == pytest.approx(matrix.T / np.outer(size, size), abs=1e-8)


def mirrored(tables):
    def place(at):
        return {"arc": 1 - at["arc"]}

    def negated(table, *keys):
        return table | {key: -np.array(table[key]) * 1.0 for key in keys if key in table}

    arch = negated(tables["arch"], "level") | {
        "hinges": [place(at) for at in tables["arch"].get("hinges", [])]
    }
    if "radius" in arch:
        arch["start_slope"] = (arch["angle"] - arch["start_slope"] + 180) % 360 - 180
    loads = []
    for load in tables["load"]:
        load = negated(load, "fx", "tangent", "moment", "value" * (load.get("direction") in ("x", "tangent")))
        if "at" in load:
            load["at"] = place(load["at"])
        if "to" in load:
            load |= {"from": place(load["to"]), "to": place(load["from"])}
            load |= {key: load[key][::-1] for key in ("value", "outer", "inner") if key in load}
        loads.append(load)
    right, left = (negated(support, "dx", "rotation", "angle") for support in tables["supports"].values())
    depth = [[place(at), size] for at, size in tables["section"]["depth"][::-1]]
    return tables | {
        "arch": arch,
        "section": tables["section"] | {"depth": depth},
        "supports": {"left": left, "right": right},
        "load": loads,
        "output": {"at": [place(at) for at in tables["output"]["at"]]},
    }


@seeds
def test_mirror_symmetry(seed):
    tables = random_tables(seed) | {"output": {"at": [{"arc": t} for t in (0, 0.21, 0.83, 1)]}}
    (_, reactions, stations), (_, other_reactions, other_stations) = solved(tables), solved(mirrored(tables))
    assert_close(other_reactions[::-1] * [-1, 1, -1], reactions)
    assert_close(other_stations * [1, -1, 1, -1, 1, -1], stations)


FOOT, KIP = 0.3048, 4.4482216152605
US = {
    **dict.fromkeys(("span", "rise", "level", "radius"), ("ft", FOOT)),
    **dict.fromkeys(("width", "depth", "dx", "dy"), ("in", FOOT / 12)),
    **dict.fromkeys(("fx", "fy", "tangent", "normal"), ("kip", KIP)),
    **dict.fromkeys(("value", "kx", "ky"), ("kip/ft", KIP / FOOT)),
    **dict.fromkeys(("outer", "inner"), ("°F", 5 / 9)),
    "moment": ("kip-ft", KIP * FOOT),
    "kr": ("kip*ft/deg", KIP * FOOT * 180 / np.pi),
    "E": ("ksi", KIP * 144 / FOOT**2),
    "alpha": ("/°F", 9 / 5),
    "unit_weight": ("lb/ft3", KIP / 1000 / FOOT**3),
    "rotation": ("mrad", 0.18 / np.pi),
}


def in_us_units(value, key=None):
    if isinstance(value, dict):
        return {name: in_us_units(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [in_us_units(item, key) for item in value]
    return f"{float(value / US[key][1])!r} {US[key][0]}" if key in US else value


@seeds
def test_units_do_not_matter(seed):
    tables = random_tables(seed)
    (_, reactions, stations), (_, si_reactions, si_stations) = solved(tables), solved(in_us_units(tables))
    assert_close(si_reactions / 1000, reactions)
    assert_close(si_stations / [1000, 1000, 1000, 1, 1, 1], stations)
