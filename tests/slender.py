"""Random slender bridges and arches of a span of 20, in kN and m, whose loads are yet to be scaled."""

import numpy as np

SPAN = 20
DOWN = {"type": "distributed", "direction": "down", "per": "projection"}


def _between(random, least, most):
    """Return a number whose logarithm is evenly distributed."""
    return float(np.exp(random.uniform(np.log(least), np.log(most))))


def _one_of(random, *choices):
    return choices[random.integers(len(choices))]


def _rectangle(random, least, most):
    return {"shape": "rectangle", "width": 0.3, "depth": _between(random, least, most)}


def _loads(random, on):
    """Return an even load, mostly with a point load, and at times with a patch or a push."""
    loads = [DOWN | {"on": on, "value": 1.0}]
    if random.random() < 0.75:
        at = _one_of(random, 5, 10, random.uniform(2, 18))
        loads.append({"type": "point", "on": on, "at": at, "fy": -_between(random, 0.5, 30)})
    if random.random() < 0.25:
        loads.append(DOWN | {"on": on, "value": _between(random, 0.1, 3), "to": random.uniform(5, 15)})
    if random.random() < 0.15:
        loads.append({"type": "point", "on": on, "at": 7, "fx": random.normal(0, 5)})
    return loads


def _rib(random, least_rise, most_rise):
    rise = _between(random, least_rise, most_rise)
    shape = _one_of(random, "parabolic", "parabolic", "circular", "gable", "trapezium")
    arch = {"shape": shape, "span": SPAN, "rise": rise}
    if shape == "gable":
        arch = {"shape": "polygon", "points": [[0, 0], [10, rise], [SPAN, 0]]}
    if shape == "trapezium":
        arch = {"shape": "polygon", "points": [[0, 0], [6, rise], [14, rise], [SPAN, 0]]}
    tables = {"arch": arch, "section": _rectangle(random, 0.08, 0.5), "material": {"E": 3e7, "nu": 0.2}}
    return tables, rise


def _panel_points(random):
    return np.linspace(0, SPAN, _one_of(random, 3, 4, 5, 5, 7))[1:-1].tolist()


def _deck(random):
    return {"section": _rectangle(random, 0.04, 0.4), "joints": _one_of(random, "pinned", "rigid")}


def _hangers(random):
    return {"area": _between(random, 3e-5, 3e-3), "tension_only": bool(random.random() < 0.75)}


def _columns(random):
    return {
        "at": _panel_points(random),
        "section": _rectangle(random, 0.05, 0.3),
        "top": _one_of(random, "pinned", "pinned", "rigid"),
        "bottom": _one_of(random, "pinned", "pinned", "rigid"),
    }


def bowstring(random):
    tables, _ = _rib(random, 0.4, 5)
    return tables | {
        "supports": {"left": "pinned", "right": "roller"},
        "deck": _deck(random),
        "hanger": [_hangers(random) | {"at": _panel_points(random)}],
        "load": _loads(random, "deck"),
    }


def network(random):
    feet = np.linspace(4, 16, _one_of(random, 2, 3, 4))
    lean = random.uniform(0.7, 2.8)
    hangers = _hangers(random) | {"at": [*feet, *feet], "to": [*(feet + lean), *(feet - lean)]}
    return bowstring(random) | {"hanger": [hangers]}


def deck_on_columns(random):
    tables, rise = _rib(random, 0.6, 5)
    ends = _one_of(random, "pinned", "pinned", "clamped")
    far_end = _one_of(random, "roller", "roller", "pinned")
    return tables | {
        "supports": {"left": ends, "right": ends},
        "deck": {"level": rise + _between(random, 0.3, 3), "section": _rectangle(random, 0.04, 0.4)},
        "support": [
            {"on": "deck", "at": "left", "type": "pinned"},
            {"on": "deck", "at": "right", "type": far_end},
        ],
        "column": [_columns(random)],
        "load": _loads(random, "deck"),
    }


def under_slung(random):
    return {
        "arch": {"shape": "parabolic", "span": SPAN, "rise": -_between(random, 0.5, 3)},
        "section": _rectangle(random, 0.02, 0.2),
        "material": {"E": 3e7, "nu": 0.2},
        "supports": {"left": "pinned", "right": "roller"},
        "deck": _deck(random),
        "column": [_columns(random)],
        "load": _loads(random, "deck"),
    }


def bare_arch(random):
    tables, _ = _rib(random, 0.2, 9)
    left = _one_of(random, "pinned", "clamped")
    right = _one_of(random, left, left, {"type": "pinned", "kx": _between(random, 1e3, 1e6)})
    if random.random() < 0.25:
        tables["arch"]["hinges"] = ["crown"]
    return tables | {"supports": {"left": left, "right": right}, "load": _loads(random, "arch")}


def tied_arch(random):
    tables, _ = _rib(random, 0.4, 8)
    wire = {"area": _between(random, 3e-5, 3e-3), "tension_only": True}
    ties = [{"area": _between(random, 1e-3, 5e-2)}]
    if random.random() < 0.7:
        x = random.uniform(10, 16)
        ties += [wire | {"from": 0, "to": x}, wire | {"from": SPAN - x, "to": SPAN}]
    supports = {"left": "pinned", "right": "roller"}
    return tables | {"supports": supports, "tie": ties, "load": _loads(random, "arch")}


def arch_on_ground(random):
    ground = {"normal": _between(random, 10, 5e3), "side": _one_of(random, "outer", "outer", "inner")}
    return bare_arch(random) | {"bedding": [ground]}


KINDS = {
    kind.__name__: kind
    for kind in (bowstring, network, deck_on_columns, under_slung, bare_arch, tied_arch, arch_on_ground)
}


def slender(kind, seed):
    """Return the tables of a random model of one of the `KINDS`."""
    return KINDS[kind](np.random.default_rng([seed, *kind.encode()]))


def scaled(tables, factor):
    """Return the same model with every load multiplied."""
    loads = [
        load | {key: factor * load[key] for key in ("value", "fx", "fy") if key in load}
        for load in tables["load"]
    ]
    return tables | {"load": loads}
