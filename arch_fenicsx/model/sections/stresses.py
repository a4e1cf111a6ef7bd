"""The greatest stress that a unit of each force causes in a section."""

import math
from typing import NamedTuple

import numpy as np

from ...piecewise import Array
from ..axis import Side
from ..parts import Part
from .cross_section import shape_properties
from .lateral import lateral_section, saint_venant

# The terms of Saint-Venant's series for a rectangle, which reach round-off
ODD = np.arange(1, 24, 2)


class LateralStresses(NamedTuple):
    """Each field is named after its force, and is 0 where the section does not tell the stress."""

    Mn: Array  # normal stress
    B: Array  # normal stress of the bimoment
    Vz: Array  # shear stress
    Tsv: Array  # shear stress of Saint-Venant's torque
    Tw: Array  # shear stress of the warping torque


def shear_stress(shape: str | None, sizes: dict[str, Array]) -> Array:
    """Return S / (I·b) at the axis, for V. Without a shape it is the mean over the shear area."""
    if shape is None:
        return 1 / sizes["shear_area"]
    area, inertia, _ = shape_properties(shape, sizes)
    if shape == "rectangle":
        return 1.5 / area
    if shape == "I":
        return _flanged(sizes["width"], sizes["depth"], sizes["flange"], sizes["web"]) / inertia
    if shape == "box":
        return _flanged(sizes["width"], sizes["depth"], sizes["wall"], 2 * sizes["wall"]) / inertia
    outer, inner = _diameters(sizes)
    return (outer**3 - inner**3) / 12 / inertia / (outer - inner)


def lateral_stresses(part: Part, t: Array, side: Side) -> LateralStresses:
    """Return the stresses of the forces out of the plane, at these places on a member."""
    shape = part.section.table.shape
    sizes = part.section.sizes(t, side)
    section = lateral_section(part, t, side)
    zero = np.zeros(t.shape)
    width = sizes.get("width", sizes.get("diameter", zero))
    bending = width / 2 / section.lateral_inertia
    if shape is None:
        return LateralStresses(Mn=bending, B=zero, Vz=1 / section.lateral_shear_area, Tsv=zero, Tw=zero)

    warps = section.warping_constant > 0
    warping = np.divide(_sectorial(shape, sizes), section.warping_constant, out=zero.copy(), where=warps)
    if shape == "I":
        # Each flange is a rectangle, which takes half of Vz, and the warping torque over their distance.
        in_flange = 1.5 / (width * sizes["flange"])
        return LateralStresses(
            Mn=bending,
            B=warping,
            Vz=in_flange / 2,
            Tsv=np.maximum(sizes["flange"], sizes["web"]) / section.torsion_constant,
            Tw=warps * in_flange / (sizes["depth"] - sizes["flange"]),
        )
    torsion = _torsion_stress(shape, sizes)
    shear = shear_stress(shape, _on_its_side(sizes))
    return LateralStresses(Mn=bending, B=warping, Vz=shear, Tsv=torsion, Tw=warps * torsion)


def _flanged(width: Array, depth: Array, flange: Array, webs: Array) -> Array:
    """Return S / b at the axis of two flanges, joined by webs of this thickness in all."""
    first_moment = width * flange * (depth - flange) / 2 + webs * (depth - 2 * flange) ** 2 / 8
    return first_moment / webs


def _diameters(sizes: dict[str, Array]) -> tuple[Array, Array]:
    outer = sizes["diameter"]
    return outer, outer - 2 * sizes.get("wall", outer / 2)


def _on_its_side(sizes: dict[str, Array]) -> dict[str, Array]:
    if "diameter" in sizes:
        return sizes
    return sizes | {"width": sizes["depth"], "depth": sizes["width"]}


def _sectorial(shape: str, sizes: dict[str, Array]) -> Array:
    """Return the greatest warping per unit rate of twist. A rectangle's is that of a thin one, a bound."""
    if shape == "I":
        return sizes["width"] * (sizes["depth"] - sizes["flange"]) / 4
    if shape == "box":
        width = sizes["width"] - sizes["wall"]
        depth = sizes["depth"] - sizes["wall"]
        return width * depth / 4 * np.abs(width - depth) / (width + depth)
    if shape == "rectangle":
        return sizes["width"] * sizes["depth"] / 4
    return 0 * sizes["diameter"]


def _torsion_stress(shape: str, sizes: dict[str, Array]) -> Array:
    """The stress in a solid or closed section follows from its sizes, whatever stiffness it is given."""
    if shape == "box":
        wall = sizes["wall"]
        return 1 / (2 * (sizes["width"] - wall) * (sizes["depth"] - wall) * wall)
    if shape == "rectangle":
        long = np.maximum(sizes["width"], sizes["depth"])
        short = np.minimum(sizes["width"], sizes["depth"])
        decay = np.exp(-math.pi / 2 * np.multiply.outer(long / short, ODD))
        sech = 2 * decay / (1 + decay**2)
        return short * (1 - 8 / math.pi**2 * (sech @ ODD**-2.0)) / saint_venant(long, short)
    outer, inner = _diameters(sizes)
    return 16 * outer / (math.pi * (outer**4 - inner**4))
