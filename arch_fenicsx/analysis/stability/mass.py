"""The mass that vibrates: the arch's own, and that of the weights in `analysis.mass`.

A case's weights are the downward parts of its loads. A combination multiplies their mass by its factors, so a
negative factor takes mass away, and an upward load never becomes a weight.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...dpg.meshes import TOP_DEGREE
from ...forms.stability import Inertia
from ...model.frame.loading import sampled
from ...model.frame.scaled_arch import ScaledArch
from ...model.loads import LoadCase, MassRule, Spread, to_local
from ...model.schema import FACES
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...numerics.points import merged
from ...studies.loaded import SAME_NODE

# A weight below this share of the largest is round-off.
WEIGHTLESS = 1e-14


class CarriedMass(NamedTuple):
    """The loads' mass per length: in all, and the parts of it that lie on each face."""

    whole: Array
    outer: Array
    inner: Array


class PointMass(NamedTuple):
    """A mass in the model's units, on a face as in `FACES`."""

    t: float
    face: int
    mass: float


class Mass:
    """The mass of a structure and of its mass case. It is smooth between its `nodes`."""

    def __init__(self, arch: ScaledArch, nodes: Array) -> None:
        """Every load must be smooth between the `nodes` that are given."""
        structure = arch.structure
        self._structure = structure
        self._scaling = arch.scaling
        self._gravity = structure.gravity or 1
        factors = structure.factors_of(structure.mass_case) if structure.mass_case else {}
        cases = [(factor, structure.cases[name]) for name, factor in factors.items() if factor]
        # Each load with its factor
        self._points = [(factor, force) for factor, case in cases for force in case.points]
        self._spreads = [(factor, load) for factor, case in cases for load in case.spreads]
        self._carried = [(factor, load) for factor, load in self._spreads if load.has_mass]
        # The loads' masses end where each turns upward, and then where their sum does.
        for _, load in self._carried:
            nodes = _with_roots(nodes, self._downward(load, _samples(nodes)))
        self.nodes = _with_roots(nodes, self._weight(_samples(nodes)))

    def inertia(self, t: Array) -> Inertia:
        """Return the inertia in the plane, scaled so that an eigenvalue is ω² in the model's unit of time."""
        structure = self._structure
        scaling = self._scaling
        density = structure.by_part(t, lambda part, t: np.full(t.shape, structure.densities[part]))
        _, section = scaling.sample(t)
        mass = density * section.area
        if self._carried:
            mass = mass + np.maximum(self._weight(t), 0) / self._gravity
        rotary = density / section.per_inertia if structure.model.analysis.theory == "timoshenko" else 0
        return Inertia(mass / scaling.bedding, rotary / scaling.force)

    def carried(self, t: Array) -> CarriedMass:
        whole = np.maximum(self._weight(t), 0)
        outer = np.maximum(self._weight(t, FACES["outer"]), 0)
        inner = np.maximum(self._weight(t, FACES["inner"]), 0)
        # Where a negative factor takes mass from the axis, the faces cannot have more than the whole.
        share = np.divide(whole, outer + inner, out=np.ones(t.shape), where=outer + inner > whole)
        return CarriedMass(*np.array([whole, share * outer, share * inner]) / self._gravity)

    @cached_property
    def scaled_points(self) -> dict[float, float]:
        """The scaled point masses by their t, whichever face they are on."""
        return {
            float(t): float(weight / self._gravity / self._scaling.spring)
            for t, weight in sorted(self._point_weights().items())
            if weight > 0
        }

    @cached_property
    def points_by_face(self) -> list[PointMass]:
        return [
            PointMass(t, face, weight / self._gravity)
            for face in (0, FACES["outer"], FACES["inner"])
            for t, weight in self._point_weights(face).items()
            if weight > 0
        ]

    def weights(self, sign: int) -> set[int | None]:
        """Return the indices of the loads that have mass, among those whose factor has this sign."""
        points = {force.index for factor, force in self._points if sign * factor > 0 and force.fy < 0}
        spreads = {load.index for factor, load in self._carried if sign * factor > 0 and self._presses(load)}
        return points | spreads

    def massless_loads(self) -> set[int | None]:
        """Return the indices of the loads that act downward, with their factors, and bring no mass."""
        found = {force.index for factor, force in self._points if factor < 0 < force.fy}
        for factor, load in self._spreads:
            is_turned_over = load.has_mass and factor < 0
            if (is_turned_over or load.mass is MassRule.MASSLESS) and self._presses(load, factor):
                found.add(load.index)
        return found

    def has_factored_self_weight(self) -> bool:
        return any(factor != 1 and load.mass is MassRule.OWN for factor, load in self._spreads)

    def is_overdrawn(self) -> bool:
        """Return whether a negative factor takes more mass from some place than the other loads bring."""
        weights = np.append(self._weight(_samples(self.nodes)), list(self._point_weights().values()))
        is_negative = weights.min() < -WEIGHTLESS * max(np.abs(weights).max(), 1e-300)
        return bool(is_negative and self.weights(sign=-1))

    def _downward(self, load: Spread, t: Array) -> Array:
        """Return the downward part of a load, per length."""
        values = np.zeros(t.shape)
        for _, _, cells, (tangential, normal) in sampled(self._scaling, [LoadCase(spreads=[load])], t):
            _, upward = to_local(tangential, normal, -self._structure.at(t[cells]).slope)
            values[cells] = -np.asarray(upward)
        return values

    def _presses(self, load: Spread, factor: float = 1) -> bool:
        """Return whether this multiple of a load acts downward anywhere."""
        values = factor * self._downward(load, _samples(self.nodes))
        return bool(values.max() > WEIGHTLESS * np.abs(values).max())

    def _weight(self, t: Array, face: int | None = None) -> Array:
        """Return the spread weight on one face, or on all."""
        total = np.zeros(t.shape)
        for factor, load in self._carried:
            if face in (None, load.face):
                total = total + factor * np.maximum(self._downward(load, t), 0)
        return total

    def _point_weights(self, face: int | None = None) -> dict[float, float]:
        """Return the weight at each t, on one face or on all."""
        weights: dict[float, float] = {}
        for factor, force in self._points:
            if face in (None, force.face):
                weights[force.t] = weights.get(force.t, 0) + factor * max(-force.fy, 0)
        return weights


def _samples(nodes: Array) -> Array:
    points, _ = gauss(TOP_DEGREE + 1)
    return spread(nodes, points)


def _with_roots(nodes: Array, values: Array) -> Array:
    """Return the nodes, and the places where a function with these values at their samples changes sign."""
    if not values.min() < 0 < values.max():
        return nodes
    roots = Piecewise.through(nodes, values).roots(WEIGHTLESS * np.abs(values).max())
    return merged(nodes, roots, SAME_NODE)
