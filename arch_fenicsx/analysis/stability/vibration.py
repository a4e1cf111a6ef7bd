"""The lowest natural frequencies in the plane."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, StabilityError
from ...forms import stability as forms
from ...model.loads import LoadCase, to_local
from ...piecewise import Array, Piecewise, gauss, spread
from ...scaled.conditions import Condition, either_side
from ...scaled.functions import evaluate
from ...scaled.points import merged
from ...solver.eigen.pencil import Pencil
from ...solver.eigen.spectrum import Request, converge
from ...solver.meshes import TOP_DEGREE, Mesh, fixed_nodes
from ..loading import sampled
from ..results import Mode
from ..scaled_arch import naming_the_tolerance
from .check import TOLERANCE, factor_below
from .preload import ROUNDING, Preload
from .shapes import SAME_NODE, mode_mesh, modes_of, normalised
from .verdict import digits_below

# A first buckling factor this near to 1 is found again, to the model's tolerance.
CLOSE_CALL = 1e-2
# One that is this near is 1. The first frequency has the preload's round-off over the distance.
AT_BUCKLING = 1e-10
# Point masses that meet a stiffness of more than this many EI / L³ cannot be told from ones that are held.
HELD = 1e13


@dataclass(frozen=True, eq=False)
class Vibration:
    modes: list[Mode]
    warnings: list[str]
    error: float


def vibrate(preload: Preload) -> Vibration:
    """The preload's case also brings mass."""
    arch, analysis = preload.arch, preload.arch.structure.model.analysis
    margin = _margin(preload) if preload.parts else math.inf
    places, masses = _point_masses(preload)
    light, heavy = (
        evaluate(forms.point_mass, masses.shape, inertia=forms.Inertia(m, 0))[..., :-1] for m in (0, masses)
    )
    inertial = dict(enumerate(heavy - light, len(arch.joints.conditions)))

    def pencil_on(mesh: Mesh, shift: float) -> Pencil:
        x = spread(mesh.nodes, arch.statics.forms.points)
        inertia, fixed = _inertia(preload, x), None
        if preload.parts or shift:
            fixed = forms.Fixed(*preload.at(x), shift * inertia.mass, shift * inertia.rotary)
        joints = list(map(Condition, map(either_side, places.tolist()), light + shift * (heavy - light)))
        factored = preload.factor(mesh, fixed, preload.constraints(preload.ties, joints))
        return Pencil(factored, forms.vibration, inertial, inertia=inertia)

    kinks = _mass_kinks(preload)
    nodes = merged(fixed_nodes(preload.system, preload.breakpoints), kinks, SAME_NODE)
    t = spread(nodes, gauss(4)[0])
    mass = _inertia(preload, t).mass
    if not mass.any() and not len(masses):
        raise InputError("analysis.mass: neither the arch nor the downward loads of this case have any mass.")
    density = Piecewise.through(nodes, (mass * preload.system.equations.arch(t).bending) ** 0.25)
    mesh = mode_mesh(preload, analysis.frequencies, arch.tolerance, density, kinks)
    limit = math.inf if mass.any() else HELD / masses.sum()
    request = Request(
        "frequency",
        analysis.frequencies,
        arch.tolerance,
        symmetric=not preload.follows,
        limit=limit,
        repeats=arch.structure.axis.closed,
    )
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
    frequencies = np.sqrt(spectrum.values) / (2 * math.pi)
    return Vibration(modes_of(arch, frequencies, fields), warnings, max(spectrum.error, ROUNDING / margin))


def _margin(preload: Preload) -> float:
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


def _point_masses(preload: Preload) -> tuple[Array, Array]:
    """Their t and their scaled masses."""
    arch, weights = preload.arch, [(force.t, -force.fy) for force in preload.case.points if force.fy < 0]
    if not weights:
        return np.empty(0), np.empty(0)
    assert arch.structure.gravity
    t, weight = np.array(weights).T
    places, which = np.unique(t, return_inverse=True)
    return places, np.bincount(which, weight) / arch.structure.gravity / arch.scaling.spring


def _weights(preload: Preload, t: Array) -> Iterator[tuple[slice, Array]]:
    """For each distributed load that has mass: the elements that it covers, and its downward part."""
    if carried := [load for load in preload.case.spreads if load.has_mass]:
        slope = preload.arch.structure.axis.at(t).slope
        for _, _, cells, parts in sampled(preload.arch.scaling, [LoadCase(spreads=carried)], t):
            yield cells, -np.asarray(to_local(*parts, -slope[cells])[1])


def _mass_kinks(preload: Preload) -> Array:
    """Where a load turns from downward to upward, and so its mass ends."""
    nodes, kinks = preload.n.nodes, [np.empty(0)]
    for cells, weight in _weights(preload, spread(nodes, gauss(TOP_DEGREE + 1)[0])):
        if weight.min(initial=0) < 0 < weight.max(initial=0):
            curve = Piecewise.through(nodes[cells.start : cells.stop + 1], weight)
            kinks.append(curve.roots(ROUNDING * np.abs(weight).max()))
    return np.unique(np.concatenate(kinks))


def _inertia(preload: Preload, t: Array) -> forms.Inertia:
    """Scaled, so that the eigenvalue is ω² in the model's unit of time."""
    structure, scaling = preload.arch.structure, preload.arch.scaling
    assert structure.density is not None
    _, section = scaling.sample(t)
    mass = structure.density * section.area
    for cells, weight in _weights(preload, t):
        mass[cells] += np.maximum(weight, 0) / structure.gravity
    rotary = structure.density / section.per_inertia if structure.model.analysis.theory == "timoshenko" else 0
    return forms.Inertia(mass / scaling.bedding, rotary / scaling.force)
