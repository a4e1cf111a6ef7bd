"""A structure's coefficients in the paper's variables.

With L the arc length and EI that of a typical section, lengths are divided by L, forces by EI/L² and
moments by EI/L.
"""

import math
from functools import partial

import numpy as np

from ...dpg.frame import Along, Member
from ...dpg.reading.pointwise import Values
from ...errors import InputError
from ...fields import shallowness
from ...forms.supports import End
from ...numerics.piecewise import Array, spread
from ...numerics.points import distinct
from ..axis import Circle, Points, Side
from ..parts import Line, Part
from ..sections.cross_section import Properties
from ..structure import Structure
from ..supports import Bed

# The typical section is at most this many times as stiff as the weakest.
WEAKEST = 30
# Beyond these, ε and με² come from a slip in the units.
MAX_EPSILON = 10
MAX_SHEAR = 1000
# Stiffer bedding would need thousands of elements.
MAX_BEDDING = 1e12


class Scaling:
    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        axis = structure.axis
        section = structure.section
        self.length = axis.length
        edges = [t for bed in structure.beds for t in (bed.start, bed.end)]
        # Where a coefficient is not smooth, and further points between which it changes little
        self.kinks = np.array([*axis.kinks, *section.kinks, *edges])
        self.stages = np.array([*axis.stages(), *section.stages])

        nodes = distinct(np.concatenate([self.kinks, self.stages]))
        t = spread(nodes, np.array([0.2, 0.8]))
        shares = np.diff(nodes)
        compliance = section.at(t, axis.at(t).slope).per_inertia
        self._inertia = 1 / max(shares @ compliance.mean(axis=1), compliance.max() / WEAKEST)
        self.force = structure.model.material.E * self._inertia / self.length**2
        # What 1 of each scaled field is in the model's units
        self.units = End(self.length, self.length, 1.0, self.force, self.force, self.force * self.length)
        # What 1 of a spring's stiffness and of bedding's is
        self.spring = self.force / self.length
        self.bedding = self.force / self.length**2

        typical = self._coefficients(structure.arch, t)
        self._check(typical)
        mean_epsilon = math.sqrt(np.sum(shares[:, None] * typical["epsilon"] ** 2) / 2)
        self._delta = shallowness(mean_epsilon, axis.turn)

    def sample(self, t: Array, side: Side = "right") -> tuple[Points, Properties]:
        return self.structure.sample(t, side)

    def coefficients(self, part: Part, s: Array) -> Values:
        """Return the coefficients of `forms/arch.py`, by name, at a scaled distance from a member's start.

        All bedding is in contact.
        """
        return {**self._coefficients(part, part.start + s), "delta": self._delta}

    def _coefficients(self, part: Part, t: Array) -> Values:
        points, section = part.sample(t)
        material = part.material
        theory = self.structure.model.analysis.theory
        inertia = self._inertia * self.structure.model.material.E / material.E
        values = {
            "epsilon": np.zeros(t.shape),
            "mu": np.zeros(t.shape),
            "lam": self.length * points.curvature,
            "bending": inertia * section.per_inertia,
        }
        if theory != "bending-only":
            values["epsilon"] = np.sqrt(inertia / section.area) / self.length
        if theory == "timoshenko":
            assert section.shear_area is not None
            values["mu"] = material.E / material.shear_modulus * section.area / section.shear_area
        if (beds := self.structure.beds) and part is self.structure.arch:
            values["bedding"] = ground_stiffness(beds, t) / self.bedding
            values["tangent_bedding"] = sum(bed.tangent * covers(bed, t) for bed in beds) / self.bedding
        return values

    def member(self, part: Part) -> Member:
        is_arch = part is self.structure.arch
        kinks = self.kinks if is_arch else part.section.kinks
        stages = self.stages if is_arch else part.section.stages
        coefficients: Along = partial(self.coefficients, part)
        is_uniform = isinstance(part.axis, Circle | Line) and not part.section.varies
        is_bedded = is_arch and self.structure.beds
        if is_uniform and not is_bedded:
            middle = self.coefficients(part, np.array([part.extent / 2]))
            coefficients = {name: float(np.ravel(value)[0]) for name, value in middle.items()}
        return Member(
            part.name,
            coefficients,
            part.extent,
            np.subtract(kinks, part.start),
            np.subtract(stages, part.start),
        )

    def _check(self, values: Values) -> None:
        epsilon = values["epsilon"].max()
        shear = (values["mu"] * values["epsilon"] ** 2).max()
        if epsilon > MAX_EPSILON or shear > MAX_SHEAR:
            raise InputError(
                f"section: it is far too deep, or too soft in shear, for an arch {self.length:.4g} long. "
                "Check the units of the section, the span and material.G."
            )
        if self.structure.beds:
            reach = max(epsilon**2, shear)
            stiffest = max(values["bedding"].max(), values["tangent_bedding"].max())
            if max(stiffest, (stiffest * reach) ** 2) > MAX_BEDDING:
                raise InputError(
                    "bedding: it is so stiff that the arch feels a load over less than a thousandth of its "
                    "length. Check its units, or model it as a support."
                )


def covers(bed: Bed, t: Array, side: Side = "right") -> Array:
    """Tell whether there is this bedding on that side of each t. At an end, the side is the arch's."""
    if side == "right":
        return (bed.start <= t) & ((t < bed.end) | ((t == 1) & (bed.end == 1)))
    return ((bed.start < t) | (bed.start == 0)) & (t <= bed.end)


def ground_stiffness(beds: list[Bed], t: Array, side: Side = "right") -> Array:
    """Return the normal stiffness of these beds together, in the model's units."""
    return sum((bed.normal * covers(bed, t, side) for bed in beds), np.zeros(t.shape))
