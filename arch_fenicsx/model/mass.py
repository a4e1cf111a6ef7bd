"""The weight and the mass of the members' materials, which gravity turns into each other."""

from collections.abc import Sequence

from .faults import Fault
from .parts import Part


def need_gravity(gravity: float | None, purpose: str) -> float:
    """Return the acceleration of gravity, or refuse a file that does not tell it."""
    if gravity is None:
        raise Fault(f"this is missing: a file without units needs it {purpose}.", "analysis", "gravity")
    return gravity


def unit_weight_of(part: Part, gravity: float | None) -> float:
    material = part.material
    if material.unit_weight is not None:
        return material.unit_weight
    if material.density is None:
        raise Fault(
            "this is missing: self-weight needs unit_weight or density.", *part.material_path, "unit_weight"
        )
    return material.density * need_gravity(gravity, "to turn material.density into self-weight")


def densities_of(
    parts: Sequence[Part], gravity: float | None, vibrates: bool, has_mass_case: bool
) -> dict[Part, float | None]:
    """Return each member's density. It may be unknown only if no frequencies are asked for."""
    is_weightless = not any(part.material.density or part.material.unit_weight for part in parts)
    densities = {}
    for part in parts:
        densities[part] = _density_of(part, gravity, is_needed=vibrates)
        if vibrates and is_weightless and not has_mass_case:
            (key,) = part.material.given("density", "unit_weight")
            raise Fault(
                "with 0, and no analysis.mass, there is no mass to vibrate.", *part.material_path, key
            )
    return densities


def _density_of(part: Part, gravity: float | None, is_needed: bool) -> float | None:
    material = part.material
    if material.density is not None:
        return float(material.density)
    if material.unit_weight is not None and (is_needed or gravity):
        return material.unit_weight / need_gravity(gravity, "to turn material.unit_weight into mass")
    if is_needed:
        raise Fault(
            "this is missing: frequencies need density or unit_weight.", *part.material_path, "density"
        )
    return None
