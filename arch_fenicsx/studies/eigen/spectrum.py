"""The least positive eigenvalues and their modes, to a tolerance."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...dpg.factored import Discrete
from ...dpg.memory import Footprint
from ...dpg.meshes import Mesh
from ...dpg.refinement import SAFETY, Estimate, refine
from ...errors import AccuracyError
from ...numerics.piecewise import Array
from ...numerics.points import cell_of
from .pencil import Pencil, Shapes
from .slices import Query, Slice, search_slice

# An imaginary part below this share is the mesh's doing: it can turn a repeated eigenvalue into a pair.
NEARLY_REAL = 1e-5
# The relative round-off that is accepted once refinement no longer helps
NOISE = 1e-11
# A mode's last Legendre terms are about this many times its error. Its eigenvalue's error is nearer to their
# square, so below this size they need not shrink.
TAIL_OVER_ERROR, LEAST_TAIL = 10, 1e-8
# A slice ends at most this many times as far from 0 as it begins, if there are negative eigenvalues. It
# also ends at least this many times nearer to a continuous spectrum than it begins.
STRIDE = 10
# The next shift lies in the last share of a slice, clear of the eigenvalues in it. Before a continuous
# spectrum, that is a share of the way that is left.
OVERLAP = 0.2
MAX_SLICES = 100
# A slice may skip so many complex eigenvalues.
MAX_COMPLEX = 40
# Only an eigenvalue's distance from the shift is in doubt, so a short slice needs less accuracy. Its modes
# still need this much.
MAX_LEEWAY = 100
# Above this tolerance, the search need not remove the solves' round-off. The first mesh only gives a guess
# and something to compare with.
ROUGH, ROUGH_AT_FIRST = 1e-5, 1e-9
# The modes of the mesh before raise the memory of a search by this factor.
WITH_COARSE_MODES = 1.15

# By slice, the modes on the mesh before
Guesses = dict[int, Shapes | None]


@dataclass(frozen=True, eq=False)
class Spectrum:
    values: Array  # real, rising
    modes: Discrete | None  # a case for each value
    mesh: Mesh
    # Whether the list ends because the next eigenvalue is complex
    complex_next: bool = False
    error: float = 0.0  # relative


@dataclass(frozen=True)
class Request:
    what: str
    count: int
    tolerance: float
    symmetric: bool  # then every eigenvalue is real
    limit: float = math.inf  # none beyond it is wanted
    continuum: float = math.inf  # where a continuous spectrum begins, beyond the limit
    # Only a few negative eigenvalues are nearer to 0 than this.
    opening: float = math.inf
    # Whether repeated eigenvalues are likely. If not, the first mesh leaves it to the next to look for them.
    repeats: bool = False
    # The mesh to use, whatever its error. The tolerance is then the eigenvalue solver's alone.
    mesh: Mesh | None = None
    # The fields' natural sizes, if a mode is judged in all of them, and not in its motions alone
    sizes: Array | None = None
    # Whether the list goes on past complex eigenvalues
    skips_complex: bool = False


def check_size(footprint: Footprint, mesh: Mesh, count: int) -> None:
    """Refuse a search for so many modes that would pass the limit on memory."""
    what = f"At degree {mesh.degree}, this search for {count} mode(s)"
    footprint.check(mesh.size, what, "Ask for fewer modes, or use a coarser mesh or a lower degree.")


def converge(
    pencil_on: Callable[[Mesh, float], Pencil],
    footprint_on: Callable[[Mesh, bool], Footprint],
    mesh: Mesh,
    request: Request,
) -> Spectrum:
    """`pencil_on` takes a mesh and a shift, and `footprint_on` a mesh and whether there is a shift."""

    def checked_pencil(mesh: Mesh, shift: float) -> Pencil:
        check_size(footprint_on(mesh, shift != 0), mesh, request.count)
        return pencil_on(mesh, shift)

    guesses: Guesses = {}
    if request.mesh:
        return spectrum_of(partial(checked_pencil, request.mesh), replace(request, repeats=True), guesses)
    spectrum, estimate = refine(
        lambda mesh: spectrum_of(partial(checked_pencil, mesh), request, guesses),
        lambda coarse, fine: compare(coarse, fine, request),
        mesh,
        request.tolerance,
        memory=lambda mesh, compared: WITH_COARSE_MODES * footprint_on(mesh, False),
    )
    return replace(spectrum, error=float(estimate.relative()[0]))


def spectrum_of(pencil_at: Callable[[float], Pencil], request: Request, guesses: Guesses) -> Spectrum:
    """Spectrum slicing: go up from 0 in overlapping slices. Most problems need only the first.

    A Krylov method is slow for eigenvalues that crowd together, or that lie much further from the shift than
    many others. Each slice ends before that happens. `guesses` is updated for the next mesh.
    """
    shift, values, modes = 0.0, np.empty(0), []
    rough = request.tolerance > (ROUGH if guesses else ROUGH_AT_FIRST)
    thorough = bool(guesses) or request.repeats
    for number in range(MAX_SLICES):
        pencil = pencil_at(shift)
        near_continuum = shift + (request.continuum - shift) * (1 - 1 / STRIDE)
        end = min(request.limit, near_continuum, max(request.opening, STRIDE * shift))
        floor, missing = 1 / (end - shift), request.count - len(values)
        may_be_empty = shift > 0 or end < request.limit or end == request.opening < math.inf
        leeway = min(1 + shift * floor, MAX_LEEWAY)
        query = Query(missing, floor, leeway * request.tolerance, may_be_empty, rough, thorough)
        found = search_slice(pencil, query, guesses.get(number))
        if request.skips_complex:
            found = _past_complex(found, pencil, query, shift)
        guesses[number] = found.shapes
        new = shift + 1 / found.values
        is_complex = _is_complex(new) & (not request.symmetric)
        real = int(is_complex.argmax()) if is_complex.any() else len(new)
        values = np.append(values, new.real[:real])
        if found.modes and real:
            modes.append((found.modes.unknowns[:, :real], found.modes.slots[:real]))
        if is_complex.any() or real == missing or (end == request.limit and found.floor == floor):
            mesh = pencil.factored.mesh
            return Spectrum(values, _joined(mesh, modes), mesh, bool(is_complex.any()))
        del pencil  # the next one needs its memory
        end = shift + 1 / found.floor
        overlap = OVERLAP * min(end - shift, request.continuum - end)
        shift = (end + values.max(initial=end - overlap)) / 2
    raise AccuracyError(f"The search for {request.what} {len(values) + 1} did not come to an end.")


def _is_complex(values: Array) -> Array:
    return np.abs(values.imag) > NEARLY_REAL * np.abs(values)


def _past_complex(found: Slice, pencil: Pencil, query: Query, shift: float) -> Slice:
    """Search on until the slice has enough real values, and drop the others.

    If too many complex ones come first, one is left at the end of the list.
    """
    asked = query.count
    while True:
        is_complex = _is_complex(shift + 1 / found.values)
        if not found.modes or (asked == query.count and not is_complex.any()):
            return found
        kept = np.flatnonzero(~is_complex)[: query.count]
        if len(kept) == query.count or len(found.values) < asked:
            break
        if is_complex.sum() >= MAX_COMPLEX:
            kept = np.append(kept, is_complex.argmax())
            break
        asked = query.count + 2 * int(is_complex.sum())
        found = search_slice(pencil, replace(query, count=asked), None)
    return found._replace(values=found.values[kept], modes=found.modes.mixed(np.eye(len(is_complex))[kept]))


def _joined(mesh: Mesh, modes: list[tuple[Array, Array]]) -> Discrete | None:
    if not modes:
        return None
    unknowns, slots = zip(*modes, strict=True)
    return Discrete(mesh, np.concatenate(unknowns, axis=1), np.concatenate(slots))


def compare(coarse: Spectrum, fine: Spectrum, request: Request) -> Estimate:
    """A value counts as wrong by its change with the mesh, or by its mode's last Legendre terms."""
    # Their inverses, so that one that a mesh lacks can stand at the limit
    before, values = (np.full(request.count, 1 / request.limit) for _ in range(2))
    before[: len(coarse.values)], values[: len(fine.values)] = 1 / coarse.values, 1 / fine.values
    change, size = SAFETY * np.abs(values - before), np.maximum(values, before)
    coarse_tails, fine_tails = (
        tails_of(spectrum, request.count, request.sizes) for spectrum in (coarse, fine)
    )
    fine_tails = np.maximum(fine_tails - LEAST_TAIL, 0) / TAIL_OVER_ERROR
    error = np.maximum(change, size * fine_tails.max(axis=1))

    def local() -> Array:
        own = coarse_tails * (change / np.maximum(coarse_tails.max(axis=1), 1e-300))[:, None]
        np.maximum.at(own.T, cell_of(coarse.mesh.nodes, fine.mesh.nodes), (size[:, None] * fine_tails).T)
        return own[None]

    names = [f"{request.what} {number}" for number in range(1, request.count + 1)]
    return Estimate(names, error[None], size[None], NOISE * size[None], local)


def tails_of(spectrum: Spectrum, count: int, sizes: Array | None = None) -> Array:
    """For each mode and element, against the largest of its motions, or of all its fields in these sizes."""
    tails = np.zeros((count, spectrum.mesh.size))
    if modes := spectrum.modes:
        weights = np.arange(modes.count) < modes.count // 2 if sizes is None else 1 / sizes
        size = (np.abs(modes.fields.coefficients).max(axis=(2, 3)) * weights).max(axis=1)
        tails[: len(size)] = (modes.tails() * weights[:, None]).max(axis=1) / size[:, None]
    return tails
