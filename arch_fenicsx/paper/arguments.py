"""The arguments that `solve`, `buckling` and the others share: the problem, the method and the mesh."""

from collections.abc import Iterable
from numbers import Integral
from typing import TYPE_CHECKING, TypeAlias, Union

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..dpg.meshes import TOP_DEGREE, Mesh, first_mesh, fixed_nodes
from ..dpg.reading.strong_form import strong_form
from ..dpg.reading.usage import names_beyond_equations
from ..dpg.sampling import resolve
from ..errors import AccuracyError, InputError, quote
from ..fields import LOADS
from ..forms.in_plane import IN_PLANE
from ..numerics.piecewise import Array
from ..numerics.points import SHORTEST, merged
from ..studies.static import Statics
from .methods import DPG, Exact, ReducedStrainFEM, is_usual, norm_of
from .native import is_mesh, nodes_of
from .posing import Framed, pose
from .problem import Problem
from .scale import Scale, end_round_off
from .systems.posing import pose_system
from .systems.system import System

if TYPE_CHECKING:
    import dolfinx

GivenMesh: TypeAlias = Union[int, ArrayLike, "dolfinx.mesh.Mesh"]

MAX_ELEMENTS = 1_000_000
# Functions are first resolved to this share of the tolerance, but no further than round-off.
FIRST_TARGET, ROUNDED = 1e-6, 1e-16


def framed(problem: Problem | System, method: DPG | ReducedStrainFEM | Exact) -> Framed:
    """Pose a problem or a system whose arguments have been checked."""
    if isinstance(problem, Problem):
        return pose(problem)
    assert isinstance(method, DPG)
    return pose_system(problem, method)


def check_arguments(problem: object, method: object) -> None:
    if isinstance(problem, System):
        if not isinstance(method, DPG):
            raise InputError(
                f"method must be DPG() for a System, not {quote(method)}. The others are the arch's alone."
            )
        return
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be a Problem or a System, not {quote(problem)}.")
    if not isinstance(method, DPG | ReducedStrainFEM | Exact):
        raise InputError(f"method must be DPG(), ReducedStrainFEM() or Exact(), not {quote(method)}.")
    if problem.extra and isinstance(method, DPG):
        _check_used(problem.extra, method)


def only_dpg(problem: object, method: object, what: str) -> DPG:
    """Check the arguments of a study that only the arch has."""
    if isinstance(problem, System):
        raise InputError(
            f"problem must be a Problem for {what}. A System has only what its equations say: write the "
            "terms into them, and use solve for nonlinear ones, or eigenmodes for an eigenvalue."
        )
    check_arguments(problem, method)
    if not isinstance(method, DPG):
        raise InputError(
            f"method must be DPG() for {what}: {type(method).__name__}() is for linear statics alone."
        )
    return method


def check_refinable(method: DPG, mesh: object, what: str) -> None:
    """Another norm may lock, and give the same wrong answer on two meshes."""
    if mesh is None and not is_usual(method):
        raise InputError(
            f"mesh is needed for {what} with this enrichment or test norm: only the default's error is "
            "estimated."
        )


def read_tolerance(tolerance: object) -> float:
    return checks.real("tolerance", tolerance, 1e-30, 0.5)


def statics_for(posed: Framed, method: DPG, mesh: Mesh | None) -> Statics:
    degree = mesh.degree if mesh else TOP_DEGREE if method.degree is None else method.degree
    return Statics(posed.frame, posed.forms(method, degree), posed.amplification)


def _check_used(names: Iterable[str], method: DPG) -> None:
    """Refuse a value that the forms would ignore."""
    for name in sorted(set(names) - strong_form(IN_PLANE).names):
        if name not in names_beyond_equations(IN_PLANE, norm_of(method)):
            kind, place = ("load", "linear_form") if name in LOADS else ("coefficient", "the adjoint")
            raise InputError(
                f"extra: forms/arch.py declares the {kind} {name}, but no form uses it. Add its term to "
                f"{place}."
            )


def resolved_mesh(posed: Framed, method: DPG, tolerance: float, rate: float) -> Mesh:
    """A first mesh on which the problem's functions are resolved, since two meshes may both miss a peak."""
    mesh = first_mesh(posed.frame, posed.loading.breakpoints, tolerance, method.degree, rate)
    nodes, unresolved = resolve(
        posed.functions, mesh.nodes, max(FIRST_TARGET * tolerance, ROUNDED), tolerance
    )
    check_resolved(posed, unresolved, tolerance, tolerance)
    return Mesh(nodes, mesh.degree)


def check_resolved(posed: Framed, unresolved: float, allowed: float, tolerance: float) -> None:
    if unresolved > allowed:
        raise AccuracyError(
            f"The tolerance {tolerance:.1e} was not reached: {' or '.join(posed.functions)} is singular, and "
            f"could be integrated only to {unresolved:.1e} of its size."
        )


def given_nodes(posed: Framed, mesh: object, limit: int = MAX_ELEMENTS) -> Array:
    return _read_nodes(mesh, fixed_nodes(posed.frame, posed.loading.breakpoints), limit, posed.scale)


def given_mesh(posed: Framed, method: DPG, mesh: object) -> Mesh:
    degree = 1 if method.degree is None else method.degree
    return Mesh(given_nodes(posed, mesh), degree)


def _read_nodes(mesh: object, breakpoints: Array, limit: int, scale: Scale) -> Array:
    """The nodes of the `mesh` argument on (0, 1), with one at each breakpoint."""
    if is_mesh(mesh):
        mesh = nodes_of(mesh, "mesh", scale.interval)
    if isinstance(mesh, Integral):
        nodes = np.linspace(0, 1, checks.whole("mesh (a count of elements)", mesh, 1, limit) + 1)
    else:
        if not hasattr(mesh, "__len__") or getattr(mesh, "ndim", 1) != 1:
            raise InputError(
                "mesh must be a whole number of elements, a list of nodes or a DOLFINx mesh, not "
                f"{quote(mesh)}."
            )
        if len(mesh) > limit + 1:
            raise InputError(f"mesh is limited to {limit:,} elements, not {len(mesh) - 1:,}.")
        x = scale.positions("mesh", mesh)
        if (
            x.ndim != 1
            or len(x) < 2
            or abs(x[[0, -1]] - scale.interval).max() > end_round_off(scale.interval)
        ):
            start, end = scale.interval
            raise InputError(
                f"mesh must be a list of nodes that starts at {start:.15g} and ends at {end:.15g}, not "
                f"{quote(mesh)}."
            )
        nodes = scale.to_unit(x)
        nodes[[0, -1]] = 0, 1
        if len(bad := np.flatnonzero(np.diff(nodes) < SHORTEST)):
            raise InputError(
                f"mesh must be sorted, without repeated nodes (closer than {SHORTEST * scale.length:g}), "
                f"but {x[bad[0] + 1]} follows {x[bad[0]]}."
            )
    if len(breakpoints) == 2:
        return nodes
    # A node that misses a breakpoint by round-off moves onto it.
    return merged(breakpoints, nodes, 1e-12)
