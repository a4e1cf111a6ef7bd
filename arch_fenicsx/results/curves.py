"""Quantities along the arch, read at stations or for drawing."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import checks
from ..model.structure import Structure
from ..piecewise import Array, Piecewise
from .positions import coordinates, joints_of, records, sample_points, twice_at, without_noise

# Two sides of a point differ if by this many times the round-off, plus this share of the curve's size.
JUMP = 4, 1e-9


@dataclass(frozen=True, eq=False)
class Curves:
    """`series` and `noise` end in one entry for each name. Any axes before that are cases."""

    structure: Structure
    names: tuple[str, ...]
    series: Piecewise
    noise: Array

    def __getitem__(self, case: int | None) -> "Curves":
        return Curves(self.structure, self.names, self.series[case], self.noise[case])

    def both_sides(self, t: Array) -> tuple[Array, Array, Array]:
        """The values (..., names, points) just left and just right of each t, and whether any jumps."""
        before, after = (
            without_noise(self.series(t, side), self.noise[..., None]) for side in ("left", "right")
        )
        size = np.abs(self.series.coefficients[..., :2]).max(axis=(-2, -1))
        differs = np.abs(after - before) > (JUMP[0] * self.noise + JUMP[1] * size)[..., None]
        return before, after, differs.any(axis=-2) & np.isin(t, joints_of(self.structure))

    def stations(self, t: Array) -> list[list[dict[str, Any]]]:
        """For each case, a record for each t."""
        before, after, jumps = self.both_sides(t)
        where = coordinates(self.structure, t)
        cases: list[list[dict[str, Any]]] = [
            list(records(where | dict(zip(self.names, values, strict=True)))) for values in after
        ]
        for case, station in zip(*np.nonzero(jumps), strict=True):
            cases[case][station]["before"] = dict(
                zip(self.names, before[case, :, station].tolist(), strict=True)
            )
        return cases

    def along(self, count: int, more: Array) -> dict[str, Array]:
        """For one case: x, y, s and each quantity at even points, at `more`, and twice at a jump."""
        t = sample_points(self.structure, checks.whole("count", count, 0, 10**7), more)
        before, after, jumps = self.both_sides(t)
        index, right = twice_at(jumps)
        values = np.where(right, after[:, index], before[:, index])
        return coordinates(self.structure, t[index]) | dict(zip(self.names, values, strict=True))
