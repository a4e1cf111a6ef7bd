"""The mass that vibrates: the arch's own, and that of the weights in `analysis.mass`.

A case's weights are the downward parts of its loads. A combination multiplies their mass by its factors, so a
negative factor takes mass away, and an upward load never becomes a weight.
"""

from collections.abc import Iterator

import numpy as np

from ...dpg.meshes import TOP_DEGREE
from ...errors import listed
from ...forms.stability import Inertia
from ...model.frame.loading import sampled
from ...model.frame.scaled_arch import ScaledArch
from ...model.loads import LoadCase, MassRule, Spread, to_local
from ...piecewise import Array, Piecewise, gauss, spread
from ...points import merged
from ...studies.loaded import SAME_NODE

# A weight below this share of the largest is round-off.
WEIGHTLESS = 1e-14


class Mass:
    """`nodes` are points between which every load is smooth."""

    def __init__(self, arch: ScaledArch, nodes: Array) -> None:
        structure = self._structure = arch.structure
        self._scaling, self._name = arch.scaling, structure.mass_case
        factors = structure.factors_of(self._name) if self._name else {}
        self._parts = [(factor, structure.cases[name]) for name, factor in factors.items() if factor]
        self._carried = [
            (factor, load) for factor, case in self._parts for load in case.spreads if load.has_mass
        ]
        # The loads' masses end where each turns upward, and then where their sum does.
        for _, load in self._carried:
            nodes = _with_roots(nodes, self._downward(load, _samples(nodes)))
        self.nodes = _with_roots(nodes, self._weight(_samples(nodes)))
        self.places, self.points = self._point_masses()

    def inertia(self, t: Array) -> Inertia:
        """Scaled, so that the eigenvalue is ω² in the model's unit of time."""
        structure, scaling = self._structure, self._scaling
        density = structure.by_part(t, lambda part, t: np.full(t.shape, structure.densities[part]))
        _, section = scaling.sample(t)
        mass = density * section.area
        if self._carried:
            mass = mass + np.maximum(self._weight(t), 0) / structure.gravity
        rotary = density / section.per_inertia if structure.model.analysis.theory == "timoshenko" else 0
        return Inertia(mass / scaling.bedding, rotary / scaling.force)

    def carried(self, t: Array) -> Array:
        """The loads' mass per length: in all, on the outer face, and on the inner one."""
        whole, outer, inner = (np.maximum(self._weight(t, face), 0) for face in (None, 1, -1))
        share = np.divide(whole, outer + inner, out=np.ones(t.shape), where=outer + inner > whole)
        return np.array([whole, share * outer, share * inner]) / (self._structure.gravity or 1)

    @property
    def by_face(self) -> dict[tuple[float, int], float]:
        """The point masses in the model's units, by their t and their face."""
        weights = {
            (t, face): weight for face in (0, 1, -1) for t, weight in self._point_weights(face).items()
        }
        return {key: weight / (self._structure.gravity or 1) for key, weight in weights.items() if weight > 0}

    def _downward(self, load: Spread, t: Array) -> Array:
        values = np.zeros(t.shape)
        for _, _, cells, parts in sampled(self._scaling, [LoadCase(spreads=[load])], t):
            values[cells] = -np.asarray(to_local(*parts, -self._structure.at(t[cells]).slope)[1])
        return values

    def _weight(self, t: Array, face: int | None = None) -> Array:
        weights = (
            factor * np.maximum(self._downward(load, t), 0)
            for factor, load in self._carried
            if face in (None, load.face)
        )
        return sum(weights, np.zeros(t.shape))

    def _point_weights(self, face: int | None = None) -> dict[float, float]:
        weights: dict[float, float] = {}
        for factor, case in self._parts:
            for force in case.points:
                if face in (None, force.face):
                    weights[force.t] = weights.get(force.t, 0) + factor * max(-force.fy, 0)
        return weights

    def _point_masses(self) -> tuple[Array, Array]:
        """Their t and their scaled masses."""
        weights = sorted((t, weight) for t, weight in self._point_weights().items() if weight > 0)
        t, weight = np.array(weights).reshape(-1, 2).T
        return t, weight / (self._structure.gravity or 1) / self._scaling.spring

    def notes(self) -> Iterator[str]:
        """What counted."""
        if not self._name:
            return
        added, removed = (self._weights(sign) for sign in (1, -1))
        text = f"The mass that vibrates is the {self._structure.noun}'s own"
        text += ", counted once whatever the factor on its self-weight" if self._factored_self_weight else ""
        text += f", plus the downward part of {_loads(added)}" if added else f": '{self._name}' adds none"
        yield text + (f", less that of {_loads(removed)}, which has a negative factor." if removed else ".")

    @property
    def _factored_self_weight(self) -> bool:
        return any(
            factor != 1 and load.mass is MassRule.OWN for factor, case in self._parts for load in case.spreads
        )

    def _weights(self, sign: int) -> set[int | None]:
        """The loads that have mass, among those whose factor has this sign."""
        t, found = _samples(self.nodes), set()
        for factor, case in self._parts:
            if sign * factor > 0:
                found |= {force.index for force in case.points if force.fy < 0}
                found |= {load.index for load in case.spreads if load.has_mass and self._presses(load, t, 1)}
        return found

    def _presses(self, load: Spread, t: Array, factor: float) -> bool:
        values = factor * self._downward(load, t)
        return bool(values.max() > WEIGHTLESS * np.abs(values).max())

    def warnings(self) -> Iterator[str]:
        """Of loads that act downward and bring no mass, and of more mass taken away than there was."""
        t, massless = _samples(self.nodes), set()
        for factor, case in self._parts:
            massless |= {force.index for force in case.points if factor < 0 < force.fy}
            for load in case.spreads:
                if load.mass is MassRule.MASSLESS or (load.has_mass and factor < 0):
                    massless |= {load.index} if self._presses(load, t, factor) else set()
        if massless:
            yield (
                f"analysis.mass: no mass is counted for {_loads(massless)}, though it acts downward under "
                f"'{self._name}'. Only a weight has mass: a downward load in y, with a positive factor."
            )
        weights = np.append(self._weight(t), list(self._point_weights().values()))
        if weights.min() < -WEIGHTLESS * max(np.abs(weights).max(), 1e-300) and self._weights(-1):
            yield (
                f"analysis.mass: a negative factor in '{self._name}' takes away more mass than its other "
                "loads bring. The arch keeps its own there."
            )


def _samples(nodes: Array) -> Array:
    return spread(nodes, gauss(TOP_DEGREE + 1)[0])


def _with_roots(nodes: Array, values: Array) -> Array:
    if not values.min() < 0 < values.max():
        return nodes
    return merged(nodes, Piecewise.through(nodes, values).roots(WEIGHTLESS * np.abs(values).max()), SAME_NODE)


def _loads(indices: set[int | None]) -> str:
    return listed(
        [f"load[{index + 1}]" for index in sorted(i for i in indices if i is not None)], quoted=False
    )
