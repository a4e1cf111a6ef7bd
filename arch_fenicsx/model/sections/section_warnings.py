"""Warnings about a section's constants: a default that is poor, and a given one that cannot be right."""

from collections.abc import Iterator, Sequence

from ..faults import KeyPath, dotted
from ..parts import Part
from .shape import Shape

# Fillets add some per cent to a shape's area and inertia. This many times as much is a slip.
BEYOND_FILLETS = 1.5


def section_warnings(parts: Sequence[Part], theory: str) -> Iterator[str]:
    """Yield the warnings about each table of a section, which several columns may share."""
    sections = {part.section_path: part.section for part in parts}
    for path, section in sections.items():
        shape = section.shape_at_kinks()
        yield from shape.warnings(section.table, path, theory)
        yield from _about_replaced_constants(shape, path)


def _about_replaced_constants(shape: Shape, path: KeyPath) -> Iterator[str]:
    of_shape = shape.plane_constants()
    for key, own in {"area": of_shape.area, "inertia": of_shape.inertia}.items():
        times = (shape.sizes.get(key, own) / own).max()
        if times > BEYOND_FILLETS:
            yield (
                f"{dotted((*path, key))} is {times:.3g} times that of the shape, which is more than fillets "
                "add. Check its unit."
            )
