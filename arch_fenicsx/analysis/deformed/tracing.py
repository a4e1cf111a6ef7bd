"""A case's load path, in the model's axes and units."""

import math

import numpy as np

from ...dpg.factored import Discrete
from ...fields import by_field
from ...model.frame.scaled_arch import naming_the_tolerance
from ...numerics.piecewise import Array
from ...studies.path import CURVE, Tracer
from .case import DeformedCase


class CaseTracer(Tracer):
    """A path that watches the points `t`. It has reached its first critical point or the `target`."""

    def __init__(self, deformed: DeformedCase, t: Array, target: float = math.inf) -> None:
        self.deformed = deformed
        self._t = t
        self._axes = self._axes_at(t)
        super().__init__(
            deformed.problem, deformed.first_mesh(), deformed.arch.tolerance, self._moved, target
        )
        with naming_the_tolerance():
            self.to_critical()

    def _axes_at(self, t: Array) -> Array:
        """Return the factor that takes a scaled u + iw to ux + i·uy."""
        arch = self.deformed.arch
        return np.exp(1j * arch.structure.at(t).slope) * arch.scaling.length

    def _moved(self, solution: Discrete) -> Array:
        return _local_displacements(solution, self._t) * self._axes

    def moved(self) -> Array:
        """Return the displacements ux + i·uy (states, points)."""
        return np.array([state.value(self._moved) for state in self.states])

    def pushed_ties(self) -> list[int]:
        """Return the numbers of the bars that are compressed in any state."""
        can_be_pushed = ~self.deformed.arch.joints.tension_only
        if not can_be_pushed.any():
            return []
        is_pushed = np.any([self._pushed_in(state.solutions[0]) for state in self.states], axis=0)
        return np.flatnonzero(is_pushed & can_be_pushed).tolist()

    def _pushed_in(self, solution: Discrete) -> Array:
        arch = self.deformed.arch
        ends = arch.joints.tie_ends
        moved = _local_displacements(solution, ends) * self._axes_at(ends)
        chords = arch.joints.chords + np.diff(moved + self.deformed.offset(ends))[:, 0]
        (forces,) = arch.joints.tie_forces(arch.frame.wiring, solution.slots, chords)
        return forces / arch.scaling.force < -CURVE * np.abs(solution.slots).max()


def _local_displacements(solution: Discrete, t: Array) -> Array:
    """Return the scaled u + iw at each t."""
    fields = by_field(solution.continuous()[0](t), axis=0)
    return fields.u + 1j * fields.w
