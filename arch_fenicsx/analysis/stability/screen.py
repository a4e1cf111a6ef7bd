"""A cheap look, on the static solve's mesh, that clears many preloads of buckling at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...dpg.factored import Factored
from ...fields import compliances
from ...forms import stability as forms
from ...forms.in_plane import INERTIA, PRELOAD
from ...model.frame.loading import pressure
from ...numerics.piecewise import Array, lobatto
from ...studies.eigen.krylov import above
from ...studies.eigen.pencil import Pencil
from .preload import SolvedPreload


class Screening(NamedTuple):
    """How far the screen trusts the static mesh, and how it bounds a pressure that follows."""

    # The mesh was not made for modes, so a preload must be this much safer than asked.
    margin: float = 1.1
    # The mesh shows the modes with a phase of up to so many radians on an element.
    resolved_phase: float = 3.0
    # A mode's displacement over its slope, roughly. Any value gives a bound, and this one a close bound.
    lever: float = 0.2
    # A part of that bound is not found more closely than this share of the whole.
    small_part: float = 0.1


SCREENING = Screening()


def suspects(preloads: Sequence[SolvedPreload], factored: Factored, factor: float) -> list[int]:
    """Return the indices of the preloads that may buckle below a factor. All are sums of the same cases."""
    screen = _Screen(preloads, factored, SCREENING.margin * factor)

    def among(group: Array) -> list[int]:
        if not len(group) or screen.clears(group):
            return []
        if len(group) == 1:
            return [int(group[0])]
        half = len(group) // 2
        return among(group[:half]) + among(group[half:])

    # In this order the halves of a group hold preloads that are alike.
    order = np.argsort(screen.n.sum(axis=(1, 2)), kind="stable")
    can_be_cleared = screen.compresses & ~screen.is_unresolved
    unresolved = np.flatnonzero(screen.is_unresolved).tolist()
    return sorted([*unresolved, *among(order[can_be_cleared[order]])])


class _Screen:
    """The preloads at a factor. The first axis of each array is the preload, and tension counts as 0."""

    def __init__(self, preloads: Sequence[SolvedPreload], factored: Factored, factor: float) -> None:
        first = preloads[0]
        elements = factored.elements
        degree = first.n.degree
        self._first = first
        self._factored = factored
        n = factor * np.array([preload.n.coefficients for preload in preloads])
        terms = np.polynomial.legendre.legvander(2 * elements.forms.points - 1, degree)
        self.n = np.minimum(n @ terms.T, 0)
        self._bar_forces = factor * np.minimum([preload.ties for preload in preloads], 0)
        self._case_factors = factor * np.array([preload.factors for preload in preloads])
        self._pressures = np.array([pressure(first.arch.scaling, case, elements.x) for case in first.cases])

        _, to_values = lobatto(2 * degree + 3, degree)
        peaks = -(n @ to_values).min(axis=-1)
        noise = factor * np.array([preload.noise for preload in preloads])
        self.compresses = (peaks.max(axis=1) > noise) | (self._bar_forces < 0).any(axis=1)
        # Engesser's formula, for the shortest wave that an element shows
        self._axial, shear, bending = compliances(elements.equations, elements.x)
        compliance = bending * (factored.mesh.lengths[:, None] / SCREENING.resolved_phase) ** 2 + shear
        self.is_unresolved = self.compresses & (peaks * compliance.max(axis=1) > 1).any(axis=1)

    def clears(self, group: Array) -> bool:
        """Return whether the greatest compression of all in a group, without any tension, is stable.

        None of the group buckles sooner than that would.
        """
        n = self.n[group].min(axis=0)
        spare = 1.0
        if self._pressures.any():
            n, spare = self._with_pressure(group, n)
        if spare < SCREENING.small_part:
            return False
        bar_forces = self._bar_forces[group].min(axis=0)
        joints = None
        if bar_forces.any():
            conditions = self._first.frame_with(bar_forces).conditions
            joints = conditions.entries(1.0) - conditions.entries()
        pencil = Pencil(self._factored, PRELOAD, forms.Preload(n), joints=joints)
        return above(pencil.roughly, pencil.size, spare) is None

    def _with_pressure(self, group: Array, n: Array) -> tuple[Array, float]:
        """Return the compression and the share of the stiffness that bound a pressure which follows.

        It does the work p (uφ − we). With the lever a, that is at most |p| (aφ² + (u² + w²) / a + ae²) / 2:
        more compression, a mass and a loss of axial stiffness.
        """
        lever = SCREENING.lever
        half = np.abs(np.tensordot(self._case_factors[group], self._pressures, 1)).max(axis=0) / 2
        swinging = Pencil(self._factored, INERTIA, forms.Inertia(half / lever))
        used = above(swinging.roughly, swinging.size, SCREENING.small_part) or SCREENING.small_part
        return n - lever * half, 1 - used.real - (lever * half * self._axial).max()
