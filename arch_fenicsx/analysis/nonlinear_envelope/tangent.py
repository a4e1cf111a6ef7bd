"""The influence lines of a solved state: what a small further force does to it."""

from typing import NamedTuple

import numpy as np

from ...dpg.meshes import Mesh
from ...fields import by_field
from ...model.combinations import TrafficFactors
from ...model.track import Track
from ...numerics.piecewise import Array
from ...studies.influence import transfer_on
from ...studies.nonlinear.state import Jacobian
from ..traffic.lines import Lines
from ..traffic.placement import OFF, Placement, loaded_lanes
from ..traffic.unit_load import UnitLoad, track_member
from .nearby import state_on
from .states import Placed


class TangentMesh(NamedTuple):
    # On an element, and again on a patch, solutions grow by about e to this power at most. The lines only
    # steer a search, so they can spare more digits than those that are reported.
    growth: int = 4
    # The work grows with the square of the elements, so tension splits the arch into no more than this.
    max_elements: int = 100


TANGENT_MESH = TangentMesh()


class _UniformLoad(NamedTuple):
    placement: int  # its number
    start: float
    end: float
    intensity: float


class SummedLines(NamedTuple):
    """Many lines as weighted sums of a few basic ones, as all at a section are sums of its fields' lines."""

    basic: Lines
    # Both are (lines, terms). The basic lines of one sum have the same section.
    numbers: Array
    weights: Array

    def only(self, chosen: Array) -> "SummedLines":
        """Return some of the lines, with only the basic ones that they need."""
        needed, numbers = np.unique(self.numbers[chosen], return_inverse=True)
        weights = self.weights[chosen]
        return SummedLines(self.basic[needed], numbers.reshape(weights.shape), weights)

    def sums(self, of_basic: Array) -> Array:
        """Return an array with an entry for each line, from one with an entry for each basic line."""
        total = np.zeros((len(self.numbers), *of_basic.shape[1:]))
        for numbers, weights in zip(self.numbers.T, self.weights.T, strict=True):
            total += np.einsum("l,l...->l...", weights, of_basic[numbers])
        return total

    def of(self, chosen: Array) -> Lines:
        """Return a list of some of the lines."""
        own = self.only(chosen)
        basic = own.basic
        first = basic[own.numbers[:, 0]]
        by_patch = own.sums(basic.by_patch)
        return Lines.of(by_patch, own.sums(basic.beyond), first.patch, first.section, first.inclusive)


class TangentLines(UnitLoad):
    """The lines of a state's Jacobian, which holds its forces, its contact and its rotated bars.

    `resolved` is false if the boundary layers of a taut member are too thin for these lines.
    """

    def __init__(self, placed: Placed) -> None:
        arch = placed.deformed.arch
        decay = _decay_rates(placed)
        mesh, patch_starts = _mesh_and_patches(placed, decay)
        jacobian = Jacobian(state_on(placed.deformed, placed.solution, mesh))
        super().__init__(arch, transfer_on(jacobian.factored, arch.frame, patch_starts, track_member(arch)))
        total_decay = decay @ placed.solution.mesh.lengths
        self.resolved = bool(total_decay <= 2 * TANGENT_MESH.growth * TANGENT_MESH.max_elements)

    def under(
        self, lines: Lines, placements: list[Placement], track: Track, factors: TrafficFactors
    ) -> Array:
        """Return the effects (lines, placements) of the traffic, for a list of lines."""
        traffic = track.traffic
        effects = np.zeros((lines.count, len(placements)))
        uniform = [
            _UniformLoad(number, start, end, factors.lane * traffic.lane)
            for number, lane in enumerate(loaded_lanes(placements, track))
            for start, end in lane
        ]
        section = lines.section[:, None]
        for axle, (_, weight) in enumerate(traffic.axles):
            t = np.array([placement.axle_t[axle] if placement.axle_t else OFF for placement in placements])
            on = np.flatnonzero(t != OFF)
            if track.spreads:
                x = np.array([placements[number].axle_x[axle] for number in on])
                (starts, ends), intensities = track.covered(x)
                uniform += map(_UniformLoad, on.tolist(), starts, ends, factors.axles * weight * intensities)
            else:
                right = np.where(lines.inclusive[:, None], t[on] > section, t[on] >= section)
                effects[:, on] += factors.axles * weight * self.values(lines, t[on], right)
        if uniform:
            effects += self._under_uniform(lines, uniform, len(placements))
        return effects

    def _under_uniform(self, lines: Lines, loads: list[_UniformLoad], count: int) -> Array:
        """Return the effects (lines, placements) of the uniform loads of so many placements."""
        placement, start, end, intensity = np.array(loads).T
        sections = lines.section[self.part.holds(lines.section)]
        edges = np.unique(np.concatenate([start, end, self.starts, sections]))
        right = edges[:-1] >= lines.section[:, None]
        over_cells = lines.on_grid(self.patch_of(edges[:-1]), right, np.diff(self.integrals(edges)))
        changes = np.zeros((len(edges), count))
        np.add.at(changes, (edges.searchsorted(start), placement.astype(int)), intensity)
        np.add.at(changes, (edges.searchsorted(end), placement.astype(int)), -intensity)
        return over_cells @ changes.cumsum(axis=0)[:-1]


def _decay_rates(placed: Placed) -> Array:
    """Return the rate √(N / EI) at which tension makes a disturbance die out, on each element."""
    deformed = placed.deformed
    nodes = placed.solution.mesh.nodes
    middles = (nodes[1:] + nodes[:-1]) / 2
    forces = by_field(deformed.section_forces(middles, placed.solution.fields[0](middles)), axis=0)
    tension = np.maximum(forces.n, 0) * deformed.large
    return np.sqrt(tension * deformed.arch.frame.equations.coefficients(middles).bending)


def _mesh_and_patches(placed: Placed, decay: Array) -> tuple[Mesh, Array]:
    """Return the state's mesh, split to bound the growth of solutions, and the t at which patches start."""
    coarse = placed.solution.mesh
    limit = TANGENT_MESH.growth
    linear_rates = placed.deformed.arch.frame.equations.rate(coarse.nodes)
    rates = np.maximum(np.minimum(decay, limit * TANGENT_MESH.max_elements), linear_rates)
    growth = rates * coarse.lengths
    mesh = coarse.split(np.maximum(np.ceil(growth / limit), 1).astype(int))
    grown = np.interp(mesh.nodes, coarse.nodes, np.append(0, np.cumsum(growth)))
    return mesh, mesh.nodes[1:][np.diff(grown // limit) > 0]
