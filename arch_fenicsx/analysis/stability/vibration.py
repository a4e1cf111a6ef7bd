"""The lowest natural frequencies in the plane."""

import math
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, StabilityError
from ...forms import stability as forms
from ...model.loads import LoadCase, to_local
from ...piecewise import Array, Piecewise, gauss, spread
from ...scaled.conditions import Condition, either_side
from ...scaled.functions import evaluate
from ...solver.eigen.pencil import Pencil
from ...solver.eigen.spectrum import Request, converge
from ...solver.meshes import Mesh, fixed_nodes
from ..loading import sampled
from ..results import Mode
from ..scaled_arch import naming_the_tolerance
from .buckling import buckle
from .check import TOLERANCE
from .preload import Preload
from .shapes import mode_mesh, modes_of, normalised

# A first buckling factor this near to 1 is found again, to the model's tolerance.
CLOSE_CALL = 1e-2


@dataclass(frozen=True, eq=False)
class Vibration:
    modes: list[Mode]
    warnings: list[str]
    error: float


def vibrate(preload: Preload) -> Vibration:
    """The preload's case also brings mass."""
    arch, analysis = preload.arch, preload.arch.structure.model.analysis
    _check_stands(preload)
    places, masses = _point_masses(preload)
    light, heavy = (
        evaluate(forms.point_mass, masses.shape, inertia=forms.Inertia(m, 0))[..., :-1] for m in (0, masses)
    )
    joints = [Condition(either_side(t), matrix) for t, matrix in zip(places.tolist(), light, strict=True)]
    constraints = preload.constraints(preload.ties, joints)
    inertial = dict(enumerate(heavy - light, len(arch.joints.conditions)))

    def pencil_on(mesh: Mesh) -> Pencil:
        x = spread(mesh.nodes, arch.statics.forms.points)
        factored = preload.factor(mesh, preload.at(x) if preload.parts else None, constraints)
        return Pencil(factored, forms.vibration, inertial, inertia=_inertia(preload, x))

    nodes = fixed_nodes(preload.system, preload.breakpoints)
    t = spread(nodes, gauss(4)[0])
    mass = _inertia(preload, t).mass
    if not mass.any() and not len(masses):
        raise InputError("analysis.mass: neither the arch nor the downward loads of this case have any mass.")
    density = Piecewise.through(nodes, (mass * preload.system.equations.arch(t).bending) ** 0.25)
    mesh = mode_mesh(preload, analysis.frequencies, arch.tolerance, density, np.empty(0))
    request = Request(analysis.frequencies, arch.tolerance, symmetric=not preload.follows, what="frequency")
    with naming_the_tolerance():
        spectrum = converge(pencil_on, mesh, request)

    warnings = []
    if len(spectrum.values) < request.count:
        why = (
            "the next is complex, as a pressure that follows the axis can make it. The arch flutters"
            if spectrum.complex_next
            else "its masses have no other way to move"
        )
        warnings.append(f"Only {len(spectrum.values)} of {request.count} frequencies are listed: {why}.")
    fields = normalised(arch, spectrum.modes) if spectrum.modes else None
    frequencies = 1 / (2 * math.pi * np.sqrt(spectrum.values))
    return Vibration(
        modes_of(arch, frequencies, fields),
        warnings,
        spectrum.error,
    )


def _check_stands(preload: Preload) -> None:
    factor = buckle(preload, 1, TOLERANCE).least
    if factor is not None and abs(factor - 1) < CLOSE_CALL:
        factor = buckle(preload, 1, preload.arch.tolerance).least
    if factor is not None and factor <= 1:
        raise StabilityError(
            f"analysis.mass: the arch buckles under '{preload.arch.structure.mass_case}' at the "
            f"factor {factor:.4g}, so it has no frequencies under that load."
        )


def _point_masses(preload: Preload) -> tuple[Array, Array]:
    """Their t and their scaled masses."""
    arch, weights = preload.arch, [(force.t, -force.fy) for force in preload.case.points if force.fy < 0]
    if not weights:
        return np.empty(0), np.empty(0)
    assert arch.structure.gravity
    t, weight = np.array(weights).T
    places, which = np.unique(t, return_inverse=True)
    return places, np.bincount(which, weight) / arch.structure.gravity / arch.scaling.spring


def _inertia(preload: Preload, t: Array) -> forms.Inertia:
    """Scaled, so that the eigenvalue is ω² in the model's unit of time."""
    structure, scaling = preload.arch.structure, preload.arch.scaling
    assert structure.density is not None
    points, section = scaling.sample(t)
    mass = structure.density * section.area
    if carried := [load for load in preload.case.spreads if load.has_mass]:
        for _, _, cells, parts in sampled(scaling, [LoadCase(spreads=carried)], t):
            _, upward = to_local(*parts, -points.slope[cells])
            mass[cells] += np.maximum(-upward, 0) / structure.gravity
    rotary = structure.density / section.per_inertia if structure.model.analysis.theory == "timoshenko" else 0
    return forms.Inertia(mass / scaling.bedding, rotary / scaling.force)
