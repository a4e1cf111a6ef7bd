"""The DPG method on one mesh: factor once, and solve any right-hand sides."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ..errors import AccuracyError, InputError
from ..numerics.piecewise import Array, Piecewise
from .condensation import Condensation, Condensed
from .loops import dense
from .loops.sparse import FrontalQR
from .memory import COARSER, Footprint
from .meshes import Mesh
from .traces.constraints import Constraints

# Relative to the largest balanced field, what lies below this is round-off.
ROUND_OFF = 2e-14
# A step of iterative refinement leaves about the square of its relative size, so this one is the last.
LAST_STEP = 1e-7
# Where round-off keeps the steps larger, as near a mechanism, they may be this many times those two sizes.
SLACK = 1e2, 1e4
STEPS = 6
# On a shorter element the traces' rounding disturbs the fields more than a straight line between them does.
TINY = 1e-12
# The last term of a series may vanish by symmetry. The one before it is taken to be this many times as large.
TAIL_DECAY = 10

_TOO_COARSE = (
    "mesh does not determine a solution: on {} element(s) the system is singular to round-off. "
    "Use a higher enrichment or degree, or more elements."
)


class UndeterminedError(InputError):
    """The discrete system is singular, although the problem is not."""


class Sides(NamedTuple):
    """Right-hand sides on one mesh. What is None is 0."""

    cases: int
    load: Array | None = None  # (elements, cases, points, loads), at the quadrature points
    jumps: Array | None = None  # (elements, cases, traces): what known jumps add to the slots' values
    offsets: Array | None = None  # (cases, rows), of the conditions


@dataclass(eq=False)
class Discrete:
    """The DPG solution of every load case on one mesh."""

    mesh: Mesh
    unknowns: Array  # (elements, cases, unknowns of an element)
    slots: Array  # (cases, slots, fields), as in `traces/wiring.py`
    squares: Array | None = None  # (elements, cases): the squares of the indicators

    @property
    def count(self) -> int:
        return int(self.slots.shape[-1])

    @property
    def by_field(self) -> Array:
        """The unknowns as (elements, cases, Legendre terms and then the two ends, fields)."""
        return self.unknowns.reshape(*self.unknowns.shape[:2], -1, self.count)

    @property
    def traces(self) -> Array:
        """(cases, fields, elements, 2): inside each element, at its left and at its right end."""
        return self.by_field[:, :, -2:].transpose(1, 3, 0, 2)

    def largest(self) -> Array:
        """The size (cases, fields) of the largest unknown."""
        return dense.largest(self.unknowns, self.count)

    @cached_property
    def fields(self) -> Piecewise:
        """The curves (cases, fields). Ask for them only once the solution is finished."""
        terms = self.mesh.degree + 1
        modes = self.by_field[:, :, :terms].transpose(1, 3, 0, 2)
        series = np.multiply(modes, end_values(terms), order="C")
        if self.mesh.lengths.min() < TINY:
            tiny = self.mesh.lengths < TINY
            series[:, :, tiny] = self.traces[:, :, tiny] @ [[0.5, -0.5], [0.5, 0.5]] @ np.eye(2, terms)
        return Piecewise(self.mesh.nodes, series)

    def tails(self) -> Array:
        """The size of each field's last Legendre terms, which exceeds its error: (cases, fields,
        elements)."""
        series = np.abs(self.fields.coefficients)
        if self.mesh.degree == 0:
            return series[..., 0]
        return series[..., -1] + series[..., -2] / TAIL_DECAY

    def mixed(self, weights: Array) -> "Discrete":
        """Sums of the cases with these weights (sums, cases)."""
        return Discrete(self.mesh, weights @ self.unknowns, np.tensordot(weights, self.slots, 1))

    def continuous(self) -> Piecewise:
        """The fields with two more terms that make them meet the traces, which are the more accurate."""
        series, traces = self.fields.coefficients, self.traces
        signs = (-1.0) ** np.arange(self.mesh.degree + 2)
        left, right = (traces[..., 0] - series @ signs[:-1]) * signs[-1], traces[..., 1] - series.sum(axis=-1)
        extra = np.stack([right + left, right - left], axis=-1) / 2
        return Piecewise(self.mesh.nodes, np.concatenate([series, extra], axis=-1))


@cache
def end_values(terms: int) -> Array:
    """Basix's Legendre polynomials have unit norm, and so these values at the end. NumPy's have 1."""
    return np.sqrt(2 * np.arange(terms) + 1)


class Factored:
    """Factored elements, joined under some conditions. Several of these can share their elements."""

    def __init__(self, elements: Condensation, constraints: Constraints) -> None:
        self.elements, self.constraints = elements, constraints
        self.mesh, self.layout = elements.mesh, constraints.on(elements.mesh.nodes)
        self.count = elements.forms.theory.count

    @cached_property
    def qr(self) -> FrontalQR:
        """The normal equations would square the condition number, and lose every digit on fine meshes."""
        elements, layout = self.elements, self.layout
        try:
            return FrontalQR(elements.blocks, elements.kinds, layout.sides, layout.basis, layout.order)
        except np.linalg.LinAlgError:
            raise UndeterminedError(_TOO_COARSE.format(self.mesh.size)) from None

    def solve(self, sides: Sides, rough: bool = False) -> Discrete:
        """Solve, and then solve for the residual l − Bu, which comes from the forms before any factor touches
        it. That removes the factors' round-off, of about 1e-8, which a `rough` solve keeps."""
        elements, forms = self.elements, self.elements.forms
        solution = self.start(sides)
        load = np.zeros((1, sides.cases, forms.load_size)) if sides.load is None else sides.load
        inputs = {"load": load.reshape(*load.shape[:2], -1), "trial": solution.unknowns}
        first = forms.load if sides.jumps is None and sides.offsets is None else forms.residual

        def first_residual(cells: slice) -> Array | None:
            """Jumps without any load leave a residual only in the few elements beside them."""
            if sides.load is None and sides.jumps is not None and not solution.unknowns[cells].any():
                return None
            return elements.tabulate(first, cells, inputs)

        self.correct(solution, first_residual)
        if forms.enrichment == 1:
            self._check_regular()
        if rough:
            return solution
        for step in range(1, STEPS):
            update = self.correct(solution, lambda cells: elements.tabulate(forms.residual, cells, inputs))
            size, change = solution.largest(), dense.largest(update, self.count)
            if (change <= LAST_STEP * size).all() or self._is_round_off(step, change, size, sides):
                return solution
        raise AccuracyError(
            f"Round-off cannot be removed on this mesh: its corrections stay at "
            f"{np.max(change.max(axis=1) / (size.max(axis=1) + 1e-300)):.1e} of the solution. "
            "The arch is too near a mechanism, or the test norm does not suit it."
        )

    def _is_round_off(self, step: int, change: Array, size: Array, sides: Sides) -> bool:
        balance = self.elements.equations.sizes
        largest = (np.maximum(size, self.data(sides)) / balance).max(axis=1, keepdims=True)
        relative, absolute = SLACK if step > 2 else (1, 1)
        allowed = np.maximum(relative * LAST_STEP * size, absolute * ROUND_OFF * largest * balance)
        return bool((change <= allowed).all())

    def data(self, sides: Sides) -> Array:
        """The size of right-hand sides, as the jump of each field that they amount to: (cases, fields)."""
        size = np.zeros((sides.cases, self.count))
        if sides.load is not None:
            total = np.einsum("e,ecqk->ck", self.mesh.lengths, np.abs(sides.load)) / sides.load.shape[2]
            size += total @ self.elements.equations.mean_sizes[1].T
        if sides.jumps is not None:
            size = np.maximum(size, np.abs(sides.jumps).max(axis=0).reshape(sides.cases, 2, -1).max(axis=1))
        if sides.offsets is not None:
            size = np.maximum(size, np.abs(self.constraints.known(sides.offsets)).max(axis=1))
        return size

    def start(self, sides: Sides) -> Discrete:
        """No fields, and traces that make the jumps and meet the conditions."""
        cases, _, jumps, offsets = sides
        if cases > self.count:  # a study has checked the few that it always solves
            least = Footprint(cases * (2 * self.elements.forms.unknowns + 5 * self.count))
            least.check(self.mesh.size, f"A solve of {cases:,} right-hand sides", COARSER)
        unknowns = np.zeros((self.mesh.size, cases, self.elements.forms.unknowns))
        solution = Discrete(self.mesh, unknowns, np.zeros((cases, self.layout.slots, self.count)))
        if offsets is not None:
            solution.slots[:, : self.constraints.wiring.slots] = self.constraints.known(offsets)
        if offsets is not None or jumps is not None:
            self.place_traces(solution, jumps)
        return solution

    def place_traces(self, solution: Discrete, jumps: Array | None) -> None:
        """Set the elements' traces from the slots and the jumps."""
        traces = solution.unknowns[..., -self.elements.traces :]
        traces[:] = solution.slots[:, self.layout.sides].swapaxes(0, 1).reshape(traces.shape)
        if jumps is not None:
            traces += jumps

    def correct(self, solution: Discrete, residual_on: Callable[[slice], Array | None]) -> Array:
        """Improve a solution in place for its residual. Returns the change of the elements' unknowns."""
        condensed = self.elements.condense(residual_on, len(solution.slots))
        solution.slots += self._finish(condensed)
        solution.unknowns += condensed.update
        solution.squares = condensed.squares
        return condensed.update

    def _finish(self, condensed: Condensed) -> Array:
        """Solve for the traces, and complete the update. Returns the slots' change."""
        elements = self.elements
        step = self.layout.basis.times(self.qr.solve(condensed.right))
        dense.recover(elements.kinds, elements.lift, elements.blocks, self.layout.sides, step, condensed)
        return step.reshape(len(step), -1, self.count)

    def _check_regular(self) -> None:
        """A square system must meet an arbitrary right-hand side. A load may hide that it cannot."""
        cells = self.mesh.size
        right = np.zeros((cells, 1, self.elements.traces))
        right[..., : self.count] = np.random.default_rng(0).uniform(1, 2, (cells, 1, self.count))
        self._finish(
            Condensed(np.zeros((cells, 1, self.elements.forms.unknowns)), right, np.zeros((cells, 1)))
        )
        if not np.abs(right).max() < 1e-3:
            raise UndeterminedError(_TOO_COARSE.format(cells))
