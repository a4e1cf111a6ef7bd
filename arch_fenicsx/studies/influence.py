"""The solution under a jump at any point of one member, from a few solves. It rests on the forms alone.

Cut the member into patches without a hinge or a tie inside. On each, Φ(x) holds the solutions without load
that start as the unit vectors. A jump j at x is then the same as the jump c = Φ(x)⁻¹j at the patch's start,
less Φ(t)c for t between that start and x. So with Y the solutions under unit jumps at that start,

    fields at t = Y(t) c − Φ(t) c, where the second term counts only in the patch and left of x.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ..dpg.comparison import Solved
from ..dpg.factored import ROUND_OFF, Discrete, Factored, Sides
from ..dpg.frame import Frame, Member
from ..dpg.loading import Jumps, Loading
from ..dpg.meshes import Mesh, even_mesh
from ..dpg.traces.conditions import Joint
from ..numerics.piecewise import Array, Piecewise
from ..numerics.points import merged
from ..progress import progress
from .static import Converged, Statics

# On a patch, solutions grow by about e to this power. The two terms then cancel by no more.
GROWTH = 2.5
# A patch that bedding asks for does not start this near to another.
GAP = 1e-3
# So many patches are solved for at once, which bounds the memory.
GROUP = 16


@dataclass(frozen=True, eq=False)
class Transfer:
    starts: Array  # the x of each patch's
    local: Piecewise  # (fields, fields): the columns of Φ, by field
    groups: list[Piecewise]  # (patches, fields, fields): the columns of Y. Each group has its own mesh.
    slots: Array  # (patches × fields, the joints' slots, fields): those of Y
    # The absolute errors, in the same shapes but for the mesh
    local_error: Array
    whole_error: Array

    def whole(self, x: Array, side: Literal["left", "right"] = "right") -> Array:
        return np.concatenate([group(x, side) for group in self.groups])


def transfer(
    statics: Statics, tolerance: float, member: int = 0, jumping: Sequence[int] | None = None
) -> Transfer:
    """For jumps on the member with this number, in any field or only in those with these indices.

    The columns of Y that such jumps have no use for are 0.
    """
    equations = statics.frame.equations
    patches = _Patches(statics.frame, member, equations.nodes[equations.stretches(GROWTH)], jumping)
    parts = []
    groups = _Groups(statics, patches, tolerance)
    with progress("influence lines", len(patches.starts)) as show:
        for first in range(0, len(patches.starts), GROUP):
            parts.append(groups.transfer(patches.starts[first : first + GROUP]))
            show(min(first + GROUP, len(patches.starts)))
    return replace(
        parts[0],
        groups=[group for part in parts for group in part.groups],
        slots=np.concatenate([part.slots for part in parts]),
        whole_error=np.concatenate([part.whole_error for part in parts]),
    )


def transfer_on(factored: Factored, frame: Frame, cuts: Array, member: int = 0) -> Transfer:
    """That of any factored operator, such as a Jacobian, on its own mesh and with no estimate of the error.

    `cuts` are nodes between which its solutions grow little.
    """
    patches = _Patches(frame, member, cuts)
    discrete = patches.solve(patches.starts, factored).discrete
    return patches.transfer(discrete, np.full((discrete.unknowns.shape[1], discrete.count), np.nan))


class _Groups:
    """Solves for some patches at a time. The mesh that served the last ones is likely to serve the next."""

    def __init__(self, statics: Statics, patches: "_Patches", tolerance: float) -> None:
        self._statics, self._patches, self._tolerance = statics, patches, tolerance
        self._mesh = even_mesh(statics.frame, patches.starts, tolerance)
        # Many patches make short elements. At the top degree, their solutions need no second mesh.
        self._alone: Factored | None = None
        if len(patches.starts) > GROUP:
            self._mesh = Mesh(self._mesh.nodes, statics.forms.degree)
            statics.check_size(self._mesh, statics.frame.theory.count * (1 + GROUP))
            self._alone = statics.factor(self._mesh)

    def transfer(self, chosen: Array) -> Transfer:
        solved = self._alone and self._patches.solve(chosen, self._alone)
        converged = (solved and self._statics.on_one_mesh(solved, self._tolerance)) or self._refined(chosen)
        estimate = converged.estimate
        error = np.maximum(estimate.error, estimate.unseen) * ~estimate.vanishes
        return self._patches.transfer(converged.solved.discrete, error, estimate.vanishes)

    def _refined(self, chosen: Array) -> Converged:
        def compute(mesh: Mesh) -> Solved:
            return self._patches.solve(chosen, self._statics.factor(mesh))

        cases = self._statics.frame.theory.count * (1 + len(chosen))
        converged = self._statics.refine(compute, self._mesh, self._tolerance, cases=cases)
        self._alone = converged.solved.factored
        return converged


class _Patches:
    """Those of the member with this number, which start at `starts`."""

    def __init__(
        self, frame: Frame, number: int, more_cuts: Array, jumping: Sequence[int] | None = None
    ) -> None:
        self._jumping = jumping
        self._frame, self._count, loaded = frame, frame.theory.count, frame.members[number]
        start, end = frame.starts[number : number + 2]
        passing, cuts = [], {0.0, loaded.length}
        for joint, passes in zip(frame.joints, _passes_fields_on(frame), strict=True):
            if passes and joint.ports[0].member == loaded.name:
                passing.append(joint)
            else:
                cuts.update(port.s for port in joint.ports if port.member == loaded.name)
        inner = more_cuts[(more_cuts > start) & (more_cuts < end)] - start
        own = merged(np.array(sorted(cuts)), inner, GAP)[:-1]
        self.starts = start + own
        self._initial = _initial_value_frame(frame, loaded, own, passing)
        # The last operator that was solved with, and Φ on its mesh, which serves every group
        self._last_local: tuple[Factored, Discrete] | None = None
        # The fields whose unit jumps are solved for. The first Φ may show that fewer will do.
        self._needed = np.arange(self._count)

    def solve(self, chosen: Array, factored: Factored) -> Solved:
        """The cases of Φ, and then those of Y for the patches whose starts are chosen."""
        mesh = factored.mesh
        identity = np.eye(self._count)
        local = self._local(factored)
        units = np.tile(identity[self._needed], (len(chosen), 1))
        cases = np.arange(len(units))
        unit = Jumps(chosen.repeat(len(self._needed)), cases, units, np.zeros(len(cases), bool))
        jumps = Loading(len(cases), jumps=unit).on_elements(mesh.nodes)
        assert jumps is not None
        whole = factored.solve(Sides(len(cases), jumps=jumps))
        both = Discrete(mesh, np.concatenate([local.unknowns, whole.unknowns], axis=1), whole.slots)
        return Solved(factored, both, np.vstack([identity, units]))

    def _local(self, factored: Factored) -> Discrete:
        """Return the cases of Φ, on the elements of this operator."""
        if self._last_local is None or self._last_local[0] is not factored:
            count = self._count
            offsets = np.zeros((count, self._initial.wiring.first_rows[-1]))
            # The first joints start the patches. In case i, they set field i to 1 and the others to 0.
            offsets[:, : count * len(self.starts)] = -np.tile(np.eye(count), len(self.starts))
            initial = Factored(factored.elements, self._initial.constraints)
            local = initial.solve(Sides(count, offsets=offsets))
            if self._last_local is None and self._jumping is not None:
                self._needed = _reached_from(self._jumping, local.largest(), self._frame.equations.sizes)
            self._last_local = (factored, local)
        _, local = self._last_local
        return local

    def _for_every_field(self, by_case: Array) -> Array:
        """Return an array (patches, fields, ...) from one over the cases of Y, with 0 where there is none."""
        solved = by_case.reshape(-1, len(self._needed), *by_case.shape[1:])
        filled = np.zeros((len(solved), self._count, *by_case.shape[1:]))
        filled[:, self._needed] = solved
        return filled

    def transfer(self, discrete: Discrete, error: Array, vanishes: Array | None = None) -> Transfer:
        count, curves = self._count, discrete.continuous()
        whole = curves.coefficients[count:]
        if vanishes is not None:
            whole[vanishes[count:]] = 0.0
        sizes = np.array([np.abs(case).max(axis=1) for case in whole])
        terms = np.flatnonzero((sizes > ROUND_OFF * sizes.max(axis=-1, keepdims=True)).any(axis=(0, 1)))
        whole = whole[..., : terms.max(initial=1) + 1]  # the rest is round-off, and would fill memory
        slots = self._for_every_field(discrete.slots[:, : self._frame.wiring.slots])
        return Transfer(
            self.starts,
            Piecewise(curves.nodes, curves.coefficients[:count].copy()),
            [Piecewise(curves.nodes, self._for_every_field(whole))],
            slots.reshape(-1, *slots.shape[2:]),
            error[:count],
            self._for_every_field(error[count:]),
        )


def _reached_from(jumping: Sequence[int], largest: Array, sizes: Array) -> Array:
    """Return the fields that Φ couples to these, from its `largest` values (cases, fields).

    On a straight member, a force across it has no use for the fields along it.
    """
    couples = largest * sizes[:, None] / sizes > ROUND_OFF
    reaches = np.linalg.matrix_power(couples, len(sizes))
    return np.flatnonzero(reaches[list(jumping)].any(axis=0))


def _initial_value_frame(frame: Frame, loaded: Member, starts: Array, passing: list[Joint]) -> Frame:
    """The frame of Φ: the same members, with all fields given where a patch starts and none where it ends.

    Its joints are, in this order: one for each patch of the `loaded` member; one for each other member, which
    keeps that at rest; and those of the `passing` joints that lie inside a patch.
    """

    def whole(member: Member) -> Joint:
        """Each end must be in a joint, so the one that gives the start takes the free end too."""
        return Joint("member", (member.end, member.start), _given_after)

    patches = [*(Joint("patch", loaded.cut(s), _given_after) for s in starts[1:].tolist()), whole(loaded)]
    others = [whole(member) for member in frame.members if member is not loaded]
    inside = [joint for joint in passing if joint.ports[0].s not in starts]
    initial = Frame(frame.theory, frame.members, [*patches, *others, *inside])
    # The equations belong to the members, so they need not be read again.
    initial.equations = frame.equations
    return initial


def _given_after(before: Any, after: Any) -> list:
    return list(after)


def _passes_fields_on(frame: Frame) -> list[bool]:
    """Whether each joint only changes the axes at one point, as a corner does."""
    wiring, count, entries = frame.wiring, frame.theory.count, frame.constraints.entries
    is_force = np.arange(count) >= count // 2

    def passes(number: int, joint: Joint) -> bool:
        if len(joint.ports) != 2 or joint.ports[0][:2] != joint.ports[1][:2]:
            return False
        first = wiring.first_entries[wiring.first_rows[number]]
        matrix = entries[first : first + 2 * count**2].reshape(count, 2, count)
        mixes = matrix[..., is_force].any(axis=(1, 2)) & matrix[..., ~is_force].any(axis=(1, 2))
        return not mixes.any() and np.linalg.matrix_rank(matrix[:, 1]) == count

    return [passes(number, joint) for number, joint in enumerate(frame.joints)]
