"""Walk along a load path, keep its states, and decide where it ends."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .. import checks
from ..dpg.factored import Discrete
from ..dpg.memory import SizeError, limit_in_gb
from ..dpg.meshes import Mesh
from ..errors import AccuracyError, InputError, quote
from ..numerics.piecewise import Array
from ..progress import progress
from .footprints import PATH
from .nonlinear.critical import Critical, converge
from .nonlinear.follower import Follower
from .nonlinear.state import Nonlinear, State
from .nonlinear.steps import PathPoint, between, distance, states_between

# The points of the curve are found to this accuracy.
CURVE = 1e-7
# For a curve that can be drawn, the factor changes between two states by about this share of its largest
# value at the most. Before the critical point a step may go so many such strides, as the states within it
# need no check of stability.
STRIDE, STRIDES_A_STEP = 0.2, 2
# A step is cut into parts, at most so many, whose chords miss the curve by this share of its extent.
MAX_PARTS, SAG = 8, 4e-3
# Without a target, the path ends at this many times the critical factor, upward or downward,
BEYOND = 1.2
# or so many steps after the critical point,
STEPS_BEYOND = 50
# or if the arch is stiffening at this many times the factor at which it first rotates far or might buckle.
STIFFENED = 100
# Any path ends at this stretch of the axis, at this rotation in radians, and after this many steps.
MAX_STRAIN, MAX_ROTATION, MAX_STEPS = 0.5, 4 * math.pi, 400


class Passed(NamedTuple):
    """A state on the path. The critical one is a weighted sum of those around it, and counts as stable."""

    factor: float
    stable: bool
    solutions: list[Discrete]
    weights: Array

    @classmethod
    def of(cls, state: State, stable: bool) -> "Passed":
        return cls(float(state.factor), stable, [state.solution], np.ones(1))

    def value(self, function: Callable[[Discrete], Array]) -> Array:
        """That of any smooth function of the solution."""
        return np.tensordot(self.weights, [function(solution) for solution in self.solutions], 1)


def check_size(problem: Nonlinear, mesh: Mesh) -> None:
    """Refuse a path that would pass the limit on memory. One with very many states may still end early."""
    problem.check_size(mesh, PATH, "a load path")


class Tracer:
    """The factors of its `states` rise to at most `target`.

    They lie close enough to draw what is `watched`.
    """

    def __init__(
        self,
        problem: Nonlinear,
        mesh: Mesh,
        tolerance: float,
        watched: Callable[[Discrete], Array],
        target: float = math.inf,
    ) -> None:
        self._problem, self._tolerance, self._target = problem, tolerance, target
        # The rate at the end of one step is that at the start of the next.
        self._watched = lru_cache(maxsize=2)(watched)
        check_size(problem, mesh)
        self._follower = Follower(problem, mesh, CURVE, tolerance)
        unloaded = self._follower.point.state.solution.mixed(np.zeros((1, 1)))
        self.states, self._furthest = [Passed(0.0, True, [unloaded], np.ones(1))], 1e-300
        self._steps = 0
        self.critical: Critical | None = None
        # Why the path ends early, if it does
        self.cut_short = ""
        # Whether that is because no step succeeded before any critical point
        self.lost = False
        # Points just beyond the critical one, which count only if the path goes on
        self._beyond: list[PathPoint] = []

    @property
    def factors(self) -> list[float]:
        return [state.factor for state in self.states]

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
                show(len(self.states))

    def go_on(self) -> None:
        """From the critical point to the target, or far enough to show the snap."""
        self._record(self._beyond)
        far = most = math.inf
        if self._target == math.inf:
            far, most = BEYOND * self.critical_factor, self._steps + STEPS_BEYOND
        with progress("path", done=len(self.states)) as show:
            while abs(self.factors[-1]) < far and self._steps < most and self._goes_on():
                self._record(self._advance())
                show(len(self.states))

    def _advance(self) -> list[PathPoint]:
        follower = self._follower
        stride = STRIDE * min(self._target, max(follower.factor_unit, *map(abs, self.factors)))
        last, known = follower.point, follower.critical
        try:
            live = PATH._replace(states=len(self.states))
            self._problem.check_size(last.state.grid.mesh, live, "a load path")
            points = follower.advance(self._target, stride if known else STRIDES_A_STEP * stride)
        except SizeError:
            self.lost = not self.critical
            self.cut_short = f"it would pass the limit of {limit_in_gb():g} GB on memory"
            return []
        except AccuracyError:
            self.lost = not self.critical
            self.cut_short = "the equilibrium could not be followed further"
            if self.lost and follower.nearly_critical:
                self.cut_short = "the arch has lost its stiffness"
            return []
        self._steps += 1
        if follower.critical is known:
            self._fill_in(last, points[0], stride)
        return points

    def _fill_in(self, last: PathPoint, end: PathPoint, stride: float) -> None:
        """Record as many states within a step as a picture needs."""
        before, after = (point.pace * self._watched(point.jacobian.rate) for point in (last, end))
        furthest = self._furthest = max(self._furthest, np.abs(self._watched(end.state.solution)).max())
        highest = np.abs([*self.factors, end.state.factor]).max()
        bend = max(np.abs(after - before).max() / furthest, abs(end.pace - last.pace) / highest)
        strides = round(abs(end.state.factor - last.state.factor) / stride)
        parts = min(max(math.ceil(math.sqrt(bend * distance(last, end) / 8 / SAG)), strides, 1), MAX_PARTS)
        if self.critical is None:  # the follower has checked the whole step
            inner = [(state, True) for state in states_between(last, end, parts, CURVE)]
        else:
            inner = [(point.state, point.margin > 0) for point in between(last, end, parts, CURVE)]
        self.states += [Passed.of(state, stable) for state, stable in inner if state.factor < self._target]

    def _goes_on(self) -> bool:
        if self._follower.point.state.factor >= self._target:
            return False
        self.cut_short = self.cut_short or self._beyond_reason()
        return not self.cut_short

    def _beyond_reason(self) -> str:
        follower, point = self._follower, self._follower.point
        if self._problem.strains(point.state.solution)[1] > MAX_STRAIN:
            return f"the axis is strained by {MAX_STRAIN:.0%}"
        if np.abs(point.state.solution.traces[0, point.gauge.rotation]).max() > MAX_ROTATION:
            return "a section has made two full turns"
        aimless = self._target == math.inf and not self.critical
        if aimless and follower.stiffens and point.state.factor > STIFFENED * follower.factor_unit:
            return "the arch shows no sign of giving way"
        return f"it has taken {MAX_STEPS} steps" if self._steps >= MAX_STEPS else ""

    def _record(self, points: list[PathPoint]) -> None:
        self.states += [Passed.of(point.state, point.margin > 0) for point in points]

    def _record_critical(self, critical: Critical) -> None:
        self.critical = converge(critical, self._tolerance) if self._problem.adaptive else critical
        solutions = [point.state.solution for point in critical.points]
        self.states.append(Passed(self.critical.factor, True, solutions, critical.weights))

    def remarks(self, until: str | float | None) -> tuple[list[str], list[str]]:
        """Notes and warnings on how the path ended."""
        notes, warnings, critical = [], [], self.critical
        if self.cut_short:
            text = f"The path ends at the factor {self.factors[-1]:.4g}, where {self.cut_short}."
            if isinstance(until, float):
                warnings.append(f"{text} It does not reach {until:g}.")
            elif self.lost:
                warnings.append(text)
            else:
                notes.append(text if critical else f"{text} It has no critical point up to there.")
        if critical and critical.error > self._tolerance and self._problem.adaptive:
            warnings.append(
                f"Round-off limits the critical factor's relative accuracy to {critical.error:.0e}."
            )
        return notes, warnings


def read_until(until: object) -> str | float | None:
    """Where a user asks a path to end: None, "critical" or a factor."""
    if until is None or (isinstance(until, str) and until.strip().casefold() == "critical"):
        return until and "critical"
    try:
        return checks.real("until", float(until) if isinstance(until, str) else until, 1e-100, 1e100)
    except ValueError:
        raise InputError(f'until: {quote(until)} must be "critical" or a factor above 0.') from None
