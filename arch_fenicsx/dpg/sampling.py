"""Find where a user's functions are rough, by sampling alone."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ..errors import AccuracyError
from ..numerics.piecewise import Array, lobatto
from ..numerics.points import SHORTEST

# A function is resolved on an element where a polynomial of this degree fits it.
DEGREE = 15
# Samples are never more than 1/650 of the arch apart, so a peak 1 % wide is seen at several of them.
DENSITY = 1024
# The round-off of the fit, relative to the function's size
NOISE = 1e-13
MAX_ELEMENTS = 100_000
# Roughness on this many elements at once is noise, not a few kinks.
EVERYWHERE = 1000
# From this far away a jump looks as high as from the shortest element, and a pole does not.
STEP_BACK = 1e-12
# On an element of up to so many times the shortest length, the samples are too far inside to show a pole.
INSET_HIDES = 32
# Beside a pole away from 0, a function changes much from one float to the next. On elements shorter than the
# first number, a misfit within the second times that change is no reason to bisect.
STEEP, BLUR = 1e-3, 30


@cache
def _fit(count: int) -> tuple[Array, Array]:
    """Sample points, and an orthonormal basis of the polynomials on them."""
    points, table = lobatto(count, DEGREE)
    return points, np.asfortranarray(np.linalg.qr(table.T)[0])


def survey(functions: dict[str, Callable[[Array], Array]], nodes: Array) -> Array:
    """Nodes between which coefficients are smooth enough for the search for mechanisms."""
    return resolve(functions, nodes, target=1e-15, noise=1e-3)[0]


def resolve(
    functions: dict[str, Callable[[Array], Array]], nodes: Array, target: float, noise: float = 0
) -> tuple[Array, float]:
    """Bisect elements until on each the functions differ from polynomials by `target` of their size, in L1.

    Returns the nodes and the sum of what is left over, in the same measure. Roughness below `noise` that
    bisection does not lessen is left alone and not counted: it is everywhere, so any two meshes differ by it.
    """
    if not functions:
        return nodes, 0.0
    start, end = nodes[:-1], nodes[1:]
    found, count, left_over, before = [nodes], len(start), 0.0, np.inf
    size = np.full((len(functions), 1), 1e-300)
    while True:
        length = end - start
        misfit, blurred, size = _misfit(list(functions.values()), start, length, size)
        if len(found) == 1 and not misfit.any():
            return nodes, 0.0
        error = length * (misfit / size).max(axis=0)
        rough = (error > target) & (length > 4 * SHORTEST) & ~blurred
        left_over += float(error @ ~rough)
        remaining, more = error @ rough, int(np.count_nonzero(rough))
        if not more or (more >= EVERYWHERE and 0.75 * before < remaining < noise):
            return (np.sort(np.concatenate(found)) if len(found) > 1 else nodes), left_over
        before, count = remaining, count + more
        if count > MAX_ELEMENTS:
            raise AccuracyError(
                f"{' or '.join(functions)} is too rough or too noisy: on {MAX_ELEMENTS:,} elements it was "
                f"resolved to {left_over + remaining:.1e} of its size, too little for the smallest field. "
                "Name its kinks and jumps as breakpoints, or ask for a looser tolerance."
            )
        middle = (start[rough] + end[rough]) / 2
        found.append(middle)
        start, end = np.concatenate([start[rough], middle]), np.concatenate([middle, end[rough]])


def _misfit(
    functions: list[Callable[[Array], Array]], start: Array, length: Array, size: Array
) -> tuple[Array, Array, Array]:
    """How far each function is from a polynomial on each element, where the rounding of x accounts for all
    of that, and each function's `size` in L1 as now known."""
    points, basis = _fit(max(32, 2 ** math.ceil(math.log2(DENSITY * length.max()))))
    # The end samples lie just inside, so a jump at a node is no roughness and a jump beside it is.
    inset = np.minimum(SHORTEST, length / 4)
    x = (start + inset)[:, None] + (length - 2 * inset)[:, None] * points
    values = np.array([function(x) for function in functions])
    magnitude = np.abs(values)
    size = np.maximum(size, magnitude[..., 1:-1].sum(axis=-1) @ length[:, None] / (len(points) - 2))
    flat = values.reshape(-1, len(points))
    misfit = np.abs(flat - flat @ basis @ basis.T).max(axis=-1).reshape(len(functions), -1)
    height = magnitude.max(axis=-1)
    misfit[misfit <= NOISE * np.maximum(size, height)] = 0
    least = length.min()
    if least <= INSET_HIDES * SHORTEST:
        short = length <= INSET_HIDES * SHORTEST
        visible = misfit[:, short] * (length[short] > 4 * SHORTEST)
        misfit[:, short] = np.maximum(visible, _hidden(functions, start[short], height[:, short]))
    blurred = np.zeros(len(start), bool)
    if least < STEEP and misfit.any():
        # The gentlest slope, since a jump has a steep one too
        slope = (np.abs(np.diff(values)) / np.diff(points)).min(axis=-1) / length
        blurred = (misfit <= BLUR * np.spacing(start) * slope).all(axis=0)
    return misfit, blurred, size


def _hidden(functions: list[Callable[[Array], Array]], x: Array, height: Array) -> Array:
    """The mean value that a function of this height hides in a very short element.

    A jump there is located as well as its position can be written, and hides nothing. A pole of the
    order α holds 1 / (1 − α) times what its samples show.
    """
    beside = np.clip(x[:, None] + [-STEP_BACK, STEP_BACK], STEP_BACK, 1 - STEP_BACK)
    around = np.array([np.abs(function(beside)).max(axis=-1) for function in functions])
    order = np.log((height + 1e-200) / (around + 1e-200)) / math.log(STEP_BACK / SHORTEST)
    return np.where(order < 0.05, 0, height / np.maximum(1 - order, 1e-3))
