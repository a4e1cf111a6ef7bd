"""One mesh for each placement, which serves its first-order forces, its mode and its equilibrium."""

from typing import NamedTuple

import numpy as np

from ...dpg.factored import Discrete
from ...dpg.loading import Loading
from ...dpg.meshes import LOW_DEGREE, TOP_DEGREE, Mesh, first_mesh
from ...model.frame.scaled_arch import ScaledArch
from ...numerics.piecewise import Array
from ...studies.equilibrium import COARSEST


class MeshTuning(NamedTuple):
    # A mesh is made for a tolerance that is this many times as tight, so that it needs no second.
    finer: int = 100
    # An element is too long if its error is this share of the worst element's.
    rough: float = 0.1
    # The elements are halved at most so often. What still fails then needs a graded mesh.
    max_halvings: int = 2
    # A field below this share of the largest may be round-off, and is measured against that share.
    small: float = 1e-5


MESHES = MeshTuning()


class OwnMeshes:
    """Makes these meshes. The equations do not show a mode's short waves, so it learns them by failing."""

    def __init__(self, arch: ScaledArch) -> None:
        self._frame = arch.frame
        self._tolerance = min(arch.tolerance, COARSEST) / MESHES.finer
        self._least_degree = LOW_DEGREE
        self._longest_elements = np.full(len(arch.frame.members), np.inf)
        self._halvings = 0

    def under(self, loading: Loading, rate: float) -> Mesh:
        """Return the mesh for a load. It resolves at least this rate of oscillation."""
        first = first_mesh(self._frame, loading.breakpoints, self._tolerance, rate=rate)
        parts = np.ceil(first.lengths / self._longest_elements[self._members(first)])
        nodes = first.split(np.maximum(parts, 1).astype(int)).nodes
        return Mesh(nodes, max(first.degree, self._least_degree))

    def learn_from(self, unresolved: Discrete) -> None:
        """Make later meshes finer than that of a solution which has missed the tolerance."""
        mesh = unresolved.mesh
        errors = self._errors(unresolved)
        if errors.max() <= self._tolerance:
            return
        if mesh.degree < TOP_DEGREE:
            self._least_degree = TOP_DEGREE
        elif self._halvings < MESHES.max_halvings:
            self._halvings += 1
            is_rough = errors >= MESHES.rough * errors.max()
            members = self._members(mesh)
            for member in np.unique(members[is_rough]):
                longest = mesh.lengths[is_rough & (members == member)].max()
                # A little over half, so that round-off cannot cut an element into three.
                self._longest_elements[member] = 0.51 * longest

    def _members(self, mesh: Mesh) -> Array:
        return self._frame.member_at(mesh.nodes[:-1] + mesh.lengths / 2)

    def _errors(self, solution: Discrete) -> Array:
        """Return the last Legendre terms on each element, relative to their field."""
        (sizes,) = solution.largest()
        natural = self._frame.equations.sizes
        sizes = np.maximum(sizes, MESHES.small * (sizes / natural).max() * natural)
        return (solution.tails()[0] / (sizes[:, None] + 1e-300)).max(axis=0)
