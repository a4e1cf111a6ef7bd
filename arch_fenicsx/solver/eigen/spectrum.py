"""The first eigenvalues and their modes, to a tolerance.

The numbers here are those of the pencil: the inverses of the eigenvalues, the largest first.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...piecewise import Array
from ...scaled.names import MOTIONS
from ...scaled.points import cell_of
from ..dpg import Discrete
from ..meshes import Mesh
from ..refinement import SAFETY, Estimate, refine
from .krylov import NEGLIGIBLE, SCRUTINY, dominant
from .pencil import Pencil

# The eigenvalue solver's share of the tolerance
SOLVER_SHARE = 0.01
# An imaginary part below this share is the mesh's doing: it can turn a repeated eigenvalue into a pair.
NEARLY_REAL = 1e-5
# Above this tolerance, the solves need not remove their round-off.
ROUGH = 1e-5
# The round-off of every value, against the largest
ROUNDING = 2e-15


@dataclass(frozen=True, eq=False)
class Spectrum:
    values: Array  # real
    modes: Discrete | None  # a case for each value
    mesh: Mesh
    # Whether the list ends because the next eigenvalue is complex
    complex_next: bool = False
    error: float = 0.0  # relative


@dataclass(frozen=True)
class Request:
    count: int
    tolerance: float
    floor: float = 0.0  # values up to this one are not wanted
    symmetric: bool = True  # then every eigenvalue is real
    what: str = "eigenvalue"


def converge(pencil_on: Callable[[Mesh], Pencil], mesh: Mesh, request: Request) -> Spectrum:
    spectrum, estimate = refine(
        lambda mesh: spectrum_of(pencil_on(mesh), request),
        lambda coarse, fine: compare(coarse, fine, request),
        mesh,
        request.tolerance,
    )
    return replace(spectrum, error=float(estimate.relative()[0]))


def spectrum_of(pencil: Pencil, request: Request) -> Spectrum:
    rough, mesh = request.tolerance > ROUGH, pencil.factored.mesh
    tolerance = max(SOLVER_SHARE * request.tolerance, SCRUTINY / 100)
    basis = dominant(
        pencil.roughly if rough else pencil, pencil.size, request.count, request.floor, tolerance
    )
    if not len(basis):
        return Spectrum(np.empty(0), None, mesh)
    # The eigenvectors within that subspace. The solves for its basis add up to their fields.
    solution = pencil.solve(basis)
    values, vectors = np.linalg.eig(basis @ pencil.images(basis, solution).T)
    order = np.argsort(-values.real, kind="stable")
    wanted = order[values.real[order] > max(request.floor, NEGLIGIBLE * np.abs(values).max())][
        : request.count
    ]
    is_complex = np.abs(values.imag[wanted]) > (
        np.inf if request.symmetric else NEARLY_REAL * values.real[wanted]
    )
    real = wanted[: is_complex.argmax()] if is_complex.any() else wanted
    weights = np.where(values.imag < 0, vectors.imag, vectors.real)[:, real].T
    modes = solution.mixed(weights) if len(real) else None
    return Spectrum(values.real[real], modes, mesh, bool(is_complex.any()))


def compare(coarse: Spectrum, fine: Spectrum, request: Request) -> Estimate:
    """A value counts as wrong by its change with the mesh, or by its mode's last Legendre terms."""
    before, values = (np.full(request.count, request.floor) for _ in range(2))
    before[: len(coarse.values)], values[: len(fine.values)] = coarse.values, fine.values
    change, size = SAFETY * np.abs(values - before), np.maximum(values, before)
    coarse_tails, fine_tails = (_tails(spectrum, request.count) for spectrum in (coarse, fine))
    error = np.maximum(change, size * fine_tails.max(axis=1))

    def local() -> Array:
        own = coarse_tails * (change / np.maximum(coarse_tails.max(axis=1), 1e-300))[:, None]
        np.maximum.at(own.T, cell_of(coarse.mesh.nodes, fine.mesh.nodes), (size[:, None] * fine_tails).T)
        return own[None]

    names = [f"{request.what} {number}" for number in range(1, request.count + 1)]
    noise = np.full((1, request.count), ROUNDING * size.max())
    return Estimate(names, error[None], size[None], noise, local)


def _tails(spectrum: Spectrum, count: int) -> Array:
    """For each mode and element, against the largest of its u, w and θ."""
    tails = np.zeros((count, spectrum.mesh.size))
    if modes := spectrum.modes:
        size = np.abs(modes.fields.coefficients[:, MOTIONS]).max(axis=(1, 2, 3))
        tails[: len(size)] = modes.tails()[:, MOTIONS].max(axis=1) / size[:, None]
    return tails
