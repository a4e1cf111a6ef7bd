"""A case's load path, in the model's axes and units."""

import math

import numpy as np

from ...dpg.factored import Discrete
from ...model.frame.scaled_arch import naming_the_tolerance
from ...paper.names import by_field
from ...piecewise import Array
from ...studies.path import CURVE, Tracer
from .case import DeformedCase


class CaseTracer(Tracer):
    """It watches the points `t`, and has reached its first critical point or the `target`."""

    def __init__(self, deformed: DeformedCase, t: Array, target: float = math.inf) -> None:
        self.deformed, self._t, self._axes = deformed, t, self._axes_at(deformed, t)
        super().__init__(
            deformed.problem, deformed.first_mesh(), deformed.arch.tolerance, self._moved, target
        )
        with naming_the_tolerance():
            self.to_critical()

    @staticmethod
    def _axes_at(deformed: DeformedCase, t: Array) -> Array:
        """The factor that takes a scaled u + iw to ux + i·uy."""
        return np.exp(1j * deformed.arch.structure.at(t).slope) * deformed.arch.scaling.length

    def _moved(self, solution: Discrete, t: Array | None = None) -> Array:
        fields = by_field(solution.continuous()[0](self._t if t is None else t), axis=0)
        return (fields.u + 1j * fields.w) * (self._axes if t is None else self._axes_at(self.deformed, t))

    def moved(self) -> Array:
        """ux + i·uy (states, points)."""
        return np.array([state.value(self._moved) for state in self.states])

    def pushed_ties(self) -> list[int]:
        """Those that are compressed in any state."""
        arch, pushed = self.deformed.arch, np.zeros(len(self.deformed.arch.joints.chords), bool)
        ends = arch.joints.tie_ends
        for solution in (state.solutions[0] for state in self.states if not arch.joints.tension_only.all()):
            chords = (
                arch.joints.chords + np.diff(self._moved(solution, ends) + self.deformed.offset(ends))[:, 0]
            )
            forces = arch.joints.tie_forces(arch.frame.wiring, solution.slots, chords)[0] / arch.scaling.force
            pushed |= forces < -CURVE * np.abs(solution.slots).max()
        return np.flatnonzero(pushed & ~arch.joints.tension_only).tolist()
