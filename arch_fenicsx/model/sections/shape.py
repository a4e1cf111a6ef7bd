"""What every shape of section must say of itself."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import ClassVar, NamedTuple

import numpy as np

from ...numerics.piecewise import Array
from ..complete import refuse_incomplete
from ..faults import KeyPath
from ..reading.values import Table

# The sizes and constants that a section's table gives, by their keys, at some places along a member
Sizes = Mapping[str, Array]


class PlaneConstants(NamedTuple):
    """Each field is named after the key that may replace it."""

    area: Array
    inertia: Array
    shear_area: Array | None


class LateralConstants(NamedTuple):
    """Each field is named after the key that may replace it."""

    lateral_inertia: Array
    torsion_constant: Array
    warping_constant: Array
    lateral_shear_area: Array  # infinite if it is unknown


class LateralStresses(NamedTuple):
    """Each field is the greatest stress under a unit of its force, or 0 if the section does not tell it."""

    Mn: Array  # normal stress
    B: Array  # normal stress of the bimoment
    Vz: Array  # shear stress
    Tsv: Array  # shear stress of Saint-Venant's torque
    Tw: Array  # shear stress of the warping torque


class ThicknessLimit(NamedTuple):
    """A thickness must fit into a size, once or twice. Both are named by their keys."""

    thickness: str
    size: str
    twice: bool


class Shape(ABC):
    """A subclass is one shape of section, which is symmetric about both its axes.

    An instance has the sizes at some places along a member. A subclass that leaves out an abstract member
    cannot be defined.
    """

    # The keys of the overall sizes in the plane and across it
    depth_key: ClassVar[str] = "depth"
    width_key: ClassVar[str] = "width"
    # The radial stress and the middle third are known only for a solid rectangle.
    is_rectangle: ClassVar[bool] = False

    def __init_subclass__(cls, is_base: bool = False) -> None:
        if not is_base:
            refuse_incomplete(cls)

    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes

    @staticmethod
    @abstractmethod
    def dimensions() -> tuple[str, ...]:
        """Return the keys of the sizes that define it."""

    @staticmethod
    @abstractmethod
    def thickness_limits() -> Iterable[ThicknessLimit]:
        """Return the limits on its thicknesses."""

    @abstractmethod
    def plane_constants(self) -> PlaneConstants:
        """Return the constants in the plane, as they are unless the table replaces them."""

    @abstractmethod
    def lateral_constants(self) -> LateralConstants:
        """Return the constants out of the plane, as they are unless the table replaces them."""

    @abstractmethod
    def shear_stress(self) -> Array:
        """Return the greatest stress under a unit of V, which is S / (I·b) at the axis."""

    @abstractmethod
    def lateral_stresses(self, constants: LateralConstants) -> LateralStresses:
        """Return the stresses of the forces out of the plane. The constants include the table's own."""

    @abstractmethod
    def taper(self, slopes: Sizes) -> Array:
        """Return 2 h′ / h, where h is the distance between the flanges. The slopes are those of the sizes."""

    def warnings(self, table: Table, path: KeyPath, theory: str) -> Iterable[str]:
        """Return a warning for each default that is poor at these sizes. `path` is that of the table."""
        return ()

    def zeros(self) -> Array:
        return np.zeros_like(next(iter(self.sizes.values())))

    def lateral_bending_stress(self, constants: LateralConstants) -> Array:
        width = self.sizes.get(self.width_key, self.zeros())
        return width / 2 / constants.lateral_inertia

    def warping_stress(self, greatest_warping: Array, constants: LateralConstants) -> Array:
        """Return the stress of a unit bimoment, from the greatest warping per unit rate of twist."""
        warps = constants.warping_constant > 0
        stress = np.zeros(warps.shape)
        return np.divide(greatest_warping, constants.warping_constant, out=stress, where=warps)

    def taper_of_depth(self, slopes: Sizes) -> Array:
        return 2 * slopes["depth"] / self.sizes["depth"]

    def taper_of_constants(self, slopes: Sizes) -> Array:
        """Let h² vary as in an I-section: like the given warping constant over the lateral inertia."""
        taper = slopes["warping_constant"] / self.sizes["warping_constant"]
        if "lateral_inertia" in self.sizes:
            return taper - slopes["lateral_inertia"] / self.sizes["lateral_inertia"]
        return taper


class SolidOrClosed(Shape, is_base=True):
    """A subclass is a shape whose torsional stress follows from its sizes, whatever stiffness it is given."""

    @abstractmethod
    def lateral_shear_stress(self) -> Array:
        """Return the greatest stress under a unit of Vz."""

    @abstractmethod
    def torsion_stress(self) -> Array:
        """Return the greatest stress under a unit torque."""

    @abstractmethod
    def greatest_warping(self) -> Array:
        """Return the greatest warping per unit rate of twist."""

    def lateral_stresses(self, constants: LateralConstants) -> LateralStresses:
        torsion = self.torsion_stress()
        return LateralStresses(
            Mn=self.lateral_bending_stress(constants),
            B=self.warping_stress(self.greatest_warping(), constants),
            Vz=self.lateral_shear_stress(),
            Tsv=torsion,
            Tw=(constants.warping_constant > 0) * torsion,
        )

    def on_its_side(self) -> Shape:
        """Return the same shape with its width and depth swapped."""
        return type(self)({**self.sizes, "width": self.sizes["depth"], "depth": self.sizes["width"]})


class Shapeless(Shape):
    """The table names no shape, and gives the constants themselves."""

    @staticmethod
    def dimensions() -> tuple[str, ...]:
        return ()

    @staticmethod
    def thickness_limits() -> Iterable[ThicknessLimit]:
        return ()

    def plane_constants(self) -> PlaneConstants:
        return PlaneConstants(self.sizes["area"], self.sizes["inertia"], shear_area=None)

    def lateral_constants(self) -> LateralConstants:
        zero = self.zeros()
        return LateralConstants(zero, zero, zero, lateral_shear_area=zero + math.inf)

    def shear_stress(self) -> Array:
        """Only the mean over the shear area is known."""
        return 1 / self.sizes["shear_area"]

    def lateral_stresses(self, constants: LateralConstants) -> LateralStresses:
        zero = self.zeros()
        return LateralStresses(
            Mn=self.lateral_bending_stress(constants),
            B=zero,
            Vz=1 / constants.lateral_shear_area,
            Tsv=zero,
            Tw=zero,
        )

    def taper(self, slopes: Sizes) -> Array:
        if "depth" in self.sizes:
            return self.taper_of_depth(slopes)
        return self.taper_of_constants(slopes)
