"""Find where a load function is rough, by sampling alone."""

from functools import cache

import numpy as np

from ..errors import AccuracyError
from ..piecewise import Array, lobatto, times
from .system import SHORTEST, System

# A load is resolved on an element where a polynomial of this degree fits it.
DEGREE = 15
# Samples are never more than 1/650 of the arch apart, so a peak 1 % wide is seen at several of them.
DENSITY = 1024
NOISE = 1e-13
MAX_ELEMENTS = 100_000


@cache
def _fit(count: int) -> tuple[Array, Array]:
    """Sample points, and an orthonormal basis of the polynomials on them."""
    points, table = lobatto(count, DEGREE)
    return points, np.linalg.qr(table.T)[0]


def resolve_load(system: System, nodes: Array, target: float, noise: float = 0) -> tuple[Array, float]:
    """Bisect elements until the load on each differs from a polynomial by `target` of its size, in L1.

    Returns the nodes and the sum of what is left over, in the same measure. Each of f_u and f_w is
    measured against its own size. Roughness below `noise` that bisection does not lessen is left alone
    and not counted: it is everywhere, so any two meshes will differ by it.
    """
    if system.smooth:
        return nodes, 0.0
    start, end = nodes[:-1], nodes[1:]
    found, count, left_over, size = [nodes], len(start), 0.0, np.array(1e-300)
    peak, before = None, np.inf
    while len(start):
        length = end - start
        points, basis = _fit(max(32, 2 ** int(np.ceil(np.log2(DENSITY * length.max())))))
        # The end samples lie just inside, so a jump at a node is no roughness and a jump beside it is.
        inset = np.minimum(SHORTEST, length / 4)
        x = (start + inset)[:, None] + (length - 2 * inset)[:, None] * points
        values = np.ascontiguousarray(np.moveaxis(system.load(x), 2, -1)).reshape(len(x), -1, len(points))
        magnitude = np.abs(values)
        size = np.maximum(size, length @ magnitude[..., 1:-1].mean(axis=-1))
        misfit = np.abs(values - times(times(values, basis), basis.T)).max(axis=-1)
        if peak is None:
            peak = magnitude[..., 1:-1].max(axis=(0, 2))
        misfit[misfit <= NOISE * np.maximum(peak, magnitude.max(axis=-1))] = 0
        # A jump in the shortest element is located as well as its position can be written. A pole is not.
        shortest = length <= 4 * SHORTEST
        misfit[shortest[:, None] & (misfit <= 4 * peak)] = 0
        error = length * (misfit / size).max(axis=-1)
        rough = (error > target) & ~shortest
        left_over += error[~rough].sum()
        remaining = error[rough].sum()
        if np.count_nonzero(rough) >= 1000 and 0.75 * before < remaining < noise:
            break
        before = remaining
        middle = (start[rough] + end[rough]) / 2
        found.append(middle)
        count += len(middle)
        if count > MAX_ELEMENTS and len(middle):
            raise AccuracyError(
                f"f_u or f_w is too rough or too noisy: on {MAX_ELEMENTS:,} elements it was resolved to "
                f"{left_over + remaining:.1e} of its size, too little for the smallest field. "
                "Name its kinks and jumps as breakpoints, "
                "or ask for a looser tolerance."
            )
        start, end = np.concatenate([start[rough], middle]), np.concatenate([middle, end[rough]])
    return np.sort(np.concatenate(found)), float(left_over)
