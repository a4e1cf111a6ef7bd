"""How far a state is from losing its stability.

Least squares has no determinant, and Newton's method walks through a bifurcation without a sign. So the
Jacobian is set against a moment load κθ, which acts much as a further compression κ would. The state is
stable if every real eigenvalue κ is positive.

A mode with a negative κ has waves that are long enough for the forces to bend. So the map from that load to
θ is projected on all such waves, and on their images. Unlike one Krylov sequence, that shows equal and close
eigenvalues, and those on both sides of 0, in two solves.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...errors import AccuracyError
from ...piecewise import Array, gauss
from ...scaled.names import FIELDS, LOADS, by_field
from .. import dense
from ..dpg import Sides
from .newton import Jacobian

THETA, MOMENT = FIELDS.index("theta"), LOADS.index("moment")
# No eigenvalue is further below 0 than this many times the largest force: those are what destabilises.
REACH = 3
# Half waves beyond those that the forces or the ground ask for, and the most that an element can show
SPARE_WAVES, WAVES_PER_ELEMENT = 4, 2
# An eigenvalue with a larger imaginary part is flutter, which is not checked.
REAL = 0.05
# What the images add to the space counts if it is this share of a typical one. Less may be round-off.
NEW = 1e-4
# Under high tension, an element on which the forces' waves turn by more than this can feign a negative κ.
RESOLVED = 8
# Finer meshes are tried up to this size.
MAX_ELEMENTS = 300
# So many of the lowest modes are followed through a critical point.
FOLLOWED = 3


def margin(jacobian: Jacobian) -> float:
    """The least eigenvalue, to the few digits that steer the steps."""
    turning = _Turning(jacobian)
    least = float(turning.project(turning.waves, rough=True)[0][0])
    if least > 0 or not turning.unresolved.any() or jacobian.grid.mesh.size > MAX_ELEMENTS:
        return least
    finer = jacobian.grid.mesh.split(np.where(turning.unresolved, 2, 1))
    return margin(Jacobian(jacobian.state.on(finer)))


def branches(jacobians: Sequence[Jacobian]) -> Array:
    """The lowest eigenvalues (branches, states) of states that lie close, precisely.

    Where factors are equal, the eigenvalues cross as they pass 0. So each is known by its mode.
    """
    values, shapes = [], []
    for jacobian in jacobians:
        turning = _Turning(jacobian)
        _, modes = turning.project(turning.waves, rough=True)
        lowest, modes = turning.project(modes[:FOLLOWED], rough=False)
        values.append(lowest[:FOLLOWED])
        shapes.append(modes[:FOLLOWED] @ turning.waves.T)  # on any mesh alike
    shared = min(shape.shape[1] for shape in shapes)
    likest = [np.abs(shapes[0][:, :shared] @ shape[:, :shared].T).argmax(axis=1) for shape in shapes]
    return np.transpose([lowest[order] for lowest, order in zip(values, likest, strict=True)])


class _Turning:
    """The map from a moment load to θ. A vector holds values at the quadrature points, weighted for L²."""

    def __init__(self, jacobian: Jacobian) -> None:
        factored, state = jacobian.factored, jacobian.state
        self._factored, self._points = factored, factored.elements.forms.points
        shares = gauss(len(self._points))[1][self._points.argsort().argsort(), 0]
        self._weights = np.sqrt(factored.mesh.lengths[:, None] * shares)
        sizes = by_field(dense.largest(state.solution.unknowns)[0])
        self._force = math.hypot(sizes.n, sizes.q)

        x = factored.elements.x
        arch = factored.elements.equations.arch(x)
        rates = np.sqrt(np.maximum(self._force * arch.bending, np.sqrt(arch.bedding * arch.bending)))
        lengths = factored.mesh.lengths
        self.unresolved = (rates * lengths[:, None]).mean(axis=1) > RESOLVED
        count = math.ceil(min(np.max(rates) / math.pi, WAVES_PER_ELEMENT / lengths.max())) + SPARE_WAVES
        waves = np.cos(math.pi * np.arange(count)[:, None, None] * x) * self._weights
        self.waves = waves.reshape(count, -1)

    def _images(self, vectors: Array, rough: bool) -> Array:
        moments = vectors.reshape(-1, *self._weights.shape) / self._weights
        load = np.zeros((len(self._weights), len(vectors), len(self._points), len(LOADS)))
        load[..., MOMENT] = moments.swapaxes(0, 1)
        fields = self._factored.solve(Sides(len(vectors), load), rough).fields
        if not np.isfinite(fields.coefficients).all():
            raise AccuracyError(
                "The stability could not be judged: the tangent problem is singular to round-off."
            )
        return (fields[:, THETA].sample(self._points) * self._weights).reshape(vectors.shape)

    def project(self, vectors: Array, rough: bool) -> tuple[Array, Array]:
        """The rising κ and their modes, in the space of these vectors and their images."""
        basis = np.linalg.qr(vectors.T)[0].T
        images = self._images(basis, rough)
        _, news, directions = np.linalg.svd(images - images @ basis.T @ basis, full_matrices=False)
        if len(more := directions[news > NEW * np.median(np.linalg.norm(images, axis=1))]):
            more = np.linalg.qr((more - more @ basis.T @ basis).T)[0].T
            basis, images = np.vstack([basis, more]), np.vstack([images, self._images(more, rough)])
        inverses, mixes = np.linalg.eig(basis @ images.T)
        sizes = np.abs(inverses) + 1e-300
        real = np.abs(inverses.imag) <= REAL * sizes
        values = np.where(real & (inverses.real * REACH * self._force < -1), -1, 1) / sizes
        order = np.argsort(values)
        # A complex pair spans the plane of its real and imaginary parts.
        return values[order], (mixes.real + mixes.imag).T[order] @ basis
