"""The solution under a jump at any point, from a few solves. It rests on the forms alone.

Cut the arch into patches without a hinge or a tie inside. On each, Φ(x) holds the six solutions without load
that start as the unit vectors. A jump j at x is then the same as the jump c = Φ(x)⁻¹j at the patch's start,
less Φ(t)c for t between that start and x. So with Y the solutions under unit jumps at that start,

    fields at t = Y(t) c − Φ(t) c, where the second term counts only in the patch and left of x.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..piecewise import Array, Piecewise
from ..progress import progress
from ..scaled.conditions import ENDS, Condition, either_side
from ..scaled.points import merged, nearest
from ..scaled.system import System
from .dpg import Discrete, Factored, Sides
from .meshes import Mesh, first_mesh
from .statics import Solved, Statics
from .traces import Constraints

# On a patch, solutions grow by about e to this power. The two terms then cancel by no more.
GROWTH = 2.5
# A patch that bedding asks for does not start this near to another.
GAP = 1e-3
# So many patches are solved for at once, which bounds the memory.
GROUP = 16
# The cases of Φ and of Y in one solution
LOCAL, WHOLE = slice(6), slice(6, None)


@dataclass(frozen=True, eq=False)
class Transfer:
    starts: Array  # of the patches
    local: Piecewise  # (6, 6): the columns of Φ, by field
    groups: list[Piecewise]  # (patches, 6, 6): the columns of Y, by field. Each group has its own mesh.
    slots: Array  # (patches × 6, the conditions' slots, 6): those of Y
    # The absolute errors, in the same shapes but for the mesh
    local_error: Array
    whole_error: Array

    def whole(self, t: Array, side: Literal["left", "right"] = "right") -> Array:
        return np.concatenate([group(t, side) for group in self.groups])


def transfer(statics: Statics, tolerance: float) -> Transfer:
    equations = statics.system.equations
    starts, passing = _patches(statics.system, equations.nodes[equations.stretches(GROWTH)])
    initial = Constraints(_initial_conditions(starts, passing), statics.system.equations.balance)
    parts = []
    with progress("influence lines", len(starts)) as show:
        for first in range(0, len(starts), GROUP):
            parts.append(_solve(statics, initial, starts, starts[first : first + GROUP], tolerance))
            show(min(first + GROUP, len(starts)))
    return replace(
        parts[0],
        groups=[group for part in parts for group in part.groups],
        slots=np.concatenate([part.slots for part in parts]),
        whole_error=np.concatenate([part.whole_error for part in parts]),
    )


def _solve(
    statics: Statics, initial: Constraints, starts: Array, chosen: Array, tolerance: float
) -> Transfer:
    """Φ, and Y for the patches whose starts are chosen."""

    def compute(mesh: Mesh) -> Solved:
        return _unit_jumps(statics.factor(mesh), initial, starts, chosen)

    converged = statics.refine(compute, first_mesh(statics.system, starts, tolerance), tolerance)
    discrete, estimate = converged.solved.discrete, converged.estimate
    curves, error = discrete.continuous(), np.maximum(estimate.error, estimate.unseen) * ~estimate.vanishes
    series = curves.coefficients[WHOLE] * ~estimate.vanishes[WHOLE, :, None, None]
    local = Piecewise(curves.nodes, curves.coefficients[LOCAL].copy())
    whole = Piecewise(curves.nodes, series.reshape(len(chosen), 6, *series.shape[1:]))
    slots = discrete.slots[:, : statics.constraints.slots]
    return Transfer(starts, local, [whole], slots, error[LOCAL], error[WHOLE].reshape(-1, 6, 6))


def _unit_jumps(factored: Factored, initial: Constraints, starts: Array, chosen: Array) -> Solved:
    """The same on one mesh."""
    mesh, offsets = factored.mesh, np.zeros((6, initial.first_rows[-1]))
    offsets[:, : 6 * len(starts)] = -np.tile(np.eye(6), len(starts))
    jumps, case = np.zeros((mesh.size + 1, 6 * len(chosen), 6)), np.arange(6 * len(chosen))
    jumps[nearest(mesh.nodes, chosen)[case // 6], case, case % 6] = 1
    whole = factored.solve(Sides(6 * len(chosen), jumps=jumps))
    local = Factored(factored.elements, initial).solve(Sides(6, offsets=offsets))
    both = Discrete(mesh, np.concatenate([local.unknowns, whole.unknowns], axis=1), whole.slots)
    sides = Sides(6 + 6 * len(chosen), jumps=np.hstack([jumps[:, LOCAL], jumps]))
    return Solved(factored, both, factored.data(sides))


def transfer_on(factored: Factored, system: System, cuts: Array) -> Transfer:
    """That of any factored operator, such as a Jacobian, on its own mesh and with no estimate of the error.

    `cuts` are nodes between which its solutions grow little.
    """
    starts, passing = _patches(system, cuts)
    initial = Constraints(_initial_conditions(starts, passing), system.equations.balance)
    discrete = _unit_jumps(factored, initial, starts, starts).discrete
    curves = discrete.continuous()
    series = curves.coefficients[WHOLE]
    whole = Piecewise(curves.nodes, series.reshape(len(starts), 6, *series.shape[1:]))
    slots, unknown = discrete.slots[:, : factored.constraints.slots], np.full((len(starts), 6, 6), np.nan)
    return Transfer(starts, curves[LOCAL], [whole], slots, unknown[0], unknown)


def _patches(system: System, more_cuts: Array) -> tuple[Array, list[Condition]]:
    """Where the patches start, and the joints inside them, which pass all six fields on."""
    cuts, passing = {0.0, 1.0}, []
    for condition in system.conditions[1:]:
        if len(condition.ports) == 2 and np.linalg.matrix_rank(condition.matrix[:, 6:]) == 6:
            passing.append(condition)
        else:
            cuts.update(port.x for port in condition.ports)
    starts = merged(np.array(sorted(cuts)), more_cuts, GAP)[:-1]
    return starts, [condition for condition in passing if condition.ports[0].x not in starts]


def _initial_conditions(starts: Array, passing: list[Condition]) -> list[Condition]:
    """All six fields are given where a patch starts, and nothing where it ends."""
    restarts = [Condition(either_side(x), np.eye(6, 12, 6)) for x in starts[1:].tolist()]
    return [Condition(ENDS, np.eye(6, 12)), *restarts, *passing]
