"""How far a state is from losing its stability.

Least squares has no determinant, and Newton's method walks through a bifurcation without a sign. So the
Jacobian is set against a moment load κθ, which acts much as a further compression κ would. The state is
stable if every real eigenvalue κ is positive.

A mode with a negative κ has waves that are long enough for the forces to bend. So the map from that load to
θ is projected on all such waves, and on their images. Unlike one Krylov sequence, that shows equal and close
eigenvalues, and those on both sides of 0, in two solves.

A nonlinear spring may give way while nothing rotates. So at a user's own nonlinear joints, κ times each
motion acts as a point load too.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...dpg.factored import Sides
from ...dpg.reading.functions import evaluate
from ...dpg.reading.laws import Law
from ...errors import AccuracyError
from ...numerics.piecewise import Array
from ..footprints import NEWTON
from .state import Jacobian, Nonlinear

# No eigenvalue is further below 0 than this many times the largest force: those are what destabilises.
REACH = 3
# Half waves beyond those that the forces or the ground ask for, and the most that an element can show
SPARE_WAVES, WAVES_PER_ELEMENT = 4, 2
# A member that is shorter than the first has fewer spare ones, but at least these.
LEAST_SPARE_WAVES = 2
# An eigenvalue with a larger imaginary part is flutter, which is not checked.
REAL = 0.05
# What the images add to the space counts if it is this share of a typical one. Less may be round-off.
NEW = 1e-4
# Under high tension, an element on which the forces' waves have a larger phase can feign a negative κ.
RESOLVED = 8
# Finer meshes are tried up to this size.
MAX_ELEMENTS = 300
# From this degree on, a mode with over this share of its square in the last two Legendre terms is the mesh's.
TAIL_DEGREE, TAIL_SHARE = 5, 0.5
# So many of the lowest modes are followed through a critical point.
FOLLOWED = 3
# A mode is a spring's if this share of its length lies at the joints, and its 1/κ is the second share of the
# largest. Less may be round-off.
AT_JOINTS, FELT = 0.1, 1e-7


def springs(problem: Nonlinear) -> list[tuple[Law, float, Array]]:
    """The joints that may soften: the law of each, its place and its slots.

    They are the nonlinear ones that come as a `Law`, as a user's own do. Those of the forms only go slack.
    """
    if problem.conditions.is_affine:
        return []
    frame = problem.statics.frame
    return [
        (
            joint.law,
            joint.data.get("x", joint.ports[0].s),
            frame.wiring.slots_of(range(number, number + 1))[0],
        )
        for number, joint in enumerate(frame.joints)
        if isinstance(joint.law, Law) and not joint.law.is_affine
    ]


def margin(jacobian: Jacobian) -> float:
    """The least eigenvalue, to the few digits that steer the steps."""
    probe = _Probe(jacobian)
    least = float(probe.project(probe.waves, rough=True)[0][0])
    may_refine = jacobian.grid.problem.adaptive and jacobian.grid.mesh.size <= MAX_ELEMENTS
    if least > 0 or not probe.unresolved.any() or not may_refine:
        return least
    finer = jacobian.grid.mesh.split(np.where(probe.unresolved, 2, 1))
    return margin(Jacobian(jacobian.state.on(finer)))


def branches(jacobians: Sequence[Jacobian]) -> Array:
    """The lowest eigenvalues (branches, states) of states that lie close, precisely.

    Where factors are equal, the eigenvalues cross as they pass 0. So each is known by its mode.
    """
    values, shapes = [], []
    for jacobian in jacobians:
        probe = _Probe(jacobian)
        _, modes = probe.project(probe.waves, rough=True)
        lowest, modes = probe.project(modes[:FOLLOWED], rough=False)
        values.append(lowest[:FOLLOWED])
        shapes.append(dict(zip(probe.labels, probe.waves @ modes[:FOLLOWED].T, strict=True)))
    # The parts along the waves that all the states have are alike on any mesh.
    shared = [label for label in shapes[0] if all(label in shape for shape in shapes)]
    parts = [np.array([shape[label] for label in shared]) for shape in shapes]
    likest = [np.abs(parts[0].T @ part).argmax(axis=1) for part in parts]
    return np.transpose([lowest[order] for lowest, order in zip(values, likest, strict=True)])


class _Probe:
    """The map from a moment load to θ. A vector holds values at the quadrature points, weighted for L².

    If there are `springs`, it goes on with the point loads beside them, or with the motions there.
    """

    def __init__(self, jacobian: Jacobian) -> None:
        factored, problem = jacobian.factored, jacobian.grid.problem
        frame, hints, forms = problem.statics.frame, problem.hints, factored.elements.forms
        self._factored, self._points, lengths = factored, forms.points, factored.mesh.lengths
        self._rotation, self._loads = problem.field(hints.rotation), frame.theory.load._fields
        self._moment = self._loads.index(hints.moment)
        self._weights = np.sqrt(lengths[:, None] * forms.weights)

        x = factored.elements.x
        member = frame.member_at(x[:, 0])
        firsts = member.searchsorted(np.arange(len(frame.members)))
        sizes = np.maximum.reduceat(np.abs(jacobian.state.solution.by_field[:, 0]).max(axis=1), firsts)
        forces = evaluate(hints.force, frame.starts[:-1], frame.theory.fields(*sizes.T))[0]
        self._force = float(forces.max())
        rates = evaluate(hints.waves, x, frame.equations.coefficients(x), forces[member, None])[0]
        self.unresolved = (rates * lengths[:, None]).mean(axis=1) > RESOLVED

        spans = np.diff(frame.starts)
        asked = np.maximum.reduceat(rates.max(axis=1), firsts) / math.pi
        shown = WAVES_PER_ELEMENT / np.maximum.reduceat(lengths, firsts)
        spare = np.clip(np.round(SPARE_WAVES * spans / spans[0]), LEAST_SPARE_WAVES, SPARE_WAVES)
        counts = (np.ceil(np.minimum(asked, shown) * spans) + spare).astype(int)
        problem.check_size(factored.mesh, NEWTON, "the check of stability", cases=int(counts.sum()))
        # Each wave lies on one member. Its label is that member, and its count of half waves.
        self.labels = [
            (owner, half_waves) for owner, count in enumerate(counts) for half_waves in range(count)
        ]
        owner, half_waves = np.transpose(self.labels)[..., None, None]
        along = (x - frame.starts[member, None]) / spans[member, None]
        waves = np.cos(math.pi * half_waves * along) * (owner == member[:, None]) * self._weights
        self.waves = waves.reshape(len(waves), -1)

        # The element, its end and the field of each motion beside a spring
        self._sprung: tuple[Array, ...] = ()
        if slots := [slot for _, _, own in springs(problem) for slot in own]:
            is_motion = np.arange(factored.count) < factored.count // 2
            self._sprung = np.nonzero(np.isin(factored.layout.sides, slots)[..., None] & is_motion)
            count, (rows, columns) = len(self._sprung[0]), self.waves.shape
            self.labels += [(-1, number) for number in range(count)]
            self.waves = np.pad(self.waves, (0, count))
            self.waves[rows:, columns:] = np.eye(count)

    def _point_loads(self, loads: Array) -> Array:
        """As jumps of the forces at the elements' ends."""
        (element, end, motion), count = self._sprung, self._factored.count
        jumps = np.zeros((len(self._weights), len(loads), 2 * count))
        jumps[element, :, end * count + count // 2 + motion] = (loads * (2 * end - 1)).T
        return jumps

    def _images(self, vectors: Array, rough: bool) -> Array:
        inner = self._weights.size
        moments = vectors[:, :inner].reshape(-1, *self._weights.shape) / self._weights
        load = np.zeros((len(self._weights), len(vectors), len(self._points), len(self._loads)))
        load[..., self._moment] = moments.swapaxes(0, 1)
        jumps = self._point_loads(vectors[:, inner:]) if self._sprung else None
        solution = self._factored.solve(Sides(len(vectors), load, jumps), rough and not self._sprung)
        fields = solution.fields
        if not np.isfinite(fields.coefficients).all():
            raise AccuracyError(
                "The stability could not be judged: the tangent problem is singular to round-off."
            )
        images = (fields[:, self._rotation].sample(self._points) * self._weights).reshape(-1, inner)
        if not self._sprung:
            return images
        element, end, motion = self._sprung
        return np.hstack([images, solution.traces[:, motion, element, end]])

    def _is_feigned(self, modes: Array) -> Array:
        """Return whether each mode is made of the elements' last terms, whose images they cannot hold.

        In a member that is much stiffer than the first, that error outweighs the true image.
        """
        degree = self._factored.mesh.degree
        if degree < TAIL_DEGREE:
            return np.zeros(len(modes), bool)
        terms = np.polynomial.legendre.legvander(2 * self._points - 1, degree)[:, -2:]
        terms = terms * self._weights[0, :, None]
        terms /= np.linalg.norm(terms, axis=0)
        tails = modes[:, : self._weights.size].reshape(-1, *self._weights.shape) @ terms
        return (np.abs(tails) ** 2).sum(axis=(1, 2)) > TAIL_SHARE

    def project(self, vectors: Array, rough: bool) -> tuple[Array, Array]:
        """The rising κ and their modes, in the space of these vectors and their images.

        A short wave has a 1/κ near 0, whose sign the mesh may get wrong. So a negative κ counts only within
        the forces' `REACH`, or if its mode is a spring's. All others are given as positive. That cannot see
        flutter, nor what is unstable for another cause, such as a linear spring or bedding below 0.
        """
        basis = np.linalg.qr(vectors.T)[0].T
        images = self._images(basis, rough)
        _, news, directions = np.linalg.svd(images - images @ basis.T @ basis, full_matrices=False)
        if len(more := directions[news > NEW * np.median(np.linalg.norm(images, axis=1))]):
            more = np.linalg.qr((more - more @ basis.T @ basis).T)[0].T
            basis, images = np.vstack([basis, more]), np.vstack([images, self._images(more, rough)])
        inverses, mixes = np.linalg.eig(basis @ images.T)
        sizes = np.abs(inverses) + 1e-300
        real = np.abs(inverses.imag) <= REAL * sizes
        negative = inverses.real * REACH * self._force < -1
        if negative.any():
            negative[negative] = ~self._is_feigned(mixes.T[negative] @ basis)
        if self._sprung:
            at_joints = np.linalg.norm(mixes.T @ basis[:, self._weights.size :], axis=1)
            negative |= (at_joints > AT_JOINTS) & (inverses.real < -FELT * sizes.max())
        values = np.where(real & negative, -1, 1) / sizes
        order = np.argsort(values)
        # A complex pair spans the plane of its real and imaginary parts.
        return values[order], (mixes.real + mixes.imag).T[order] @ basis
