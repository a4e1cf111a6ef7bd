"""Decide by rank whether an arch has one solution, from its own equations and conditions.

It has not if it can move without any force, or carry forces without any movement.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np

from ..errors import MechanismError
from ..piecewise import Array
from .conditions import Condition, unit_rows
from .equations import Equations, integrate
from .names import FORCES, MOTIONS
from .points import nearest

# Below this, the rounding of the input decides whether the arch is held.
SINGULAR = 1e-12
# Between two stations of the shooting, solutions grow by at most e to this power.
SHOOTING_GROWTH = 4.0


@dataclass(frozen=True)
class Wording:
    """What a message needs to describe a motion."""

    slope: float  # of the tangent at the left end
    length: float = 1.0  # of the arc
    holders: str = "supports"
    hinges: Sequence[str] = ()  # where each is


def check_held(equations: Equations, conditions: Sequence[Condition], wording: Wording) -> float:
    """Refuse a mechanism. Otherwise return how much its nearness amplifies round-off."""
    if len(conditions) == 1 and _holds_an_end(conditions[0].matrix):
        return 1.0
    demands = _demands(equations, conditions, MOTIONS, FORCES, np.ones(3))
    _, values, modes = np.linalg.svd(demands, full_matrices=len(demands) < demands.shape[1])
    free = modes[np.count_nonzero(values > SINGULAR) :]
    if len(free):
        motion = _describe(free, wording)
        raise MechanismError(
            f"The arch is a mechanism: its {wording.holders} leave it free to {motion}.", motion
        )
    return float(max(1 / values[-1], 0.5))


def _holds_an_end(supports: Array) -> bool:
    """Whether each motion of one end has a condition to itself. Without joints, nothing can then move."""
    involved = (supports.reshape(-1, 2, 6)[..., MOTIONS] != 0).reshape(-1, 6)
    held = involved[involved.sum(axis=1) == 1].any(axis=0).tolist()
    return all(held[:3]) or all(held[3:])


def has_undetermined_forces(equations: Equations, conditions: Sequence[Condition]) -> bool:
    """Whether some forces strain nothing, as the axial force of a rigid beam between two pins."""
    if np.linalg.det(equations.matrix[..., MOTIONS, FORCES]).all():
        return False
    demands = _demands(equations, conditions, FORCES, MOTIONS, equations.balance[FORCES])
    return bool(np.linalg.matrix_rank(demands, tol=SINGULAR) < demands.shape[1])


def _demands(
    equations: Equations, conditions: Sequence[Condition], own: slice, other: slice, size: Array
) -> Array:
    """What a solution must meet in which only the `own` three fields, measured in `size`, are not 0.

    The columns are those fields at the left end, and then each jump of them that a joint leaves open.
    """
    inside, across = integrate(equations.matrix[..., own, own] * size / size[:, None], equations.nodes)
    matrices = [
        unit_rows((matrix.reshape(len(matrix), -1, 6)[..., own] * size).reshape(len(matrix), -1))
        for _, matrix in conditions
    ]
    at_nodes, at_ports = _march(across, equations.nodes, conditions, matrices)
    rows = [matrix @ values for matrix, values in zip(matrices, at_ports, strict=True)]
    # The other three equations have lost their derivatives. Bedding, for one, then forbids a motion.
    coupling = equations.matrix[..., other, own]
    if coupling.any():
        pointwise = (unit_rows(coupling * size) @ inside @ at_nodes[:, None]).reshape(-1, at_nodes.shape[-1])
        pointwise = pointwise[pointwise.any(axis=1)]
        rows.append(pointwise / np.sqrt(len(pointwise)))
    return np.concatenate(rows)


def _march(
    across: Array, nodes: Array, conditions: Sequence[Condition], matrices: list[Array]
) -> tuple[Array, list[Array]]:
    """Three fields in terms of the free parameters: just after each node, and at each condition's ports."""
    joints: dict[int, list[tuple[int, int, Array, Array]]] = {}
    count = 3
    for number, ((ports, _), matrix) in enumerate(zip(conditions[1:], matrices[1:], strict=True), 1):
        for point, node in enumerate(nearest(nodes, np.array([port.x for port in ports[::2]])).tolist()):
            carried, opened = _passage(matrix, point)
            joints.setdefault(node, []).append((number, count, carried, opened))
            count += opened.shape[1]
    state = first = np.eye(3, count)
    at_nodes, at_ports = [], [[] for _ in conditions]  # type: ignore[var-annotated]
    for node in range(len(nodes)):
        for number, column, carried, opened in joints.get(node, ()):
            before, state = state, carried @ state
            state[:, column : column + opened.shape[1]] += opened
            at_ports[number] += [before, state]
        if node < len(across):
            at_nodes.append(state)
            state = across[node] @ state
    at_ports[0] = [first, state]
    return np.array(at_nodes), [np.concatenate(values) for values in at_ports]


def _passage(matrix: Array, point: int) -> tuple[Array, Array]:
    """How a joint carries three fields across one of its points, and the jumps that it leaves open."""
    here = matrix[:, 6 * point : 6 * point + 6]
    local = here[np.count_nonzero(here, axis=1) == np.count_nonzero(matrix, axis=1)]
    left, values, right = np.linalg.svd(local[:, 3:])
    rank = np.count_nonzero(values > SINGULAR)
    opened = right[rank:].T
    return opened @ opened.T - (right[:rank].T / values[:rank]) @ left[:, :rank].T @ local[:, :3], opened


def sensitivity(equations: Equations, supports: Array) -> float:
    """How much any linear supports amplify round-off: infinite if they admit a solution without load.

    This also sees a spring of the wrong sign that cancels the arch's own stiffness.
    """
    size = equations.balance
    _, across = integrate(equations.matrix * size / size[:, None], equations.nodes)
    cuts = equations.stretches(SHOOTING_GROWTH)
    transfers = [reduce(np.matmul, across[start:end][::-1]) for start, end in pairwise(cuts)]
    # Every entry is uncertain by round-off, except that without bedding forces never feel displacements.
    rounding = np.ones((6, 6))
    rounding[FORCES, MOTIONS] = equations.matrix[..., FORCES, MOTIONS].any()
    supports = supports * np.tile(size, 2)
    uncertain = shooting_matrix([np.abs(transfer) + rounding for transfer in transfers], np.abs(supports))
    try:
        growth = np.abs(np.linalg.inv(shooting_matrix(transfers, supports))) @ np.abs(uncertain)
        return float(np.abs(np.linalg.eigvals(growth)).max())
    except np.linalg.LinAlgError:
        return np.inf


def shooting_matrix(transfers: Sequence[Array], supports: Array) -> Array:
    """The supports, and then the continuity between stretches, on the fields at the start of each."""
    matrix = np.zeros((6 * len(transfers),) * 2, transfers[0].dtype)
    matrix[:6, :6] = supports[:, :6]
    matrix[:6, -6:] += supports[:, 6:] @ transfers[-1]
    for i, transfer in enumerate(transfers[:-1], 1):
        matrix[6 * i : 6 * i + 6, 6 * i - 6 : 6 * i + 6] = np.hstack([transfer, -np.eye(6)])
    return matrix


def _describe(free: Array, wording: Wording) -> str:
    """`free` has a row for each motion: u, w and θ at the left end, then the turn of each hinge."""
    folding = np.abs(free[:, 3:]).max(axis=0, initial=0) > 1e-6
    if folding.any():
        places = " and ".join(place for place, folds in zip(wording.hinges, folding, strict=False) if folds)
        return (
            "fold at a hinge (there are too many hinges for these supports, or three lie in a line). "
            f"It folds at {places}"
        )
    if len(free) == 3:
        return "translate and rotate as a rigid body"
    slide, turn = (free[:, 0] + 1j * free[:, 1]) * np.exp(1j * wording.slope), free[:, 2]
    turning = np.abs(turn).max() > 1e-9
    if len(free) == 2 and not turning:
        return "translate in any direction"
    if len(free) == 2:
        return _slide(turn[1] * slide[0] - turn[0] * slide[1]) + " and to rotate"
    if not turning:
        return _slide(slide[0])
    centre = 1j * slide[0] / turn[0]
    x, y = np.round([centre.real, centre.imag], 9) * wording.length + 0.0
    return f"rotate about the point x = {x:.4g}, y = {y:.4g} (from the left end)"


def _slide(direction: complex) -> str:
    angle = round(float(np.degrees(np.angle(direction))), 3) % 180
    way = {0.0: "horizontally", 90.0: "vertically"}.get(angle, f"at {angle:.4g} degrees to the horizontal")
    return f"translate {way}"
