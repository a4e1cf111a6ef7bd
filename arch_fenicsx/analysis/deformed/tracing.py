"""Walk along a load path, keep the displacements of some points, and decide where it ends."""

import math
from dataclasses import replace

import numpy as np

from ...errors import AccuracyError
from ...model.loads import to_local
from ...piecewise import Array
from ...progress import progress
from ...scaled.names import by_field
from ...solver.dpg import Discrete
from ...solver.nonlinear.critical import Critical, converge
from ...solver.nonlinear.follower import ITERATION_SHARE
from ...solver.nonlinear.steps import Point, between, distance
from ..scaled_arch import naming_the_tolerance
from .case import DeformedCase
from .second_order import start, strains

# The points of the curve are found to this accuracy.
CURVE = 1e-7
# For a curve that can be drawn, a step changes the factor by at most this share of its largest value.
STRIDE = 0.2
# A step is cut into parts, at most so many, whose chords miss the curve by this share of its extent.
MAX_PARTS, SAG = 8, 4e-3
# Without a target, the path ends at this many times the critical factor, upward or downward,
BEYOND = 1.2
# or so many steps after the critical point,
STEPS_BEYOND = 50
# or if the arch is stiffening at this many times the factor at which it first turns far or might buckle.
STIFFENED = 100
# Any path ends at this stretch of the axis, at this rotation in radians, and after this many steps.
MAX_STRAIN, MAX_ROTATION, MAX_STEPS = 0.5, 4 * math.pi, 400


class Tracer:
    """`moved` holds ux + i·uy at the points `t` for each of the `factors`, which rise to at most `target`."""

    def __init__(self, deformed: DeformedCase, t: Array, target: float = math.inf) -> None:
        self.deformed, self._t, self._target = deformed, t, target
        self._slopes = deformed.arch.structure.axis.at(t).slope
        self._follower = start(deformed, CURVE, deformed.arch.tolerance)
        self.factors, self.moved, self.stable = [0.0], [np.zeros(len(t), complex)], [True]
        # For each tie, whether it is compressed in any of those states
        self.pushed = np.zeros(len(deformed.arch.structure.ties), bool)
        self._steps = 0
        self.critical: Critical | None = None
        # Why the path ends early, if it does
        self.cut_short = ""
        # Whether that is because no step succeeded before any critical point
        self.lost = False
        # Points just beyond the critical one, which count only if the path goes on
        self._beyond: list[Point] = []

    @property
    def critical_factor(self) -> float:
        if self.critical:
            return self.critical.factor
        return self.factors[-1] if self.lost else math.inf

    def to_critical(self) -> None:
        follower = self._follower
        with progress("path") as show:
            while not follower.critical and self._goes_on():
                points = self._advance()
                if follower.critical:
                    self._record_critical(follower.critical)
                    self._beyond = points
                else:
                    self._record(points)
                show(len(self.factors))

    def go_on(self) -> None:
        """From the critical point to the target, or far enough to show the snap."""
        self._record(self._beyond)
        far = most = math.inf
        if self._target == math.inf:
            far, most = BEYOND * self.critical_factor, self._steps + STEPS_BEYOND
        with progress("path", done=len(self.factors)) as show:
            while abs(self.factors[-1]) < far and self._steps < most and self._goes_on():
                self._record(self._advance())
                show(len(self.factors))

    def _advance(self) -> list[Point]:
        follower = self._follower
        stride = STRIDE * min(self._target, max(follower.factor_unit, *map(abs, self.factors)))
        last, known = follower.point, follower.critical
        try:
            points = follower.advance(self._target, stride)
        except AccuracyError:
            self.lost = not self.critical
            self.cut_short = "the equilibrium could not be followed further"
            if self.lost and follower.nearly_critical:
                self.cut_short = "the arch has lost its stiffness"
            return []
        self._steps += 1
        return self._smoothed(last, points[0]) if follower.critical is known else points

    def _smoothed(self, last: Point, end: Point) -> list[Point]:
        """The step's end, after as many points on the way as a picture needs."""
        before, after = (point.pace * self._displacements(point.jacobian.rate) for point in (last, end))
        furthest = np.abs([*self.moved, self._displacements(end.state.solution)]).max() + 1e-300
        highest = np.abs([*self.factors, end.state.factor]).max()
        turn = max(np.abs(after - before).max() / furthest, abs(end.pace - last.pace) / highest)
        parts = math.ceil(math.sqrt(turn * distance(last, end) / 8 / SAG))
        inner = between(last, end, min(max(parts, 1), MAX_PARTS), ITERATION_SHARE * CURVE)
        if self.critical is None:  # the follower has vouched for the whole step
            inner = [replace(point, known_margin=end.margin) for point in inner]
        return [*(point for point in inner if point.state.factor < self._target), end]

    def _goes_on(self) -> bool:
        if self._follower.point.state.factor >= self._target:
            return False
        self.cut_short = self.cut_short or self._beyond_reason()
        return not self.cut_short

    def _beyond_reason(self) -> str:
        follower, point = self._follower, self._follower.point
        if strains(self.deformed, point)[1] > MAX_STRAIN:
            return f"the axis is strained by {MAX_STRAIN:.0%}"
        if np.abs(by_field(point.state.solution.traces[0], axis=0).theta).max() > MAX_ROTATION:
            return "a section has made two full turns"
        aimless = self._target == math.inf and not self.critical
        if aimless and follower.stiffens and point.state.factor > STIFFENED * follower.factor_unit:
            return "the arch shows no sign of giving way"
        return f"it has taken {MAX_STEPS} steps" if self._steps >= MAX_STEPS else ""

    def _displacements(self, solution: Discrete, t: Array | None = None) -> Array:
        slopes = self._slopes if t is None else self.deformed.arch.structure.axis.at(t).slope
        fields = by_field(solution.continuous()[0](self._t if t is None else t), axis=0)
        ux, uy = to_local(fields.u, fields.w, -slopes)
        return np.asarray(ux + 1j * uy) * self.deformed.arch.scaling.length

    def _record(self, points: list[Point]) -> None:
        for point in points:
            self.factors.append(float(point.state.factor))
            self.moved.append(self._displacements(point.state.solution))
            self.stable.append(point.margin > 0)
            self._look_at_ties(point)

    def _look_at_ties(self, point: Point) -> None:
        arch, slots = self.deformed.arch, point.state.solution.slots
        if arch.structure.ties:
            ends = arch.joints.tie_ends
            moved = self._displacements(point.state.solution, ends) + self.deformed.offset(ends)
            chords = arch.joints.chords + np.diff(moved)[:, 0]
            forces = arch.joints.tie_forces(arch.statics.constraints, slots, chords)[0] / arch.scaling.force
            self.pushed |= (forces < -CURVE * np.abs(slots).max()) & ~arch.joints.tension_only

    def _record_critical(self, critical: Critical) -> None:
        with naming_the_tolerance():
            self.critical = converge(critical, self.deformed.arch.tolerance)
        self.factors.append(self.critical.factor)
        around = [self._displacements(point.state.solution) for point in critical.points]
        self.moved.append(critical.weights @ around)
        self.stable.append(True)
        self._look_at_ties(critical.points[0])
