"""The least positive buckling factors of a preloaded frame, in either plane."""

from dataclasses import dataclass, field

import numpy as np

from ...dpg.factored import Discrete
from ...model.frame.scaled_arch import naming_the_tolerance
from ...numerics.piecewise import Array
from ...studies import buckling as study
from ...studies.eigen.spectrum import Request
from ...studies.loaded import LoadedFrame
from .shapes import in_a_fixed_basis


@dataclass(frozen=True, eq=False, kw_only=True)
class BucklingSpectrum:
    """The factors, rising, and their modes. By default there is none."""

    factors: Array = field(default_factory=lambda: np.empty(0))
    modes: Discrete | None = None
    # Where the list ends early: the factor at which the compression reaches a stiffness in shear or torsion
    continuum: float | None = None
    # Whether the list ends early at a complex eigenvalue
    flutter: bool = False
    error: float = 0.0

    @property
    def least(self) -> float | None:
        if len(self.factors):
            return float(self.factors[0])
        return self.continuum


def buckling_spectrum(frame: LoadedFrame, request: Request, equal_within: float) -> BucklingSpectrum:
    """Return the factors that are requested. `equal_within` is the tolerance that tells a repeated one."""
    with naming_the_tolerance():
        spectrum, continuum = study.buckle(frame, request)
    return BucklingSpectrum(
        factors=spectrum.values,
        modes=in_a_fixed_basis(spectrum, equal_within),
        continuum=continuum,
        flutter=spectrum.complex_next,
        error=spectrum.error,
    )
