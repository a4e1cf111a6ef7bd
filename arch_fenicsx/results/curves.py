"""Quantities along the arch, read at stations or for drawing."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..model.axis import Side
from ..model.parts import Part
from ..model.structure import Structure
from ..numerics.piecewise import Array, Piecewise
from .positions import coordinates, joints_of, locations, sample_points, twice_at, without_noise
from .quantities import UTILISATION, lacking_on
from .values import Extreme, Location, Range, Station


class JumpTest(NamedTuple):
    """By how much the two sides of a point must differ, for it to count as a jump."""

    noises: float = 4  # times the curve's round-off
    share: float = 1e-9  # of the curve's size, besides that
    utilisation_share: float = 1e-6
    least_utilisation: float = 1e-9  # besides that


JUMP = JumpTest()
MAX_POINTS = 10**7
SIDES: tuple[Side, Side] = ("left", "right")


@dataclass(frozen=True, eq=False)
class Curves:
    """Some quantities over all the members, of which one, `part`, is read.

    `series` and `noise` end in one entry for each name. Any axes before that are cases.
    """

    structure: Structure
    names: tuple[str, ...]
    series: Piecewise
    noise: Array
    member: Part | None = None
    # One case may have a utilisation, which follows the quantities of the series.
    utilisation: Callable[[Array, Side], Array] | None = None

    @property
    def part(self) -> Part:
        return self.member or self.structure.arch

    def _lacks(self) -> set[str]:
        """Return the names of the quantities that only other members have."""
        lacking = lacking_on(self.structure, self.part)
        if self.part not in self.structure.checks.faces:
            lacking.add(UTILISATION)
        return lacking

    def on(self, part: Part) -> "Curves":
        """Return the same curves, read on another member."""
        return replace(self, member=part)

    def _named(self, values: Iterable[Any]) -> dict[str, Any]:
        """Name the values, which are in the order of `names`, and leave out those that the member lacks."""
        lacking = self._lacks()
        return {
            name: value
            for name, value in zip((*self.names, UTILISATION), values, strict=False)
            if name not in lacking
        }

    def __getitem__(self, case: int | None) -> "Curves":
        """Return the curves of one case. None adds an axis, as NumPy does, so that one case is a list."""
        return replace(self, series=self.series[case], noise=self.noise[case])

    def both_sides(self, t: Array) -> tuple[Array, Array, Array]:
        """Return the values (..., names, points) just left and right of each t, and whether any jumps."""
        before = without_noise(self.series(t, "left"), self.noise[..., None])
        after = without_noise(self.series(t, "right"), self.noise[..., None])
        size = np.abs(self.series.coefficients[..., :2]).max(axis=(-2, -1))
        least_jump = JUMP.noises * self.noise + JUMP.share * size
        differs = np.abs(after - before) > least_jump[..., None]
        if self.utilisation:
            shape = (*before.shape[:-2], 1, len(t))
            used_before = self.utilisation(t, "left").reshape(shape)
            used_after = self.utilisation(t, "right").reshape(shape)
            before = np.concatenate([before, used_before], axis=-2)
            after = np.concatenate([after, used_after], axis=-2)
            # A force out of the plane may make the utilisation jump, and nothing else.
            least_jump = JUMP.utilisation_share * np.maximum(used_before, used_after) + JUMP.least_utilisation
            differs |= np.abs(used_after - used_before) > least_jump
        return before, after, differs.any(axis=-2) & np.isin(t, joints_of(self.structure))

    def stations(self, t: Array) -> list[list[Station[float]]]:
        """Return the station at each t, for each case."""
        before, after, jumps = self.both_sides(t)
        places = locations(self.structure, t)
        # The index of each quantity that the member has
        rows = self._named(range(after.shape[1]))
        cases = []
        for by_place in after[:, list(rows.values())].swapaxes(1, 2).tolist():
            named = [dict(zip(rows, values, strict=True)) for values in by_place]
            cases.append(list(map(Station, places, named)))
        for case, number in zip(*np.nonzero(jumps), strict=True):
            just_before = self._named(before[case, :, number].tolist())
            cases[case][number] = cases[case][number]._replace(before=just_before)
        return cases

    def stations_of_one(self, t: ArrayLike) -> list[Station[float]]:
        """Return the station at each t, where the curves are those of one case."""
        (stations,) = self[None].stations(np.array(t))
        return stations

    def along(self, count: int, more: Array) -> dict[str, Array]:
        """Return one case's x, y, s and quantities at even points, at `more`, and twice at a jump."""
        t = sample_points(self.structure, checks.whole("count", count, 0, MAX_POINTS), more, self.part)
        before, after, jumps = self.both_sides(t)
        index, right = twice_at(jumps)
        values = np.where(right, after[:, index], before[:, index])
        return coordinates(self.structure, t[index]) | self._named(values)

    def extremes(self) -> list[dict[str, Range]]:
        """Return each quantity's extremes on the member, for each case."""
        part = self.part
        tolerance = self.structure.model.analysis.tolerance
        values, t = self.series.between(part.first, part.last).extremes(tolerance)
        # A curve that is level but for round-off has its extremes at the member's start.
        least, greatest = values
        t = np.where(greatest - least > 2 * self.noise, np.clip(t, part.first, part.last), part.first)
        where = coordinates(self.structure, t)
        peaks = np.stack([without_noise(values, self.noise), where["x"], where["y"], where["s"]], axis=-1)

        def extreme(value: float, x: float, y: float, s: float) -> Extreme:
            return Extreme(value, Location(part.id, x, y, s))

        return [
            self._named([Range(extreme(*low), extreme(*high)) for low, high in case])
            for case in peaks.transpose(1, 2, 0, 3).tolist()
        ]
