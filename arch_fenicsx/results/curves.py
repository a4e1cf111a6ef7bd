"""Quantities along the arch, read at stations or for drawing."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import checks
from ..analysis.utilisation import Utilisation
from ..model.axis import Side
from ..model.parts import Part
from ..model.structure import Structure
from ..piecewise import Array, Piecewise
from .positions import Where, coordinates, find, joints_of, records, sample_points, twice_at, without_noise
from .quantities import lacking_on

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
    utilisation: Utilisation | None = None

    @property
    def part(self) -> Part:
        return self.member or self.structure.arch

    def _lacks(self) -> set[str]:
        """The quantities that only other members have."""
        lacking = lacking_on(self.structure, self.part)
        return lacking if self.part in self.structure.checks.faces else lacking | {"utilisation"}

    def on(self, part: Part) -> "Curves":
        return replace(self, member=part)

    def _named(self, values: Array | list) -> dict[str, Any]:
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

    def stations(self, t: Array) -> list[list[dict[str, Any]]]:
        """For each case, a record for each t."""
        before, after, jumps = self.both_sides(t)
        where = coordinates(self.structure, t)
        cases: list[list[dict[str, Any]]] = [list(records(where | self._named(values))) for values in after]
        for case, station in zip(*np.nonzero(jumps), strict=True):
            cases[case][station]["before"] = self._named(before[case, :, station].tolist())
        return cases

    def along(self, count: int, more: Array) -> dict[str, Array]:
        """For one case: x, y, s and each quantity at even points, at `more`, and twice at a jump."""
        t = sample_points(self.structure, checks.whole("count", count, 0, 10**7), more, self.part)
        before, after, jumps = self.both_sides(t)
        index, right = twice_at(jumps)
        values = np.where(right, after[:, index], before[:, index])
        return coordinates(self.structure, t[index]) | self._named(values)

    def extremes(self) -> list[dict[str, dict[str, dict[str, float]]]]:
        """For each case: each quantity's "min" and "max" on the member, with their x and s."""
        part, tolerance = self.part, self.structure.model.analysis.tolerance
        values, t = self.series.between(part.first, part.last).extremes(tolerance)
        t = np.where(values[1] - values[0] > 2 * self.noise, np.clip(t, part.first, part.last), part.first)
        where = coordinates(self.structure, t)
        peaks = np.stack([without_noise(values, self.noise), where["x"], where["s"]], axis=-1)
        return [
            self._named([{"min": _peak(low), "max": _peak(high)} for low, high in case])
            for case in peaks.transpose(1, 2, 0, 3).tolist()
        ]


def _peak(values: list[float]) -> dict[str, float]:
    return dict(zip(("value", "x", "s"), values, strict=True))


class Keyed(dict[str, Any]):
    """A dict of the JSON, whose keys are attributes too."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]


def plain(tree: Any) -> Any:
    """Nothing but dicts and lists, as in the JSON."""
    if isinstance(tree, dict):
        return dict(tree) if "value" in tree else {key: plain(value) for key, value in tree.items()}
    return [plain(value) for value in tree] if isinstance(tree, list) else tree


class MemberResult(Keyed):
    """The `stations` and the `extremes` of the deck or a column, in one case."""

    def __init__(self, curves: Curves, extremes: dict[str, Any]) -> None:
        super().__init__(stations=curves[None].stations(np.array(curves.part.stations))[0], extremes=extremes)
        self._curves = curves

    def at(self, position: Where) -> dict[str, Any]:
        """The station at any position on it."""
        t = find(self._curves.structure, position, self._curves.part)
        return self._curves[None].stations(np.array([t]))[0][0]

    def along(self, count: int = 201) -> dict[str, Array]:
        """x, y, s and every quantity at `count` even points, the extremes, and both sides of each jump."""
        return self._curves.along(count, peak_places(self._curves, self["extremes"]))


def peak_places(curves: Curves, extremes: dict[str, Any]) -> Array:
    s = np.array([end["s"] for extreme in extremes.values() for end in extreme.values()])
    return curves.part.first + s / curves.structure.axis.length
