"""The least positive factors on a preload at which the arch buckles out of its plane."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...dpg.meshes import TOP_DEGREE
from ...model.lateral.frame import LateralFrame
from ...numerics.piecewise import gauss, spread
from ...results.modes import Buckling, Mode
from ...studies.eigen.spectrum import Request
from ...studies.loaded import LoadedFrame
from ..messages.stability import ENDS_AT_LATERAL_SHEAR
from ..stability.spectrum import BucklingSpectrum, buckling_spectrum
from .shapes import modes_of, normalised, section_at

# In tension there may be no factor. The search ends where the forces would strain a member by this much.
LARGEST_STRAIN = 1.0


@dataclass(frozen=True, eq=False)
class LateralBuckling(BucklingSpectrum):
    """The factors of one preload out of the plane. Its modes are `normalised`."""

    lateral: LateralFrame

    def listed(self) -> list[Mode]:
        if self.modes is None:
            return []
        return modes_of(self.lateral, self.factors, self.modes)

    def record(self) -> Buckling:
        note = None
        if self.continuum is not None:
            note = ENDS_AT_LATERAL_SHEAR.format(self.continuum)
        return Buckling(self.listed(), note, governing=self.least, error=self.error)


def buckle(
    lateral: LateralFrame, preloaded: LoadedFrame, count: int, tolerance: float, limit: float = math.inf
) -> LateralBuckling:
    """Return so many of the least factors. Those beyond the limit are not looked for."""
    structure = lateral.structure
    strain = _largest_strain(lateral, preloaded)
    if not strain:
        return LateralBuckling(lateral)
    request = Request(
        "lateral buckling factor",
        count,
        tolerance,
        symmetric=True,
        limit=min(limit, LARGEST_STRAIN / strain),
        # Like columns on a held arch have one factor.
        repeats=structure.axis.closed or structure.is_held_laterally,
    )
    spectrum = buckling_spectrum(preloaded, request, structure.model.analysis.tolerance)
    if spectrum.modes:
        spectrum = replace(spectrum, modes=normalised(lateral, spectrum.modes))
    return LateralBuckling(lateral, **vars(spectrum))


def _largest_strain(lateral: LateralFrame, preloaded: LoadedFrame) -> float:
    """Return roughly the largest strain that the preload makes, or 0 if there is no preload."""
    if preloaded.forces is None:
        return 0.0
    points, _ = gauss(TOP_DEGREE)
    t = spread(preloaded.smooth_nodes, points)
    forces = preloaded.forces(t)
    section = section_at(lateral, t)
    modulus = lateral.structure.by_part(t, lambda part, t: np.full(t.shape, part.material.E))
    resultant = np.hypot(forces.n, forces.q)
    resultant *= resultant > preloaded.noise.n
    moment = np.abs(forces.m)
    moment *= moment > preloaded.noise.n
    gyration = np.divide(section.polar_inertia, section.area, out=np.ones(t.shape), where=section.area > 0)
    force = resultant + moment * lateral.length / np.sqrt(gyration)
    strain = np.divide(force * lateral.force, modulus * section.area, out=np.zeros(t.shape), where=force > 0)
    return float(strain.max())
