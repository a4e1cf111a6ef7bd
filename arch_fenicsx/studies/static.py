"""The linear solution of a frame under some load cases, on one mesh or to a tolerance."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..dpg.comparison import SMOOTH, Solved, bound_fields, compare_fields
from ..dpg.compiling.element_forms import ElementForms, element_forms
from ..dpg.condensation import Condensation
from ..dpg.factored import Factored, Sides
from ..dpg.frame import Frame
from ..dpg.loading import Loading
from ..dpg.mechanisms import check_held
from ..dpg.memory import COARSER, Footprint
from ..dpg.meshes import LOW_DEGREE, Mesh, first_mesh
from ..dpg.reading.equations import is_structure
from ..dpg.refinement import Estimate, refine
from ..errors import AccuracyError
from ..numerics.piecewise import Array, Piecewise, gauss, spread
from .footprints import Footprints

# The rounding of the input, which nearness to a mechanism amplifies alike on every mesh
INPUT_ROUNDING = 1e-15
# A frame is far from a mechanism below the first amplification, and near one above the second.
WELL_HELD, NEAR_MECHANISM = 30, 1e3


@dataclass(frozen=True, eq=False)
class Converged:
    solved: Solved
    estimate: Estimate
    error: Array  # (cases,): the estimated relative error of the worst field that does not vanish

    def fields(self) -> Piecewise:
        """The curves (cases, fields) along x. One that is nothing but round-off is 0."""
        fields = self.solved.discrete.continuous()
        return Piecewise(fields.nodes, fields.coefficients * ~self.estimate.vanishes[..., None, None])


class Statics:
    """One frame with one set of forms.

    It refuses a mechanism, unless its `amplification` is known already. Its solves refuse a nonlinear law.
    """

    def __init__(
        self, frame: Frame, forms: ElementForms | None = None, amplification: float | None = None
    ) -> None:
        self.frame, self.forms = frame, forms or element_forms(frame.theory)
        # How much nearness to a mechanism amplifies round-off
        self.amplification = amplification or check_held(frame)

    def factor(self, mesh: Mesh) -> Factored:
        self.frame.conditions.check_affine()
        return self.factor_at_rest(mesh)

    def factor_at_rest(self, mesh: Mesh) -> Factored:
        """Factor the frame with each nonlinear law replaced by its tangent where the traces are 0."""
        return Factored(Condensation(self.frame.equations, self.forms, mesh), self.frame.constraints)

    def solve(self, loading: Loading, mesh: Mesh) -> Solved:
        self.check_size(mesh, loading.cases)
        return solve_factored(self.factor(mesh), loading)

    def footprints(self, mesh: Mesh) -> Footprints:
        return Footprints(self.frame, self.forms, mesh)

    def check_size(self, mesh: Mesh, cases: int) -> None:
        """Refuse a solve of so many cases that would pass the limit on memory."""
        what = f"At degree {mesh.degree}, a solve of {cases:,} load case(s)"
        self.footprints(mesh).statics(cases).check(mesh.size, what, COARSER)

    def compare(self, coarse: Solved, fine: Solved) -> Estimate:
        return compare_fields(coarse.discrete.fields, fine, self.amplification)

    def converge(
        self, loading: Loading, tolerance: float, mesh: Mesh | None = None, witness: Piecewise | None = None
    ) -> Converged:
        """Solve to the tolerance, from `mesh` on. A `witness` is a solution that this one must agree with."""
        mesh = mesh or first_mesh(self.frame, loading.breakpoints, tolerance)

        def solve(mesh: Mesh) -> Solved:
            return solve_factored(self.factor(mesh), loading)

        return self.refine(solve, mesh, tolerance, witness, loading.cases)

    def trusts(self, mesh: Mesh) -> bool:
        """Whether one solution on this mesh may bound its own error.

        It must be known to be near the best polynomial, with enough terms to show their decay.
        """
        return self.amplification < WELL_HELD and mesh.degree >= LOW_DEGREE

    def on_one_mesh(self, solved: Solved, tolerance: float) -> Converged | None:
        """The solution as it is, if it is plainly within the tolerance.

        All its data must be smooth on each element.
        """
        if not self.trusts(solved.discrete.mesh):
            return None
        estimate = bound_fields(solved, SMOOTH)
        return self.converged(solved, estimate) if estimate.meets(tolerance) else None

    def refine(
        self,
        compute: Callable[[Mesh], Solved],
        mesh: Mesh,
        tolerance: float,
        witness: Piecewise | None = None,
        cases: int = 1,
    ) -> Converged:
        def memory(mesh: Mesh, compared: bool) -> Footprint:
            return self.footprints(mesh).refined(cases, compared)

        self._check_reachable(tolerance)
        compare = self.compare if witness is None else _witnessed(self.compare, witness)
        trusted = witness is None and self.trusts(mesh)
        bound = bound_fields if trusted else None
        solved, estimate = refine(compute, compare, mesh, tolerance, self.forms.degree, bound, memory=memory)
        return self.converged(solved, estimate)

    def converged(self, solved: Solved, estimate: Estimate) -> Converged:
        return Converged(
            solved, estimate, np.maximum(estimate.relative(), INPUT_ROUNDING * self.amplification)
        )

    def _check_reachable(self, tolerance: float) -> None:
        if (inherent := INPUT_ROUNDING * self.amplification) > tolerance:
            cause = ""
            if self.amplification > NEAR_MECHANISM:
                cause = ", since the problem is so nearly singular"
                if is_structure(self.frame.theory):
                    cause = ", since the arch is so near a mechanism"
            raise AccuracyError(
                f"The tolerance {tolerance:.1e} cannot be reached: round-off alone gives a relative error of "
                f"about {inherent:.1e}{cause}."
            )


def solve_factored(factored: Factored, loading: Loading) -> Solved:
    load = loading.spread(factored.elements.x) if loading.spread else None
    sides = Sides(loading.cases, load, loading.on_elements(factored.mesh.nodes), loading.offsets)
    return Solved(factored, factored.solve(sides), factored.data(sides))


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
