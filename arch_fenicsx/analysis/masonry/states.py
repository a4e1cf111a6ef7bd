"""The states in equilibrium, as the elastic solver gives them.

Any state in equilibrium with a load is the elastic one plus a state of self-stress. So the stiffness, the
springs, heat and settlement change nothing.
"""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...dpg.meshes import first_mesh
from ...fields import by_field
from ...model.frame.loading import combined
from ...model.frame.scaled_arch import ScaledArch
from ...model.loads import LoadCase, to_local
from ...model.loads.base import Site
from ...model.loads.fill import Fill
from ...model.masonry import resisting_fills
from ...numerics.piecewise import Array, Piecewise
from ...numerics.points import merged
from ..choices import factor_rows

# The passive pressure of a fill is one multiple of the vertical one on each of about so many stretches.
PASSIVE_STRETCHES = 48
# A plane body has so many equations of equilibrium, and each hinge adds one.
EQUATIONS = 3


@dataclass(frozen=True, eq=False)
class ForceStates:
    """Some states in equilibrium, in the model's units. Each array has the states as its first axis."""

    forces: Piecewise  # (states, 3): N, V and M
    ties: Array  # (states, ties)
    reactions: Array  # (states, supports, 3)

    @classmethod
    def solve(cls, arch: ScaledArch, cases: Sequence[LoadCase]) -> "ForceStates":
        """Return the elastic states, to the model's tolerance."""
        converged = arch.solve(cases)
        return cls._of(arch, converged.fields(), converged.solved.discrete.slots)

    @classmethod
    def on_first_mesh(cls, arch: ScaledArch, cases: Sequence[LoadCase]) -> "ForceStates":
        """Return the elastic states sooner, without an estimate of their error. They may steer a search."""
        loading = arch.loading(cases)
        mesh = first_mesh(arch.frame, loading.breakpoints, arch.tolerance)
        solution = arch.statics.solve(loading, mesh).discrete
        return cls._of(arch, solution.continuous(), solution.slots)

    @classmethod
    def _of(cls, arch: ScaledArch, fields: Piecewise, slots: Array) -> "ForceStates":
        scaled = by_field(fields.coefficients, axis=1)
        units = arch.scaling.units
        forces = np.stack([scaled.n * units.n, -scaled.q * units.q, scaled.m * units.m], axis=1)
        return cls(
            forces=Piecewise(fields.nodes, forces),
            ties=arch.joints.tie_forces(arch.frame.wiring, slots),
            reactions=arch.joints.reactions(arch.frame.wiring, slots),
        )

    def __len__(self) -> int:
        return len(self.ties)

    def sums(self, factors: Array) -> "ForceStates":
        """Return the sums of the states with these factors, of shape (sums, states)."""
        return ForceStates(
            forces=Piecewise(self.forces.nodes, np.tensordot(factors, self.forces.coefficients, 1)),
            ties=factors @ self.ties,
            reactions=np.tensordot(factors, self.reactions, 1),
        )

    def one(self, index: int, factor: float = 1.0) -> "ForceStates":
        """Return a multiple of one of the states."""
        return self.sums(factor * np.eye(1, len(self), index))

    def as_vectors(self, length: float) -> Array:
        """Return all the numbers of each state in a row, with the moments divided by a length."""
        per_length = np.array([1, 1, 1 / length])
        parts = [self.forces.coefficients * per_length[:, None, None], self.ties, self.reactions * per_length]
        return np.hstack([part.reshape(len(self), -1) for part in parts])


class Resistance(NamedTuple):
    """The passive pressure on some stretches. Each state may act with any factor from 0 to its `limit`."""

    states: ForceStates
    limits: Array


class Ring:
    """A masonry arch, with the states from which all its lines of thrust are made."""

    def __init__(self, arch: ScaledArch) -> None:
        structure = arch.structure
        assert structure.model.masonry is not None
        self.arch = arch
        self.structure = structure
        self.masonry = structure.model.masonry
        # The force at which each tie yields, by its index, if it has a strength
        self.tie_capacities = {
            index: tie.table.strength * tie.area
            for index, tie in enumerate(structure.ties)
            if tie.table.strength
        }
        self._cases = ForceStates.solve(arch, [_forces_of(case) for case in structure.cases.values()])
        # None if the arch is statically determinate
        self.self_stress = _self_stress(arch)

    def with_friction(self, friction: float | None) -> "Ring":
        other = copy.copy(self)
        other.masonry = self.masonry.model_copy(update={"friction": friction})
        return other

    def without_yielding(self, tie: int) -> "Ring":
        strong = copy.copy(self)
        strong.tie_capacities = {index: each for index, each in self.tie_capacities.items() if index != tie}
        return strong

    def under(self, factors: Mapping[str, float]) -> ForceStates:
        """Return a state in equilibrium with these factors on the cases."""
        return self._cases.sums(factor_rows(self.structure, [dict(factors)]))

    def resistance(self, factors: Mapping[str, float]) -> list[Resistance]:
        """Return the passive pressure that the fills can add, with these factors on the cases."""
        by_folded_name = {case.casefold(): factor for case, factor in factors.items()}
        return [
            Resistance(states, np.full(len(states), factor))
            for case, states in self._passive
            if (factor := by_folded_name.get(case.casefold(), 0.0)) > 0
        ]

    @cached_property
    def _passive(self) -> list[tuple[str, ForceStates]]:
        """The case of each fill that resists, and a state for each of its stretches."""
        structure = self.structure
        states = []
        for index, fill in resisting_fills(structure.model):
            stretches = _passive_loads(fill, Site(structure.arch, index, structure.gravity))
            states.append((fill.case, ForceStates.solve(self.arch, stretches)))
        return states


def _forces_of(case: LoadCase) -> LoadCase:
    """Return a case without heat, movements and prestress, which only add a state of self-stress."""
    return LoadCase(case.points, [load for load in case.spreads if not load.thermal])


def _self_stress(arch: ScaledArch) -> ForceStates | None:
    """Return an orthonormal basis of the states without load. Moving the supports and the ties gives all."""
    structure = arch.structure
    length = structure.axis.length
    cases = [LoadCase(prestress={index: float(arch.scaling.force)}) for index in range(len(structure.ties))]
    for index, support in enumerate(structure.all_supports):
        stiffnesses, angle = support.springs
        for stiffness, (along, across, rotation) in zip(
            stiffnesses, np.diag([length, length, 1]), strict=True
        ):
            if stiffness:
                movement = np.array([*to_local(along, across, -angle), rotation])
                cases.append(LoadCase(movement={index: movement}))
    redundants = len(cases) - EQUATIONS - len(structure.hinges)
    if redundants <= 0:
        return None
    states = ForceStates.solve(arch, cases)
    mixtures, sizes, _ = np.linalg.svd(states.as_vectors(length), full_matrices=False)
    return states.sums((mixtures[:, :redundants] / sizes[:redundants]).T)


def _passive_loads(fill: Fill, site: Site) -> list[LoadCase]:
    """Return by how much the passive pressure exceeds the fill's own, stretch by stretch."""
    assert fill.passive is not None
    excess = combined([(fill.passive - fill.lateral, fill.unit_push(site))])

    # The pressure changes its direction wherever the axis stops rising or falling.
    start, end = site.extent(fill)
    fixed = np.unique(np.clip([start, end, *site.part.axis.turning_points(1)], start, end))
    even = np.linspace(start, end, PASSIVE_STRETCHES + 1)
    edges = merged(fixed, even, (end - start) / PASSIVE_STRETCHES / 4)
    stretches = [
        LoadCase(spreads=[replace(load, start=first, end=last) for load in excess.spreads])
        for first, last in pairwise(edges.tolist())
    ]
    # The pressure on a step or a corner of the outer face is a stretch of its own.
    return stretches + [LoadCase(points=[force]) for force in excess.points]
