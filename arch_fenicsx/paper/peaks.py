"""Where a mode moves furthest, which gives it its size and its sign."""

import numpy as np

from ..fields import by_field
from ..numerics.piecewise import Array, Piecewise, gauss, spread

# Of peaks that are equal to about this share, the leftmost gives a mode its sign, and not round-off.
LEFT_FIRST = 1e-7
# A looser tolerance takes its place, up to this.
LOOSEST = 1e-6
# A step that leaves a node, far along a frame too
HAIR = 1e-13


def peak_motions(fields: Piecewise, tolerance: float = 0.0) -> tuple[Array, Array]:
    """For each mode, u + iw where it moves furthest, and that x. A mode of pure rotation gives iθ."""
    equal = np.clip(tolerance, LEFT_FIRST, LOOSEST)
    points = gauss(2 * fields.degree + 1)[0]
    motion = by_field(fields.sample(points), axis=1)
    squares = motion.u**2 + motion.w**2
    still = squares.max(axis=(1, 2)) < (LEFT_FIRST * np.abs(motion.theta).max(axis=(1, 2))) ** 2
    squares[still] = motion.theta[still] ** 2
    places = Piecewise.through(fields.nodes, squares * (1 - equal * spread(fields.nodes, points))).extremes()[
        1
    ][1]
    # At a node the axes may change, so the place moves a hair to the side on which the motion is larger.
    before, after = (np.clip(places + step, 0, fields.nodes[-1]) for step in (-HAIR, HAIR))
    left, right = (by_field(np.einsum("mfm->mf", fields(side))) for side in (before, after))
    early, late = (np.where(still, 1j * peak.theta, peak.u + 1j * peak.w) for peak in (left, right))
    is_early = np.abs(early) > np.abs(late) * (1 + LEFT_FIRST)
    return np.where(is_early, early, late), np.where(is_early, before, after)
