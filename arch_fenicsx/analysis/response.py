"""Solve load cases together, and bring the solution back to the model's axes and units."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import AccuracyError
from ..model.loads import LoadCase, to_local
from ..model.section import Properties
from ..piecewise import Array, Piecewise, gauss, spread
from ..scaled.system import System
from ..solver.adaptive import Converged, refine
from ..solver.methods import DPG
from .scaling import Scaling

FORCES = ("N", "V", "M")
DISPLACEMENTS = ("ux", "uy", "rotation")
STRESSES = ("stress_outer", "stress_inner")
REACTIONS = ("fx", "fy", "moment")


@dataclass(frozen=True, eq=False)
class Response:
    """Everything that adds up linearly, with the load case as the first axis."""

    quantities: tuple[str, ...]
    curves: Piecewise  # (cases, quantities), over the share of the arc
    reactions: Array  # (cases, 2, 3)
    applied: Array  # (cases, 3): the loads' resultant, and its moment about the left end
    # These add up by size:
    noise: Array  # (cases, quantities): the round-off
    load_size: Array  # (cases,): the sum of the forces' sizes, to judge equilibrium by
    error: Array  # (cases,): relative

    def combine(self, factors: Array) -> "Response":
        """The sums with these factors, of shape (sums, cases)."""
        return Response(
            self.quantities,
            Piecewise(self.curves.nodes, np.tensordot(factors, self.curves.coefficients, 1)),
            np.tensordot(factors, self.reactions, 1),
            factors @ self.applied,
            np.abs(factors) @ self.noise,
            np.abs(factors) @ self.load_size,
            np.where(factors != 0, self.error, 0).max(axis=1),
        )


def respond(scaling: Scaling, cases: Sequence[LoadCase], tolerance: float) -> Response:
    system, nodes = scaling.system(cases)
    try:
        solved = refine(system, DPG(), tolerance, nodes)
    except AccuracyError as error:
        raise AccuracyError(f"analysis.tolerance: {error}") from None
    fields, traces = _continuous(solved, scaling.units)

    nodes, points = fields.nodes, gauss(fields.degree + 1)[0]
    t = spread(nodes, points)
    axis, section = scaling.sample(t)
    u, w, theta, n, q, m = fields.sample(points).swapaxes(0, 1)
    values = [n, -q, m, *to_local(u, w, -axis.slope), theta]
    u, w, theta, n, q, m = (solved.discrete.noise * scaling.units).T
    # N and V keep their own round-off: in a straight beam they are independent, and far apart in size.
    noise = [n, q, m, np.maximum(u, w), np.maximum(u, w), theta]
    if section.depth is not None:
        weights = stress_weights(section)
        values += [face[0] * values[0] + face[2] * values[2] for face in weights]
        noise += [n * weights[1, 0].max() + m * weights[1, 2].max()] * 2

    jumps = system.jumps(nodes)[[0, -1], :, 3:] * scaling.units[3:]
    n, q, m = np.stack([jumps[0] - traces[0, :, 3:6], traces[-1, :, 9:] + jumps[1]], axis=1).transpose(
        2, 0, 1
    )
    reactions = np.stack([*to_local(n, q, -np.array(scaling.structure.axis.slopes)), m], axis=-1)
    applied, load_size = _resultant(scaling, system, cases, nodes, t)
    return Response(
        FORCES + DISPLACEMENTS + STRESSES * (section.depth is not None),
        Piecewise.through(nodes, np.stack(values, axis=1)),
        reactions,
        applied,
        np.stack(noise, axis=1),
        load_size,
        solved.error,
    )


def stress_weights(section: Properties) -> Array:
    """The stress on the outer and the inner face for unit N, V and M: shape (2, 3, ...)."""
    assert section.depth is not None
    axial, bending = 1 / section.area, section.depth * section.per_inertia / 2
    return np.array([[axial, 0 * axial, -bending], [axial, 0 * axial, bending]])


def _continuous(solved: Converged, units: Array) -> tuple[Piecewise, Array]:
    """The fields with two more terms that make them meet the traces, and the traces, in the model's units.

    The traces are the more accurate, and obey the supports and hinges exactly.
    """
    scale = np.where(solved.vanishes, 0, units)
    fields = solved.discrete.fields
    series, traces = fields.coefficients * scale[..., None, None], solved.discrete.traces * np.tile(scale, 2)
    signs = (-1.0) ** np.arange(fields.degree + 2)
    left = (traces[..., :6].transpose(1, 2, 0) - series @ signs[:-1]) * signs[-1]
    right = traces[..., 6:].transpose(1, 2, 0) - series.sum(axis=-1)
    extra = np.stack([right + left, right - left], axis=-1) / 2
    return Piecewise(fields.nodes, np.concatenate([series, extra], axis=-1)), traces


def _resultant(
    scaling: Scaling, system: System, cases: Sequence[LoadCase], nodes: Array, t: Array
) -> tuple[Array, Array]:
    """Add up the loads by statics alone, for the equilibrium check."""
    axis, _ = scaling.sample(t)
    weights = np.diff(nodes)[:, None] * gauss(t.shape[1])[1][:, 0] * scaling.force
    load = system.load(t).swapaxes(0, 1)
    fx, fy = to_local(load[..., 0], load[..., 1], -axis.slope)
    parts = np.array([fx, fy, axis.x * fy - axis.y * fx, np.hypot(fx, fy)])
    totals = np.einsum("kcep,ep->ck", parts, weights)
    for total, case in zip(totals, cases, strict=True):
        if case.points:
            at, fx, fy, moment = np.array([[p.t, p.fx, p.fy, p.moment] for p in case.points]).T
            x, y, _, _ = scaling.structure.axis.at(at)
            total += np.sum(
                [fx, fy, x * fy - y * fx + moment, np.hypot(fx, fy) + abs(moment) / scaling.length], axis=1
            )
    return totals[:, :3], totals[:, 3]
