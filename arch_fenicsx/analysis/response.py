"""Bring a solution back to the model's axes and units."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..dpg.factored import Discrete
from ..model.frame.loading import pressure
from ..model.frame.scaled_arch import ScaledArch
from ..model.loads import LoadCase
from ..paper.names import by_field
from ..piecewise import Array, Piecewise, gauss, spread
from ..results.quantities import DISPLACEMENTS, FORCES, REACTIONS, STRESSES, quantities_of, weights
from ..studies.static import Converged
from .equilibrium import imbalance

__all__ = ["DISPLACEMENTS", "FORCES", "REACTIONS", "STRESSES", "Response", "respond"]

CASES_AT_ONCE = 20


@dataclass(frozen=True, eq=False)
class Response:
    """The results of some cases on one mesh, with the case as the first axis. Linear ones add up."""

    quantities: tuple[str, ...]
    curves: Piecewise  # (cases, quantities), over t
    reactions: Array  # (cases, supports, 3)
    ties: Array  # (cases, bars): their forces
    left_over: Array  # (cases, 3): the resultant of all forces on the arch, and its moment about the left end
    # These add up by size:
    noise: Array  # (cases, quantities): the round-off
    load_size: Array  # (cases,): the sum of the forces' sizes, to judge equilibrium by
    error: Array  # (cases,): relative
    # Of a single case that is not linear: its state, from which a neighbouring one can start
    solution: Discrete | None = None

    def combine(self, factors: Array) -> "Response":
        """The sums with these factors, of shape (sums, cases)."""
        return Response(
            self.quantities,
            Piecewise(self.curves.nodes, np.tensordot(factors, self.curves.coefficients, 1)),
            np.tensordot(factors, self.reactions, 1),
            factors @ self.ties,
            factors @ self.left_over,
            np.abs(factors) @ self.noise,
            np.abs(factors) @ self.load_size,
            np.where(factors != 0, self.error, 0).max(axis=1),
        )


class NonlinearCase(Protocol):
    """How a single case that is not linear differs from a linear one."""

    @property
    def large(self) -> bool:
        """Whether equilibrium is in the deformed shape."""

    def contact(self, t: Array, w: Array) -> Array:
        """The share of the ground's stiffness that acts, at these normal displacements."""

    def section_forces(self, t: Array, fields: Array) -> Array:
        """The scaled fields (fields, *t.shape), with n and q in the rotated section's axes."""

    def offset(self, t: Array) -> Array:
        """The imperfection x + iy, in the model's units."""


def respond(
    arch: ScaledArch, cases: Sequence[LoadCase], converged: Converged, deformed: NonlinearCase | None = None
) -> Response:
    scaling, solved, names = arch.scaling, converged.solved, quantities_of(arch.structure)
    fields, noise = converged.fields(), converged.estimate.noise
    points = gauss(fields.degree + 1)[0]
    t = spread(fields.nodes, points)
    values, weight = fields.sample(points), weights(scaling, names, t)
    motion = by_field(values, axis=1)
    ground = _ground_forces(arch, t, motion.u, motion.w, deformed)
    if deformed:
        values = deformed.section_forces(t, values[0])[None]
        if "ground" in names:
            weight[..., names.index("ground"), :] *= deformed.contact(t, motion.w[0])[..., None]
    curves = _weighted(fields.nodes, weight, values)

    wiring, slots = arch.frame.wiring, solved.discrete.slots
    reactions = arch.joints.reactions(wiring, slots, noise[:, None])
    moved, chords, following = None, None, None
    if deformed and deformed.large:
        shift = curves[0, names.index("ux")].sample(points) + 1j * curves[0, names.index("uy")].sample(points)
        moved = Piecewise.through(fields.nodes, shift + deformed.offset(t))
        following = pressure(scaling, cases[0], t) * scaling.force / scaling.length
        if arch.structure.bars:
            chords = arch.joints.chords + np.diff(moved(arch.joints.tie_ends))[:, 0]
    left_over, load_size = imbalance(scaling, cases, reactions, fields.nodes, t, ground, moved, following)
    return Response(
        names,
        curves,
        reactions,
        arch.joints.tie_forces(wiring, slots, chords),
        left_over,
        noise @ np.abs(weight).max(axis=(0, 1)).T,
        load_size,
        converged.error,
        solved.discrete if deformed else None,
    )


def _weighted(nodes: Array, weight: Array, values: Array) -> Piecewise:
    """The quantities, from the fields at the Gauss points. A few cases at a time need less memory."""
    series = np.empty((len(values), weight.shape[2], *values.shape[2:]))
    for first in range(0, len(values), CASES_AT_ONCE):
        part = slice(first, first + CASES_AT_ONCE)
        quantities = (weight @ values[part].transpose(2, 3, 1, 0)).transpose(3, 2, 0, 1)
        series[part] = Piecewise.through(nodes, quantities).coefficients
    return Piecewise(nodes, series)


def _ground_forces(
    arch: ScaledArch, t: Array, u: Array, w: Array, deformed: NonlinearCase | None
) -> Array | float:
    """The bedding's force per length on the arch, as tangential + i·normal, in the model's units."""
    if not arch.structure.beds:
        return 0.0
    values = arch.frame.equations.coefficients(t)
    normal = values.bedding * (deformed.contact(t, w[0]) if deformed else 1)
    return -(values.tangent_bedding * u + 1j * normal * w) * arch.scaling.bedding * arch.scaling.length
