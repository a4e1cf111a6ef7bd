"""The utilisation of one case: along each member, and the greatest of all."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model.axis import Side
from ..model.parts import Part
from ..model.strength import LATERAL_FORCES, PLANE_FORCES
from ..model.structure import Structure
from ..numerics.equals import equal_share, first_greatest, leftmost_highest
from ..numerics.piecewise import Array, Piecewise, gauss, spread
from ..numerics.points import merged
from ..results.positions import location_of
from ..results.values import Extreme
from .response import Response

# Nodes of two meshes that are this near are one.
SAME_NODE = 1e-12


def face_values(structure: Structure, t: Array, side: Side, quantities: Array) -> Array:
    """Return what the forces in the plane give to the faces: (cases, faces, *t.shape).

    The quantities (cases, quantities, *t.shape) begin with N, V and M.
    """
    count = len(PLANE_FORCES)
    return np.einsum("fk...,ck...->cf...", structure.checks_at(t, side)[:, :count], quantities[:, :count])


@dataclass(frozen=True, eq=False)
class LateralFaces:
    """What the forces out of the plane add to the faces, in each case of some responses."""

    structure: Structure
    responses: Sequence[Response]
    # The first case of each group, if only the greatest of each group is wanted
    groups: Array | None = None

    @cached_property
    def forces(self) -> list[Piecewise]:
        columns = [self.responses[0].quantities.index(name) for name in LATERAL_FORCES]
        return [response.curves[:, columns] for response in self.responses]

    def __call__(self, t: Array, side: Side) -> Array:
        """Return the values (cases or groups, faces, *t.shape)."""
        weights = self.structure.checks_at(t, side)[:, len(PLANE_FORCES) :]
        forces = np.concatenate([curves(t, side) for curves in self.forces])
        values: Array = np.einsum("fk...,ck...->cf...", weights, forces)
        if self.groups is None:
            return values
        return np.maximum.reduceat(values, self.groups)


@dataclass(frozen=True, eq=False)
class Utilisation:
    """One case's utilisation as a function of t, which is that of its most used face."""

    structure: Structure
    forces: Piecewise  # N, V and M
    # The name of the combination or the load case, which decides the factor on the strengths
    case: str
    lateral: LateralFaces | None = None  # under each sign of an imperfection

    def _faces(self, t: Array, side: Side) -> Array:
        """Return the values (signs, faces, *t.shape)."""
        values = face_values(self.structure, t, side, self.forces(t, side)[None])
        if self.lateral:
            values = values + self.lateral(t, side)
        return np.asarray(values / self.structure.checks.factors([self.case], t))

    def __call__(self, t: Array, side: Side = "right") -> Array:
        return np.asarray(self._faces(t, side).max(axis=(0, 1), initial=0))

    def greatest(self) -> dict[Part, Extreme]:
        """Return the greatest utilisation of each member that is checked."""
        if not self.structure.checks.faces:
            return {}
        curves = self._face_curves()
        tolerance = self.structure.model.analysis.tolerance
        found = {}
        for part, faces in self.structure.checks.faces.items():
            own = curves[:, : len(faces.checks)].between(part.first, part.last)
            (_, values), (_, places) = own.extremes(tolerance)
            first = leftmost_highest(values.ravel(), places.ravel(), equal_share(tolerance) * values.max())
            sign, face = np.unravel_index(first, values.shape)
            where = location_of(self.structure, float(np.clip(places[sign, face], part.first, part.last)))
            found[part] = Extreme(max(float(values.max()), 0.0), where, check=faces.checks[face])
        return found

    def _face_curves(self) -> Piecewise:
        """Return the curves (signs, faces), on a mesh that has the nodes of both planes."""
        lateral = self.lateral.forces if self.lateral else []
        forces = [self.forces, *lateral]
        nodes = merged(self.forces.nodes, forces[-1].nodes, SAME_NODE)
        points, _ = gauss(max(curves.degree for curves in forces) + 3)
        return Piecewise.through(nodes, self._faces(spread(nodes, points), "right"))


def in_a_bar(structure: Structure, number: int, utilisation: Extreme) -> Extreme:
    """Return a utilisation as that of the bar with this number, which is placed where it starts."""
    bar = structure.bars[number]
    start = location_of(structure, bar.start)._replace(member=bar.id, s=0.0)
    return utilisation._replace(location=start)


def greatest_of(structure: Structure, candidates: Sequence[Extreme]) -> Extreme:
    """Return the candidate with the greatest value, or the first of equal ones."""
    values = {number: each.value for number, each in enumerate(candidates)}
    return candidates[first_greatest(values, structure.model.analysis.tolerance)]
