"""Bring a solution back to the model's axes and units."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..dpg.factored import Discrete
from ..fields import by_field
from ..model.frame.loading import pressure
from ..model.frame.scaled_arch import ScaledArch
from ..model.loads import LoadCase
from ..numerics.piecewise import Array, Piecewise, gauss, spread
from ..results.quantities import quantities_of, weights
from ..studies.static import Converged
from .equilibrium import Deformation, imbalance

# The quantities of so many cases are found at once, which bounds the memory.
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
        """Return the sums of its cases with these factors, of shape (sums, cases)."""
        return Response(
            quantities=self.quantities,
            curves=Piecewise(self.curves.nodes, np.tensordot(factors, self.curves.coefficients, 1)),
            reactions=np.tensordot(factors, self.reactions, 1),
            ties=factors @ self.ties,
            left_over=factors @ self.left_over,
            noise=np.abs(factors) @ self.noise,
            load_size=np.abs(factors) @ self.load_size,
            error=np.where(factors != 0, self.error, 0).max(axis=1),
        )


class NonlinearCase(Protocol):
    """How a single case that is not linear differs from a linear one."""

    @property
    def large(self) -> bool:
        """Whether equilibrium is in the deformed shape."""

    def contact(self, t: Array, w: Array) -> Array:
        """Return the share of the ground's stiffness that acts, at these normal displacements."""

    def section_forces(self, t: Array, fields: Array) -> Array:
        """Return the scaled fields (fields, *t.shape), with n and q in the rotated section's axes."""

    def offset(self, t: Array) -> Array:
        """Return the imperfection x + iy, in the model's units."""

    def couple_at_gaps(self, slots: Array) -> float:
        """Return the moment of the forces across any gaps that the imperfection opens between members."""


def respond(
    arch: ScaledArch, cases: Sequence[LoadCase], converged: Converged, deformed: NonlinearCase | None = None
) -> Response:
    """Return the response of solved cases in the plane. One that is not linear comes alone, as `deformed`."""
    names = quantities_of(arch.structure)
    fields = converged.fields()
    noise = converged.estimate.noise
    points, _ = gauss(fields.degree + 1)
    t = spread(fields.nodes, points)
    values = fields.sample(points)
    weight = weights(arch.scaling, names, t)
    motion = by_field(values, axis=1)
    ground = _ground_forces(arch, t, motion.u, motion.w, deformed)
    if deformed:
        values = deformed.section_forces(t, values[0])[None]
        if "ground" in names:
            weight[..., names.index("ground"), :] *= deformed.contact(t, motion.w[0])[..., None]
    curves = weighted(fields.nodes, weight, values)

    deformation = None
    chords = None
    if deformed and deformed.large:
        ux = curves[0, names.index("ux")].sample(points)
        uy = curves[0, names.index("uy")].sample(points)
        moved = Piecewise.through(fields.nodes, ux + 1j * uy + deformed.offset(t))
        following = pressure(arch.scaling, cases[0], t) * arch.scaling.force / arch.scaling.length
        deformation = Deformation(moved, following)
        if arch.structure.bars:
            chords = arch.joints.chords + np.diff(moved(arch.joints.tie_ends))[:, 0]

    solution = converged.solved.discrete
    reactions = arch.joints.reactions(arch.frame.wiring, solution.slots, noise[:, None])
    left_over, load_size = imbalance(arch.scaling, cases, reactions, fields, ground, deformation)
    if deformed:
        left_over[0, -1] += deformed.couple_at_gaps(solution.slots)
    return Response(
        quantities=names,
        curves=curves,
        reactions=reactions,
        ties=arch.joints.tie_forces(arch.frame.wiring, solution.slots, chords),
        left_over=left_over,
        noise=noise @ np.abs(weight).max(axis=(0, 1)).T,
        load_size=load_size,
        error=converged.error,
        solution=solution if deformed else None,
    )


def weighted(nodes: Array, weight: Array, values: Array) -> Piecewise:
    """Return the quantities (cases, names), from their weights and the fields at the Gauss points."""
    series = np.empty((len(values), weight.shape[2], *values.shape[2:]))
    for first in range(0, len(values), CASES_AT_ONCE):
        batch = slice(first, first + CASES_AT_ONCE)
        quantities = (weight @ values[batch].transpose(2, 3, 1, 0)).transpose(3, 2, 0, 1)
        series[batch] = Piecewise.through(nodes, quantities).coefficients
    return Piecewise(nodes, series)


def _ground_forces(
    arch: ScaledArch, t: Array, u: Array, w: Array, deformed: NonlinearCase | None
) -> Array | float:
    """Return the ground's force per length on the arch, as tangential + i·normal, in the model's units."""
    if not arch.structure.beds:
        return 0.0
    coefficients = arch.frame.equations.coefficients(t)
    normal = coefficients.bedding
    if deformed:
        normal = normal * deformed.contact(t, w[0])
    return -(coefficients.tangent_bedding * u + 1j * normal * w) * arch.scaling.bedding * arch.scaling.length
