"""What is reported along the members, as weights on the scaled fields."""

import numpy as np

from ..dpg.frame import packed
from ..forms.supports import End
from ..model.axis import Side
from ..model.frame.scaling import Scaling, ground_stiffness
from ..model.parts import Part
from ..model.structure import Structure
from ..piecewise import Array, spread

FORCES = ("N", "V", "M")
DISPLACEMENTS = ("ux", "uy", "rotation")
STRESSES = ("stress_outer", "stress_inner")
# Out of the plane. Here too the three forces come first.
LATERAL_QUANTITIES = ("Vz", "T", "Mn", "uz", "twist")
# Only the checks of strength read these: the bimoment, Saint-Venant's torque and the warping torque.
TORSION = ("B", "Tsv", "Tw")
MOTIONS = (*DISPLACEMENTS, "uz", "twist")
BRACE_FORCES = ("force", "torque")
REACTIONS = ("fx", "fy", "moment")


def quantities_of(structure: Structure, part: Part | None = None) -> tuple[str, ...]:
    """Those of one member, or of any."""
    names: list[str] = [*FORCES, *DISPLACEMENTS]
    if any(each.section.has_depth for each in ([part] if part else structure.parts)):
        names += STRESSES
    if part in (None, structure.arch):
        if structure.section.is_rectangle and _is_curved(structure):
            names.append("stress_radial")
        if structure.beds:
            names.append("ground")
    return tuple(names)


def lacking_on(structure: Structure, part: Part) -> set[str]:
    """Those that only other members have."""
    return set(quantities_of(structure)) - set(quantities_of(structure, part)) if structure.deck else set()


def _is_curved(structure: Structure) -> bool:
    axis = structure.axis
    if not len(axis.kinks):
        return axis.turn > 0
    return bool(axis.at(spread(np.array([0, *axis.kinks, 1]), np.array([0.4]))).curvature.any())


def weights(scaling: Scaling, names: tuple[str, ...], t: Array, side: Side = "right") -> Array:
    """The weights (*t.shape, names, fields) that give these quantities in the model's units."""
    points, section = scaling.sample(t, side)
    cos, sin = np.cos(points.slope), np.sin(points.slope)
    known: dict[str, dict[str, Array | float]] = {
        "N": {"n": 1},
        "V": {"q": -1},
        "M": {"m": 1},
        "ux": {"u": cos, "w": -sin},
        "uy": {"u": sin, "w": cos},
        "rotation": {"theta": 1},
        "stress_radial": {"m": 1.5 * points.curvature / section.area},
        "ground": {"w": -ground_stiffness(scaling.structure.beds, t, side)},
    }
    if section.depth is not None:
        bending = section.depth * section.per_inertia / 2
        known["stress_outer"] = {"n": 1 / section.area, "m": -bending}
        known["stress_inner"] = {"n": 1 / section.area, "m": bending}
    return np.stack([packed(End, known[name], t.shape) for name in names], axis=-2) * scaling.units
