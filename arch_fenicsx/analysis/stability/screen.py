"""A cheap look, on the static solve's mesh, that clears many preloads of buckling at once."""

from collections.abc import Sequence

import numpy as np

from ...dpg.factored import Factored
from ...forms import stability as forms
from ...forms.in_plane import INERTIA, PRELOAD
from ...model.frame.loading import pressure
from ...paper.names import compliances
from ...piecewise import Array, lobatto
from ...studies.eigen.krylov import above
from ...studies.eigen.pencil import Pencil
from .preload import Carried

# The mesh was not made for modes, so a preload must be this much safer than asked.
MARGIN = 1.1
# It shows those with a phase of up to so many radians on an element.
RESOLVED = 3.0
# A mode's displacement over its slope, roughly. Any value gives a bound, and this one a close bound.
LEVER = 0.2
# A part of that bound is not found more closely than this share of the whole.
SMALL_PART = 0.1


def suspects(preloads: Sequence[Carried], factored: Factored, factor: float) -> list[int]:
    """The numbers of those that may buckle below this factor. All are sums of the same cases."""
    screen = _Screen(preloads, factored, MARGIN * factor)

    def among(group: Array) -> list[int]:
        if not len(group) or screen.clears(group):
            return []
        half = len(group) // 2
        return among(group[:half]) + among(group[half:]) if half else [int(group[0])]

    # In this order the halves of a group hold preloads that are alike.
    order = np.argsort(screen.n.sum(axis=(1, 2)), kind="stable")
    unclear = screen.is_unresolved
    return sorted([*np.flatnonzero(unclear).tolist(), *among(order[(screen.compresses & ~unclear)[order]])])


class _Screen:
    """Its arrays start with the preload, and hold the forces at the factor."""

    def __init__(self, preloads: Sequence[Carried], factored: Factored, factor: float) -> None:
        first, x = preloads[0], factored.elements.x
        self._first, self._factored = first, factored
        n = factor * np.array([preload.n.coefficients for preload in preloads])
        terms = np.polynomial.legendre.legvander(2 * factored.elements.forms.points - 1, first.n.degree)
        self.n = np.minimum(n @ terms.T, 0)
        self._ties = factor * np.minimum([preload.ties for preload in preloads], 0)
        self._factors = factor * np.array([[share for share, _ in preload.parts] for preload in preloads])
        self._pressures = np.array([pressure(first.arch.scaling, case, x) for _, case in first.parts])

        peaks = -(n @ lobatto(2 * first.n.degree + 3, first.n.degree)[1]).min(axis=-1)
        noise = factor * np.array([preload.noise for preload in preloads])
        self.compresses = (peaks.max(axis=1) > noise) | (self._ties < 0).any(axis=1)
        # Engesser's formula, for the shortest wave that an element shows
        self._axial, shear, bending = compliances(factored.elements.equations, x)
        compliance = bending * (factored.mesh.lengths[:, None] / RESOLVED) ** 2 + shear
        self.is_unresolved = self.compresses & (peaks * compliance.max(axis=1) > 1).any(axis=1)

    def clears(self, group: Array) -> bool:
        """None of a group buckles sooner than the greatest compression of them all would, without tension.

        A pressure that follows does the work p (uφ − we). With the lever a, that is at most
        |p| (aφ² + (u² + w²) / a + ae²) / 2: more compression, a mass and a loss of axial stiffness.
        """
        n, spare = self.n[group].min(axis=0), 1.0
        if self._pressures.any():
            half = np.abs(np.tensordot(self._factors[group], self._pressures, 1)).max(axis=0) / 2
            swinging = Pencil(self._factored, INERTIA, forms.Inertia(half / LEVER))
            used = above(swinging.roughly, swinging.size, SMALL_PART) or SMALL_PART
            n, spare = n - LEVER * half, 1 - used.real - (LEVER * half * self._axial).max()
        if spare < SMALL_PART:
            return False
        forces, ties = self._ties[group].min(axis=0), None
        if forces.any():
            conditions = self._first.frame_with(forces).conditions
            ties = conditions.entries(1.0) - conditions.entries()
        pencil = Pencil(self._factored, PRELOAD, forms.Preload(n), joints=ties)
        return above(pencil.roughly, pencil.size, spare) is None
