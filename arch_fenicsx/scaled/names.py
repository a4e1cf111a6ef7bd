"""The names that `forms/` declares, and the places of their values in arrays."""

import math

import numpy as np

from ..errors import InputError
from ..forms.arch import Coefficients, Load
from ..forms.supports import End
from ..piecewise import Array
from .pointwise import Values

FIELDS: tuple[str, ...] = End._fields
MOTIONS, FORCES = slice(0, 3), slice(3, 6)
# Those that may vary along the arch
COEFFICIENTS = tuple(name for name in Coefficients._fields if name != "delta")
LOADS: tuple[str, ...] = Load._fields
DEFAULTS: Values = {"bending": 1.0} | Coefficients._field_defaults

if any(Load._field_defaults.get(name) != 0 for name in LOADS):
    raise InputError("forms/arch.py: every field of Load must have the default 0.")


def packed(names: tuple[str, ...], values: Values, shape: tuple[int, ...]) -> Array:
    """The values along a last axis, in the order of the names. One that is not given is 0."""
    result = np.zeros((*shape, len(names)))
    for name, value in values.items():
        result[..., names.index(name)] = value
    return result


def by_field(values: Array, axis: int = -1) -> End:
    """The six parts of an array along this axis, by name."""
    return End(*np.moveaxis(values, axis, 0))


def shallowness(epsilon: float, lam: float) -> float:
    """δ of the balanced norm. The lower bound keeps δ⁴ a normal number."""
    size = math.hypot(epsilon, lam)
    return min(1.0, max(size, 1e-30)) if size else 1.0


def balance(delta: float) -> Array:
    """The natural size of each field: divided by it, the equations have bounded coefficients."""
    return np.array(End(u=delta, w=1, theta=1, n=1 / delta, q=1, m=1))
