"""The table [strength], of the arch, the deck or a column."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from ...piecewise import Array
from ..faults import Fault
from ..values import Force, Modulus, Table, number, several, two

MAX_CORNERS = 100
# A corner that turns the wrong way by less than this, in radians of the polygon scaled to a square, is
# straight.
STRAIGHT = 1e-9

Corner = Annotated[tuple[Force, Annotated[float, number("moment")]], two("[N, M]")]


class Strength(Table):
    compression: Modulus | None = None
    tension: Modulus | None = None
    bending: Modulus | None = None
    shear: Modulus | None = None
    radial: Modulus | None = None
    interaction: Annotated[tuple[Corner, ...], several(MAX_CORNERS)] = ()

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
            self.need("give it, or an interaction polygon", "compression")
        return self

    def sides(self) -> Array:
        """The polygon as rows (a, b), each of which says a·N + b·M ≤ 1."""
        given = np.array(self.interaction, float).reshape(-1, 2)
        numbers = np.flatnonzero((given != np.roll(given, 1, axis=0)).any(axis=1))
        if len(numbers) < 3 or not (size := np.abs(given).max(axis=0)).all():
            raise Fault(
                "give at least three corners [N, M], in their order around the origin.", "interaction"
            )
        corners = (given[numbers] / size) @ np.array([1, 1j])
        edges = np.roll(corners, -1) - corners
        turns = np.angle(edges / np.roll(edges, 1))
        way = np.sign(turns.sum()) or 1
        if (
            (way * turns).min() < -STRAIGHT
            or abs(way * turns.sum() - math.tau) > 1e-6
            or np.abs(turns).max() > math.pi - STRAIGHT
        ):
            where = (
                f"at corner {numbers[(way * turns).argmin()] + 1}"
                if (way * turns).min() < -STRAIGHT
                else "as it stands"
            )
            raise Fault(
                f"the polygon is not convex {where}. Give the corners in their order around it.",
                "interaction",
            )
        outward = -1j * way * edges / np.abs(edges)
        distances = (outward.conj() * corners).real
        if distances.min() < STRAIGHT:
            raise Fault(
                "the polygon must hold the origin, N = M = 0, inside it. Tension is positive.", "interaction"
            )
        return np.column_stack([outward.real, outward.imag]) / distances[:, None] / size
