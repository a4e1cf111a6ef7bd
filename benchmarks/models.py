"""The models that several benchmarks use. Those without units are in kN and m."""

import tomllib
import warnings
from importlib.resources import files

import numpy as np

warnings.simplefilter("ignore", UserWarning)


def example(name):
    return tomllib.loads((files("arch_fenicsx") / "examples" / f"{name}.toml").read_text())


def crossing(count, **more):
    """A network arch with two sets of hangers, each of which crosses a seventh of the other set."""
    x = np.linspace(4, 88, count // 2)
    hangers = {"at": [*x, *(100 - x)], "to": [*(x + 6.1), *(93.9 - x)], "area": 0.04 / count}
    return {
        "arch": {"span": 100, "rise": 16},
        "section": {"shape": "tube", "diameter": 0.9, "wall": 0.04},
        "material": {"E": 2.1e8, "nu": 0.3, "unit_weight": 78.5},
        "supports": {"left": "pinned", "right": "roller"},
        "deck": {"section": {"shape": "box", "width": 0.8, "depth": 0.9, "wall": 0.03}},
        "hanger": [hangers],
        "load": [{"type": "self-weight"}, {"type": "point", "on": "deck", "at": 31, "fy": -200}],
    } | more


def at_the_limits():
    columns = {"at": np.linspace(3.3, 96.3, 100), "section": {"shape": "circle", "diameter": 0.2}}
    springs = {"on": "deck", "at": np.linspace(1.7, 98.7, 100), "type": "free", "ky": 1e3}
    return crossing(200, column=[columns], support=[springs], traffic=LORRY)


LORRY = {"axles": [[0, 300], [1.2, 300]], "lane": 27}


def tied(count, **more):
    """Ties that all cross each other, which is the dearest arrangement."""
    return {
        "arch": {"shape": "parabolic", "span": 30, "rise": 7},
        "section": {"shape": "rectangle", "width": 1, "depth": 0.7},
        "material": {"E": 3.3e7, "nu": 0.2, "unit_weight": 25},
        "supports": {"left": "pinned", "right": "pinned"},
        "load": [{"type": "self-weight"}, {"type": "point", "at": 9, "fy": -100}],
        "tie": [{"from": x, "to": x + 15.5, "area": 1e-3} for x in np.linspace(0.2, 14, count).tolist()],
    } | more


def random_arch(seed):
    """Of a span of 20: any shape and slenderness, with perhaps a hinge, a tie, ground or an imperfection."""
    rng = np.random.default_rng(seed)
    shape = str(rng.choice(["circular", "parabolic", "catenary", "elliptic"]))
    rise, depth = 20 * 10 ** rng.uniform(-1.7, 0.1), 20 * 10 ** rng.uniform(-3.2, -1.4)
    force = 2e8 * depth**3 / 12 / 20**2
    spread = {"type": "distributed", "value": -force / 20}
    loads = [
        {"type": "point", "at": "crown", "fy": -force},
        {
            "type": "point",
            "at": {"arc": rng.uniform(0.1, 0.9)},
            "fx": rng.normal() * force,
            "fy": rng.normal() * force,
        },
        spread | {"direction": "y", "per": "length", "to": {"arc": rng.choice([0.5, 1])}},
        spread | {"direction": "normal"},
    ]
    tables = {
        "arch": {"shape": shape, "span": 20, "rise": rise},
        "section": {"shape": "rectangle", "width": 1, "depth": depth},
        "material": {"E": 2e8, "nu": 0.3},
        "supports": {
            "left": str(rng.choice(["pinned", "clamped"])),
            "right": str(rng.choice(["pinned", "clamped", "roller"])),
        },
        "load": [loads[rng.integers(4)]],
        "analysis": {"order": 2, "imperfection": 0.02} if rng.random() < 0.3 else {},
    }
    extra = rng.random()
    if extra < 0.15 and tables["supports"]["right"] != "roller":
        tables["arch"]["hinges"] = ["crown"]
    elif extra < 0.3:
        tables["tie"] = [
            {"from": {"arc": 0.15}, "to": {"arc": 0.85}, "area": depth / 50, "tension_only": True}
        ]
    elif extra < 0.4:
        tables["bedding"] = [{"normal": force / 20**2 * 10 ** rng.uniform(2, 7), "side": "outer"}]
    return tables
