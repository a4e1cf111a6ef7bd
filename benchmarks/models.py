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
    return crossing(
        200, column=[columns], support=[springs], traffic={"axles": [[0, 300], [1.2, 300]], "lane": 27}
    )
