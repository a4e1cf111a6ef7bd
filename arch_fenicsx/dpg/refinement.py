"""Choose the degree and the mesh until a solution, an eigenvalue or a nonlinear state meets a tolerance.

The error is estimated by comparing the result with that on the bisected mesh. That sees the polynomials'
error, the quadrature's and most round-off alike. The finer of the two is returned.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ..errors import AccuracyError
from ..numerics.piecewise import Array
from ..numerics.points import SHORTEST, merged
from .factored import UndeterminedError
from .memory import SMALL, Footprint, limit_in_gb
from .meshes import TOP_DEGREE, Mesh
from .reading.equations import MAX_PHASE
from .reading.layers import Layers

T = TypeVar("T")
# From a mesh, and whether its result is compared with that on the bisected one, to the memory that this takes
# for each element of the bisected mesh
Memory = Callable[[Mesh, bool], Footprint]

# The finer result's error is within this many differences, if bisection removes a third of the error.
SAFETY = 2.0
# An element is refined once its own error passes this share of what is allowed, since errors add up.
SHARE = 0.3
# In one round an element is halved at most this often: its rate of convergence is only a guess.
MAX_HALVINGS = 4
# Round-off makes an element's own error look this many times smaller than the whole arch's.
LOCAL_NOISE = 8
# Refinement has stalled if this many rounds have not halved the error.
PATIENCE, MAX_ROUNDS = 4, 60
# On this many elements the error falls at its final rate, so the mesh that it asks for can be foreseen.
ASYMPTOTIC = 1000
# A square system may be singular on so few elements, and regular on more.
FEW = 16

_TOO_MANY = "Very stiff bedding, many breakpoints or point loads, and many cases or modes all add to that."


@dataclass(frozen=True, eq=False)
class Estimate:
    """The error of some quantities. Each array is (cases, quantities) and absolute."""

    names: Sequence[str]
    error: Array
    size: Array
    # Round-off. What lies within it is accepted once refinement no longer improves it.
    noise: Array
    # (cases, quantities, elements): the error that each coarse element itself causes, when it is asked for
    local: Callable[[], Array]
    # Round-off that two meshes may share, so that no comparison shows it
    unseen: Array | float = 0.0
    # A quantity that is within this many times the noise is taken to be 0.
    leeway: float = 1.0
    # The error in the round before
    earlier: Array | None = None
    # From the error that is allowed, to the nodes beside which a layer is far thinner than the elements
    unresolved: Callable[[Array], Array] | None = None
    # The layers of the equations, by which the mesh is graded towards those nodes
    layers: Layers | None = None

    @property
    def vanishes(self) -> Array:
        """Whether a quantity is nothing but round-off."""
        return np.maximum(self.size, self.error / SAFETY) <= self.leeway * self.noise

    def allowed(self, tolerance: float) -> Array:
        floor = SAFETY * self.leeway * self.vanishes
        if self.earlier is not None:
            floor = np.maximum(floor, self.error > self.earlier / 2)
        return np.maximum(tolerance * self.size, floor * self.noise) + 1e-300

    def meets(self, tolerance: float) -> bool:
        return bool((self.error <= self.allowed(tolerance)).all())

    def relative(self) -> Array:
        """For each case, the relative error of its worst quantity that does not vanish."""
        counts = ~self.vanishes & (self.size > 0)
        return (counts * np.maximum(self.error, self.unseen) / np.where(counts, self.size, 1)).max(axis=1)


def refine(
    compute: Callable[[Mesh], T],
    compare: Callable[[T, T], Estimate],
    mesh: Mesh,
    tolerance: float,
    top_degree: int = TOP_DEGREE,
    bound: Callable[[T], Estimate] | None = None,
    *,
    memory: Memory,
) -> tuple[T, Estimate]:
    """The result on a refinement of the mesh that meets the tolerance, or else `AccuracyError`.

    `bound` judges a result by itself, and harshly. One that passes needs no second mesh. A first mesh that
    does not fit the limit on memory is refused, and refinement stops short of such a mesh.
    """

    def check_size(compared: bool) -> None:
        if mesh.size <= SMALL:
            limit_in_gb()  # which refuses a wrong limit
            return
        what = f"Solving this to a tolerance at degree {mesh.degree}"
        memory(mesh, compared).check(2 * mesh.size, what, _TOO_MANY)

    errors: list[Array] = []
    while True:
        check_size(compared=bound is None)
        try:
            coarse = None if bound else compute(mesh)
            fine = compute(mesh.bisected())
            if bound and (estimate := bound(fine)).meets(tolerance):
                return fine, estimate
            if coarse is None:
                check_size(compared=True)
                coarse = compute(mesh)
            estimate = compare(coarse, fine)
        except UndeterminedError:
            mesh = less_coarse(mesh, tolerance)
            continue
        estimate = replace(estimate, earlier=errors[-1] if errors else None)
        if estimate.meets(tolerance):
            return fine, estimate
        errors.append(estimate.error)
        mesh = next_mesh(mesh, estimate, errors, tolerance, top_degree, memory)
        del coarse, fine, estimate  # the next round needs their memory


def less_coarse(mesh: Mesh, tolerance: float) -> Mesh:
    """The mesh to try after one on which the system is singular."""
    if mesh.size >= FEW:
        raise AccuracyError(
            f"The tolerance {tolerance:.1e} was not reached: with this enrichment and test norm the "
            f"system on {mesh.size:,} elements is singular to round-off."
        )
    return mesh.bisected()


def next_mesh(
    mesh: Mesh, estimate: Estimate, errors: list[Array], tolerance: float, top_degree: int, memory: Memory
) -> Mesh:
    """A better mesh, unless the `errors` so far show that there is no point."""
    need = needs(estimate, tolerance)
    better = towards_layers(mesh, estimate, tolerance) or improve(mesh, need, top_degree)
    most_elements = memory(better, True).most_elements()
    if cause := reason_to_stop(better, need, estimate, errors, tolerance, most_elements):
        raise failure(mesh, estimate, tolerance, cause)
    return better


def needs(estimate: Estimate, tolerance: float) -> Array:
    """By what factor each element's own error must fall."""
    allowed = np.maximum(estimate.allowed(tolerance), estimate.noise / LOCAL_NOISE)
    return (estimate.local() / allowed[..., None]).max(axis=(0, 1)) / SHARE


def towards_layers(mesh: Mesh, estimate: Estimate, tolerance: float) -> Mesh | None:
    """Return the mesh graded towards layers that the first one did not foresee, if there are any.

    They lie at an edge of contact, or at a jump of a load that was not declared. A coarse mesh makes the same
    marks as they do, but there the error falls as the mesh is refined.
    """
    if not (estimate.layers and estimate.unresolved) or estimate.earlier is None:
        return None
    stalled = estimate.error > estimate.earlier / 2
    sources = estimate.unresolved(np.where(stalled, estimate.allowed(tolerance), np.inf))
    if not len(sources):
        return None
    nodes = estimate.layers.graded(merged(mesh.nodes, sources, SHORTEST), sources, MAX_PHASE)
    return Mesh(nodes, mesh.degree) if len(nodes) > len(mesh.nodes) else None


def improve(mesh: Mesh, need: Array, top_degree: int) -> Mesh:
    """A higher degree if most elements need more, or else more elements where they do."""
    rough = need > 1
    if mesh.degree < top_degree and rough.mean() >= 0.5:
        digits = math.ceil(math.log10(min(need.max(), 1e30)))
        return Mesh(mesh.nodes, min(top_degree, mesh.degree + max(2, digits)))
    if not rough.any():
        return mesh.bisected()
    halvings = np.ceil(np.log2(np.maximum(need, 1)) / (mesh.degree + 1))
    return mesh.split(2 ** np.minimum(halvings, MAX_HALVINGS).astype(int))


def reason_to_stop(
    better: Mesh, need: Array, estimate: Estimate, errors: list[Array], tolerance: float, most_elements: int
) -> str:
    """Why not to go on to the better mesh, or "" if nothing speaks against it."""
    terms = better.degree + 1
    foreseen = ((SHARE * need) ** (1 / terms)).sum() if len(need) > ASYMPTOTIC else 0
    if 2 * max(better.size, foreseen) > most_elements:
        return f"a finer mesh would pass the size limit of {most_elements:,} elements"
    missing = estimate.error > estimate.allowed(tolerance)
    stalled = len(errors) > PATIENCE and (estimate.error > errors[-1 - PATIENCE] / 2)[missing].all()
    return "refinement no longer helps" if stalled or len(errors) > MAX_ROUNDS else ""


def failure(mesh: Mesh, estimate: Estimate, tolerance: float, cause: str) -> AccuracyError:
    worst = np.unravel_index((estimate.error / estimate.allowed(tolerance)).argmax(), estimate.error.shape)
    name = estimate.names[int(worst[1])]
    reached = estimate.error[worst] / max(estimate.size[worst], 1e-300)
    return AccuracyError(
        f"The tolerance {tolerance:.1e} was not reached: the relative error of {name} is "
        f"{reached:.1e} on {2 * mesh.size:,} elements of degree {mesh.degree}, and {cause}."
    )
