"""Bridges of ordinary proportions, in kN and m. All have traffic, and second order or slack hangers."""

import numpy as np

STEEL = {"E": 2.1e8, "nu": 0.3, "unit_weight": 78.5}
CONCRETE = {"E": 3.4e7, "nu": 0.2, "unit_weight": 25}
STEEL_STRENGTH = {"compression": 3.55e5, "shear": 2.05e5}
CONCRETE_STRENGTH = {"compression": 2.3e4, "shear": 3e3}

FEET = np.array([10, 20, 30, 40, 50])
# Its deck is so light that the axle slackens hangers.
SLACK_NETWORK = {
    "arch": {"shape": "parabolic", "span": 60, "rise": 10},
    "section": {"shape": "box", "depth": 0.5, "width": 0.6, "wall": 0.02},
    "material": STEEL,
    "strength": STEEL_STRENGTH,
    "supports": {"left": "pinned", "right": "roller"},
    "deck": {"section": {"shape": "I", "depth": 0.9, "width": 0.5, "flange": 0.035, "web": 0.018}},
    "hanger": [
        {
            "at": [*FEET, *FEET],
            "to": [*(FEET + 5.5), *(FEET - 5.5)],
            "area": 2e-3,
            "strength": 4e5,
            "tension_only": True,
        }
    ],
    "load": [
        {"case": "dead", "type": "self-weight"},
        {
            "case": "dead",
            "type": "distributed",
            "on": "deck",
            "direction": "down",
            "per": "length",
            "value": 8,
        },
    ],
    "traffic": {"axles": [[0, 500]]},
    "combinations": {"uls": {"dead": [1.0, 1.35], "traffic": 1.5}},
}


def ordinary_bridge(seed):
    """Return the tables of a random one. The five kinds take turns."""
    random = np.random.default_rng(seed)
    kinds = [_rib, _footbridge, _bowstring, _network, _open_spandrel]
    tables = kinds[seed % len(kinds)](random)
    permanent = [1.0, 1.35] if random.random() < 0.3 else 1.35
    return tables | {"combinations": {"uls": {"dead": permanent, "traffic": 1.35}}}


def _pick(random, *options):
    return options[random.integers(len(options))]


def _rectangle(width, depth):
    return {"shape": "rectangle", "width": width, "depth": depth}


def _arch(random, span):
    shape = _pick(random, "parabolic", "circular")
    return {"shape": shape, "span": span, "rise": span * random.uniform(0.15, 0.25)}


def _dead_load(value, on="arch"):
    surfacing = {"type": "distributed", "on": on, "direction": "down", "per": "length", "value": value}
    return [{"case": "dead", "type": "self-weight"}, surfacing | {"case": "dead"}]


def _road_traffic(random):
    tandem = [[0, 300], [1.2, 300]]
    truck = [[0, 35], [4.3, 145], [8.6, 145]]
    return {"axles": _pick(random, tandem, truck), "lane": random.uniform(9, 27)}


def _second_order(random, span):
    waves = _pick(random, {}, {}, {"imperfection_waves": 2})
    return {"order": 2, "imperfection": span / 500} | waves


def _rib(random):
    span = random.uniform(20, 60)
    support = _pick(random, "pinned", "clamped")
    return {
        "arch": _arch(random, span),
        "section": _rectangle(2.5, span / random.uniform(35, 55)),
        "material": CONCRETE,
        "strength": CONCRETE_STRENGTH,
        "supports": {"left": support, "right": support},
        "load": _dead_load(random.uniform(40, 90)),
        "traffic": _road_traffic(random),
        "analysis": _second_order(random, span),
    }


def _footbridge(random):
    span = random.uniform(20, 45)
    diameter = span / random.uniform(70, 90)
    return {
        "arch": _arch(random, span),
        "section": {"shape": "tube", "diameter": diameter, "wall": diameter / 22},
        "material": STEEL,
        "strength": STEEL_STRENGTH,
        "supports": {"left": "pinned", "right": "pinned"},
        "load": _dead_load(random.uniform(3, 6)),
        "traffic": {"axles": [[0, 40], [3, 20]], "lane": random.uniform(4, 8)},
        "brace": [{"at": [span / 4, span / 2, 3 * span / 4]}],
        "analysis": _second_order(random, span),
        "lateral": {"imperfection": span / 500},
    }


def _tied_arch(random, span, girder_depth):
    depth = span / random.uniform(85, 110)
    girder = {"shape": "I", "depth": girder_depth, "width": 0.7, "flange": 0.045, "web": 0.02}
    return {
        "arch": _arch(random, span),
        "section": {"shape": "box", "depth": depth, "width": 1.2 * depth, "wall": depth / 28},
        "material": STEEL,
        "strength": STEEL_STRENGTH,
        "supports": {
            "left": {"type": "pinned", "lateral": "fixed"},
            "right": {"type": "roller", "lateral": "fixed"},
        },
        "deck": {"section": girder},
        "load": _dead_load(random.uniform(25, 60), on="deck"),
        "traffic": _road_traffic(random),
    }


def _bowstring(random):
    span = random.uniform(50, 90)
    feet = np.linspace(0, span, random.integers(7, 13))[1:-1]
    return _tied_arch(random, span, span / 45) | {
        "hanger": [{"at": feet.tolist(), "area": 6e-3, "strength": 3.55e5}],
        "analysis": _second_order(random, span),
        "lateral": {"imperfection": span / 400},
    }


def _network(random):
    span = random.uniform(50, 90)
    feet = np.linspace(0, span, random.integers(6, 10))[1:-1]
    lean = feet[0] * random.uniform(0.55, 0.8)
    crossing = {"at": [*feet, *feet], "to": [*(feet + lean), *(feet - lean)]}
    return _tied_arch(random, span, span / 65) | {
        "hanger": [crossing | {"area": 3e-3, "strength": 4e5, "tension_only": True}]
    }


def _open_spandrel(random):
    span = random.uniform(45, 80)
    arch = _arch(random, span)
    posts = np.linspace(0, span, _pick(random, 6, 8))
    abutments = [-posts[1], span + posts[1]]
    return {
        "arch": arch,
        "section": _rectangle(3, span / random.uniform(45, 60)),
        "material": CONCRETE,
        "strength": CONCRETE_STRENGTH,
        "supports": {"left": "clamped", "right": "clamped"},
        "deck": {
            "level": arch["rise"] + 2.5,
            "from": abutments[0],
            "to": abutments[1],
            "section": _rectangle(4.5, posts[1] / 12),
        },
        "column": [{"at": posts.tolist(), "section": _rectangle(2.2, arch["rise"] / random.uniform(20, 30))}],
        "support": [
            {"on": "deck", "at": abutments[0], "type": "pinned"},
            {"on": "deck", "at": abutments[1], "type": "roller"},
        ],
        "load": _dead_load(15, on="deck"),
        "traffic": _road_traffic(random),
        "analysis": _second_order(random, span),
    }
