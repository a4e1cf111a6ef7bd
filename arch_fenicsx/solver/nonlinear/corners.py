"""Corners of a path, at which a joint switches to its other branch, as when a tie goes slack.

The direction and the margin jump there, so no step is short enough to cross a sharp one.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...piecewise import Array
from ..dpg import Discrete, UndeterminedError
from .newton import Diverged, Jacobian, State, on_its_branches
from .steps import Point, arrival

# Switches that the path would reach within this share of its factor are reached together.
TOGETHER = 1e-7


@dataclass(frozen=True, eq=False)
class Corner:
    before: Point
    switch: tuple[int, ...]  # the one whose clearance is 0

    def again(self, guess: State, accuracy: float) -> State:
        """The corner's state, from a guess on any mesh."""
        return _reach(guess, self.switch, accuracy, None)

    def beyond(self) -> Point | None:
        """The same state on its new branches, heading so that they stay right. None if nothing holds it."""
        point, state = self.before, self.before.state
        near = np.abs(_distances(point) * point.pace) <= TOGETHER * abs(state.factor)
        near[self.switch] = True
        turning = near & (point.heading * _rates(state, point.jacobian.rate) < 0)
        try:
            for _ in range(near.sum() + 1):
                state = state.switched(turning)
                jacobian = Jacobian(state)
                rates = _rates(state, jacobian.rate)
                heading = float(np.sign(rates[self.switch]))
                if not (turning := near & (heading * rates < 0)).any():
                    return Point(jacobian, point.gauge, heading) if heading else None
        except UndeterminedError:
            pass
        return None


def next_corner(start: Point, length: float, accuracy: float) -> Corner | None:
    """The first one, if it lies within about this length and the path to it is nearly straight."""
    if not start.state.grid.problem.may_switch:
        return None
    state, rate, distances = start.state, start.jacobian.rate, _distances(start)
    ahead = np.where(start.heading * _rates(state, rate) < 0, distances, np.inf)
    switch = tuple(map(int, np.unravel_index(ahead.argmin(), ahead.shape)))
    if not ahead[switch] <= length:
        return None
    change = ahead[switch] * start.pace
    try:
        reached = _reach(state.plus(rate, change), switch, accuracy, start.jacobian)
        if reached.wrong(max(accuracy, TOGETHER)).any():
            return None
        if abs(change) <= TOGETHER * abs(state.factor):  # too near to have a direction
            return Corner(replace(start, jacobian=Jacobian(reached.on(reached.grid.base))), switch)
        taken = arrival(start, reached)
    except (Diverged, UndeterminedError):
        return None
    return Corner(taken[0], switch) if taken else None


def _reach(guess: State, switch: tuple[int, ...], accuracy: float, jacobian: Jacobian | None) -> State:
    def hold(state: State, rate: Discrete) -> float:
        return float(-state.clearances()[0][switch] / _rates(state, rate)[switch])

    return on_its_branches(guess, accuracy, jacobian, hold)[0]


def _distances(point: Point) -> Array:
    """The length of path after which each switch's clearance would be 0, in either direction."""
    rates = np.abs(_rates(point.state, point.jacobian.rate) * point.pace)
    return point.state.clearances()[0] / np.maximum(rates, 1e-200)


def _rates(state: State, rate: Discrete) -> Array:
    """The change of each switch's clearance with the factor."""
    joints, slots, more = state.grid.problem.joints, state.solution.slots, max(abs(state.factor), 1)
    assert joints
    now, then = (joints.switches(slots, at, state.branches) for at in (state.factor, state.factor + more))
    moved = rate.slots[0, joints.slots].reshape(len(now), -1, 1)
    rates = (now[..., :-1] @ moved)[..., 0] + (then - now)[..., -1] / more
    return np.where(state.branches, rates, -rates)
