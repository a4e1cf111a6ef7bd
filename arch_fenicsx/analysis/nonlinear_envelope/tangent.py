"""The influence lines of a solved state: what a small further force does to it."""

import numpy as np

from ...model.combinations import TrafficFactors
from ...paper.names import by_field
from ...piecewise import Array
from ...studies.influence import transfer_on
from ...studies.nonlinear.state import Jacobian
from ..traffic.placement import OFF, Placement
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

    def under(self, lines: Lines, placements: list[Placement], factors: TrafficFactors) -> Array:
        """The effects (lines, placements) of the traffic, for a list of lines."""
        assert self._traffic is not None
        effects = np.zeros((len(lines.patch), len(placements)))
        # Even loads: the placement's number, from, to, and the weight per length
        lane = factors.lane * self._traffic.lane
        stretches = [(i, *ends, lane) for i, placement in enumerate(placements) for ends in placement.lane]
        for axle, (_, weight) in enumerate(self._traffic.axles):
            t = np.array([placement.shares[axle] if placement.shares else OFF for placement in placements])
            on, section = np.flatnonzero(t != OFF), lines.section[:, None]
            if self.track.spreads:
                (starts, ends), loads = self.track.covered(np.array([placements[i].axles[axle] for i in on]))
                stretches += zip(on, starts, ends, factors.axles * weight * loads, strict=True)
            else:
                right = np.where(lines.inclusive[:, None], t[on] > section, t[on] >= section)
                effects[:, on] += factors.axles * weight * self.values(lines, t[on], right)
        if stretches:
            owner, start, end, load = np.array(stretches).T
            t = np.unique(
                np.concatenate([start, end, self.starts, lines.section[self.part.holds(lines.section)]])
            )
            cells = lines.on_grid(
                self.patch_of(t[:-1]), t[:-1] >= lines.section[:, None], np.diff(self.integrals(t))
            )
            changes = np.zeros((len(t), len(placements)))
            for edge, sign in ((start, 1), (end, -1)):
                np.add.at(changes, (t.searchsorted(edge), owner.astype(int)), sign * load)
            effects += cells @ changes.cumsum(axis=0)[:-1]
        return effects
