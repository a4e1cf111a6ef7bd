"""The cross-section along the axis."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from ..piecewise import Array, Piecewise
from .axis import Axis
from .faults import Fault
from .schema import Section
from .values import Profile

Locate = Callable[..., float]
Side = Literal["left", "right"]

SHEAR_SHARE = {"rectangle": 5 / 6, "circle": 9 / 10, "tube": 1 / 2}


class Properties(NamedTuple):
    area: Array
    per_inertia: Array  # 1/I, since the secant rule makes I infinite where the axis is vertical
    shear_area: Array | None
    depth: Array | None


class CrossSection:
    def __init__(self, section: Section, axis: Axis, locate: Locate) -> None:
        self._shape, self._secant = section.shape, section.secant
        self._sizes: dict[str, Callable[[Array, Side], Array]] = {}
        # Where a size has a kink or a step, and further points that keep its change on an element small
        self.kinks: list[float] = []
        self.stages: list[float] = []
        for name in section.given("width", "depth", "diameter", "wall", "area", "inertia", "shear_area"):
            self._sizes[name] = self._read(getattr(section, name), name, locate)
        self.varies = bool(self.kinks) or (section.secant and axis.turn > 0)
        self.has_depth = bool(section.given("depth", "diameter"))
        if section.secant and axis.overhangs:
            raise Fault("the secant rule has no meaning where the arch overhangs.", "section", "secant")
        if section.shape == "tube":
            t = np.array([0, *self.kinks, 1.0])
            sides: tuple[Side, ...] = ("left", "right")
            if any(
                (2 * self._sizes["wall"](t, s) > self._sizes["diameter"](t, s) * (1 + 1e-12)).any()
                for s in sides
            ):
                raise Fault(
                    f"{section.wall!r} is more than half the diameter, {section.diameter!r}.",
                    "section",
                    "wall",
                )

    def _read(self, size: Profile, name: str, locate: Locate) -> Callable[[Array, Side], Array]:
        if not isinstance(size, tuple):
            return lambda t, side: np.full(np.shape(t), float(size))
        rows = [(locate(place, "section", name, i), float(value)) for i, (place, value) in enumerate(size)]
        for i in range(1, len(rows)):
            if rows[i][0] < rows[i - 1][0] or (i > 1 and rows[i][0] == rows[i - 2][0]):
                raise Fault(
                    f"{size[i][0]!r} does not lie beyond {size[i - 1][0]!r}: positions run left to right, "
                    "and one may stand twice for a step.",
                    *("section", name, i),
                )
        nodes, series = [0.0], []
        for (start, a), (end, b) in pairwise([(0.0, rows[0][1]), *rows, (1.0, rows[-1][1])]):
            if end > start:
                nodes.append(end)
                series.append([(a + b) / 2, (b - a) / 2])
                if (steps := math.ceil(abs(math.log(b / a)) / 0.35)) > 1:
                    self.stages.extend(
                        start + (end - start) * (np.geomspace(a, b, steps + 1)[1:-1] - a) / (b - a)
                    )
        self.kinks.extend(nodes)
        return Piecewise(np.array(nodes), np.array(series))

    def at(self, t: Array, slope: Array, side: Side = "right") -> Properties:
        sizes = {name: size(t, side) for name, size in self._sizes.items()}
        depth = sizes.get("depth", sizes.get("diameter"))
        if self._shape == "rectangle":
            area = sizes["width"] * sizes["depth"]
            inertia = area * sizes["depth"] ** 2 / 12
        elif self._shape is not None:
            outer = sizes["diameter"]
            wall = sizes.get("wall", outer / 2)
            area = math.pi * wall * (outer - wall)
            inertia = area * (outer**2 + (outer - 2 * wall) ** 2) / 16
        else:
            area, inertia = sizes["area"], sizes["inertia"]
        shear_area = sizes.get("shear_area", SHEAR_SHARE[self._shape] * area if self._shape else None)
        return Properties(area, (np.abs(np.cos(slope)) if self._secant else 1) / inertia, shear_area, depth)
