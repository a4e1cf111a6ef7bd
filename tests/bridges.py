"""Small bridges in kN and m, and random ones."""

import numpy as np

from arch_fenicsx import Model, analyse

ON_DECK = {"type": "distributed", "on": "deck", "direction": "y", "per": "length"}


def rectangle(width, depth):
    return {"shape": "rectangle", "width": width, "depth": depth}


def bowstring(**changes):
    return {
        "arch": {"shape": "parabolic", "span": 30, "rise": 6},
        "section": rectangle(0.5, 0.5),
        "material": {"E": 3e7, "nu": 0.25, "alpha": 1e-5, "unit_weight": 25},
        "supports": {"left": "pinned", "right": "roller"},
        "deck": {"section": rectangle(0.6, 0.8)},
        "hanger": [{"at": [6, 12, 18, 24], "area": 2e-3, "E": 2e8}],
        "load": [ON_DECK | {"value": -20}],
    } | changes


def spandrel(**changes):
    return (
        bowstring(
            supports={"left": "clamped", "right": "clamped"},
            deck={"level": 8, "from": -4, "to": 34, "section": rectangle(1, 0.5)},
            hanger=[],
            column=[{"at": [3, 10, 20, 27], "section": rectangle(0.5, 0.3)}],
            support=[{"on": "deck", "at": -4, "type": "pinned"}, {"on": "deck", "at": 34, "type": "roller"}],
        )
        | changes
    )


def random_bridge(seed):
    """The tables of one without loads, and of its mirror image. Its deck passes through the arch or not."""
    random = np.random.default_rng(seed)
    level, shape = [0, 2.5, 8][seed % 3], random.choice(["parabolic", "circular", "catenary"]).item()
    feet = np.sort(random.choice(np.arange(7.0, 23.5, 0.5), 4, replace=False))
    heads, posts = feet + random.uniform(-1.5, 1.5, 4), random.uniform([0.5, 28], [2, 29.5])
    depth, joining = random.uniform(0.2, 1.2, 3).tolist(), random.choice(["rigid", "pinned"], 3).tolist()
    hinge, prop, spring = random.uniform(13, 17), random.uniform(4, 26), 10 ** random.uniform(3, 6)

    def tables(x):
        deck = {
            "level": level,
            "section": rectangle(0.6, depth[0]),
            "joints": joining[0],
            "hinges": x([hinge]),
        }
        column = {"section": rectangle(0.3, depth[1] / 2), "bottom": joining[1], "top": joining[2]}
        return bowstring(
            arch={"shape": shape, "span": 30, "rise": 6},
            section=rectangle(0.5, depth[2]),
            supports={"left": "pinned", "right": "pinned"},
            deck=deck,
            hanger=[{"at": x(feet), "to": x(heads), "area": 2e-3}] if level < 6 else [],
            column=[column | {"at": x([*posts, *(feet if level > 6 else [])])}] if level else [],
            support=[{"on": "deck", "at": x([prop]), "type": "free", "kx": spring, "ky": spring}],
            load=[],
        )

    return tables(lambda x: np.array(x).tolist()), tables(lambda x: (30 - np.array(x)).tolist())


def under(tables, *loads):
    return analyse(Model(**tables | {"load": list(loads)}))["default"]


def point(on, at, **force):
    return {"type": "point", "on": on, "at": float(at), **force}
