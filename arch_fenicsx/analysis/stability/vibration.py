"""The lowest natural frequencies in the plane."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...dpg.traces.conditions import Joint
from ...errors import InputError, StabilityError
from ...forms.stability import Inertia, point_mass
from ...model.frame.joints import cut
from ...model.frame.scaled_arch import naming_the_tolerance
from ...piecewise import gauss, spread
from ...results.modes import Mode
from ...results.stability import digits_below
from ...studies import vibration as study
from ...studies.eigen.spectrum import Request
from ...studies.nonlinear.state import State
from .check import TOLERANCE, factor_below
from .mass import Mass
from .preload import ROUNDING, Carried
from .shapes import in_a_fixed_basis, modes_of, normalised

# A first buckling factor this near to 1 is found again, to the model's tolerance.
CLOSE_CALL = 1e-2
# One that is this near is 1. The first frequency has the preload's round-off over the distance.
AT_BUCKLING = 1e-10
# Point masses that meet a stiffness of more than this many EI / L³ count as held.
HELD = 1e13


@dataclass(frozen=True, eq=False)
class Vibration:
    modes: list[Mode]
    notes: list[str]
    warnings: list[str]
    error: float


def vibrate(preload: Carried, state: State | None = None) -> Vibration:
    """Under the preload's forces, or about a deformed `state` of its case."""
    arch, analysis = preload.arch, preload.arch.structure.model.analysis
    margin = _margin(preload) if preload.parts and state is None else math.inf
    loaded = preload.loaded
    masses = Mass(arch, loaded.smooth_nodes)
    kinks = np.setdiff1d(masses.nodes, loaded.smooth_nodes)
    loaded = replace(loaded, breakpoints=np.append(loaded.breakpoints, kinks))
    joints = [
        Joint(
            "a mass",
            cut(arch.structure, t),
            point_mass,
            {"inertia": Inertia()},
            {"inertia": Inertia(size)},
        )
        for t, size in zip(masses.places.tolist(), masses.points.tolist(), strict=True)
    ]
    mass = masses.inertia(spread(masses.nodes, gauss(4)[0])).mass
    if not mass.any() and not joints:
        raise InputError("analysis.mass: neither the arch nor the downward loads of this case have any mass.")
    limit = math.inf if mass.any() else HELD / masses.points.sum()
    request = Request(
        "frequency",
        analysis.frequencies,
        arch.tolerance,
        symmetric=not preload.follows,
        limit=limit,
        repeats=arch.structure.axis.closed,
    )
    with naming_the_tolerance():
        spectrum = study.vibrate(loaded, masses.inertia, request, joints, state)

    warnings = list(masses.warnings())
    if len(spectrum.values) < request.count:
        why = (
            "the next is complex, as a pressure that follows the axis can make it. The arch flutters"
            if spectrum.complex_next
            else "its masses have no other way to move"
        )
        warnings.append(f"Only {len(spectrum.values)} of {request.count} frequencies are listed: {why}.")
    modes = in_a_fixed_basis(spectrum, arch.tolerance)
    fields = normalised(arch, modes) if modes else None
    frequencies = np.sqrt(spectrum.values) / (2 * math.pi)
    return Vibration(
        modes_of(arch, frequencies, fields),
        list(masses.notes()),
        warnings,
        max(spectrum.error, ROUNDING / margin),
    )


def _margin(preload: Carried) -> float:
    """The share by which the preload could grow before it buckles the arch, if that is small."""
    factor = factor_below(1 + CLOSE_CALL, preload, TOLERANCE)
    if factor is not None and abs(factor - 1) < CLOSE_CALL:
        factor = factor_below(1 + CLOSE_CALL, preload, preload.arch.tolerance)
    if factor is not None and factor < 1 + AT_BUCKLING:
        raise StabilityError(
            f"analysis.mass: the arch buckles under '{preload.arch.structure.mass_case}' at the "
            f"factor {digits_below(factor, 1) if factor < 1 else 1}, "
            "so it has no frequencies under that load."
        )
    return math.inf if factor is None else factor - 1
