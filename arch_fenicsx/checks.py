"""Checks of numbers that arrive as Python arguments."""

import math
from numbers import Integral, Real

import numpy as np

from .errors import InputError, quote
from .numerics.piecewise import Array

# Squares and products of anything smaller stay far from overflow.
LARGEST = 1e100


def real(name: str, value: object, low: float = -LARGEST, high: float = LARGEST) -> float:
    """A finite number within bounds."""
    if (type(value) is float or type(value) is int) and low <= value <= high:
        return float(value)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or value != value or abs(value) == math.inf:
        raise InputError(f"{name} must be a finite number, not {quote(value)}.")
    if value < low or not value <= high:
        raise InputError(f"{name} must be from {low:g} to {high:.7g}, not {quote(value)}.")
    return float(value)


def whole(name: str, value: object, low: int, high: int) -> int:
    """An integer within bounds."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} must be a whole number from {low} to {high:,}, not {quote(value)}.")
    return int(value)


def positions(name: str, value: object) -> Array:
    """An array of points of [0, 1]. Round-off beyond an end is forgiven."""
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} must hold numbers from 0 to 1, not {quote(value)}.")
    outside = ~((array >= -1e-14) & (array <= 1 + 1e-14))
    if outside.any():
        raise InputError(f"{name} must hold numbers from 0 to 1, not {array[outside].flat[0]}.")
    return np.asarray(np.clip(array.astype(float), 0, 1))
