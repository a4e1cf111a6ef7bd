"""The effects at the members' sections: what each case gives to them, and their influence lines."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...fields import COUNT
from ...model.axis import Side
from ...model.frame.scaled_arch import ScaledArch
from ...model.strength import PLANE_FORCES
from ...model.structure import Structure
from ...numerics.piecewise import Array, spread
from ...results.curves import SIDES
from ...results.quantities import MOTIONS, QUANTITIES, UTILISATION, weights
from ..utilisation import face_values
from .governing import EffectRows
from .lines import Lines
from .superpositions import Superpositions
from .unit_load import UnitLoad

# The traffic's part in a utilisation, over what the other loads leave of 1
INVERSE_RATING = "inverse rating"
# In either plane the quantities begin with so many forces, which are given with each extreme.
FORCE_COUNT = len(PLANE_FORCES)
# The round-off in what the lateral forces add to a face, as a share of the most that they add to any
LATERAL_NOISE = 1e-11


class Measure(NamedTuple):
    """What has a range at a section: a quantity, or the utilisation or the inverse rating of one face."""

    quantity: str
    face: int | None = None


class SectionQuery(NamedTuple):
    """Asks for the greatest of sign × measure just right, or else just left, of a t."""

    t: float
    right: bool
    measure: Measure
    sign: float


def ranged_quantities(solved: tuple[str, ...]) -> tuple[str, ...]:
    """Return those quantities that have a range. Deflections come last, so the others keep their columns."""
    ranged = [name for name in solved if name in QUANTITIES and QUANTITIES[name].has_range]
    return tuple(sorted(ranged, key=lambda name: name in MOTIONS))


def with_faces(structure: Structure, t: Array, side: Side, on_fields: Array) -> Array:
    """Return weights (points, quantities, fields) that begin with N, V and M, with the faces' after them."""
    on_forces = structure.checks_at(t, side)[:, :FORCE_COUNT]
    faces = np.einsum("fkp,pkj->pfj", on_forces, on_fields[:, :FORCE_COUNT])
    return np.concatenate([on_fields, faces], axis=1)


class SectionEffects:
    """Turns queries into rows of effects. Its arrays have a column for each quantity and each face."""

    def __init__(self, arch: ScaledArch, superpositions: Superpositions, unit: UnitLoad | None) -> None:
        self._arch = arch
        self._structure = arch.structure
        self._lateral = superpositions.lateral
        self._unit = unit
        self._combinations = [choice.combination.name for choice in superpositions.choices]
        responses = superpositions.responses
        solved = responses[0].quantities
        self.quantities = ranged_quantities(solved)
        # The checks of strength belong to the results in the plane.
        self._face_count = arch.structure.checks.count if "N" in solved else 0
        self._columns = {Measure(name): column for column, name in enumerate(self.quantities)}
        for face in range(self._face_count):
            for name in (UTILISATION, INVERSE_RATING):
                self._columns[Measure(name, face)] = len(self.quantities) + face

        ranged = [solved.index(name) for name in self.quantities]
        self._curves = [response.curves[:, ranged] for response in responses]
        self._noise = np.concatenate([response.noise[:, ranged] for response in responses])
        if self._face_count:
            self._noise = np.hstack([self._noise, self._noise_of_faces(self._noise)])
        # Roughly each quantity's largest value, without the moving traffic
        sizes = np.concatenate([np.abs(curves.coefficients[..., 0]).max(axis=-1) for curves in self._curves])
        self._peaks = np.pad((np.abs(superpositions.factors) @ sizes).max(axis=0), (0, self._face_count))

    def _noise_of_faces(self, noise: Array) -> Array:
        """Return the round-off (cases, faces), from that of the quantities."""
        middles = spread(self._curves[0].nodes, np.array([0.5])).ravel()
        on_forces = np.abs(self._structure.checks_at(middles)[:, :FORCE_COUNT]).max(axis=-1)
        of_faces: Array = noise[:, :FORCE_COUNT] @ on_forces.T
        if self._lateral:
            of_faces += LATERAL_NOISE * np.abs(self._lateral(middles, "right")).max(axis=(1, 2))[:, None]
        return of_faces

    def checks_at(self, t: float) -> list[Measure]:
        """Return the utilisation of each face at a section, and its inverse rating if the traffic moves."""
        faces = self._structure.checks.faces.get(self._structure.part_at(t))
        if not (faces and self._face_count):
            return []
        names = (UTILISATION, INVERSE_RATING) if self._unit else (UTILISATION,)
        return [Measure(name, face) for name in names for face in range(len(faces.checks))]

    def rows(self, queries: Sequence[SectionQuery]) -> EffectRows:
        t, right, section = self._distinct_sections(queries)
        names = [query.measure.quantity for query in queries]
        sign = np.array([query.sign for query in queries])
        column = np.array([self._columns[query.measure] for query in queries])
        row_columns = np.column_stack([column, np.tile(np.arange(FORCE_COUNT), (len(queries), 1))])
        is_face = np.array([query.measure.face is not None for query in queries])
        has_faces = bool(is_face.any())
        strength = self._structure.checks.factors(self._combinations, t)[:, section]

        static = self._static(t, right, has_faces)
        lines = None
        if self._unit:
            lines = self._lines(self._unit, t, right, has_faces)[section[:, None], row_columns]
        # A face's utilisation and its rating have the same line, and so the same worst placement.
        line_and_sign = (section * len(self._peaks) + column) * 2 + (sign > 0)
        _, firsts, kind = np.unique(line_and_sign, return_index=True, return_inverse=True)
        return EffectRows(
            static=static[:, row_columns, section[:, None]],
            noise=self._noise[:, row_columns],
            lines=lines,
            sign=sign,
            names=names,
            concurrent=self.quantities[:FORCE_COUNT],
            first_alike=firsts[kind],
            is_motion=np.array([name in MOTIONS for name in names]),
            is_rating=np.array([name == INVERSE_RATING for name in names]),
            peak=self._peaks[column],
            strength=np.where(is_face, strength, 1.0),
        )

    def _distinct_sections(self, queries: Sequence[SectionQuery]) -> tuple[Array, Array, Array]:
        """Return the t and the side of each section that is asked for, and each query's number among them."""
        t = np.array([query.t for query in queries])
        right = self._structure.inward(t, np.array([query.right for query in queries]))
        # As complex numbers, the pairs are sorted much faster than as rows.
        sections, numbers = np.unique(t + 1j * right, return_inverse=True)
        return sections.real, sections.imag == 1, numbers

    def _width(self, has_faces: bool) -> int:
        return len(self.quantities) + has_faces * self._face_count

    def _static(self, t: Array, right: Array, has_faces: bool) -> Array:
        """Return the values (cases, columns, sections)."""
        static = np.empty((len(self._noise), self._width(has_faces), len(t)))
        for side, is_on_side in _sides(right):
            own = t[is_on_side]
            values = np.concatenate([curves(own, side) for curves in self._curves])
            if has_faces:
                faces = face_values(self._structure, own, side, values)
                if self._lateral:
                    faces += self._lateral(own, side)
                values = np.concatenate([values, faces], axis=1)
            static[..., is_on_side] = values
        return static

    def _lines(self, unit: UnitLoad, t: Array, right: Array, has_faces: bool) -> Lines:
        """Return the influence lines (sections, columns)."""
        on_fields = np.empty((len(t), self._width(has_faces), COUNT))
        for side, is_on_side in _sides(right):
            own = weights(self._arch.scaling, self.quantities, t[is_on_side], side)
            if has_faces:
                own = with_faces(self._structure, t[is_on_side], side, own)
            on_fields[is_on_side] = own
        return unit.at_sections(t, right, on_fields)


def _sides(right: Array) -> list[tuple[Side, Array]]:
    """Return each side on which some section lies, and which of them lie on it."""
    return [(side, lies) for side, lies in zip(SIDES, (~right, right), strict=True) if lies.any()]
