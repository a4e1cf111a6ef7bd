"""`buckling` and `vibration` of the scaled problem."""

from dataclasses import replace

import numpy as np

from .. import checks
from ..dpg.factored import ROUND_OFF, Factored
from ..dpg.meshes import Mesh
from ..errors import InputError, StabilityError, warn
from ..fields import FIELDS, FORCES
from ..forms.in_plane import INERTIA, PRELOAD
from ..forms.stability import Inertia, Preload
from ..numerics.piecewise import Array
from ..studies.buckling import buckle
from ..studies.eigen.krylov import above
from ..studies.eigen.pencil import Pencil
from ..studies.eigen.spectrum import Request, Spectrum, check_size
from ..studies.loaded import LoadedFrame
from ..studies.vibration import vibrate
from .arguments import (
    GivenMesh,
    check_refinable,
    given_mesh,
    only_dpg,
    read_tolerance,
    resolved_mesh,
    statics_for,
)
from .doubts import SIGNS, check_stable_at_rest, sliding_joints
from .methods import DEFAULT, DPG
from .paths import pressure
from .peaks import peak_motions
from .posing import Posed, has_plain_supports, pose, values_at
from .problem import Problem, data_of, without_loads
from .solution import Meshes, Solution, solution_of
from .solve import converge

MAX_MODES = 100
# On a given mesh, the eigenvalue solver goes on to this accuracy.
ON_A_GIVEN_MESH = 1e-11
# No mesh shows a mode whose phase on its shortest element is this many times its degree + 2.
UNSEEN = 30
# A mode whose w is below this share of its u, at its peak, takes its sign from u.
SLIDING = 1e-3


def buckling(
    problem: Problem,
    method: DPG = DEFAULT,
    *,
    mesh: GivenMesh | None = None,
    count: int = 1,
    tolerance: float = 1e-8,
) -> list[Solution]:
    """The least factors on a problem's loads at which the arch buckles in its plane.

    Args:
        problem: The arch and its loads. They keep their directions, unless it says that f_w `follows`.
        method: A `DPG`. It also solves for the axial force.
        mesh: As for `solve`. Without it, the mesh is refined to the tolerance.
        count: How many modes to find, up to 100.
        tolerance: The relative error of each factor. It has no effect on a given mesh.

    Returns:
        The modes, rising, each with its factor as `eigenvalue` and a largest displacement of 1. If there are
        fewer than `count`, a warning says why.

    Raises:
        InputError: An argument is wrong, or a support or a joint is nonlinear.
        MechanismError: The supports and joints leave the arch free to move.
        StabilityError: A spring of the wrong sign makes the arch unstable without any load.
        AccuracyError: The tolerance cannot be reached.
    """
    posed, request = _request("buckling factor", problem, method, mesh, count, tolerance)
    for doubt in check_stable_at_rest(posed) + sliding_joints(posed):
        warn(doubt)
    statics, axial = statics_for(posed, method, request.mesh), FIELDS.index("n")
    if request.mesh:
        check_size(
            statics.footprints(request.mesh).modes(PRELOAD, request.count), request.mesh, request.count
        )
        solved = statics.solve(posed.loading, request.mesh)
        fields, sizes = solved.discrete.fields[0], posed.frame.equations.sizes
        largest = np.maximum(solved.discrete.largest(), solved.data)[0] / sizes
        noise = ROUND_OFF * largest[FORCES].max() * sizes[axial]
    else:
        converged = converge(posed, method, request.tolerance)[0]
        fields, estimate = converged.fields()[0], converged.estimate
        noise = max(estimate.noise[0, axial], 2 * estimate.error[0, axial])
    n = fields[axial]
    if (compression := -n.extremes()[0][0]) <= noise:
        return _modes(None, request, mesh, "the loads compress no part of the arch")

    def forces(x: Array) -> Preload:
        return Preload(n(x), pressure(posed, x))

    breakpoints = (
        posed.loading.breakpoints
        if request.mesh
        else resolved_mesh(posed, method, request.tolerance, 1).nodes
    )
    loaded = LoadedFrame(
        posed.frame, statics.forms, forces, Preload(noise), breakpoints, n.nodes, posed.loading.breakpoints
    )
    if request.mesh:
        request = replace(request, limit=shortest_wave(request.mesh) ** 2 / compression)
    spectrum, shear = buckle(loaded, replace(request, symmetric=request.symmetric and not problem.follows))
    why = f"at the factor {shear:.7g} the compression reaches the shear stiffness" if shear else ""
    return _modes(spectrum, request, mesh, why)


def vibration(
    problem: Problem,
    method: DPG = DEFAULT,
    *,
    mesh: GivenMesh | None = None,
    count: int = 1,
    tolerance: float = 1e-8,
) -> list[Solution]:
    """The lowest modes of free vibration in the plane.

    Args:
        problem: The arch, with its `mass` and `rotary_inertia`. Its loads are ignored.
        method: A `DPG`.
        mesh: As for `solve`. Without it, the mesh is refined to the tolerance.
        count: How many modes to find, up to 100.
        tolerance: The relative error of each ω². It has no effect on a given mesh.

    Returns:
        The modes, rising, each with ω² as `eigenvalue` and a largest displacement of 1. If there are fewer
        than `count`, a warning says why.

    Raises:
        InputError: An argument is wrong, there is no mass, or a support or a joint is nonlinear.
        MechanismError: The supports and joints leave the arch free to move.
        StabilityError: A spring of the wrong sign makes the arch unstable.
        AccuracyError: The tolerance cannot be reached.
    """
    only_dpg(problem, method, "an eigenproblem")
    posed, request = _request("eigenvalue", without_loads(problem), method, mesh, count, tolerance)
    # Where that cannot decide, the mass does below.
    check_stable_at_rest(posed)
    numbers, functions = data_of(problem, ("mass", "rotary_inertia"))

    def inertia(x: Array) -> Inertia:
        values = values_at(numbers, functions, x)
        return Inertia(values["mass"], values["rotary_inertia"])

    posed = replace(posed, functions=posed.functions | functions)
    first = request.mesh or resolved_mesh(posed, method, request.tolerance, 1)
    loaded = LoadedFrame(
        posed.frame,
        statics_for(posed, method, request.mesh).forms,
        breakpoints=first.nodes,
        sources=np.empty(0),
    )
    check_size(loaded.footprints(first, distinct=False).modes(INERTIA, request.count), first, request.count)
    scaled = inertia(loaded.points(first))
    if not (heaviest := max(np.max(part) for part in scaled)):
        raise InputError("mass and rotary_inertia are both 0, so nothing vibrates.")
    if request.mesh:
        request = replace(request, limit=shortest_wave(request.mesh) ** 4 / heaviest)
    spectrum = vibrate(loaded, inertia, request)
    if not request.symmetric and len(spectrum.values):
        _check_stable(loaded, spectrum, inertia(loaded.points(spectrum.mesh)))
    return _modes(spectrum, request, mesh, "")


def _request(
    what: str, problem: Problem, method: DPG, mesh: GivenMesh | None, count: int, tolerance: float
) -> tuple[Posed, Request]:
    check_refinable(only_dpg(problem, method, "an eigenproblem"), mesh, "an eigenproblem")
    count, tolerance, posed = (
        checks.whole("count", count, 1, MAX_MODES),
        read_tolerance(tolerance),
        pose(problem),
    )
    posed.check_affine("An eigenproblem")
    given = None if mesh is None else given_mesh(posed, method, mesh)
    # A user's supports and joints may not be conservative.
    symmetric = has_plain_supports(problem)
    return posed, Request(
        what, count, ON_A_GIVEN_MESH if given else tolerance, symmetric, repeats=True, mesh=given
    )


def shortest_wave(mesh: Mesh) -> float:
    return float(UNSEEN * (mesh.degree + 2) / mesh.lengths.min())


def _check_stable(loaded: LoadedFrame, spectrum: Spectrum, inertia: Inertia) -> None:
    """The search is for positive ω² alone. Look for a negative one too, as far as the first can show it."""
    pencil = Pencil(Factored(loaded.elements(spectrum.mesh), loaded.frame.constraints), INERTIA, inertia)
    if negative := above(lambda vectors: -pencil(vectors), pencil.size, SLIDING / spectrum.values[0]):
        raise StabilityError(
            f"The arch is unstable without any load: it has ω² = {-1 / negative.real:.3g}. {SIGNS}"
        )


def _modes(spectrum: Spectrum | None, request: Request, mesh: object, why_short: str) -> list[Solution]:
    found = len(spectrum.values) if spectrum else 0
    if found < request.count:
        if spectrum and spectrum.complex_next:
            why_short = "the next eigenvalue is complex"
        warn(f"Only {found} of {request.count} modes are listed: {why_short or 'this mesh has no more'}.")
    if not spectrum or not spectrum.modes:
        return []
    peaks = peak_motions(spectrum.modes.fields)[0]
    sign = np.sign(np.where(np.abs(peaks.imag) > SLIDING * np.abs(peaks), peaks.imag, peaks.real))
    weights, error = np.diag(sign / np.abs(peaks)), None if request.mesh else spectrum.error
    meshes: Meshes = {}
    return [
        replace(
            solution_of(spectrum.modes.mixed(weights[[number]]), mesh, error, eigenvalue),
            _meshes=meshes,
            _suffix=f"_mode_{number + 1}",
        )
        for number, eigenvalue in enumerate(spectrum.values.tolist())
    ]
