"""Solve the linear equations for some load cases, on one mesh or to a tolerance."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ..errors import AccuracyError
from ..piecewise import Array, Piecewise, gauss, spread
from ..scaled.system import Loading, System
from .comparison import bound_fields, compare_fields, gains_of
from .condensation import Condensation
from .dpg import Discrete, Factored, Sides
from .element_forms import ElementForms, element_forms
from .meshes import LOW_DEGREE, TOP_DEGREE, Mesh, first_mesh
from .methods import DEFAULT, DPG
from .refinement import Estimate, refine
from .traces import Constraints

# The rounding of the input, which nearness to a mechanism amplifies alike on every mesh
INPUT_ROUNDING = 1e-15
# An arch is far from a mechanism below the first amplification, and near one above the second.
WELL_HELD, NEAR_MECHANISM = 30, 1e3


@dataclass(frozen=True, eq=False)
class Solved:
    """A solution, and the factored mesh that can solve more."""

    factored: Factored
    discrete: Discrete
    data: Array  # the size of the right-hand sides

    @cached_property
    def gains(self) -> Array:
        return gains_of(self.factored)


@dataclass(frozen=True, eq=False)
class Converged:
    solved: Solved
    estimate: Estimate
    error: Array  # (cases,): the estimated relative error of the worst field that does not vanish


def forms_for(method: DPG, degree: int = TOP_DEGREE) -> ElementForms:
    assert method.enrichment is not None and method.tau is not None
    return element_forms(degree, method.enrichment, method.test_norm, method.tau)


class Statics:
    """One arch with one set of forms."""

    def __init__(self, system: System, forms: ElementForms | None = None) -> None:
        self.system, self.forms = system, forms or forms_for(DEFAULT)
        self.constraints = Constraints(system.conditions, system.equations.balance)

    def factor(self, mesh: Mesh) -> Factored:
        return Factored(Condensation(self.system.equations, self.forms, mesh), self.constraints)

    def solve(self, loading: Loading, mesh: Mesh) -> Solved:
        factored = self.factor(mesh)
        load = loading.spread(factored.elements.x) if loading.spread else None
        sides = Sides(loading.cases, load, loading.at_nodes(mesh.nodes), loading.offsets)
        return Solved(factored, factored.solve(sides), factored.data(sides))

    def compare(self, coarse: Solved, fine: Solved) -> Estimate:
        return compare_fields(
            coarse.discrete.fields, fine.discrete.fields, fine.gains, self.system, fine.data
        )

    def bound(self, solved: Solved) -> Estimate:
        return bound_fields(solved.discrete, solved.gains, self.system, solved.data)

    def converge(
        self, loading: Loading, tolerance: float, mesh: Mesh | None = None, witness: Piecewise | None = None
    ) -> Converged:
        """Solve to the tolerance, from `mesh` on. A `witness` is a solution that this one must agree with."""
        mesh = mesh or first_mesh(self.system, loading.breakpoints, tolerance)
        return self.refine(partial(self.solve, loading), mesh, tolerance, witness)

    def refine(
        self,
        compute: Callable[[Mesh], Solved],
        mesh: Mesh,
        tolerance: float,
        witness: Piecewise | None = None,
    ) -> Converged:
        check_reachable(self.system, tolerance)
        compare = self.compare if witness is None else _witnessed(self.compare, witness)
        # A solution can vouch for itself only where it is known to be near the best polynomial, with enough
        # terms to show their decay.
        trusted = witness is None and self.system.amplification < WELL_HELD and mesh.degree >= LOW_DEGREE
        solved, estimate = refine(
            compute, compare, mesh, tolerance, self.forms.degree, self.bound if trusted else None
        )
        inherent = INPUT_ROUNDING * self.system.amplification
        return Converged(solved, estimate, np.maximum(estimate.relative(), inherent))


def check_reachable(system: System, tolerance: float) -> None:
    if (inherent := INPUT_ROUNDING * system.amplification) > tolerance:
        cause = ", since the arch is so near a mechanism" if system.amplification > NEAR_MECHANISM else ""
        raise AccuracyError(
            f"The tolerance {tolerance:.1e} cannot be reached: round-off alone gives a relative error of "
            f"about {inherent:.1e}{cause}."
        )


def _witnessed(
    compare: Callable[[Solved, Solved], Estimate], witness: Piecewise
) -> Callable[[Solved, Solved], Estimate]:
    def with_witness(coarse: Solved, fine: Solved) -> Estimate:
        estimate, fields = compare(coarse, fine), fine.discrete.fields
        x = spread(fields.nodes, gauss(fields.degree + 2)[0])
        apart = np.abs(fields(x) - witness(x)).max(axis=(-2, -1))
        # An error that the two meshes share has no one place, so every element answers for it.
        shared = np.where(apart > estimate.error, apart, 0)[..., None]
        return replace(
            estimate,
            error=np.maximum(estimate.error, apart),
            local=lambda: np.maximum(estimate.local(), shared),
        )

    return with_witness
