"""How far a state is from losing its stability.

Least squares has no determinant, and Newton's method walks through a bifurcation without a sign. So the
Jacobian is set against a moment load κθ, which acts much as a further compression κ would. The state is
stable if every real eigenvalue κ is positive.
"""

import numpy as np

from ...forms.stability import Inertia, vibration
from ...piecewise import Array
from ...scaled.names import by_field
from .. import dense
from ..eigen.krylov import above, search
from ..eigen.pencil import Pencil
from .newton import Jacobian

# The relative accuracy of a margin that only steers the steps, and of one that locates a critical point
STEERING, LOCATING = 1e-2, 1e-8
# No eigenvalue is further below 0 than this many times the largest force: those are what destabilises.
REACH = 3
# An eigenvalue with a larger imaginary part is flutter, which is not checked.
REAL = 0.05


def margin(jacobian: Jacobian, accuracy: float = STEERING) -> float:
    """The eigenvalue nearest to 0, or else a negative one if there is any."""
    pencil = Pencil(jacobian.factored, vibration, inertia=Inertia(mass=0, rotary=1))
    operator = pencil.roughly if accuracy >= STEERING else pencil
    inverse = search(operator, pencil.size, 1, accuracy, by_magnitude=True).values[0]
    nearest = 1 / inverse.real if _is_real(inverse) else 1 / abs(inverse)
    sizes = by_field(dense.largest(jacobian.state.solution.unknowns)[0])
    reach = REACH * max(
        np.hypot(sizes.n, sizes.q), abs(jacobian.state.factor) * jacobian.grid.data_size[0, 3:5].max()
    )
    if nearest < 0 or nearest > reach:
        return float(nearest)

    def negated(vectors: Array) -> Array:
        return -pencil.roughly(vectors)

    negative = above(negated, pencil.size, 1 / reach)
    return float(-1 / negative.real if negative is not None and _is_real(negative) else nearest)


def _is_real(value: complex) -> bool:
    return abs(value.imag) <= REAL * abs(value.real)
