"""A straight bar with L = EI = 1, a mass of 1 per length and EA = 1e4, for closed forms."""

import numpy as np

from arch_fenicsx import Model, analyse


def push(force, at=1):
    return {"type": "point", "at": at, "fx": -force}


def column(left="pinned", right="roller", load=None, shear=None, **analysis):
    """With a `shear` stiffness it is Timoshenko's."""
    return {
        "arch": {"span": 1, "rise": 0},
        "section": {"area": 1e4, "inertia": 1, "shear_area": shear or 1},
        "material": {"E": 1, "G": 1, "density": 1e-4, "alpha": 1e-5},
        "supports": {"left": left, "right": right},
        "load": [push(1)] if load is None else load,
        "analysis": {"theory": "timoshenko" if shear else "euler-bernoulli"} | analysis,
    }


def factors(tables):
    return np.array([mode["factor"] for mode in analyse(Model(**tables))["default"].buckling])


def omegas(tables):
    return 2 * np.pi * np.array([mode["frequency"] for mode in analyse(Model(**tables)).frequencies])


def waves(count):
    return np.pi * np.arange(1, count + 1)
