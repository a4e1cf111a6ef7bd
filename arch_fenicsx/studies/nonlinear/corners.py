"""Corners of a path, at which a joint switches to its other branch, as when a tie goes slack.

The direction and the margin jump there, so no step is short enough to cross a sharp one.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...dpg.factored import Discrete, UndeterminedError
from ...numerics.piecewise import Array
from .newton import Diverged, on_its_branches
from .state import Jacobian, State
from .steps import PathPoint, arrival

# Switches that the path would reach within this share of its factor are reached together.
TOGETHER = 1e-7


@dataclass(frozen=True, eq=False)
class Corner:
    before: PathPoint
    switch: int  # the one whose clearance is 0

    def again(self, guess: State, accuracy: float) -> State:
        """The corner's state, from a guess on any mesh."""
        return _reach(guess, self.switch, accuracy, None)

    def beyond(self) -> PathPoint | None:
        """The same state on its new branches, heading so that they stay right. None if nothing holds it."""
        point, state = self.before, self.before.state
        near = np.abs(_distances(point) * point.pace) <= TOGETHER * abs(state.factor)
        near[self.switch] = True
        leaving = near & (point.heading * state.clearance_rates(point.jacobian.rate) < 0)
        try:
            for _ in range(near.sum() + 1):
                state = state.switched(leaving)
                jacobian = Jacobian(state)
                rates = state.clearance_rates(jacobian.rate)
                heading = float(np.sign(rates[self.switch]))
                if not (leaving := near & (heading * rates < 0)).any():
                    return PathPoint(jacobian, point.gauge, heading) if heading else None
        except UndeterminedError:
            pass
        return None


def next_corner(start: PathPoint, length: float, accuracy: float) -> Corner | None:
    """The first one, if it lies within about this length and the path to it is nearly straight."""
    if not start.state.grid.problem.may_switch:
        return None
    state, rate, distances = start.state, start.jacobian.rate, _distances(start)
    ahead = np.where(start.heading * state.clearance_rates(rate) < 0, distances, np.inf)
    switch = int(ahead.argmin())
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


def _reach(guess: State, switch: int, accuracy: float, jacobian: Jacobian | None) -> State:
    def hold(state: State, rate: Discrete) -> float:
        return float(-state.clearances()[0][switch] / state.clearance_rates(rate)[switch])

    return on_its_branches(guess, accuracy, jacobian, hold)[0]


def _distances(point: PathPoint) -> Array:
    """The length of path after which each switch's clearance would be 0, in either direction."""
    rates = np.abs(point.state.clearance_rates(point.jacobian.rate) * point.pace)
    return point.state.clearances()[0] / np.maximum(rates, 1e-200)
