"""The cross-section along a member."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array, Piecewise
from ..axis import Side
from ..faults import Fault
from ..parts import Part
from ..reading.values import Place, Profile
from ..schema import DIMENSIONS, Section
from .shape import LateralConstants, PlaneConstants, Shape, ThicknessLimit

# From one stage to the next, the logarithm of a size changes by at most this.
STAGE_GROWTH = 0.35
# A thickness may exceed its room by this share, which is round-off.
FIT_ROUND_OFF = 1e-12


class Properties(NamedTuple):
    area: Array
    per_inertia: Array  # 1/I, since the secant rule makes I infinite where the axis is vertical
    shear_area: Array | None
    depth: Array | None


class _Station(NamedTuple):
    """A size that varies has this value at this t."""

    t: float
    size: float


class CrossSection:
    def __init__(self, table: Section, part: Part, *path: str | int) -> None:
        """`path` is that of the section's table."""
        self.table = table
        self._part = part
        self._path = path
        self._shape = table.shape_class
        # Where a size has a kink or a step, and further points that keep its change on an element small
        self.kinks: list[float] = []
        self.stages: list[float] = []
        keys = table.given(*DIMENSIONS, *PlaneConstants._fields, *LateralConstants._fields)
        self._sizes = {key: self._read(key, getattr(table, key)) for key in keys}

        self.varies = bool(self.kinks) or (table.secant and part.axis.turn > 0)
        self.has_depth = self._shape.depth_key in self._sizes
        self.has_width = "width" in self._sizes
        self.is_rectangle = self._shape.is_rectangle
        self._check_secant_rule()
        for fit in self._shape.thickness_limits():
            self._check_fit(fit)

    def width(self, t: Array, side: Side = "right") -> Array:
        return self._sizes["width"](t, side)

    def depth(self, t: Array, side: Side = "right") -> Array:
        return self._sizes[self._shape.depth_key](t, side)

    def depth_rate(self, t: Array, side: Side = "right") -> Array:
        """Return how fast the depth grows, per length of the axis."""
        depth = self._sizes[self._shape.depth_key]
        if isinstance(depth, Piecewise):
            return depth.derivative()(t, side) / self._part.axis.length
        return np.zeros(np.shape(t))

    def sizes(self, t: Array, side: Side = "right") -> dict[str, Array]:
        """Return the sizes and constants that the table gives, by their keys."""
        return {key: size(t, side) for key, size in self._sizes.items()}

    def shape_at(self, t: Array, side: Side = "right") -> Shape:
        return self._shape(self.sizes(t, side))

    def shape_at_kinks(self) -> Shape:
        """Return the shape on both sides of every kink and end.

        The sizes are linear in between, so the ratio of any two peaks at one of these places.
        """
        t = np.array([self._part.first, *self.kinks, self._part.last])
        before = self.sizes(t, "left")
        after = self.sizes(t, "right")
        return self._shape({key: np.append(before[key], after[key]) for key in before})

    def at(self, t: Array, slope: Array, side: Side = "right") -> Properties:
        sizes = self.sizes(t, side)
        of_shape = self._shape(sizes).plane_constants()
        cosine = np.abs(np.cos(slope)) if self.table.secant else 1
        return Properties(
            area=sizes.get("area", of_shape.area),
            per_inertia=cosine / sizes.get("inertia", of_shape.inertia),
            shear_area=sizes.get("shear_area", of_shape.shear_area),
            depth=sizes.get(self._shape.depth_key),
        )

    def _check_secant_rule(self) -> None:
        axis = self._part.axis
        if self.table.secant and (axis.overhangs or axis.has_vertical_leg):
            where = "overhangs" if axis.overhangs else "has a vertical leg"
            raise Fault(f"the secant rule has no meaning where the arch {where}.", *self._path, "secant")

    def _check_fit(self, fit: ThicknessLimit) -> None:
        sizes = self.shape_at_kinks().sizes
        room = sizes[fit.size] * (1 + FIT_ROUND_OFF)
        limit = f"the {fit.size}"
        if fit.twice:
            room = room / 2
            limit = f"half {limit}"
        if (sizes[fit.thickness] > room).any():
            thickness = getattr(self.table, fit.thickness)
            size = getattr(self.table, fit.size)
            raise Fault(f"{thickness!r} is more than {limit}, {size!r}.", *self._path, fit.thickness)

    def _read(self, key: str, size: Profile) -> Callable[[Array, Side], Array]:
        """Return a size as a function of t, and note its kinks and stages."""
        if not isinstance(size, tuple):
            return lambda t, side: np.full(np.shape(t), float(size))
        locate = self._part.locate_depth if key == self._shape.depth_key else self._part.locate
        stations = [
            _Station(locate(place, *self._path, key, index), float(value))
            for index, (place, value) in enumerate(size)
        ]
        self._check_order(key, [place for place, _ in size], [station.t for station in stations])

        # The size stays constant before the first station and after the last.
        first = stations[0]._replace(t=self._part.first)
        last = stations[-1]._replace(t=self._part.last)
        nodes = [first.t]
        series = []
        for start, end in pairwise([first, *stations, last]):
            if end.t > start.t:
                nodes.append(end.t)
                series.append([(start.size + end.size) / 2, (end.size - start.size) / 2])
                self.stages.extend(_stages_between(start, end))
        self.kinks.extend(nodes)
        return Piecewise(np.array(nodes), np.array(series))

    def _check_order(self, key: str, places: list[Place], t: list[float]) -> None:
        for index in range(1, len(t)):
            goes_back = t[index] < t[index - 1]
            stands_three_times = index > 1 and t[index] == t[index - 2]
            if goes_back or stands_three_times:
                raise Fault(
                    f"{places[index]!r} does not lie beyond {places[index - 1]!r}: positions run left to "
                    "right, and one may stand twice for a step.",
                    *self._path,
                    key,
                    index,
                )


def _stages_between(start: _Station, end: _Station) -> Array:
    """Return the inner t between which a linear size grows or shrinks by equal ratios."""
    steps = math.ceil(abs(math.log(end.size / start.size)) / STAGE_GROWTH)
    if steps <= 1:
        return np.empty(0)
    sizes = np.geomspace(start.size, end.size, steps + 1)[1:-1]
    return start.t + (end.t - start.t) * (sizes - start.size) / (end.size - start.size)
