"""The cross-section along the axis."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...piecewise import Array, Piecewise
from ..axis import Side
from ..faults import Fault
from ..parts import Part
from ..reading.values import Profile
from ..schema import DIMENSIONS, LATERAL_CONSTANTS, Section

Locate = Callable[..., float]

SHEAR_SHARE = {"rectangle": 5 / 6, "circle": 9 / 10, "tube": 1 / 2}
# For each shape: a thickness, the size that it must fit into, and how many times
FITS = {
    "tube": [("wall", "diameter", 2)],
    "I": [("flange", "depth", 2), ("web", "width", 1)],
    "box": [("wall", "depth", 2), ("wall", "width", 2)],
}


class Properties(NamedTuple):
    area: Array
    per_inertia: Array  # 1/I, since the secant rule makes I infinite where the axis is vertical
    shear_area: Array | None
    depth: Array | None


class CrossSection:
    def __init__(self, section: Section, part: Part, *path: str | int) -> None:
        """`path` is that of the section's table."""
        axis, self._part, self._path = part.axis, part, path
        self._shape, self._secant = section.shape, section.secant
        self._sizes: dict[str, Callable[[Array, Side], Array]] = {}
        # Where a size has a kink or a step, and further points that keep its change on an element small
        self.kinks: list[float] = []
        self.stages: list[float] = []
        for name in section.given(*DIMENSIONS, "area", "inertia", "shear_area", *LATERAL_CONSTANTS):
            self._sizes[name] = self._read(getattr(section, name), name)
        self.varies = bool(self.kinks) or (section.secant and axis.turn > 0)
        self.has_depth = bool(section.given("depth", "diameter"))
        self.table = section
        self.has_width = bool(section.given("width"))
        self.is_rectangle = section.shape == "rectangle"
        if section.secant and (axis.overhangs or axis.has_vertical_leg):
            where = "overhangs" if axis.overhangs else "has a vertical leg"
            raise Fault(f"the secant rule has no meaning where the arch {where}.", *path, "secant")
        for thickness, size, times in FITS.get(section.shape or "", []):
            self._check_fit(section, thickness, size, times)

    def _check_fit(self, section: Section, thickness: str, size: str, times: int) -> None:
        t = np.array([self._part.first, *self.kinks, self._part.last])
        sides: tuple[Side, ...] = ("left", "right")
        for side in sides:
            if (times * self._sizes[thickness](t, side) > self._sizes[size](t, side) * (1 + 1e-12)).any():
                room = f"half the {size}" if times == 2 else f"the {size}"
                raise Fault(
                    f"{getattr(section, thickness)!r} is more than {room}, {getattr(section, size)!r}.",
                    *(*self._path, thickness),
                )

    def _read(self, size: Profile, name: str) -> Callable[[Array, Side], Array]:
        if not isinstance(size, tuple):
            return lambda t, side: np.full(np.shape(t), float(size))
        rows = [
            (self._part.locate(place, *self._path, name, i), float(value))
            for i, (place, value) in enumerate(size)
        ]
        for i in range(1, len(rows)):
            if rows[i][0] < rows[i - 1][0] or (i > 1 and rows[i][0] == rows[i - 2][0]):
                raise Fault(
                    f"{size[i][0]!r} does not lie beyond {size[i - 1][0]!r}: positions run left to right, "
                    "and one may stand twice for a step.",
                    *(*self._path, name, i),
                )
        nodes, series = [self._part.first], []
        for (start, a), (end, b) in pairwise(
            [(self._part.first, rows[0][1]), *rows, (self._part.last, rows[-1][1])]
        ):
            if end > start:
                nodes.append(end)
                series.append([(a + b) / 2, (b - a) / 2])
                if (steps := math.ceil(abs(math.log(b / a)) / 0.35)) > 1:
                    self.stages.extend(
                        start + (end - start) * (np.geomspace(a, b, steps + 1)[1:-1] - a) / (b - a)
                    )
        self.kinks.extend(nodes)
        return Piecewise(np.array(nodes), np.array(series))

    def width(self, t: Array, side: Side = "right") -> Array:
        return self._sizes["width"](t, side)

    def sizes(self, t: Array, side: Side = "right") -> dict[str, Array]:
        """Those that the table gives, by their keys."""
        return {name: size(t, side) for name, size in self._sizes.items()}

    def at(self, t: Array, slope: Array, side: Side = "right") -> Properties:
        sizes = self.sizes(t, side)
        area, inertia, shear_area = shape_properties(self._shape, sizes)
        per_inertia = (np.abs(np.cos(slope)) if self._secant else 1) / sizes.get("inertia", inertia)
        depth = sizes.get("depth", sizes.get("diameter"))
        return Properties(sizes.get("area", area), per_inertia, sizes.get("shear_area", shear_area), depth)


def shape_properties(shape: str | None, sizes: dict[str, Array]) -> tuple[Array, Array, Array | None]:
    """Return the area, the inertia and the shear area that a shape has unless the table replaces them."""
    if shape is None:
        return sizes["area"], sizes["inertia"], None
    if shape == "I":
        return _flanged(sizes["width"], sizes["depth"], sizes["flange"], sizes["web"])
    if shape == "box":
        return _flanged(sizes["width"], sizes["depth"], sizes["wall"], 2 * sizes["wall"])
    if shape == "rectangle":
        area = sizes["width"] * sizes["depth"]
        inertia = area * sizes["depth"] ** 2 / 12
    else:
        outer = sizes["diameter"]
        wall = sizes.get("wall", outer / 2)
        area = math.pi * wall * (outer - wall)
        inertia = area * (outer**2 + (outer - 2 * wall) ** 2) / 16
    return area, inertia, SHEAR_SHARE[shape] * area


def _flanged(width: Array, depth: Array, flange: Array, webs: Array) -> tuple[Array, Array, Array]:
    """Two flanges, joined by webs of this thickness in all."""
    clear, flanges = depth - 2 * flange, 2 * width * flange
    inertia = flanges * (flange**2 / 12 + (depth - flange) ** 2 / 4) + webs * clear**3 / 12
    return flanges + webs * clear, inertia, webs * depth
