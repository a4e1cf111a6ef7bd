"""The table [strength], of the arch, the deck or a column."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import PlainValidator, model_validator

from ...numerics.piecewise import Array
from ..faults import Fault
from ..reading.values import Force, Modulus, Name, Table, bounded, number, several, two
from .combinations import MAX_COMBINATIONS, named

MAX_CORNERS = 100
# An edge whose line is nearer than this to the origin, in the polygon scaled to a square, passes through it.
THROUGH_ORIGIN = 1e-9

Corner = Annotated[tuple[Force, Annotated[float, number("moment")]], two("[N, M]")]
StrengthFactors = Annotated[
    dict[Name, Annotated[float, number("plain number", "positive")]],
    named("factors by combination, such as { uls = 0.8 }", MAX_COMBINATIONS, lambda name, table: False),
]


def _tensile_strength(value: object) -> float:
    if bounded("stress", "any", value) == 0:
        raise Fault("0 must be positive. For an arch that takes no tension, use the table [masonry].")
    return bounded("stress", "positive", value)


class Strength(Table):
    compression: Modulus | None = None
    tension: Annotated[float, PlainValidator(_tensile_strength)] | None = None
    bending: Modulus | None = None
    shear: Modulus | None = None
    radial: Modulus | None = None
    interaction: Annotated[tuple[Corner, ...], several(MAX_CORNERS)] = ()
    lateral_moment: Annotated[float, number("moment", "positive")] | None = None
    factors: StrengthFactors = {}  # noqa: RUF012

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.given("interaction"):
            self.forbid(
                "give the stresses or an interaction polygon, but not both",
                "compression",
                "tension",
                "bending",
            )
            self.sides()
        else:
            self.forbid(
                "it belongs to an interaction polygon. Without one, the stress of Mn is checked",
                "lateral_moment",
            )
            self.need("give it, or an interaction polygon", "compression")
        return self

    def sides(self) -> Array:
        """Return the lines of the polygon's edges as rows (a, b), each of which says a·N + b·M ≤ 1."""
        given = np.array(self.interaction, float).reshape(-1, 2)
        numbers = np.flatnonzero((given != np.roll(given, 1, axis=0)).any(axis=1))
        if len(numbers) < 3 or not (size := np.abs(given).max(axis=0)).all():
            raise Fault(
                "give at least three corners [N, M], in their order around the origin.", "interaction"
            )
        corners = (given[numbers] / size) @ np.array([1, 1j])
        following = np.roll(corners, -1)
        windings = round(np.angle(following * corners.conj()).sum() / math.tau)
        edges = following - corners
        outward = -1j * np.sign(windings) * edges / np.abs(edges)
        distances = (outward.conj() * corners).real
        if not windings or _touches_origin(corners):
            raise Fault(
                "the polygon must hold the origin, N = M = 0, inside it. Tension is positive.", "interaction"
            )
        if abs(windings) > 1:
            raise Fault(
                f"the polygon goes {abs(windings)} times around the origin. Give the corners in their order "
                "around it.",
                "interaction",
            )
        if (hidden := np.flatnonzero(distances < THROUGH_ORIGIN)).size:
            start, end = numbers[[hidden[0], (hidden[0] + 1) % len(numbers)]] + 1
            raise Fault(
                f"from corner {start} to corner {end} the polygon does not go on around the origin. Give the "
                "corners in their order. A dent is allowed if every corner can be seen from N = M = 0.",
                "interaction",
            )
        return np.column_stack([outward.real, outward.imag]) / distances[:, None] / size


def _touches_origin(corners: Array) -> bool:
    """Tell whether the origin lies on an edge of the polygon with these complex corners."""
    products = np.roll(corners, -1) * corners.conj()
    return bool(((np.abs(products.imag) < THROUGH_ORIGIN) & (products.real < THROUGH_ORIGIN)).any())
