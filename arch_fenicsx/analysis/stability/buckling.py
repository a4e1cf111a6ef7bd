"""The least positive factors on a preload at which the arch buckles in its plane."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...dpg.factored import Discrete
from ...dpg.reading.functions import evaluate
from ...forms import stability as forms
from ...forms.arch import Load
from ...model.axis import Side
from ...model.elements import ARCH, ElementId
from ...model.frame.scaled_arch import naming_the_tolerance
from ...paper.names import by_field
from ...piecewise import Array, Piecewise, gauss, spread
from ...results.modes import Buckling, CriticalForce
from ...results.positions import location_of, part_named
from ...studies import buckling as study
from ...studies.eigen.spectrum import Request
from .preload import Carried
from .shapes import in_a_fixed_basis, modes_of, normalised

# Where only ties are compressed, there may be no factor. The search ends at forces of this many EI / L².
LARGEST_FORCE = 1e8


@dataclass(frozen=True, eq=False)
class InPlaneModes:
    preload: Carried
    factors: Array
    modes: Discrete | None = None
    # What ended the list before the count asked for: the factor of shear buckling, or a complex eigenvalue
    shear: float | None = None
    flutter: bool = False
    error: float = 0.0

    @cached_property
    def fields(self) -> Piecewise | None:
        return normalised(self.preload.arch, self.modes) if self.modes else None

    @property
    def least(self) -> float | None:
        return float(self.factors[0]) if len(self.factors) else self.shear

    def tangent(self, index: int) -> Piecewise:
        """The slope and the stretch of the axis in one mode."""
        assert self.fields is not None
        points = gauss(self.fields.degree + 3)[0]
        x = spread(self.fields.nodes, points)
        fields, arch = (
            by_field(self.fields[index].sample(points), axis=0),
            self.preload.frame.equations.coefficients(x),
        )
        preload = forms.Preload(self.factors[index] * self.preload.n(x))
        return Piecewise.through(
            self.fields.nodes, evaluate(forms.tangent_of, x, fields, Load(), arch, preload)
        )


def buckle(preload: Carried, count: int, tolerance: float, limit: float = math.inf) -> InPlaneModes:
    """Factors beyond the limit are not looked for."""
    if not preload.compresses:
        return InPlaneModes(preload, np.empty(0))
    if not preload.greatest_compression[0]:
        count = min(count, int((preload.ties < 0).sum()))
        limit = min(limit, LARGEST_FORCE / preload.largest_force)
    closed = preload.arch.structure.axis.closed
    request = Request(
        "buckling factor", count, tolerance, symmetric=not preload.follows, limit=limit, repeats=closed
    )
    with naming_the_tolerance():
        spectrum, shear = study.buckle(preload.loaded, request)
    error = max(spectrum.error, preload.rounding)
    modes = in_a_fixed_basis(spectrum, tolerance)
    return InPlaneModes(preload, spectrum.values, modes, shear, spectrum.complex_next, error)


def governing_factor(buckling: InPlaneModes, tolerance: float) -> float | None:
    """Where flutter ends the list, the pressure is also taken to keep its direction."""
    factors = [
        buckling.least,
        buckle(buckling.preload.dead(), 1, tolerance).least if buckling.flutter else None,
    ]
    return min((factor for factor in factors if factor is not None), default=None)


def report(buckling: InPlaneModes, tolerance: float) -> Buckling:
    preload, note = buckling.preload, None
    if buckling.shear is not None:
        note = (
            f"The list ends at shear buckling: at the factor {buckling.shear:.7g} the compression reaches "
            "the shear stiffness."
        )
    elif buckling.flutter:
        note = (
            "The list ends at a complex eigenvalue, which a pressure that follows the axis can bring. "
            "Flutter is not checked. The warning goes by the factor with follows = false."
        )
    modes = modes_of(preload.arch, buckling.factors, buckling.fields)
    force = (
        _critical_force(preload, buckling.least, modes[0].member if modes else ARCH)
        if buckling.least
        else None
    )
    return Buckling(modes, note, force, governing_factor(buckling, tolerance))


def _critical_force(preload: Carried, factor: float, member: ElementId) -> CriticalForce | None:
    """The axial force where a member's compression is greatest, and the length of Euler's column that it
    buckles.

    The arch stands for a member that is not compressed.
    """
    structure, scaling = preload.arch.structure, preload.arch.scaling
    for part in (part_named(structure, str(member)), structure.arch):
        (least, _), (place, _) = preload.n.between(part.first, part.last).extremes(preload.arch.tolerance)
        if -least > preload.noise:
            break
    else:
        return None
    t = np.clip([place], part.first, part.last)
    side: Side = "left" if preload.n(t, "left") < preload.n(t) else "right"
    force = float(-factor * least * scaling.force)
    stiffness = part.material.E / max(scaling.sample(t, side)[1].per_inertia[0], 1e-300)
    return CriticalForce(-force, location_of(structure, float(t[0])), math.pi * math.sqrt(stiffness / force))
