"""The two planes, and every quantity that is reported along a member.

A quantity is a weighted sum of the solution's fields. An entry in `QUANTITIES` is all that a new one needs.
"""

from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from ..dpg.frame import packed
from ..forms.supports import End
from ..model.axis import Points, Side
from ..model.frame.scaling import Scaling, ground_stiffness
from ..model.parts import Part
from ..model.sections.cross_section import Properties
from ..model.structure import Structure
from ..numerics.piecewise import Array, spread


class Kind(StrEnum):
    """What a number measures, which decides its unit."""

    FORCE = "force"
    MOMENT = "moment"
    LENGTH = "length"
    DISPLACEMENT = "displacement"
    STRESS = "stress"
    ROTATION = "rotation"
    UTILISATION = "utilisation"
    FORCE_PER_LENGTH = "force per length"


class Plane(NamedTuple):
    """The arch's own plane, or what lies out of it."""

    name: str
    # The section forces, which come first among the plane's quantities and are given beside any extreme
    forces: tuple[str, ...]


IN_PLANE = Plane("in-plane", ("N", "V", "M"))
LATERAL = Plane("lateral", ("Vz", "T", "Mn"))


class Sample(NamedTuple):
    """Some places on the structure, and what is known of them."""

    structure: Structure
    t: Array
    side: Side
    points: Points
    section: Properties


Weights = Mapping[str, Array | float]


class DrawnSide(NamedTuple):
    """Where a diagram shows a positive value: 1 is outside the arch and −1 inside. Its title says so."""

    sign: int
    words: str


OUTSIDE = DrawnSide(1, "positive outside")
STRETCHED_SIDE = DrawnSide(-1, "on the stretched side")
PUSHING_SIDE = DrawnSide(-1, "on the side that it pushes from")


class Quantity(NamedTuple):
    """One curve along the members."""

    name: str
    kind: Kind
    plane: Plane
    # What the title of its diagram calls it
    title: str
    # The weights on the plane's fields, by the fields' names. The fields are in the model's units.
    weights: Callable[[Sample], Weights]
    # Whether a member has it
    applies: Callable[[Structure, Part], bool] = lambda structure, part: True
    # Whether an envelope gives its range
    has_range: bool = True
    side: DrawnSide = OUTSIDE

    @property
    def is_motion(self) -> bool:
        """Whether service combinations give it, where there are any."""
        return self.kind in (Kind.DISPLACEMENT, Kind.ROTATION)


def _field(name: str, sign: int = 1) -> Callable[[Sample], Weights]:
    return lambda sample: {name: sign}


def _horizontal(sample: Sample) -> Weights:
    return {"u": np.cos(sample.points.slope), "w": -np.sin(sample.points.slope)}


def _vertical(sample: Sample) -> Weights:
    return {"u": np.sin(sample.points.slope), "w": np.cos(sample.points.slope)}


def _outer_stress(sample: Sample) -> Weights:
    return {"n": 1 / sample.section.area, "m": -_bending_stress(sample.section)}


def _inner_stress(sample: Sample) -> Weights:
    return {"n": 1 / sample.section.area, "m": _bending_stress(sample.section)}


def _bending_stress(section: Properties) -> Array:
    assert section.depth is not None
    return section.depth * section.per_inertia / 2


def _radial_stress(sample: Sample) -> Weights:
    return {"m": 1.5 * sample.points.curvature / sample.section.area}


def _ground(sample: Sample) -> Weights:
    return {"w": -ground_stiffness(sample.structure.beds, sample.t, sample.side)}


def _has_depth(structure: Structure, part: Part) -> bool:
    return part.section.has_depth


def _is_a_curved_rectangle(structure: Structure, part: Part) -> bool:
    if part is not structure.arch or not part.section.is_rectangle:
        return False
    axis = structure.axis
    if not len(axis.kinks):
        return axis.turn > 0
    in_each_piece = spread(np.array([0, *axis.kinks, 1]), np.array([0.4]))
    return bool(axis.at(in_each_piece).curvature.any())


def _is_bedded(structure: Structure, part: Part) -> bool:
    return part is structure.arch and bool(structure.beds)


UTILISATION = "utilisation"
# The kinds of the numbers that are reported besides the quantities
OTHER_KINDS = {
    "fx": Kind.FORCE,
    "fy": Kind.FORCE,
    "force": Kind.FORCE,
    "moment": Kind.MOMENT,
    "torque": Kind.MOMENT,
    "x": Kind.LENGTH,
    "y": Kind.LENGTH,
    "s": Kind.LENGTH,
    "stress": Kind.STRESS,
    "load": Kind.FORCE_PER_LENGTH,
    UTILISATION: Kind.UTILISATION,
}


def by_name(*quantities: Quantity) -> dict[str, Quantity]:
    """Return the quantities by name. A name that stood twice would hide a column of the results."""
    named: dict[str, Quantity] = {}
    for quantity in quantities:
        if quantity.name in named or quantity.name in OTHER_KINDS:
            raise ValueError(f"The name {quantity.name!r} is taken. Give the quantity another.")
        named[quantity.name] = quantity
    return named


QUANTITIES = by_name(
    Quantity("N", Kind.FORCE, IN_PLANE, "axial force N", _field("n")),
    Quantity("V", Kind.FORCE, IN_PLANE, "shear force V", _field("q", -1)),
    Quantity("M", Kind.MOMENT, IN_PLANE, "bending moment M", _field("m"), side=STRETCHED_SIDE),
    Quantity("ux", Kind.DISPLACEMENT, IN_PLANE, "horizontal displacement", _horizontal),
    Quantity("uy", Kind.DISPLACEMENT, IN_PLANE, "vertical displacement", _vertical),
    Quantity("rotation", Kind.ROTATION, IN_PLANE, "rotation", _field("theta"), has_range=False),
    Quantity("stress_outer", Kind.STRESS, IN_PLANE, "outer face's stress", _outer_stress, _has_depth),
    Quantity("stress_inner", Kind.STRESS, IN_PLANE, "inner face's stress", _inner_stress, _has_depth),
    Quantity("stress_radial", Kind.STRESS, IN_PLANE, "radial stress", _radial_stress, _is_a_curved_rectangle),
    Quantity(
        "ground",
        Kind.FORCE_PER_LENGTH,
        IN_PLANE,
        "force of the ground",
        _ground,
        _is_bedded,
        side=PUSHING_SIDE,
    ),
    Quantity("Vz", Kind.FORCE, LATERAL, "lateral shear Vz", _field("Q")),
    Quantity("T", Kind.MOMENT, LATERAL, "torque T", _field("T")),
    Quantity("Mn", Kind.MOMENT, LATERAL, "lateral moment Mn", _field("M")),
    Quantity("uz", Kind.DISPLACEMENT, LATERAL, "deflection out of the plane", _field("v")),
    Quantity("twist", Kind.ROTATION, LATERAL, "twist", _field("phi")),
)

FORCES = IN_PLANE.forces
DISPLACEMENTS = ("ux", "uy", "rotation")
STRESSES = ("stress_outer", "stress_inner")
MOTIONS = tuple(name for name, quantity in QUANTITIES.items() if quantity.is_motion)
# Only the checks of strength read these: the bimoment, Saint-Venant's torque and the warping torque.
TORSION = ("B", "Tsv", "Tw")

# What is reported of a support, a bar and a brace
REACTIONS = ("fx", "fy", "moment")
BRACE_FORCES = ("force", "torque")

# The kind of every number that is reported, by its name
KINDS = {name: quantity.kind for name, quantity in QUANTITIES.items()} | OTHER_KINDS


def quantities_of(structure: Structure, part: Part | None = None, plane: Plane = IN_PLANE) -> tuple[str, ...]:
    """Return the names of a plane's quantities that one member has, or that any has."""
    parts = [part] if part else structure.parts
    return tuple(
        name
        for name, quantity in QUANTITIES.items()
        if quantity.plane == plane and any(quantity.applies(structure, each) for each in parts)
    )


def lacking_on(structure: Structure, part: Part) -> set[str]:
    """Return the names of the quantities that only other members have."""
    if len(structure.parts) == 1:
        return set()
    return {name for name, quantity in QUANTITIES.items() if not quantity.applies(structure, part)}


def weights(scaling: Scaling, names: tuple[str, ...], t: Array, side: Side = "right") -> Array:
    """Return the weights (*t.shape, names, fields) on the scaled fields that give quantities in the plane."""
    sample = Sample(scaling.structure, t, side, *scaling.sample(t, side))
    rows = [packed(End, QUANTITIES[name].weights(sample), t.shape) for name in names]
    return np.stack(rows, axis=-2) * scaling.units
