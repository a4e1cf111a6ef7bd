"""Random slender bridges and frames with traffic, in kN and m. Any of their members may buckle first."""

import numpy as np
from bridges import rectangle

SPAN = 30
DOWN = {"type": "distributed", "direction": "down", "per": "projection"}


def _section(random, depth):
    depth *= random.uniform(0.6, 1.4)
    width = depth * random.uniform(0.35, 1)
    if random.random() < 0.3:
        return {"shape": "I", "depth": depth, "width": width, "flange": depth / 15, "web": depth / 25}
    return rectangle(width, depth)


def _places(random, count):
    return np.sort(random.choice(np.arange(2.0, 28.5), count, replace=False)).tolist()


def _arch(random):
    hinges = ["crown"] if random.random() < 0.3 else []
    return {
        "arch": {"shape": "parabolic", "span": SPAN, "rise": random.uniform(3, 9), "hinges": hinges},
        "supports": {
            side: {"type": random.choice(["pinned", "clamped"]).item()} for side in ("left", "right")
        },
    }


def _frame(random):
    left, ridge, right = random.uniform([3, 7, 3], [6, 9, 6]).tolist()
    points = [[0, 0], [0.5, left], [random.uniform(8, 22), ridge], [SPAN - 0.5, right], [SPAN, 0]]
    legs = random.uniform(0.2, 0.6, 2).tolist()
    depth = [[{"point": 2}, legs[0]], [{"point": 2}, 0.7], [{"point": 4}, 0.7], [{"point": 4}, legs[1]]]
    return {
        "arch": {"shape": "polygon", "points": points},
        "section": rectangle(random.uniform(0.15, 0.4), depth),
        "supports": {"left": "clamped", "right": random.choice(["pinned", "clamped"]).item()},
    }


def _gables(random):
    valley = random.uniform(9, 21)
    heights = random.uniform(2, 5, 2).tolist()
    points = [[0, 0], [valley / 2, heights[0]], [valley, 0], [(valley + SPAN) / 2, heights[1]], [SPAN, 0]]
    return {
        "arch": {"shape": "polygon", "points": points},
        "support": [{"at": valley, "type": random.choice(["pinned", "roller"]).item()}],
    }


def _girder(random):
    return {
        "arch": {"span": SPAN, "rise": 0},
        "supports": {"left": "pinned", "right": "roller"},
        "support": [{"at": _places(random, random.integers(1, 4)), "type": "roller"}],
    }


def _spandrel(random):
    columns = [
        {
            "at": at,
            "section": rectangle(*random.uniform(0.1, 0.3, 2).tolist()),
            "top": random.choice(["rigid", "pinned"]).item(),
            "bottom": random.choice(["rigid", "pinned"]).item(),
        }
        for at in _places(random, random.integers(2, 6))
    ]
    return _arch(random) | {
        "deck": {"level": 10, "section": rectangle(0.6, random.uniform(0.2, 0.6))},
        "column": columns,
        "support": [{"on": "deck", "at": 0, "type": "pinned"}, {"on": "deck", "at": SPAN, "type": "roller"}],
    }


def _bowstring(random):
    feet = np.array(_places(random, random.integers(3, 7)))
    heads = feet + random.uniform(-1.5, 1.5, len(feet))
    return {
        "arch": {
            "shape": "parabolic",
            "span": SPAN,
            "rise": random.choice([-1, 1, 1]) * random.uniform(3, 7),
        },
        "supports": {"left": {"type": "pinned", "lateral": "fixed"}, "right": "roller"},
        "deck": {"section": rectangle(0.5, random.uniform(0.15, 0.6))},
        "hanger": [{"at": feet.tolist(), "to": heads.tolist(), "area": 5e-3}],
    }


def _network(random):
    feet = np.linspace(5, 25, random.integers(3, 6))
    lean = random.uniform(2, 4)
    hangers = [
        {"at": feet.tolist(), "to": (feet + way * lean).tolist(), "area": 5e-3, "tension_only": True}
        for way in (-1, 1)
    ]
    return _bowstring(random) | {"arch": {"shape": "parabolic", "span": SPAN, "rise": 6}, "hanger": hangers}


KINDS = {
    "arch": _arch,
    "frame": _frame,
    "gables": _gables,
    "girder": _girder,
    "spandrel": _spandrel,
    "bowstring": _bowstring,
    "network": _network,
}


def wobbly(kind, seed):
    random = np.random.default_rng(seed)
    tables = {
        "section": _section(random, 0.5),
        "material": {"E": 3e7, "nu": 0.25},
        "supports": {"left": "pinned", "right": "pinned"},
        "analysis": {"buckling": 1, "tolerance": 1e-5},
        "lateral": {"buckling": 1},
    } | KINDS[kind](random)
    on = {"on": "deck"} if "deck" in tables else {"face": random.choice(["axis", "outer"]).item()}
    tables["load"] = [DOWN | on | {"value": 10 ** random.uniform(-1, 0.5)}]
    axles = [[0, random.uniform(20, 100)], [random.uniform(1, 6), random.uniform(20, 100)]]
    traffic = [{"axles": axles[:1]}, {"axles": axles}, {"lane": 4}, {"axles": axles, "lane": 3}]
    tables["traffic"] = traffic[random.integers(4)] | ({"face": on["face"]} if "face" in on else {})
    if random.random() < 0.6:
        brace = {"at": [x + 0.4 for x in _places(random, random.integers(1, 7))]}
        tables["brace"] = [brace | {"twist": random.choice(["rigid", "0"]).item()}]
    return tables
