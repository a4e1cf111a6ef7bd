"""The names that the theory in the plane declares, and the places of their values in arrays."""

import math

import numpy as np

from .dpg.reading.equations import Equations
from .dpg.reading.functions import evaluate
from .errors import InputError
from .forms.arch import Coefficients, Load
from .forms.compliance import Compliance, compliance
from .forms.supports import End
from .numerics.piecewise import Array

FIELDS: tuple[str, ...] = End._fields
COUNT = len(FIELDS)
MOTIONS, FORCES = slice(COUNT // 2), slice(COUNT // 2, None)
# Those that a user may give, and what the paper has for them
COEFFICIENTS = tuple(name for name in Coefficients._fields if name != "delta")
DEFAULTS = {"bending": 1.0} | Coefficients._field_defaults
LOADS: tuple[str, ...] = Load._fields

if any(Load._field_defaults.get(name) != 0 for name in LOADS):
    raise InputError("forms/arch.py: every field of Load must have the default 0.")


def by_field(values: Array, axis: int = -1) -> End:
    """The parts of an array along this axis, by name."""
    return End(*(values if axis == 0 else np.moveaxis(values, axis, 0)))


def compliances(equations: Equations, x: Array) -> Compliance:
    return Compliance(*evaluate(compliance, x, equations.coefficients(x)))


def shallowness(epsilon: float, lam: float) -> float:
    """δ of the balanced norm. The lower bound keeps δ⁴ a normal number."""
    size = math.hypot(epsilon, lam)
    return min(1.0, max(size, 1e-30)) if size else 1.0
