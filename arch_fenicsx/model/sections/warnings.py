"""Warnings about a section's constants: a default that is poor, and a given one that cannot be right."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...piecewise import Array
from ..faults import dotted
from ..parts import Part
from .cross_section import shape_properties

# The default shear area of a box is poor beyond this ratio of its width to its depth.
WIDE_BOX = 2 + 1e-9
# Fillets add some per cent to a shape's area and inertia. This many times as much is a slip.
BEYOND_FILLETS = 1.5


def section_warnings(parts: Sequence[Part], theory: str) -> Iterator[str]:
    """Yield the warnings about each table of a section, which several columns may share."""
    for part in {part.section_path: part for part in parts}.values():
        table = part.section.table
        if table.shape == "box" and theory == "timoshenko" and not table.given("shear_area"):
            yield from _about_a_wide_box(part)
        if table.shape:
            yield from _about_replaced_constants(part)


def _sizes_at_kinks(part: Part) -> dict[str, Array]:
    """The sizes are linear in between, so their ratios peak on one side of these places."""
    t = np.array([part.first, *part.section.kinks, part.last])
    before = part.section.sizes(t, "left")
    return {name: np.append(before[name], after) for name, after in part.section.sizes(t, "right").items()}


def _about_a_wide_box(part: Part) -> Iterator[str]:
    sizes = _sizes_at_kinks(part)
    is_wide = sizes["width"] > WIDE_BOX * sizes["depth"]
    if not is_wide.any():
        return
    wall = sizes["wall"]
    default = 2 * wall * sizes["depth"]
    excess = default / _thin_box_shear_area(sizes["width"] - wall, sizes["depth"] - wall, wall)
    yield (
        f"{dotted(part.section_path)}: this box is over twice as wide as deep, so its flanges shear too. By "
        f"the theory of thin walls the default shear area is {excess[is_wide].max():.2g} times too large, "
        f"and the member is too stiff. Give {dotted((*part.section_path, 'shear_area'))}."
    )


def _thin_box_shear_area(width: Array, depth: Array, wall: Array) -> Array:
    """Return the area that stores the energy of the shear flow, for these sizes of the middle lines."""
    ratio = width / depth
    flow = 12 + 72 * ratio + 150 * ratio**2 + 120 * ratio**3 + 30 * ratio**4
    return 2 * wall * (width + depth) * 10 * (1 + 3 * ratio) ** 2 / flow


def _about_replaced_constants(part: Part) -> Iterator[str]:
    table = part.section.table
    if not table.given("area", "inertia"):
        return
    sizes = _sizes_at_kinks(part)
    area, inertia, _ = shape_properties(table.shape, sizes)
    for key, own in {"area": area, "inertia": inertia}.items():
        if key in sizes and (times := (sizes[key] / own).max()) > BEYOND_FILLETS:
            yield (
                f"{dotted((*part.section_path, key))} is {times:.3g} times that of the shape, which is more "
                "than fillets add. Check its unit."
            )
