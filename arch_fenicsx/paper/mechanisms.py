"""Say in words how an arch can move, and find springs that cancel its stiffness."""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise

import numpy as np

from ..dpg.memory import THIN_LAYERS, check_numbers
from ..dpg.reading.equations import Equations, integrate
from ..fields import COUNT, FORCES, MOTIONS
from ..numerics.piecewise import Array

# Between two stations of the shooting, solutions grow by at most e to this power.
SHOOTING_GROWTH = 4.0
# So many dense matrices of the shooting are held at once.
DENSE_COPIES = 5
# The condition on the fields before and after a station that has no joint
UNBROKEN = np.hstack([np.eye(COUNT), -np.eye(COUNT)])


def rigid_motion(free: Array, slope: float, length: float = 1.0) -> str:
    """`free` has a row for each way to move: u, w and θ at the left end, whose tangent has this slope."""
    if len(free) == 3:
        return "translate and rotate as a rigid body"
    slide, rotation = (free[:, 0] + 1j * free[:, 1]) * np.exp(1j * slope), free[:, 2]
    rotates = np.abs(rotation).max() > 1e-9
    if len(free) == 2 and not rotates:
        return "translate in any direction"
    if len(free) == 2:
        return _slide(rotation[1] * slide[0] - rotation[0] * slide[1]) + " and to rotate"
    if not rotates:
        return _slide(slide[0])
    centre = 1j * slide[0] / rotation[0]
    x, y = np.round([centre.real, centre.imag], 9) * length + 0.0
    return f"rotate about the point x = {x:.4g}, y = {y:.4g} (from the left end)"


def _slide(direction: complex) -> str:
    angle = round(float(np.degrees(np.angle(direction))), 3) % 180
    way = {0.0: "horizontally", 90.0: "vertically"}.get(angle, f"at {angle:.4g} degrees to the horizontal")
    return f"translate {way}"


def sensitivity(equations: Equations, supports: Array, joints: dict[float, Array]) -> float:
    """How much linear supports and joints amplify round-off: infinite if they admit a solution without load.

    This also sees a spring of the wrong sign that cancels the arch's own stiffness.
    """
    size, nodes = equations.sizes, equations.nodes
    at_nodes = {int(np.abs(nodes - x).argmin()): matrix * np.tile(size, 2) for x, matrix in joints.items()}
    cuts = sorted({*equations.stretches(SHOOTING_GROWTH).tolist(), *at_nodes})
    check_numbers(
        DENSE_COPIES * (COUNT * len(cuts)) ** 2, "The check of the supports and joints", THIN_LAYERS
    )
    _, across = integrate(equations.matrix * size / size[:, None], nodes)
    transfers = [reduce(np.matmul, across[start:end][::-1]) for start, end in pairwise(cuts)]
    conditions = [supports * np.tile(size, 2), *(at_nodes.get(node, UNBROKEN) for node in cuts[1:-1])]
    # Every entry is uncertain by round-off, except that without bedding forces never feel displacements.
    rounding = np.ones((COUNT, COUNT))
    rounding[FORCES, MOTIONS] = equations.matrix[..., FORCES, MOTIONS].any()
    uncertain = shooting_matrix(
        [np.abs(transfer) + rounding for transfer in transfers], list(np.abs(conditions))
    )
    try:
        growth = np.abs(np.linalg.inv(shooting_matrix(transfers, conditions))) @ uncertain
        return float(np.abs(np.linalg.eigvals(growth)).max())
    except np.linalg.LinAlgError:
        return np.inf


def shooting_matrix(transfers: Sequence[Array], conditions: Sequence[Array]) -> Array:
    """The supports, and then the conditions between stretches, on the fields at the start of each."""
    count = len(transfers)
    matrix = np.zeros((count, COUNT, count, COUNT), transfers[0].dtype)
    left, right = np.hsplit(conditions[0], 2)
    matrix[0, :, 0] = left
    matrix[0, :, -1] += right @ transfers[-1]
    for i in range(1, count):
        before, after = np.hsplit(conditions[i], 2)
        matrix[i, :, i - 1], matrix[i, :, i] = before @ transfers[i - 1], after
    return matrix.reshape(count * COUNT, -1)
