"""What an arch carries when it buckles or vibrates: the first-order forces of one case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...forms import stability as forms
from ...model.loads import LoadCase
from ...piecewise import Array, Piecewise, gauss, spread
from ...scaled.conditions import Condition
from ...scaled.names import FIELDS
from ...scaled.system import System
from ...solver.condensation import Condensation
from ...solver.dpg import Factored
from ...solver.meshes import Mesh
from ...solver.statics import Converged
from ...solver.terms import data_input, with_linear_terms
from ...solver.traces import Constraints
from ..loading import breakpoints_of, combined, pressure
from ..response import fields_of
from ..scaled_arch import ScaledArch

N = FIELDS.index("n")
# A force within this many times its estimated error may have either sign.
UNSURE = 2
# The round-off of every force, against the largest
ROUNDING = 1e-15


@dataclass(frozen=True, eq=False)
class Preload:
    arch: ScaledArch
    system: System  # with the ground that is in contact and the ties that are taut
    parts: Sequence[tuple[float, LoadCase]]  # each case with its factor
    n: Piecewise  # scaled, as are the two below
    ties: Array
    noise: float
    follows: bool  # whether a pressure turns with the axis
    edges: Array  # of the contact
    taut: Array  # whether each tie holds
    # The first-order solution that it is a sum of, with the factors of its `parts`
    solved: Converged | None

    @classmethod
    def sums(
        cls, arch: ScaledArch, cases: Sequence[LoadCase], converged: Converged, factors: Array
    ) -> list["Preload"]:
        """Those of the sums of some solved cases, with these factors (sums, cases)."""
        fields, solved, estimate = fields_of(converged), converged.solved, converged.estimate
        n = Piecewise(fields.nodes, np.tensordot(factors, fields.coefficients[:, N], 1))
        ties = (
            factors
            @ arch.joints.tie_forces(solved.factored.constraints, solved.discrete.slots)
            / arch.scaling.force
        )
        noise = np.abs(factors) @ np.maximum(estimate.noise, UNSURE * estimate.error)[:, N]
        ties *= np.abs(ties) > noise[:, None]
        follows = np.abs(factors) @ [any(load.follows for load in case.spreads) for case in cases] > 0
        return [
            cls(
                arch,
                arch.system,
                list(zip(row, cases, strict=True)),
                n[i],
                ties[i],
                noise[i],
                follows[i],
                np.empty(0),
                np.ones(ties.shape[1], bool),
                converged,
            )
            for i, row in enumerate(factors.tolist())
        ]

    @cached_property
    def case(self) -> LoadCase:
        return combined(self.parts)

    def dead(self) -> "Preload":
        """The same, with every pressure keeping its direction."""
        return replace(self, follows=False)

    @cached_property
    def breakpoints(self) -> Array:
        return np.append(breakpoints_of([self.case]), self.edges)

    @cached_property
    def _extremes(self) -> tuple[Array, Array]:
        return self.n.extremes(self.arch.tolerance)

    @property
    def greatest_compression(self) -> tuple[float, float]:
        """Its size, which is 0 if there is none, and its t."""
        values, places = self._extremes
        return (-float(values[0]) if -values[0] > self.noise else 0.0), float(places[0])

    @property
    def compresses(self) -> bool:
        return bool(self.greatest_compression[0] or (self.ties < 0).any())

    @property
    def largest_force(self) -> float:
        return float(np.abs(np.append(self._extremes[0], self.ties)).max())

    @property
    def rounding(self) -> float:
        """The relative round-off of the compression, of which there must be some."""
        return ROUNDING * self.largest_force / -float(self.ties.min(initial=-self.greatest_compression[0]))

    @cached_property
    def shear_use(self) -> Piecewise:
        """The compression over the shear stiffness."""
        points = gauss(self.n.degree + 3)[0]
        compliance = self.system.equations.compliance(spread(self.n.nodes, points))
        return Piecewise.through(self.n.nodes, -compliance.shear * self.n.sample(points))

    def at(self, x: Array) -> forms.Preload:
        return forms.Preload(self.n(x), pressure(self.arch.scaling, self.case, x) if self.follows else 0.0)

    def tie_terms(self, forces: Array) -> dict[int, Array]:
        """What these forces in the ties add to their conditions, by the condition's number."""
        joints = self.arch.joints
        return dict(enumerate(joints.sway(forces), joints.first_tie))

    def factor(self, mesh: Mesh, fixed: forms.Fixed | None, constraints: Constraints) -> Factored:
        """The arch on a mesh, carrying forces that are `fixed`, at its quadrature points."""
        linear, equations = self.arch.statics.forms, self.system.equations
        if fixed is None:
            return Factored(Condensation(equations, linear, mesh), constraints)
        inputs = {"data": data_input(fixed, (mesh.size, len(linear.points)))}
        return Factored(
            Condensation(equations, with_linear_terms(linear, forms.preloaded), mesh, inputs), constraints
        )

    def constraints(self, ties: Array, more: list[Condition] | None = None) -> Constraints:
        """The conditions with these forces in the ties, and more after them."""
        if not ties.any() and not more and self.taut.all():
            return self.arch.statics.constraints
        conditions = [*self.arch.joints.with_ties(ties, self.taut), *(more or [])]
        return Constraints(conditions, self.system.equations.balance)


def no_preload(arch: ScaledArch) -> Preload:
    n, ties = Piecewise(np.array([0.0, 1.0]), np.zeros((1, 1))), np.zeros(len(arch.structure.ties))
    return Preload(arch, arch.system, [], n, ties, 0.0, False, np.empty(0), np.ones(len(ties), bool), None)
