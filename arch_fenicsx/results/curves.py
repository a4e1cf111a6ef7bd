"""Quantities along the arch, read at stations or for drawing."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import checks
from ..model.axis import Side
from ..model.parts import Part
from ..model.structure import Structure
from ..piecewise import Array, Piecewise
from .positions import coordinates, joints_of, locations, sample_points, twice_at, without_noise
from .quantities import lacking_on
from .values import Extreme, Location, Range, Station

# Two sides of a point differ if by this many times the round-off, plus this share of the curve's size.
JUMP = 4, 1e-9
# The utilisation of two sides differs if by this share.
UTILISATION_JUMP = 1e-6
SIDES: tuple[Side, Side] = ("left", "right")


@dataclass(frozen=True, eq=False)
class Curves:
    """`series` and `noise` end in one entry for each name. Any axes before that are cases.

    The series runs over all the members, and `part` is the one that is read.
    """

    structure: Structure
    names: tuple[str, ...]
    series: Piecewise
    noise: Array
    member: Part | None = None
    # Of one case, and one more quantity beside the series'
    utilisation: Callable[[Array, Side], Array] | None = None

    @property
    def part(self) -> Part:
        return self.member or self.structure.arch

    def _lacks(self) -> set[str]:
        """The quantities that only other members have."""
        lacking = lacking_on(self.structure, self.part)
        return lacking if self.part in self.structure.checks.faces else lacking | {"utilisation"}

    def on(self, part: Part) -> "Curves":
        return replace(self, member=part)

    def _named(self, values: Iterable[Any]) -> dict[str, Any]:
        lacking = self._lacks()
        return {
            name: value
            for name, value in zip((*self.names, "utilisation"), values, strict=False)
            if name not in lacking
        }

    def __getitem__(self, case: int | None) -> "Curves":
        return replace(self, series=self.series[case], noise=self.noise[case])

    def both_sides(self, t: Array) -> tuple[Array, Array, Array]:
        """The values (..., names, points) just left and just right of each t, and whether any jumps."""
        before, after = (
            without_noise(self.series(t, side), self.noise[..., None]) for side in ("left", "right")
        )
        size = np.abs(self.series.coefficients[..., :2]).max(axis=(-2, -1))
        differs = np.abs(after - before) > (JUMP[0] * self.noise + JUMP[1] * size)[..., None]
        if self.utilisation:
            shape = (*before.shape[:-2], 1, len(t))
            before, after = (
                np.concatenate([values, self.utilisation(t, side).reshape(shape)], axis=-2)
                for values, side in zip((before, after), SIDES, strict=True)
            )
            # A force out of the plane may make the utilisation jump, and nothing else.
            used = np.array([before[..., -1:, :], after[..., -1:, :]])
            differs |= np.ptp(used, axis=0) > UTILISATION_JUMP * used.max(axis=0) + JUMP[1]
        return before, after, differs.any(axis=-2) & np.isin(t, joints_of(self.structure))

    def stations(self, t: Array) -> list[list[Station[float]]]:
        """Return the station at each t, for each case."""
        before, after, jumps = self.both_sides(t)
        places = locations(self.structure, t)
        names, rows = zip(*self._named(range(after.shape[1])).items(), strict=True)
        cases = [
            [
                Station(place, dict(zip(names, row, strict=True)))
                for place, row in zip(places, values, strict=True)
            ]
            for values in after[:, rows].swapaxes(1, 2).tolist()
        ]
        for case, number in zip(*np.nonzero(jumps), strict=True):
            just_before = self._named(before[case, :, number].tolist())
            cases[case][number] = cases[case][number]._replace(before=just_before)
        return cases

    def along(self, count: int, more: Array) -> dict[str, Array]:
        """For one case: x, y, s and each quantity at even points, at `more`, and twice at a jump."""
        t = sample_points(self.structure, checks.whole("count", count, 0, 10**7), more, self.part)
        before, after, jumps = self.both_sides(t)
        index, right = twice_at(jumps)
        values = np.where(right, after[:, index], before[:, index])
        return coordinates(self.structure, t[index]) | self._named(values)

    def extremes(self) -> list[dict[str, Range]]:
        """Return each quantity's extremes on the member, for each case."""
        part = self.part
        tolerance = self.structure.model.analysis.tolerance
        values, t = self.series.between(part.first, part.last).extremes(tolerance)
        t = np.where(values[1] - values[0] > 2 * self.noise, np.clip(t, part.first, part.last), part.first)
        where = coordinates(self.structure, t)
        peaks = np.stack([without_noise(values, self.noise), where["x"], where["y"], where["s"]], axis=-1)

        def extreme(value: float, x: float, y: float, s: float) -> Extreme:
            return Extreme(value, Location(part.id, x, y, s))

        return [
            self._named([Range(extreme(*low), extreme(*high)) for low, high in case])
            for case in peaks.transpose(1, 2, 0, 3).tolist()
        ]
