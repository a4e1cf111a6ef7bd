"""How much a load changes a structure before it buckles, which linear buckling leaves out.

The terms and the rotating ties of `forms/nonlinear.py`, taken at the linear solution, are one more load. What
that does is the first correction for large displacements. It grows with the square of the load.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...dpg.factored import Discrete, Sides
from ...dpg.reading.functions import evaluate
from ...dpg.traces.conditions import Conditions
from ...fields import by_field
from ...forms import nonlinear as forms
from ...forms.arch import Load
from ...forms.joints import Bar
from ...forms.supports import End
from ...model.frame.loading import pressure
from ...model.frame.scaling import ground_stiffness
from ...numerics.piecewise import Array, Piecewise
from .preload import N, SolvedPreload


class Correcting(NamedTuple):
    """How the correction is found and judged."""

    # It is found at a load that rotates no section further than this, where it is still quadratic.
    small_rotation: float = 1e-3
    # A member is judged as if its rotation and its axial force were at least this share of the structure's.
    least_share: float = 1e-2
    # So many preloads are corrected at once, which bounds the memory.
    batch: int = 100


CORRECTING = Correcting()


@dataclass(frozen=True, eq=False)
class Distortion:
    """The correction of one preload at the factor 1.

    `added_rotation` grows with the square of the factor, and the other measures in proportion to it.
    """

    preload: SolvedPreload
    rotation: float  # the largest of the linear solution, in radians
    added_rotation: float  # the largest of the correction
    compression: float  # that the correction adds, as a share of the structure's largest force
    member_compression: float  # the same as a share of a member's own axial force, in the worst member
    softening: float  # the rotation that it adds along the linear one, as a share of it, in the worst member
    release: float  # the share that it takes of the force in a tension-only bar or on a stretch of ground
    added_n: Piecewise
    added_ties: Array

    def corrected(self, factor: float) -> SolvedPreload:
        """Return the preload whose multiple by this factor has the corrected axial forces."""
        n = Piecewise(self.added_n.nodes, self.preload.n.coefficients + factor * self.added_n.coefficients)
        return replace(self.preload, n=n, ties=self.preload.ties + factor * self.added_ties)


def distortions(preloads: Sequence[SolvedPreload]) -> Iterator[Distortion]:
    """Correct some preloads that are sums of the same solution."""
    corrector = _Corrector(preloads[0])
    for start in range(0, len(preloads), CORRECTING.batch):
        yield from corrector.distortions(preloads[start : start + CORRECTING.batch])


class _Corrector:
    """Its fields are (preloads, elements, points), at the quadrature points of the first-order solution."""

    def __init__(self, first: SolvedPreload) -> None:
        assert first.solved
        self._arch = first.arch
        self._taut = first.taut
        self._edges = first.edges
        self._slots = first.solved.solved.discrete.slots
        self._factored = first.solved.solved.factored
        elements = self._factored.elements
        self._x = elements.x
        self._points = elements.forms.points
        self._weights = self._factored.mesh.lengths[:, None] * elements.forms.weights
        members = self._arch.frame.member_at(self._x[:, 0])
        _, self._first_elements = np.unique(members, return_index=True)
        self._cases = first.solved.fields().sample(self._points)
        cases = first.cases
        self._pressures = np.array([pressure(self._arch.scaling, case, self._x) for case in cases])
        self._prestress = self._arch.joints.prestress(cases) * first.taut
        self._conditions: dict[bytes, Conditions] = {}

    def distortions(self, preloads: Sequence[SolvedPreload]) -> Iterator[Distortion]:
        arch = self._arch
        factors = np.array([preload.factors for preload in preloads])
        linear = by_field(np.tensordot(factors, self._cases, 1), axis=1)
        rotation = np.abs(linear.theta).max(axis=(1, 2))
        scale = CORRECTING.small_rotation / np.maximum(rotation, CORRECTING.small_rotation)
        correction = self._correction(factors, linear, scale)
        added = by_field(correction.fields.sample(self._points), axis=1)
        added_n = correction.continuous()[:, N]
        added_ties = arch.joints.tie_forces(arch.frame.wiring, correction.slots) / arch.scaling.force
        added_ties *= self._taut

        force = np.hypot(linear.n, linear.q).max(axis=(1, 2))
        gained = self._greatest_by_member(np.maximum(-added.n, 0))
        least_force = CORRECTING.least_share * force[:, None]
        own = np.maximum(self._greatest_by_member(np.abs(linear.n)), least_force)
        compression = _ratio(gained.max(axis=1), force)
        member_compression = _ratio(gained, own).max(axis=1)
        softening = self._softening(linear.theta, added.theta)
        cables = arch.joints.tension_only & self._taut
        for i, preload in enumerate(preloads):
            slackening = _ratio(-added_ties[i], preload.ties)[cables].max(initial=0)
            yield Distortion(
                preload,
                rotation=rotation[i],
                added_rotation=np.abs(added.theta[i]).max(),
                compression=compression[i],
                member_compression=member_compression[i],
                softening=softening[i],
                release=max(slackening, self._lifting(linear.w[i], added.w[i])),
                added_n=added_n[i],
                added_ties=added_ties[i],
            )

    def _correction(self, factors: Array, linear: End, scale: Array) -> Discrete:
        """Solve for the correction at `scale` times each preload, and return it for the whole preload."""
        small = factors * scale[:, None]
        fields = End(*(scale[:, None, None] * field for field in linear))
        setting = forms.Setting(pressure=np.tensordot(small, self._pressures, 1))
        coefficients = self._arch.frame.equations.coefficients(self._x)
        x = np.broadcast_to(self._x, fields.u.shape)
        load = evaluate(forms.reissner, x, fields, Load(), coefficients, setting).transpose(2, 1, 3, 0)
        offsets = None
        if self._taut.any():
            offsets = np.array([self._bars_misfit(*each) for each in zip(factors, scale, strict=True)])
        solved = self._factored.solve(Sides(len(factors), load, offsets=offsets), rough=True)
        return solved.mixed(np.diag(scale**-2))

    def _bars_misfit(self, factors: Array, scale: float) -> Array:
        """Return what the laws of rotating bars leave over, at `scale` times one sum of the cases."""
        prestress = factors @ self._prestress
        key = prestress.tobytes()
        if key not in self._conditions:
            rising = [Bar(prestress=force) for force in prestress]
            joints = self._arch.joints.with_ties(rising, self._taut, laws=[forms.rotating_tie] * len(rising))
            self._conditions[key] = Conditions(End, joints)
        conditions = self._conditions[key]
        traces = np.tensordot(scale * factors, self._slots, 1)[self._arch.frame.wiring.port_slots]
        return conditions.misfit(scale, traces.ravel(), conditions.first_branches)

    def _greatest_by_member(self, values: Array) -> Array:
        return np.maximum.reduceat(values.max(axis=2), self._first_elements, axis=1)

    def _softening(self, theta: Array, added: Array) -> Array:
        """Return the added rotation along the linear one, as a share of it, in the worst member."""

        def integral(values: Array) -> Array:
            return np.add.reduceat((self._weights * values).sum(axis=2), self._first_elements, axis=1)

        least = CORRECTING.least_share * np.abs(theta).max(axis=(1, 2), keepdims=True)
        squares = np.maximum(integral(theta**2), integral(least**2))
        return _ratio(integral(theta * added), squares).max(axis=1)

    def _lifting(self, w: Array, added: Array) -> float:
        """Return the greatest share that `added` takes of the force on a stretch of one-sided ground."""
        if not self._arch.one_sided:
            return 0.0
        stiffness = sum(ground_stiffness([bed], self._x) * (bed.side * w > 0) for bed in self._arch.one_sided)
        weights = self._weights * stiffness * np.sign(w)
        stretch = self._edges.searchsorted(self._x).ravel()
        force = np.bincount(stretch, (weights * w).ravel())
        lost = -np.bincount(stretch, (weights * added).ravel())
        return float(_ratio(lost, force).max())


def _ratio(part: Array, whole: Array) -> Array:
    """Return the part over the whole, or 0 where the whole is not positive."""
    return np.divide(part, whole, out=np.zeros(part.shape), where=whole > 0)
