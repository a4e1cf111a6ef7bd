"""Follow the equilibrium as the load rises from 0, without ever stepping over a critical point unseen."""

from dataclasses import dataclass, replace

import numpy as np

from ...dpg.factored import Discrete
from ...dpg.meshes import Mesh
from ...errors import AccuracyError
from ...numerics.piecewise import Array
from ...numerics.points import cell_of
from .corners import Corner, next_corner
from .critical import TIGHTEST, Critical, at_corner, cross
from .margin import margin, springs
from .newton import NEWTON_SHARE, SMALL, Diverged, equilibrium, first_contact
from .state import Discretised, Jacobian, Nonlinear, State
from .steps import MAX_BEND, Gauge, PathPoint, distance, step

# No section rotates by more than this in one step, in radians.
MAX_ROTATION = 0.4
# The rotation's unit is its size at the factor's unit, but no less: a funicular arch does not rotate.
LEAST_ROTATION = 1e-5
# A step aims to use up no more than this share of the margin, and is taken back if it leaves less than that.
AIM, LEFT = 0.75, 0.05
# A critical point is crossed once the margin is below this share of its largest value,
# and below the second, however uncertain its factor is.
NEAR, REACHED = 6e-3, 1e-7
# A margin that would fall by less than this share, over a path as long again, is level.
LEVEL = 1e-2
# A step is at most this many times as long as the last.
GROWTH = 2.5
# A step grows by up to this factor to end on the target, rather than just before it.
STRETCH = 1.1
# A step is halved until it is this share of the path so far.
SHORTEST = 1e-12
# Where there is contact, the path starts at fields of this size, so that the contact is known.
TOUCH = 1e-9
# Within a step that raises the factor at both ends, it must rise by this share of what the slower end gives.
# Otherwise a small snap may hide inside.
STEADY = 0.7
# Newton's method gets this share of the accuracy, and the mesh the rest.
ITERATION_SHARE = 1e-2
MAX_ELEMENTS = 4000
# The unit of a motion at a spring is at least this share of the largest. One that starts at less than the
# second share does not move at first, and takes the largest.
LEAST_MOTION, STILL = 1e-3, 1e-12
# A spring's law is not searched for a snap within a step that raises the factor by less than this share.
SMALLEST_SNAP = 1e-4


@dataclass(frozen=True, eq=False)
class _SprungGauge(Gauge):
    """Also measures the motions at nonlinear springs, which may snap while nothing rotates."""

    slots: Array
    units: Array  # (slots, motions)

    def __call__(self, solution: Discrete, factor: float) -> Array:
        motions = solution.slots[0, self.slots, : solution.count // 2]
        return np.append(motions / self.units, super().__call__(solution, factor))


class Follower:
    """`point` is the last state reached, and `critical` the first critical point, once it is passed.

    States are found to `accuracy`, and the critical point on their mesh to `tolerance`.
    """

    def __init__(self, problem: Nonlinear, mesh: Mesh, accuracy: float, tolerance: float) -> None:
        self._accuracy, self._tolerance = ITERATION_SHARE * accuracy, max(tolerance, TIGHTEST)
        self.critical: Critical | None = None
        # The same point once it is located, though it may lie beyond the target
        self.located: Critical | None = None
        jacobian = Jacobian(_origin(problem, mesh, accuracy))
        rate, self._rotation = (
            jacobian.rate.fields.sample(np.linspace(0, 1, 5))[0],
            problem.field(problem.hints.rotation),
        )
        self._largest_margin = first_margin = margin(jacobian)
        compression = max(-rate[problem.field(problem.hints.axial_force)].min(), 0)
        rotation = np.abs(rate[self._rotation]).max()
        others = max(np.abs(rate).max(), jacobian.grid.data_size.max()) * LEAST_ROTATION
        # A factor by which something happens: the frame may buckle, or it rotates far.
        self.factor_unit = 1 / (max(compression / first_margin, rotation / MAX_ROTATION, others) or 1)
        rotation_unit = max(self.factor_unit * rotation, LEAST_ROTATION)
        gauge = Gauge(mesh.nodes, self._rotation, rotation_unit, self.factor_unit)
        self._springs = springs(problem)
        if self._springs:
            slots = np.concatenate([own for _, _, own in self._springs])
            motions = self.factor_unit * np.abs(jacobian.rate.slots[0, slots, : len(rate) // 2])
            largest = max(motions.max(), rotation_unit)
            units = np.where(motions > STILL * largest, np.maximum(motions, LEAST_MOTION * largest), largest)
            gauge = _SprungGauge(mesh.nodes, self._rotation, rotation_unit, self.factor_unit, slots, units)
        self.point, self._travelled = PathPoint(jacobian, gauge, 1.0, first_margin), 0.0
        # Whether a step straight to the target has failed, so that a limit point may lie before it
        self._wary = False
        # The fall of the margin in a unit length of the path, and the length that the next step may have
        self._fall, self._length = compression * self.point.pace, np.inf

    @property
    def stiffens(self) -> bool:
        """Whether the last step led no nearer to a critical point, but for round-off."""
        return self._fall * self._travelled <= LEVEL * self.point.margin

    @property
    def nearly_critical(self) -> bool:
        return self.point.margin < NEAR * self._largest_margin

    def advance(self, target: float = np.inf, most: float = np.inf) -> list[PathPoint]:
        """Take a step, which changes the factor by at `most` so much and stops at the `target`.

        Gives the new point. If the step passes the critical point, it gives those just beyond, up to the
        target. Raises `AccuracyError` if no step succeeds.
        """
        start = self.point
        watching = self.critical is None
        if watching:
            self.located = self.located or self._locate()
            if self.located and self.located.factor <= target * (1 + TIGHTEST):
                return self._pass(self.located, target)
        rotation = start.jacobian.rate.largest()[0, self._rotation]
        length = min(
            self._length, most / abs(start.pace), MAX_ROTATION / (rotation * abs(start.pace) + 1e-300)
        )
        if watching and self._fall > 0:
            length = min(length, AIM * start.margin / self._fall)
        length = min(length, GROWTH * max(abs(start.state.factor), self.factor_unit) / abs(start.pace))
        if start.heading > 0:
            length = min(length, GROWTH * (target - start.state.factor) / start.pace)
        shortest = min(SHORTEST * (self._travelled or length), length / 2)
        while length > shortest:
            taken = self._attempt(start, length, target)
            if taken and (not watching or self._is_safe(start, taken[0])):
                self._learn(start, *taken)
                self.point = resolved(replace(taken[0], known_margin=taken[0].margin), target, self._accuracy)
                return [self.point]
            corner = next_corner(start, length, self._accuracy)
            if corner and corner.before.state.factor < target and self._may_reach(start, corner.before):
                return self._round_corner(corner)
            length /= 2
        raise AccuracyError(
            f"The equilibrium could not be followed past the factor {start.state.factor:.6g}."
        )

    def _attempt(self, start: PathPoint, length: float, target: float) -> tuple[PathPoint, float] | None:
        if self._wary or start.state.factor + STRETCH * length * start.pace < target:
            taken = step(start, length, self._accuracy)
            if taken is None or taken[0].state.factor < target:
                return taken
        self._wary = True
        return step(start, length, self._accuracy, factor=target) if start.heading > 0 else None

    def _is_safe(self, start: PathPoint, end: PathPoint) -> bool:
        """Whether no critical point lies between two points."""
        rise = end.state.factor - start.state.factor
        steady = rise >= STEADY * distance(start, end) * min(start.pace, end.pace)
        if rise > SMALLEST_SNAP * end.state.factor and may_have_snapped(start.state, end.state):
            return False
        return end.margin > LEFT * start.margin and end.heading > 0 and steady

    def _may_reach(self, start: PathPoint, end: PathPoint) -> bool:
        return self.critical is not None or (end.margin > LEFT * start.margin and end.heading > 0)

    def _round_corner(self, corner: Corner) -> list[PathPoint]:
        """Go on from a corner, which is the critical point if the arch is unstable beyond it."""
        self._travelled += distance(self.point, corner.before)
        beyond = corner.beyond()
        if self.critical is None and (beyond is None or beyond.heading < 0 or beyond.margin <= 0):
            self.critical = at_corner(corner, "bifurcation" if beyond and beyond.heading > 0 else "limit")
            self.located, self.point = self.critical, beyond or corner.before
            return []
        if beyond is None:
            raise AccuracyError(f"Nothing holds the arch past the factor {corner.before.state.factor:.6g}.")
        self.point, self._fall, self._wary = beyond, 0.0, False
        return [corner.before]

    def _learn(self, start: PathPoint, end: PathPoint, bend: float) -> None:
        length = distance(start, end)
        self._travelled += length
        self._fall = (start.margin - end.margin) / length
        self._length = length * min(GROWTH, MAX_BEND / (1.5 * bend + 1e-300))
        self._largest_margin = max(self._largest_margin, end.margin)

    def _locate(self) -> Critical | None:
        start = self.point
        if self._fall <= 0 or not self.nearly_critical:
            return None
        critical = cross(start, start.margin / self._fall, NEWTON_SHARE * self._tolerance)
        reached = start.margin < REACHED * self._largest_margin
        return critical if critical and (reached or critical.error <= self._tolerance) else None

    def _pass(self, critical: Critical, target: float) -> list[PathPoint]:
        first, last = critical.points[0], critical.points[-1]
        self.critical, self.point, self._length = critical, last, GROWTH * distance(first, last)
        beyond = [point for point in critical.points if point.margin < 0 and point.state.factor < target]
        if last.state.factor > target and (taken := step(first, 0, self._accuracy, factor=target)):
            beyond.append(taken[0])
        return beyond


def may_have_snapped(start: State, end: State) -> bool:
    """Whether the slope of a user's law falls and rises again between two states."""
    return any(
        law.wavers({"x": x}, start.solution.slots[0, slots].ravel(), end.solution.slots[0, slots].ravel())
        for law, x, slots in springs(start.grid.problem)
    )


def resolved(point: PathPoint, target: float, accuracy: float) -> PathPoint:
    """The same point on a mesh that is fine enough for its fields. `accuracy` is the iteration's."""
    unrefined = point
    while point.state.grid.problem.adaptive:
        state = point.state
        base, balance, size = state.grid.base, state.grid.sizes, state.solution.largest()[0]
        largest = (np.maximum(size, abs(state.factor) * state.grid.data_size[0]) / balance).max()
        tails = (state.solution.tails()[0].T / (size + SMALL * largest * balance + 1e-300)).max(axis=1)
        rough = cell_of(base.nodes, state.grid.mesh.nodes)[tails > accuracy / ITERATION_SHARE]
        if not len(rough) or base.size > MAX_ELEMENTS:
            return point
        finer = base.split(np.where(np.isin(np.arange(base.size), rough), 2, 1))
        if finer.size == base.size:
            return point
        hold = None if state.factor == target else point.gauge.plane(point.direction, state)
        try:
            state, _ = equilibrium(state.on(finer), accuracy, hold=hold)
        except Diverged:
            return point
        jacobian = Jacobian(state.on(finer))
        heading = float(np.sign(point.gauge(jacobian.rate, 1) @ point.direction))
        gauge = replace(point.gauge, nodes=finer.nodes)
        point = PathPoint(jacobian, gauge, heading, point.known_margin, unrefined)
    return point


def _origin(problem: Nonlinear, mesh: Mesh, accuracy: float) -> State:
    grid = Discretised(problem, mesh, np.empty(0))
    if (problem.edges is None and not problem.may_switch) or not grid.data_size.any():
        return grid.unloaded()
    factor = TOUCH / (grid.data_size / grid.sizes).max()
    try:
        return first_contact(problem, mesh, factor, accuracy)
    except Diverged:
        raise AccuracyError("The contact under the first, small load did not settle.") from None
