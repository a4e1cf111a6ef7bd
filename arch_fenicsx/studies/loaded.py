"""A frame that carries a preload, about which it may buckle or vibrate."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..dpg.comparison import Solved
from ..dpg.compiling.element_forms import ElementForms
from ..dpg.compiling.terms import data_input, with_linear_terms
from ..dpg.condensation import Condensation
from ..dpg.factored import Factored
from ..dpg.frame import Frame
from ..dpg.loading import Loading
from ..dpg.memory import Footprint
from ..dpg.meshes import TOP_DEGREE, Mesh, first_mesh
from ..dpg.refinement import refine
from ..numerics.piecewise import Array, Piecewise, spread
from ..numerics.points import merged, split
from .footprints import Footprints
from .static import Converged, Statics, solve_factored

# The last mode has about this phase, in radians, on an element of the first mesh.
WAVE_PHASE = 4.0
# A lower degree is enough above this tolerance.
LOOSE, LOOSE_DEGREE = 1e-5, 7
# A node for the waves is dropped if another is within this share of their spacing.
CROWDED = 0.3
# Nodes that are this near are one.
SAME_NODE = 1e-9


@dataclass(frozen=True, eq=False)
class LoadedFrame:
    """What the preload adds to a joint, as a tie's force does, is that joint's `rising` data."""

    frame: Frame
    forms: ElementForms
    # The data of the theory's preload at x (elements, points), if there is any, and the round-off in it
    forces: Callable[[Array], Any] | None = None
    noise: Any = None
    # Where the forces have a kink or a jump, and further nodes between which polynomials fit them
    breakpoints: Array = field(default_factory=lambda: np.empty(0))
    nodes: Array = field(default_factory=lambda: np.empty(0))
    # Those of the breakpoints that may start a layer, if the others are only nodes of a mesh
    sources: Array | None = None

    @cached_property
    def smooth_nodes(self) -> Array:
        return merged(self.frame.nodes_with(self.frame.breakpoints, self.breakpoints), self.nodes, SAME_NODE)

    def points(self, mesh: Mesh) -> Array:
        return spread(mesh.nodes, self.forms.points)

    def elements(self, mesh: Mesh, forces: Any = None, inertia: Any = None) -> Condensation:
        """The elements with these forces and this inertia in their equations, given at the `points`."""
        self.frame.conditions.check_affine()
        theory, equations = self.frame.theory, self.frame.equations
        if forces is None and inertia is None:
            return Condensation(equations, self.forms, mesh)
        # One compile serves for both.
        pairs = [
            (effect, data) for effect, data in ((theory.preload, forces), (theory.inertia, inertia)) if effect
        ]
        forms = with_linear_terms(self.forms, tuple(effect.terms for effect, _ in pairs))
        data = [data or (0,) * len(effect.data._fields) for effect, data in pairs]
        return Condensation(
            equations, forms, mesh, {"data": data_input(data, (mesh.size, len(forms.points)))}
        )

    def converge(self, statics: Statics, loading: Loading, tolerance: float) -> Converged:
        """The solution under further, small loads, with the whole preload acting on it.

        `statics` is that of the frame without the preload.
        """
        constraints = self.frame.constrained(self.frame.conditions.entries(1.0))

        def solve(mesh: Mesh) -> Solved:
            forces = self.forces(self.points(mesh)) if self.forces else None
            return solve_factored(Factored(self.elements(mesh, forces), constraints), loading)

        mesh = first_mesh(
            self.frame, np.append(self.breakpoints, loading.breakpoints), tolerance, rate=math.tau
        )

        def memory(mesh: Mesh, compared: bool) -> Footprint:
            return self.footprints(mesh, distinct=self.forces is not None).refined(loading.cases, compared)

        found = refine(solve, statics.compare, mesh, tolerance, self.forms.degree, memory=memory)
        return statics.converged(*found)

    def footprints(self, mesh: Mesh, distinct: bool) -> Footprints:
        return Footprints(self.frame, self.forms, mesh, distinct)

    def mesh_for(self, count: int, tolerance: float, density: Piecewise, more: Array) -> Mesh:
        """A first mesh for so many modes, whose waves crowd together as `density` says, with `more` nodes."""
        degree = LOOSE_DEGREE if tolerance > LOOSE and self.forms.degree == TOP_DEGREE else self.forms.degree
        first = first_mesh(self.frame, self.breakpoints, tolerance, degree, 1.0, self.sources)
        nodes = merged(first.nodes, more, SAME_NODE)
        x = split(density.nodes, 16)
        phase = np.append(0, np.cumsum(np.abs(density((x[1:] + x[:-1]) / 2)) * np.diff(x)))
        if phase[-1] > 0:
            parts = math.ceil(count * math.pi / WAVE_PHASE)
            waves = np.interp(np.linspace(0, phase[-1], parts + 1), phase, x)
            spacing = np.minimum(np.diff(waves)[1:], np.diff(waves)[:-1])
            nodes = merged(nodes, waves[1:-1], np.maximum(CROWDED * spacing, SAME_NODE))
        return Mesh(nodes, degree)


def times(data: Any, factor: float) -> Any:
    """A named tuple with each part multiplied."""
    return type(data)(*(factor * part for part in data))
