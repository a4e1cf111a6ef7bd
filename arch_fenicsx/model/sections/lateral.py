"""A section's constants and stresses out of the plane."""

from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array
from ..axis import Side
from ..faults import Fault
from ..parts import Part
from .shape import LateralConstants, LateralStresses, Shape


class LateralSection(NamedTuple):
    lateral_inertia: Array
    torsion_constant: Array
    warping_constant: Array
    lateral_shear_area: Array  # infinite if it is unknown
    area: Array
    polar_inertia: Array
    # How far the faces lie from the axis. Without a depth, those of a rectangle with this area and inertia.
    half_depth: Array


def lateral_section(part: Part, t: Array, side: Side = "right") -> LateralSection:
    constants = _constants_of(part.section.shape_at(t, side))
    # The slope is taken as 0, since the secant rule stiffens the section in its plane alone.
    in_plane = part.section.at(t, 0 * t, side)
    inertia = 1 / in_plane.per_inertia
    depth = in_plane.depth
    if depth is None:
        depth = np.sqrt(12 * inertia / in_plane.area)
    return LateralSection(
        **constants._asdict(),
        area=in_plane.area,
        polar_inertia=inertia + constants.lateral_inertia,
        half_depth=depth / 2,
    )


def lateral_stresses(part: Part, t: Array, side: Side) -> LateralStresses:
    """Return the stresses of unit forces out of the plane, at these places on a member."""
    shape = part.section.shape_at(t, side)
    return shape.lateral_stresses(_constants_of(shape))


def taper(part: Part, t: Array) -> Array:
    """Return 2 h′ / h, where h is the distance between the flanges and ′ is the derivative by t.

    A step of h adds nothing.
    """
    return part.section.shape_at(t).taper(_slopes(part, t))


def check_constants(part: Part, theory: str) -> None:
    """Refuse a member that lacks what the analysis out of the plane needs."""
    if not part.material.given("nu", "G"):
        raise Fault("this is missing: torsion needs nu or G.", *part.material_path, "nu")
    if part.section.table.shape:
        return
    needed = ["lateral_inertia", "torsion_constant"]
    if theory == "timoshenko":
        needed.append("lateral_shear_area")
    for key in needed:
        if not part.section.table.given(key):
            raise Fault(
                "this is missing: out of the plane, a section without a shape needs it.",
                *part.section_path,
                key,
            )


def _constants_of(shape: Shape) -> LateralConstants:
    """Return the shape's constants, with those that the table gives in their place."""
    given = {key: shape.sizes[key] for key in LateralConstants._fields if key in shape.sizes}
    return shape.lateral_constants()._replace(**given)


def _slopes(part: Part, t: Array) -> dict[str, Array]:
    """Return the derivative of each size by t. The sizes are linear between the section's kinks."""
    nodes = np.unique([part.first, *part.section.kinks, part.last])
    starts = part.section.sizes(nodes[:-1], "right")
    ends = part.section.sizes(nodes[1:], "left")
    piece = nodes[1:-1].searchsorted(t, "right")
    return {key: ((ends[key] - starts[key]) / np.diff(nodes))[piece] for key in starts}
