"""The estimate of each study's memory, from the sizes of its arrays.

The counts of copies are measured: `benchmarks/memory.py` runs each study at its limit.
"""

from typing import NamedTuple

import numpy as np

from ..dpg.compiling.element_forms import ElementForms
from ..dpg.condensation import KEPT
from ..dpg.frame import Frame
from ..dpg.loops.dense import factor_size
from ..dpg.memory import Footprint
from ..dpg.meshes import Mesh
from ..forms.theory import Effect

# On fewer elements, equal ones save too little to be worth counting.
FEW_ELEMENTS = 500
# Rounding gives the elements of an even mesh up to so many lengths, whose blocks are not worth counting.
FEW_LENGTHS = 64


class Live(NamedTuple):
    """How many of each a nonlinear study holds at its peak, as measured."""

    jacobians: float
    states: float


NEWTON = Live(jacobians=2, states=4)
EQUILIBRIUM = Live(jacobians=2.6, states=6)
PATH = Live(jacobians=9, states=40)
REFINING_A_STATE = Live(jacobians=3, states=12)
REFINING_A_CRITICAL_POINT = Live(jacobians=8, states=25)


class Footprints:
    """The memory that studies of a frame take on a mesh, or on a finer one that is like it.

    Elements of one length are factored once, unless a preload or a shift makes them all `distinct`.
    """

    def __init__(self, frame: Frame, forms: ElementForms, mesh: Mesh, distinct: bool = False) -> None:
        self._frame = frame
        self._forms = forms
        self._mesh = mesh
        self._count = forms.theory.count
        self._points = len(forms.points)
        self._fields = self._count * (mesh.degree + 1)
        self._traces = 2 * self._count
        self._unknowns = self._fields + self._traces
        self._tests = self._fields + self._count * forms.enrichment
        # The share of the elements that differ: in the frame's own equations, and in those of the study
        self._own_share = self._distinct_share()
        self._share = 1 if distinct else self._own_share

    def statics(self, cases: int) -> Footprint:
        """Estimate a linear solve on this mesh alone."""
        return self._equations() + self._factored(self._share) + cases * self._case()

    def refined(self, cases: int, compared: bool) -> Footprint:
        """Estimate a linear solve on the bisected mesh with its error, for each element of that mesh.

        The error is bounded from that solution alone, unless it is `compared` with the one on this mesh.
        """
        held = self._factored(self._share) + cases * self._solution()
        samples = Footprint(self._count * (2 * self._mesh.degree + 3))
        solving = cases * self._case()
        if compared:
            judging = 3.5 * cases * samples
            held = 1.5 * held
        else:
            judging = 2 * cases * samples
        # The estimate of round-off solves a case for each field.
        round_off = Footprint(self._count * (2 * self._forms.unknowns + 5 * self._count))
        return 0.5 * self._equations() + held + _largest(solving, judging, round_off + cases * samples)

    def modes(self, effect: Effect, count: int) -> Footprint:
        """Estimate the search for so many modes."""
        parts = len(effect.mode._fields)
        vector = Footprint(self._points * parts)
        table = Footprint(
            self._points * (len(self._forms.theory.load._fields) + parts) * (self._count + parts)
        )
        held = self._factored(self._share) + 0.7 * table
        if effect is self._forms.theory.preload:  # which a linear solve has given
            held += self._factored(self._own_share) + self._solution()
        return self._equations() + held + _largest(1.1 * table, count * (self._case() + 5 * vector))

    def nonlinear(self, live: Live, adaptive: bool, cases: int = 1) -> Footprint:
        """Estimate a nonlinear study, whose check of stability solves so many `cases`."""
        inputs = Footprint(3 * self._forms.load_size)
        solving = 1.5 * cases * self._case()
        if adaptive:
            jacobian = self._factored(1) + inputs
        else:
            # These are the arrays of `FixedTests`: its inverses, its band, and what it takes to make them.
            jacobian = Footprint(self._fields * (self._fields + 2 * self._traces) + 55 * self._count**2)
            making = Footprint(self._unknowns * (self._tests + self._unknowns) + 80 * self._count**2)
            solving = _largest(solving, making) + self._factored(self._share)
        return self._equations() + live.jacobians * jacobian + live.states * self._solution() + solving

    def _solution(self) -> Footprint:
        """One solution. Its array has room for the degree of the forms, whatever that of the mesh."""
        return Footprint(self._forms.unknowns + self._fields + self._count)

    def _case(self) -> Footprint:
        """One right-hand side while it is solved: its load, its unknowns, and their correction."""
        return Footprint(self._forms.load_size + 2 * self._forms.unknowns + 5 * self._count)

    def _factored(self, distinct_share: float) -> Footprint:
        """The frontal QR, and the blocks and kept factors of that share of the elements."""
        # A joint between two places keeps further traces in the front.
        spans = any(len({port[:2] for port in joint.ports}) > 1 for joint in self._frame.joints)
        front = (2 + spans) * self._count * (3 * self._count + 8)
        coefficients = 0 if self._frame.equations.uniform else len(self._forms.theory.coefficients._fields)
        blocks = distinct_share * self._traces * self._unknowns
        factors = distinct_share * factor_size(self._tests, self._unknowns)
        return Footprint(front + self._points * (1 + coefficients) + blocks, factors, KEPT)

    def _equations(self) -> Footprint:
        return Footprint(self._frame.equations.numbers_held / self._mesh.size)

    def _distinct_share(self) -> float:
        mesh = self._mesh
        if mesh.size < FEW_ELEMENTS or not (self._frame.equations.uniform and self._forms.shiftable):
            return 1
        return max(len(np.unique(mesh.lengths)) - FEW_LENGTHS, 0) / mesh.size


def _largest(*steps: Footprint) -> Footprint:
    """Steps that follow each other take as much as the largest."""
    return max(steps, key=lambda step: step.per_element)
