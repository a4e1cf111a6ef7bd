"""Call a user's function of x in the way that it is written for: as for NumPy, or as for DOLFINx.

`np.sin` wants the n points as an array (n,). `lambda x: 1 + x[0]` wants their coordinates as (3, n), and
given (n,) it would return one number without complaint. So a function is tried on both. A spelling fits if
the function gives a value for each point, which does not depend on the other points.
"""

from collections.abc import Callable
from functools import partial
from textwrap import shorten

import numpy as np
from ufl.classes import Expr

from ..errors import InputError
from ..numerics.piecewise import Array
from .native import on_points_of
from .scale import PAPER_SCALE, Scale

Function = Callable[[Array], Array | float]
# Gives a function's values at points (n,): an array (n,), or () for a constant.
Spelling = Callable[[Function, Array], Array]

# The trial points, none of them round, and the two parts in which they are given again. No part has three
# points, so that the length of one axis is not taken for that of the other.
TRIAL, PARTS = np.linspace(0.0137, 0.9791, 15), (slice(0, 8), slice(8, None))
# Values count as the same within this share of the largest, which allows for single precision.
SAME = 1e-6
# A noisy function may also differ by so many times as much as when it is given the same points again.
SCATTER = 10
# A message quotes so many characters of an error, which may print all the points.
LONGEST_CAUSE = 160


class _MisfitError(Exception):
    """A function is not written in this spelling. The message continues "it"."""


def on_points(name: str, function: Function, scale: Scale = PAPER_SCALE) -> Callable[[Array], Array]:
    """The function as one from points (n,) to values (n,). It gets an array of its own to change."""
    if isinstance(function, Expr):
        return on_points_of(name, function, scale.interval)
    if isinstance(function, np.ufunc) and function.nin == function.nout == 1:  # pointwise by its nature
        return partial(_evaluate, name, function, [_as_for_numpy])
    fitting: dict[Spelling, Array] = {}
    misfits = []
    for spelling, shape in ((_as_for_numpy, "(n,)"), (_as_for_dolfinx, "(3, n)")):
        try:
            fitting[spelling] = _tried(spelling, function, scale.from_unit(TRIAL))
        except _MisfitError as misfit:
            misfits.append((f"Given x in the shape {shape}, it {misfit}.", misfit.__cause__))
    # One number may come from x[0] alone. It is a constant only if the other spelling gives one too.
    spellings = [spelling for spelling, values in fitting.items() if values.ndim]
    if not spellings and misfits:
        raise InputError(
            f"{name} must be a function of a NumPy array that gives each point a real value of its own, "
            "such as `lambda x: 1 + x` or, as for DOLFINx, `lambda x: 1 + x[0]`. It needs NumPy's "
            "functions, and not those of math or UFL. " + " ".join(text for text, _ in misfits)
        ) from misfits[0][1]
    return partial(_evaluate, name, function, spellings or list(fitting))


def _evaluate(name: str, function: Function, spellings: list[Spelling], x: Array) -> Array:
    try:
        values = _as_either(function, x) if len(spellings) > 1 else spellings[0](function, x)
    except _MisfitError as misfit:
        raise InputError(f"{name} must be a function of a NumPy array, but it {misfit}.") from misfit
    return values if values.ndim else np.full(x.shape, values)


def _as_either(function: Function, x: Array) -> Array:
    """Both spellings fitted the trial points, which may have missed where they differ.

    NumPy's counts, unless it gives such a point another value when that stands alone.
    """
    values = _as_for_numpy(function, x)
    try:
        others = _as_for_dolfinx(function, x)
    except _MisfitError:
        if not values.ndim:
            raise
        return values
    if _difference(values, others) <= SAME:
        return values
    apart = np.arange(len(x)) == np.nan_to_num(np.abs(values - others)).argmax()
    alone = np.where(apart, _as_for_numpy(function, x[apart].repeat(2)).flat[0], values)
    if _difference(alone, values) <= SAME:
        return values
    if _difference(np.where(apart, alone, others), others) <= SAME:
        return others
    raise _MisfitError("gave a point a value that depends on the other points")


def _tried(spelling: Spelling, function: Function, trial: Array) -> Array:
    """The values at the trial points, if the spelling fits."""
    values = spelling(function, trial)
    in_parts = np.empty(len(trial))
    for part in PARTS:
        in_parts[part] = spelling(function, trial[part])
    difference = _difference(values, in_parts)
    if difference > SAME and difference > SCATTER * _difference(values, spelling(function, trial)):
        raise _MisfitError("gave a point a value that depends on the other points")
    return values


def _difference(first: Array, second: Array) -> float:
    """The largest difference over the largest value. What is not finite counts as 0: sampling refuses it."""
    first, second = (np.where(np.isfinite(values), values, 0) for values in (first, second))
    if (first == second).all():
        return 0.0
    size = max(np.abs(first).max(), np.abs(second).max())
    return float(np.abs(first / size - second / size).max())


def _as_for_numpy(function: Function, x: Array) -> Array:
    return _checked(_call(function, x.copy()), len(x))


def _as_for_dolfinx(function: Function, x: Array) -> Array:
    coordinates = np.zeros((3, len(x)))
    coordinates[0] = x
    values = _call(function, coordinates)
    # DOLFINx also takes a scalar field as one row.
    return _checked(values[0] if values.shape == (1, len(x)) else values, len(x))


def _call(function: Function, argument: Array) -> Array:
    try:
        with np.errstate(all="ignore"):
            given = function(argument)
            values = np.asarray(given)
            if hasattr(given, "mask"):  # a masked value is no value
                values = np.where(np.ma.getmaskarray(given), np.nan, values)
    except MemoryError:  # says nothing of the spelling
        raise
    except Exception as error:
        text = shorten(str(error).rstrip("."), LONGEST_CAUSE)
        raise _MisfitError(f"raised {type(error).__name__}: {text}") from error
    return values


def _checked(values: Array, count: int) -> Array:
    if values.dtype.kind not in "biuf" or values.shape not in ((), (count,)):
        raise _MisfitError(f"returned {values.dtype} in the shape {values.shape} for {count} points")
    return values.astype(float)


def sample(
    name: str,
    function: Callable[[Array], Array],
    x: Array,
    low: float,
    high: float,
    scale: Scale = PAPER_SCALE,
) -> Array:
    """A function's values at points of [0, 1], checked. It sees a flat array."""
    values = function(x.ravel())
    if not low <= values.min() <= values.max() <= high:
        # A sample that rounds onto a pole is taken beside it, as it would be near 0, where floats are dense.
        poles = np.flatnonzero(~np.isfinite(values))
        if len(poles):
            values[poles] = function(np.nextafter(x.ravel()[poles], x.ravel()[poles] < 0.25))
        bad = ~((values >= low) & (values <= high))
        if bad.any():
            value, wanted = values[bad][0], f"be from {low:g} to {high:.7g}"
            if not np.isfinite(value):
                wanted = "be finite (no NaN)"
            elif value < low == 0:
                wanted = "be 0 or more"
            place = scale.from_unit(x.ravel()[bad])[0]
            raise InputError(f"{name} must {wanted}, but is {value:.7g} at x = {place:.6g}.")
    return values.reshape(x.shape)
