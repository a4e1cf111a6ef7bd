"""The least positive factors on a preload at which the arch buckles in its plane."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...dpg.reading.functions import evaluate
from ...fields import by_field
from ...forms import stability as forms
from ...forms.arch import Load
from ...model.axis import Side
from ...model.elements import ARCH, ElementId
from ...model.parts import Part
from ...numerics.piecewise import Piecewise, gauss, spread
from ...results.modes import Buckling, CriticalForce
from ...results.positions import location_of
from ...studies.eigen.spectrum import Request
from ..messages.stability import ENDS_AT_FLUTTER, ENDS_AT_SHEAR
from .preload import SolvedPreload
from .shapes import modes_of, normalised
from .spectrum import BucklingSpectrum, buckling_spectrum

# Where only ties are compressed, there may be no factor. The search ends at forces of this many EI / L².
LARGEST_FORCE = 1e8


@dataclass(frozen=True, eq=False)
class InPlaneBuckling(BucklingSpectrum):
    """The factors of one preload in the plane."""

    preload: SolvedPreload

    @cached_property
    def fields(self) -> Piecewise | None:
        """The scaled fields of the modes, whose largest displacement is 1 in the model's units."""
        if self.modes is None:
            return None
        return normalised(self.preload.arch, self.modes)

    def tangent(self, index: int) -> Piecewise:
        """Return the slope and the stretch of the axis in one mode."""
        assert self.fields is not None
        points, _ = gauss(self.fields.degree + 3)
        t = spread(self.fields.nodes, points)
        mode = by_field(self.fields[index].sample(points), axis=0)
        coefficients = self.preload.frame.equations.coefficients(t)
        preload = forms.Preload(self.factors[index] * self.preload.n(t))
        values = evaluate(forms.tangent_of, t, mode, Load(), coefficients, preload)
        return Piecewise.through(self.fields.nodes, values)

    def record(self, tolerance: float) -> Buckling:
        """Return the results. Any factor that must be found besides is found to this tolerance."""
        note = None
        if self.continuum is not None:
            note = ENDS_AT_SHEAR.format(self.continuum)
        elif self.flutter:
            note = ENDS_AT_FLUTTER
        modes = modes_of(self.preload.arch, self.factors, self.fields)
        force = None
        if self.least:
            force = _critical_force(self.preload, self.least, modes[0].member if modes else ARCH)
        return Buckling(modes, note, force, self._governing_factor(tolerance), error=self.error)

    def _governing_factor(self, tolerance: float) -> float | None:
        """Return the least factor. After flutter, the pressure is also taken to keep its direction."""
        factors = [self.least]
        if self.flutter:
            factors.append(buckle(self.preload.dead(), 1, tolerance).least)
        return min((factor for factor in factors if factor is not None), default=None)


def buckle(preload: SolvedPreload, count: int, tolerance: float, limit: float = math.inf) -> InPlaneBuckling:
    """Return so many of the least factors. Those beyond the limit are not looked for."""
    if not preload.compresses:
        return InPlaneBuckling(preload)
    if not preload.greatest_compression:
        count = min(count, int((preload.ties < 0).sum()))
        limit = min(limit, LARGEST_FORCE / preload.largest_force)
    request = Request(
        "buckling factor",
        count,
        tolerance,
        symmetric=not preload.follows,
        limit=limit,
        repeats=preload.arch.structure.axis.closed,
    )
    spectrum = buckling_spectrum(preload.loaded, request, tolerance)
    spectrum = replace(spectrum, error=max(spectrum.error, preload.rounding))
    return InPlaneBuckling(preload, **vars(spectrum))


def _critical_force(preload: SolvedPreload, factor: float, member: ElementId) -> CriticalForce | None:
    """Return the greatest compression of a member at this factor, and its buckling length.

    The arch stands in for a member that is not compressed.
    """
    structure = preload.arch.structure
    (part,) = (part for part in structure.parts if part.id == member)
    return _critical_force_in(part, preload, factor) or _critical_force_in(structure.arch, preload, factor)


def _critical_force_in(part: Part, preload: SolvedPreload, factor: float) -> CriticalForce | None:
    arch = preload.arch
    (least, _), (place, _) = preload.n.between(part.first, part.last).extremes(arch.tolerance)
    if -least <= preload.noise:
        return None
    t = np.clip([place], part.first, part.last)
    side: Side = "left" if preload.n(t, "left") < preload.n(t) else "right"
    compression = float(-factor * least * arch.scaling.force)
    _, section = arch.scaling.sample(t, side)
    stiffness = part.material.E / max(section.per_inertia[0], 1e-300)
    length = math.pi * math.sqrt(stiffness / compression)
    return CriticalForce(-compression, location_of(arch.structure, float(t[0])), length)
