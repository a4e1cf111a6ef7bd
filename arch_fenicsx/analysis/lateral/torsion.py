"""The bimoment, and the two parts of the torque, from which the checks of strength take their stresses."""

from typing import Any

import numpy as np

from ...dpg.reading.functions import evaluate
from ...forms.lateral.equations import LateralCoefficients, LateralFields, LateralLoad
from ...forms.lateral.stability import PlaneForces, geometric_load, sway_of
from ...model.lateral.frame import LateralFrame
from ...model.parts import Part
from ...model.structure import Structure
from ...numerics.piecewise import Array, Piecewise, spread
from ..response import Response

# The field whose unit and round-off each part of torsion has
MEASURED_AS = {"B": "B", "Tsv": "T", "Tw": "T"}
# A torque below this share of the largest torque or lateral moment is the solver's error.
NEGLIGIBLE_TORQUE = 1e-6


def torsion_of(lateral: LateralFrame, fields: Piecewise, points: Array, forces: PlaneForces) -> Piecewise:
    """Return the scaled B, Tsv and Tw of each case.

    They are found at these Gauss points of each element, where the preload's `forces` are given.
    """
    t = spread(fields.nodes, points)
    coefficients = lateral.frame.equations.coefficients(t)
    values = [
        evaluate(_torsion, t, LateralFields(*case), coefficients, forces) for case in fields.sample(points)
    ]
    return Piecewise.through(fields.nodes, np.array(values))


def _torsion(fields: LateralFields, arch: LateralCoefficients, forces: PlaneForces) -> list[Any]:
    """Saint-Venant's torque is GJ times the rate of twist. Tw is that of the flanges' shear, −h (B / h)′."""
    sway = sway_of(fields, LateralLoad(), arch, forces)
    saint_venant = sway.twisting / arch.torsion
    warping = arch.warps * (fields.T - saint_venant) + geometric_load(sway, arch, forces).bimoment
    return [fields.B, saint_venant, warping - arch.taper * fields.B / 2]


def twisted_members(structure: Structure, response: Response) -> frozenset[Part]:
    """Return the members with a strength that carry a torque in some case of a response out of the plane."""
    torque = response.quantities.index("T")
    moment = response.quantities.index("Mn")
    largest = np.abs(response.curves.coefficients[:, [torque, moment]]).max(axis=(1, 2, 3))
    negligible = response.noise[:, torque] + NEGLIGIBLE_TORQUE * largest

    def is_twisted(part: Part) -> bool:
        own = response.curves[:, torque].between(part.first, part.last)
        return bool((np.abs(own.coefficients).max(axis=(1, 2)) > negligible).any())

    return frozenset(filter(is_twisted, structure.checks.faces))
