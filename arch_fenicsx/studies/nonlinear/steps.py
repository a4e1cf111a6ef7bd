"""One step along a path of equilibrium, by arc length in the rotation and the load factor."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache

import numpy as np
from numpy.polynomial import legendre

from ...dpg.factored import TINY, Discrete, UndeterminedError, end_values
from ...numerics.piecewise import Array, gauss, spread
from .margin import margin
from .newton import Diverged, Hold, equilibrium
from .state import Jacobian, State

# The rotation is compared at so many Gauss points of each element.
SAMPLES = 4
# A step may end at most this angle, in radians, away from its start's or its end's direction.
# With more, it may have jumped to another branch.
MAX_BEND = 0.3


@dataclass(frozen=True, eq=False)
class Gauge:
    """Makes a state a point of a space in which the path has a length: the rotation and the factor,
    scaled."""

    nodes: Array
    rotation: int  # the field's number
    rotation_unit: float
    factor_unit: float

    @cached_property
    def _weights(self) -> Array:
        return np.sqrt(np.diff(self.nodes)[:, None] * gauss(SAMPLES)[1][:, 0]) / self.rotation_unit

    def __call__(self, solution: Discrete, factor: float) -> Array:
        mesh = solution.mesh
        if mesh.nodes is self.nodes and mesh.lengths.min() >= TINY:
            values = solution.by_field[:, 0, : mesh.degree + 1, self.rotation] @ _at_samples(mesh.degree)
        else:
            values = solution.fields[0, self.rotation](spread(self.nodes, gauss(SAMPLES)[0]))
        return np.concatenate([(values * self._weights).ravel(), [factor / self.factor_unit]])

    def plane(self, normal: Array, through: State) -> Hold:
        """Holds a state in the plane with this normal."""
        level = normal @ self(through.solution, through.factor)

        @lru_cache(maxsize=1)  # a rate changes only with the Jacobian
        def speed(rate: Discrete) -> float:
            return float(normal @ self(rate, 1))

        return lambda state, rate: (level - normal @ self(state.solution, state.factor)) / speed(rate)


@cache
def _at_samples(degree: int) -> Array:
    """Return the matrix from a field's unknowns in an element to its samples."""
    return (legendre.legvander(2 * gauss(SAMPLES)[0] - 1, degree) * end_values(degree + 1)).T.copy()


@dataclass(frozen=True, eq=False)
class PathPoint:
    """A state on the path."""

    jacobian: Jacobian
    gauge: Gauge
    # Whether the factor rises (1) or falls (−1) as the path goes on
    heading: float
    # The margin, if it has been found already
    known_margin: float | None = None
    # The same point as its step found it, if the mesh has been refined since
    unrefined: "PathPoint | None" = None

    @property
    def state(self) -> State:
        return self.jacobian.state

    @cached_property
    def margin(self) -> float:
        return margin(self.jacobian) if self.known_margin is None else self.known_margin

    @cached_property
    def _velocity(self) -> Array:
        return self.gauge(self.jacobian.rate, 1)

    @property
    def direction(self) -> Array:
        return self._velocity * self.pace

    @cached_property
    def pace(self) -> float:
        """The change of the factor in a unit length of the path."""
        return self.heading / float(np.linalg.norm(self._velocity))


def step(
    start: PathPoint,
    length: float,
    accuracy: float,
    normal: Array | None = None,
    factor: float | None = None,
) -> tuple[PathPoint, float] | None:
    """The point that is `length` further along `normal`, by default the path's direction, or at a `factor`.

    Also gives how much the path bends on the way. None if the step is too long to be trusted.
    """
    gauge, direction = start.gauge, start.direction
    normal = direction if normal is None else normal
    change = length * start.pace / (normal @ direction) if factor is None else factor - start.state.factor
    guess = start.state.plus(start.jacobian.rate, change)
    if factor is not None:
        guess = replace(guess, factor=factor)
    try:
        state, _ = equilibrium(
            guess, accuracy, start.jacobian, gauge.plane(normal, guess) if factor is None else None
        )
        return arrival(start, state)
    except (Diverged, UndeterminedError):
        return None


def arrival(start: PathPoint, state: State) -> tuple[PathPoint, float] | None:
    """The end of a step to this state, and how much the path bends on the way, unless that is too much."""
    gauge, jacobian = start.gauge, Jacobian(state.on(state.grid.base))
    chord = gauge(state.solution, state.factor) - gauge(start.state.solution, start.state.factor)
    velocity = gauge(jacobian.rate, 1)
    heading = float(np.sign(velocity @ chord))
    bend = max(_angle(chord, start.direction), _angle(chord, heading * velocity))
    return (PathPoint(jacobian, gauge, heading), bend) if bend <= MAX_BEND else None


def distance(start: PathPoint, end: PathPoint) -> float:
    ends = [start.gauge(point.state.solution, point.state.factor) for point in (start, end)]
    return float(np.linalg.norm(ends[1] - ends[0]))


def between(start: PathPoint, end: PathPoint, parts: int, accuracy: float) -> list[PathPoint]:
    """The points that cut a step into about equal parts, as far as they are found."""
    points, length = [start], distance(start, end) / parts
    while len(points) < parts and (taken := step(points[-1], length, accuracy)):
        points.append(taken[0])
    return points[1:]


def states_between(start: PathPoint, end: PathPoint, parts: int, accuracy: float) -> list[State]:
    """The same for less work, where their stability is known: from a cubic, with the ends' Jacobians."""
    end = end.unrefined or end
    if start.state.grid is not end.state.grid or not np.array_equal(start.state.branches, end.state.branches):
        return [point.state for point in between(start, end, parts, accuracy)]
    length, states = distance(start, end), []
    for s in np.arange(1, parts) / parts:
        near, share = start if s <= 0.5 else end, s * s * (3 - 2 * s)
        a, b = start.state.solution, end.state.solution
        rise = Discrete(a.mesh, b.unknowns - a.unknowns, b.slots - a.slots)
        guess = replace(
            start.state.plus(rise, share), factor=(1 - share) * start.state.factor + share * end.state.factor
        )
        guess = guess.plus(start.jacobian.rate, length * start.pace * s * (1 - s) ** 2)
        guess = guess.plus(end.jacobian.rate, -length * end.pace * s * s * (1 - s))
        with suppress(Diverged):
            states.append(
                equilibrium(guess, accuracy, near.jacobian, near.gauge.plane(near.direction, guess))[0]
            )
    return states


def _angle(a: Array, b: Array) -> float:
    cosine = a @ b / (np.linalg.norm(a) * np.linalg.norm(b) + 1e-300)
    return float(np.arccos(min(max(cosine, -1), 1)))
