"""The shapes that a section's table may name."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array
from ..faults import KeyPath, dotted
from ..reading.values import Table
from .shape import (
    LateralConstants,
    LateralStresses,
    PlaneConstants,
    Shape,
    Sizes,
    SolidOrClosed,
    ThicknessLimit,
)


class Rectangle(SolidOrClosed):
    is_rectangle = True

    # Saint-Venant's series run over the odd numbers. So many terms reach round-off.
    STIFFNESS_TERMS = np.arange(1, 12, 2)
    STRESS_TERMS = np.arange(1, 24, 2)
    # The sum of 1 / n⁵ over all odd numbers, which is 31/32 · ζ(5)
    ODD_FIFTH_POWERS = 31 / 32 * 1.0369277551433699

    @staticmethod
    def dimensions() -> tuple[str, ...]:
        return "width", "depth"

    @staticmethod
    def thickness_limits() -> Iterable[ThicknessLimit]:
        return ()

    def plane_constants(self) -> PlaneConstants:
        depth = self.sizes["depth"]
        area = self.sizes["width"] * depth
        return PlaneConstants(area, inertia=area * depth**2 / 12, shear_area=5 / 6 * area)

    def lateral_constants(self) -> LateralConstants:
        width = self.sizes["width"]
        depth = self.sizes["depth"]
        return LateralConstants(
            lateral_inertia=depth * width**3 / 12,
            torsion_constant=self._torsion_constant(),
            warping_constant=self.zeros(),
            lateral_shear_area=5 / 6 * width * depth,
        )

    def shear_stress(self) -> Array:
        return 1.5 / self.plane_constants().area

    def lateral_shear_stress(self) -> Array:
        return self.shear_stress()

    def torsion_stress(self) -> Array:
        long, short = self._sides()
        decay = np.exp(-math.pi / 2 * np.multiply.outer(long / short, self.STRESS_TERMS))
        sech = 2 * decay / (1 + decay**2)
        return short * (1 - 8 / math.pi**2 * (sech @ self.STRESS_TERMS**-2.0)) / self._torsion_constant()

    def greatest_warping(self) -> Array:
        """A thin rectangle warps most, so this is a bound."""
        return self.sizes["width"] * self.sizes["depth"] / 4

    def taper(self, slopes: Sizes) -> Array:
        return self.taper_of_depth(slopes)

    def _sides(self) -> tuple[Array, Array]:
        """Return the long side and the short one."""
        width = self.sizes["width"]
        depth = self.sizes["depth"]
        return np.maximum(width, depth), np.minimum(width, depth)

    def _torsion_constant(self) -> Array:
        long, short = self._sides()
        terms = self.STIFFNESS_TERMS
        lacking = (1 - np.tanh(math.pi / 2 * np.multiply.outer(long / short, terms))) @ terms**-5.0
        return long * short**3 * (1 / 3 - 64 / math.pi**5 * short / long * (self.ODD_FIFTH_POWERS - lacking))


class Tube(SolidOrClosed):
    depth_key = "diameter"
    width_key = "diameter"

    SHEAR_FACTOR = 1 / 2

    @staticmethod
    def dimensions() -> tuple[str, ...]:
        return "diameter", "wall"

    @staticmethod
    def thickness_limits() -> Iterable[ThicknessLimit]:
        return [ThicknessLimit("wall", "diameter", twice=True)]

    def wall(self) -> Array:
        return self.sizes["wall"]

    def plane_constants(self) -> PlaneConstants:
        outer, inner = self._diameters()
        area = math.pi * self.wall() * (outer - self.wall())
        inertia = area * (outer**2 + inner**2) / 16
        return PlaneConstants(area, inertia, shear_area=self.SHEAR_FACTOR * area)

    def lateral_constants(self) -> LateralConstants:
        outer, inner = self._diameters()
        area = math.pi * (outer**2 - inner**2) / 4
        inertia = math.pi * (outer**4 - inner**4) / 64
        return LateralConstants(
            lateral_inertia=inertia,
            torsion_constant=2 * inertia,
            warping_constant=self.zeros(),
            lateral_shear_area=self.sizes.get("shear_area", self.SHEAR_FACTOR * area),
        )

    def shear_stress(self) -> Array:
        outer, inner = self._diameters()
        first_moment = (outer**3 - inner**3) / 12
        return first_moment / self.plane_constants().inertia / (outer - inner)

    def lateral_shear_stress(self) -> Array:
        return self.shear_stress()

    def torsion_stress(self) -> Array:
        outer, inner = self._diameters()
        return 16 * outer / (math.pi * (outer**4 - inner**4))

    def greatest_warping(self) -> Array:
        return self.zeros()

    def taper(self, slopes: Sizes) -> Array:
        return self.taper_of_constants(slopes)

    def _diameters(self) -> tuple[Array, Array]:
        """Return the outer diameter and the inner one."""
        outer = self.sizes["diameter"]
        return outer, outer - 2 * self.wall()


class SolidCircle(Tube):
    """This is a tube whose wall reaches the centre."""

    SHEAR_FACTOR = 9 / 10

    @staticmethod
    def dimensions() -> tuple[str, ...]:
        return ("diameter",)

    @staticmethod
    def thickness_limits() -> Iterable[ThicknessLimit]:
        return ()

    def wall(self) -> Array:
        return self.sizes["diameter"] / 2


class ISection(Shape):
    @staticmethod
    def dimensions() -> tuple[str, ...]:
        return "depth", "width", "flange", "web"

    @staticmethod
    def thickness_limits() -> Iterable[ThicknessLimit]:
        return [ThicknessLimit("flange", "depth", twice=True), ThicknessLimit("web", "width", twice=False)]

    def plane_constants(self) -> PlaneConstants:
        return self._plates().constants()

    def lateral_constants(self) -> LateralConstants:
        width, depth, flange, web = self._plates()
        clear_depth = depth - 2 * flange
        return LateralConstants(
            lateral_inertia=(2 * flange * width**3 + clear_depth * web**3) / 12,
            torsion_constant=(2 * width * flange**3 + clear_depth * web**3) / 3,
            warping_constant=flange * width**3 * (depth - flange) ** 2 / 24,
            lateral_shear_area=5 / 3 * width * flange,
        )

    def shear_stress(self) -> Array:
        return self._plates().shear_stress()

    def lateral_stresses(self, constants: LateralConstants) -> LateralStresses:
        """Each flange is a rectangle, which takes half of Vz, and the warping torque over their distance."""
        width, depth, flange, web = self._plates()
        distance = depth - flange
        in_flange = 1.5 / (width * flange)
        return LateralStresses(
            Mn=self.lateral_bending_stress(constants),
            B=self.warping_stress(width * distance / 4, constants),
            Vz=in_flange / 2,
            Tsv=np.maximum(flange, web) / constants.torsion_constant,
            Tw=(constants.warping_constant > 0) * in_flange / distance,
        )

    def taper(self, slopes: Sizes) -> Array:
        distance = self.sizes["depth"] - self.sizes["flange"]
        return 2 * (slopes["depth"] - slopes["flange"]) / distance

    def _plates(self) -> "_Plates":
        sizes = self.sizes
        return _Plates(sizes["width"], sizes["depth"], sizes["flange"], webs=sizes["web"])


class BoxSection(SolidOrClosed):
    # The default shear area is poor beyond this ratio of the width to the depth.
    WIDE = 2 + 1e-9

    @staticmethod
    def dimensions() -> tuple[str, ...]:
        return "depth", "width", "wall"

    @staticmethod
    def thickness_limits() -> Iterable[ThicknessLimit]:
        return [ThicknessLimit("wall", "depth", twice=True), ThicknessLimit("wall", "width", twice=True)]

    def plane_constants(self) -> PlaneConstants:
        return self._plates().constants()

    def lateral_constants(self) -> LateralConstants:
        width, depth, wall, _ = self._plates()
        enclosed = (width - wall) * (depth - wall)
        return LateralConstants(
            lateral_inertia=(depth * width**3 - (depth - 2 * wall) * (width - 2 * wall) ** 3) / 12,
            torsion_constant=2 * wall * enclosed**2 / (width + depth - 2 * wall),  # Bredt's formula
            warping_constant=self.zeros(),
            lateral_shear_area=2 * wall * width,
        )

    def shear_stress(self) -> Array:
        return self._plates().shear_stress()

    def lateral_shear_stress(self) -> Array:
        return self.on_its_side().shear_stress()

    def torsion_stress(self) -> Array:
        width, depth = self._middle_lines()
        return 1 / (2 * width * depth * self.sizes["wall"])

    def greatest_warping(self) -> Array:
        width, depth = self._middle_lines()
        return width * depth / 4 * np.abs(width - depth) / (width + depth)

    def taper(self, slopes: Sizes) -> Array:
        return self.taper_of_depth(slopes)

    def warnings(self, table: Table, path: KeyPath, theory: str) -> Iterator[str]:
        is_wide = self.sizes["width"] > self.WIDE * self.sizes["depth"]
        if theory != "timoshenko" or table.given("shear_area") or not is_wide.any():
            return
        excess = self.plane_constants().shear_area / self._thin_walled_shear_area()
        yield (
            f"{dotted(path)}: this box is over twice as wide as deep, so its flanges shear too. By "
            f"the theory of thin walls the default shear area is {excess[is_wide].max():.2g} times too "
            f"large, and the member is too stiff. Give {dotted((*path, 'shear_area'))}."
        )

    def _thin_walled_shear_area(self) -> Array:
        """Return the area that stores the energy of the shear flow."""
        width, depth = self._middle_lines()
        ratio = width / depth
        flow = 12 + 72 * ratio + 150 * ratio**2 + 120 * ratio**3 + 30 * ratio**4
        return 2 * self.sizes["wall"] * (width + depth) * 10 * (1 + 3 * ratio) ** 2 / flow

    def _middle_lines(self) -> tuple[Array, Array]:
        """Return the width and the depth between the middles of the walls."""
        wall = self.sizes["wall"]
        return self.sizes["width"] - wall, self.sizes["depth"] - wall

    def _plates(self) -> "_Plates":
        wall = self.sizes["wall"]
        return _Plates(self.sizes["width"], self.sizes["depth"], flange=wall, webs=2 * wall)


class _Plates(NamedTuple):
    """Two flanges are joined by one or more webs."""

    width: Array
    depth: Array
    flange: Array
    webs: Array  # their thickness in all

    def constants(self) -> PlaneConstants:
        width, depth, flange, webs = self
        clear_depth = depth - 2 * flange
        flanges = 2 * width * flange
        inertia = flanges * (flange**2 / 12 + (depth - flange) ** 2 / 4) + webs * clear_depth**3 / 12
        return PlaneConstants(flanges + webs * clear_depth, inertia, shear_area=webs * depth)

    def shear_stress(self) -> Array:
        width, depth, flange, webs = self
        first_moment = width * flange * (depth - flange) / 2 + webs * (depth - 2 * flange) ** 2 / 8
        return first_moment / webs / self.constants().inertia


# By the value of the key `shape`
SECTION_SHAPES: dict[str, type[Shape]] = {
    "rectangle": Rectangle,
    "circle": SolidCircle,
    "tube": Tube,
    "I": ISection,
    "box": BoxSection,
}
