"""The lowest natural frequencies in the plane."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError, StabilityError
from ...forms import stability as forms
from ...forms.nonlinear import Setting
from ...piecewise import Array, Piecewise, gauss, spread
from ...scaled.conditions import Condition, either_side
from ...scaled.functions import evaluate
from ...scaled.points import merged
from ...solver.dpg import Factored
from ...solver.eigen.pencil import Pencil
from ...solver.eigen.spectrum import Request, converge
from ...solver.meshes import Mesh, fixed_nodes
from ...solver.nonlinear.newton import Grid, Jacobian, State
from ...solver.traces import Constraints
from ..results import Mode
from ..scaled_arch import naming_the_tolerance
from .check import TOLERANCE, factor_below
from .mass import Mass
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
    notes: list[str]
    warnings: list[str]
    error: float


def vibrate(preload: Preload, state: State | None = None) -> Vibration:
    """Under the preload's forces, or about a deformed `state` of its case."""
    arch, analysis = preload.arch, preload.arch.structure.model.analysis
    margin = _margin(preload) if preload.parts and state is None else math.inf
    smooth = merged(fixed_nodes(preload.system, preload.breakpoints), preload.n.nodes, SAME_NODE)
    masses = Mass(arch, smooth)
    light, heavy = (
        evaluate(forms.point_mass, masses.points.shape, inertia=forms.Inertia(m, 0))[..., :-1]
        for m in (0, masses.points)
    )
    inertial = dict(enumerate(heavy - light, len(arch.joints.conditions)))

    def pencil_on(mesh: Mesh, shift: float) -> Pencil:
        x = spread(mesh.nodes, arch.statics.forms.points)
        inertia = masses.inertia(x)
        shifted = forms.Inertia(shift * inertia.mass, shift * inertia.rotary)
        joints = list(
            map(Condition, map(either_side, masses.places.tolist()), light + shift * (heavy - light))
        )
        if state is None:
            fixed = forms.Fixed(*preload.at(x), *shifted) if preload.parts or shift else None
            factored = preload.factor(mesh, fixed, preload.constraints(preload.ties, joints))
        else:
            factored = _tangent(state, mesh, shifted, joints)
        return Pencil(factored, forms.vibration, inertial, inertia=inertia)

    t = spread(masses.nodes, gauss(4)[0])
    mass = masses.inertia(t).mass
    if not mass.any() and not len(masses.points):
        raise InputError("analysis.mass: neither the arch nor the downward loads of this case have any mass.")
    density = Piecewise.through(masses.nodes, (mass * preload.system.equations.arch(t).bending) ** 0.25)
    kinks = np.setdiff1d(masses.nodes, smooth)
    more = kinks if state is None else np.append(kinks, state.grid.mesh.nodes)
    mesh = mode_mesh(preload, analysis.frequencies, arch.tolerance, density, more)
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
        spectrum = converge(pencil_on, mesh, request)

    warnings = list(masses.warnings())
    if len(spectrum.values) < request.count:
        why = (
            "the next is complex, as a pressure that follows the axis can make it. The arch flutters"
            if spectrum.complex_next
            else "its masses have no other way to move"
        )
        warnings.append(f"Only {len(spectrum.values)} of {request.count} frequencies are listed: {why}.")
    fields = normalised(arch, spectrum.modes) if spectrum.modes else None
    frequencies = np.sqrt(spectrum.values) / (2 * math.pi)
    return Vibration(
        modes_of(arch, frequencies, fields),
        list(masses.notes()),
        warnings,
        max(spectrum.error, ROUNDING / margin),
    )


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


def _tangent(state: State, mesh: Mesh, inertia: forms.Inertia, masses: list[Condition]) -> Factored:
    """The tangent operator at a state, with this inertia and these point masses."""
    problem = state.grid.problem

    def data(t: Array) -> tuple[Setting, Setting]:
        fixed, rising = problem.data(t)
        return fixed._replace(**inertia._asdict()), rising

    tangent = Jacobian(Grid(replace(problem, data=data), mesh, np.empty(0)).take(state)).factored
    conditions = [*tangent.constraints.conditions, *masses]
    return Factored(tangent.elements, Constraints(conditions, problem.statics.system.equations.balance))
