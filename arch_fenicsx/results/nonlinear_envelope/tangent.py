"""The influence lines of a solved state: what a small further force does to it."""

import numpy as np

from ...paper.names import by_field
from ...piecewise import Array
from ...studies.influence import transfer_on
from ...studies.nonlinear.state import Jacobian
from ..traffic.placing import OFF, Placement
from ..traffic.unit_load import Lines, UnitLoad
from .nearby import state_on
from .states import Placed

# On an element, and again on a patch, solutions grow by about e to this power at most. The lines only steer
# a search, so they can spare more digits than those that are reported.
GROWTH = 4
# The work grows with the square of the elements, so tension splits the arch into no more than this.
MAX_PARTS = 100


class TangentLines(UnitLoad):
    """The Jacobian holds the state's forces, its contact and its rotated ties, whichever the model has.

    `resolved` is false if the boundary layers of a taut member are too thin for these lines.
    """

    def __init__(self, placed: Placed) -> None:
        deformed, solution = placed.deformed, placed.solution
        arch, mesh = deformed.arch, solution.mesh
        self._stand_on(arch)
        self._traffic = arch.structure.model.traffic

        equations, middles = arch.frame.equations, (mesh.nodes[1:] + mesh.nodes[:-1]) / 2
        section = by_field(deformed.section_forces(middles, solution.fields[0](middles)), axis=0)
        tension = np.maximum(section.n, 0) * deformed.large
        decay = np.sqrt(tension * equations.coefficients(middles).bending)
        self.resolved = bool(decay @ mesh.lengths <= 2 * GROWTH * MAX_PARTS)
        growth = np.maximum(np.minimum(decay, GROWTH * MAX_PARTS), equations.rate(mesh.nodes)) * mesh.lengths
        parts = np.maximum(np.ceil(growth / GROWTH), 1).astype(int)
        mesh, grown = mesh.split(parts), np.append(0, np.cumsum(growth))
        grown = np.interp(mesh.nodes, solution.mesh.nodes, grown)
        cuts = mesh.nodes[1:][np.diff(grown // GROWTH) > 0]
        self._take(
            transfer_on(Jacobian(state_on(deformed, solution, mesh)).factored, arch.frame, cuts, self.member)
        )

    def under(self, lines: Lines, placements: list[Placement]) -> Array:
        """The effects (lines, placements) of the traffic, for a list of lines."""
        assert self._traffic is not None
        effects = np.zeros((len(lines.patch), len(placements)))
        for axle, (_, weight) in enumerate(self._traffic.axles):
            t = np.array([placement.shares[axle] if placement.shares else OFF for placement in placements])
            on, section = t != OFF, lines.section[:, None]
            right = np.where(lines.inclusive[:, None], t[on] > section, t[on] >= section)
            effects[:, on] += weight * self.values(lines, t[on], right)
        stretches = [(i, *ends) for i, placement in enumerate(placements) for ends in placement.lane]
        if stretches:
            owner, start, end = np.array(stretches).T
            t = np.unique(
                np.concatenate([start, end, self.starts, lines.section[self.part.holds(lines.section)]])
            )
            right = t[:-1] >= lines.section[:, None]
            cells = lines.on_grid(self.patch_of(t[:-1]), right, np.diff(self.integrals(t)))
            up_to = np.pad(np.cumsum(cells, axis=1), ((0, 0), (1, 0)))
            loaded = up_to[:, t.searchsorted(end)] - up_to[:, t.searchsorted(start)]
            owners, firsts = np.unique(owner.astype(int), return_index=True)
            effects[:, owners] += self._traffic.lane * np.add.reduceat(loaded, firsts, axis=1)
        return effects
