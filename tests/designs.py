"""Random bridges, roofs and frames in kN and m, and what a user would do about an open verdict."""

import copy
import re

import numpy as np

DOWN = {"type": "distributed", "direction": "down", "per": "projection"}
STEEL = {"E": 2.1e8, "nu": 0.3, "unit_weight": 78.5}


def box(depth, ratio):
    return {"shape": "box", "depth": depth, "width": ratio * depth, "wall": depth / 30}


def _bridge(rng, span):
    places = np.linspace(0, span, rng.integers(4, 7))[1:-1].tolist()
    tables = {
        "arch": {"shape": "parabolic", "span": span, "rise": span * rng.uniform(0.14, 0.25)},
        "section": box(span * rng.uniform(0.012, 0.025), rng.uniform(0.8, 1.4)),
        "material": STEEL,
        "deck": {"section": box(span / 25, 0.6)},
        "strength": {"compression": 3.55e5},
    }
    if rng.random() < 0.5:
        ends = {
            "left": {"type": "pinned", "lateral": "fixed"},
            "right": {"type": "roller", "lateral": "fixed"},
        }
        return tables | {"supports": ends, "hanger": [{"at": places, "area": 4e-3}]}
    tables["deck"]["level"] = tables["arch"]["rise"] * rng.uniform(1.05, 1.3)
    return tables | {
        "supports": {"left": "clamped", "right": "clamped"},
        "support": [
            {"on": "deck", "at": "left", "type": "pinned"},
            {"on": "deck", "at": "right", "type": "roller"},
        ],
        "column": [{"at": places, "section": box(rng.uniform(0.12, 0.35), 1), "bottom": "pinned"}],
    }


def _roof(rng, span):
    depth = span * rng.uniform(0.02, 0.04)
    tables = {
        "arch": {
            "span": span,
            "rise": span * rng.uniform(0.12, 0.35),
            "hinges": ["crown"][: rng.integers(2)],
        },
        "section": {"shape": "rectangle", "depth": depth, "width": depth * rng.uniform(0.25, 0.6)},
        "material": {"E": 1.15e7, "G": 6.5e5, "unit_weight": 5},
        "supports": {"left": "pinned", "right": "pinned"},
        "strength": {"compression": 1.7e4, "shear": 2.4e3},
    }
    if rng.random() < 0.5:
        tables["supports"]["right"] = "roller"
        tables["tie"] = [{"area": 1e-3, "E": 2.1e8}]
    if rng.random() < 0.6:
        tables["brace"] = [{"spacing": span / rng.integers(4, 10), "face": "outer"}]
    return tables


def _frame(rng, span):
    eaves = rng.uniform(3, 7)
    points = [[0, 0], [0, eaves], [span / 2, eaves + span * rng.uniform(0.05, 0.2)], [span, eaves], [span, 0]]
    foot = {"type": str(rng.choice(["pinned", "clamped"])), "lateral": "fixed"}
    return {
        "arch": {"shape": "polygon", "points": points},
        "section": box(span * rng.uniform(0.014, 0.035), rng.uniform(0.5, 1)),
        "material": STEEL,
        "supports": {"left": foot, "right": foot},
    }


def random_design(seed):
    """A model with traffic and one combination, which leaves some keys open."""
    rng = np.random.default_rng(seed)
    kind, weight = [(_bridge, 4), (_roof, 0.4), (_frame, 1)][seed % 3]
    weight *= rng.uniform(1, 4)
    span = float(rng.integers(14, 36))
    tables = kind(rng, span)
    on = {"on": "deck"} if "deck" in tables else {}
    return tables | {
        "load": [{"type": "self-weight"}, DOWN | on | {"value": weight * rng.uniform(2, 8)}],
        "traffic": {"axles": [[0, weight * rng.uniform(10, 40)]], "lane": weight * rng.uniform(1, 4)},
        "combinations": {"uls": {"default": 1.35, "traffic": 1.5}},
    }


def span_of(tables):
    return tables["arch"].get("span") or tables["arch"]["points"][-1][0]


def settled(tables, keys):
    """The model with a value for each of these keys that an open item names, but for the other remedies."""
    tables = copy.deepcopy(tables)
    span = span_of(tables)
    values = {
        "strength": {"compression": 3.55e5},
        "shear": 2e5,
        "radial": 350,
        "order": 2,
        "imperfection": span / 400,
        "face": "outer",
        "lateral": "pinned",
        "tension_only": True,
    }
    if "brace" in keys and "lateral.imperfection" not in keys:
        return tables | {"brace": [{"spacing": span / 8, "twist": "rigid"}]}
    for key in keys:
        *path, last = [int(part) - 1 if part.isdigit() else part for part in re.findall(r"\w+", key)]
        if last in ("brace", "buckling_resistance"):
            continue
        table = tables
        for part in path:
            table = table[part] if isinstance(part, int) else table.setdefault(part, {})
        is_of_a_bar = last == "strength" and path
        table[last] = 3.55e5 if is_of_a_bar else values[last]
    return tables


def with_traffic_standing(tables, axle, lane):
    """The model whose one combination has the axle at this x, and the lane on this stretch."""
    traffic = tables["traffic"]
    where = {"on": "deck"} if "deck" in tables else {"face": traffic.get("face", "axis")}
    ((_, weight),) = traffic["axles"]
    start, end = lane
    standing = [
        {"type": "point", "at": axle, "fy": -weight},
        DOWN | {"value": traffic["lane"], "from": start, "to": end},
    ]
    others = {key: value for key, value in tables.items() if key != "traffic"}
    return others | {
        "load": [*tables["load"], *(load | where | {"case": "standing"} for load in standing)],
        "combinations": {"uls": {"default": 1.35, "standing": 1.5}},
    }
