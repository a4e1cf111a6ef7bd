"""A section's constants out of the plane."""

import math
from typing import NamedTuple

import numpy as np

from ...piecewise import Array
from ..axis import Side
from ..faults import Fault
from ..parts import Part
from .cross_section import SHEAR_SHARE

# Saint-Venant's series runs over the odd numbers. These terms reach round-off, with the sum of 1 / n⁵ over
# all.
ODD, FIFTH_POWERS = np.arange(1, 12, 2), 31 / 32 * 1.0369277551433699


class LateralSection(NamedTuple):
    """The first four are named like their keys."""

    lateral_inertia: Array
    torsion_constant: Array
    warping_constant: Array
    lateral_shear_area: Array  # infinite if it is unknown
    area: Array
    polar_inertia: Array
    # How far the faces lie from the axis. Without a depth, those of a rectangle with this area and inertia.
    half_depth: Array


def lateral_section(part: Part, t: Array, side: Side = "right") -> LateralSection:
    sizes, in_plane = part.section.sizes(t, side), part.section.at(t, part.axis.at(t, side).slope, side)
    constants = _of_shape(part.section.table.shape, sizes)
    inertia, torsion, warping, shear = (
        sizes.get(key, value) for key, value in zip(LateralSection._fields, constants, strict=False)
    )
    # The secant rule is left out: it stiffens the section in its plane alone.
    own = 1 / part.section.at(t, 0 * t, side).per_inertia
    depth = np.sqrt(12 * own / in_plane.area) if in_plane.depth is None else in_plane.depth
    return LateralSection(inertia, torsion, warping, shear, in_plane.area, own + inertia, depth / 2)


def taper(part: Part, t: Array) -> Array:
    """Return 2 h′ / h, where h is the distance between the flanges and ′ is the derivative by t.

    A step of h adds nothing. Without a depth, h² is taken to vary as in an I-section: like the warping
    constant over the lateral inertia.
    """
    sizes = part.section.sizes(t)
    slopes = _slopes(part, t)
    if "depth" in sizes:
        distance = sizes["depth"] - sizes.get("flange", 0)
        return 2 * (slopes["depth"] - slopes.get("flange", 0)) / distance
    rates = {key: slopes[key] / sizes[key] for key in ("warping_constant", "lateral_inertia") if key in sizes}
    return rates["warping_constant"] - rates.get("lateral_inertia", 0)


def _slopes(part: Part, t: Array) -> dict[str, Array]:
    """Return the derivative of each size by t. The sizes are linear between the section's kinks."""
    nodes = np.unique([part.first, *part.section.kinks, part.last])
    starts = part.section.sizes(nodes[:-1], "right")
    ends = part.section.sizes(nodes[1:], "left")
    piece = nodes[1:-1].searchsorted(t, "right")
    return {key: ((ends[key] - starts[key]) / np.diff(nodes))[piece] for key in starts}


def _of_shape(shape: str | None, sizes: dict[str, Array]) -> tuple[Array, Array, Array, Array]:
    zero = 0 * next(iter(sizes.values()))
    if shape is None:
        return zero, zero, zero, zero + math.inf
    if shape in ("circle", "tube"):
        outer = sizes["diameter"]
        inner = outer - 2 * sizes.get("wall", outer / 2)
        inertia, area = math.pi * (outer**4 - inner**4) / 64, math.pi * (outer**2 - inner**2) / 4
        return inertia, 2 * inertia, zero, sizes.get("shear_area", SHEAR_SHARE[shape] * area)
    width, depth = sizes["width"], sizes["depth"]
    if shape == "rectangle":
        return (
            depth * width**3 / 12,
            saint_venant(np.maximum(width, depth), np.minimum(width, depth)),
            zero,
            5 / 6 * width * depth,
        )
    if shape == "box":
        wall = sizes["wall"]
        inertia = (depth * width**3 - (depth - 2 * wall) * (width - 2 * wall) ** 3) / 12
        bredt = 2 * wall * ((width - wall) * (depth - wall)) ** 2 / (width + depth - 2 * wall)
        return inertia, bredt, zero, 2 * wall * width
    flange, web, clear = sizes["flange"], sizes["web"], depth - 2 * sizes["flange"]
    return (
        (2 * flange * width**3 + clear * web**3) / 12,
        (2 * width * flange**3 + clear * web**3) / 3,
        flange * width**3 * (depth - flange) ** 2 / 24,
        5 / 3 * width * flange,
    )


def saint_venant(long: Array, short: Array) -> Array:
    lacking = (1 - np.tanh(math.pi / 2 * np.multiply.outer(long / short, ODD))) @ ODD**-5.0
    return long * short**3 * (1 / 3 - 64 / math.pi**5 * short / long * (FIFTH_POWERS - lacking))


def check_constants(part: Part, theory: str) -> None:
    """Refuse a member that lacks what the analysis out of the plane needs."""
    if not part.material.given("nu", "G"):
        raise Fault("this is missing: torsion needs nu or G.", *part.material_path, "nu")
    needed = [
        "lateral_inertia",
        "torsion_constant",
        *(["lateral_shear_area"] if theory == "timoshenko" else []),
    ]
    for key in needed if part.section.table.shape is None else ():
        if not part.section.table.given(key):
            raise Fault(
                "this is missing: out of the plane, a section without a shape needs it.",
                *part.section_path,
                key,
            )
