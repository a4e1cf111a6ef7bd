"""Place the traffic where it is worst for a masonry arch.

The answer has several local minima along the span, so the vehicle first crosses in even steps. Brent's
method then closes in on each low minimum. At every position, the lane load is laid where the mechanism sinks,
and the mechanism is found again. By the kinematic theorem the answer falls in each such round.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...model.combinations import TrafficFactors
from ...numerics.piecewise import Array
from ...results.masonry import Crossing
from ..traffic.placement import Placement, Stretches
from .mechanism import displacement
from .programme import Optimum
from .questions import Answer, Effort
from .states import ForceStates
from .vehicle import SCAN, Vehicle, sinking_stretches


class CrossingSearch(NamedTuple):
    # The accuracy of the programmes while the vehicle crosses, and while a minimum is refined
    rough: float = 5e-4
    fine: float = 1e-7
    # The minima within this share of the lowest are refined, but no more than so many.
    margin: float = 0.1
    minima: int = 8
    # A position is found to this share of the track.
    position: float = 1e-4
    # A placement that is near lies within this share of it.
    near: float = 0.06
    # Answers that differ by less than this share are equal.
    equal: float = 3e-6
    lane_rounds: int = 20
    # Where joints may slide, the lane load also starts with an edge at each of so many steps.
    lane_steps: int = 12
    # The lane load alone starts from these shares of the track.
    first_lanes: tuple[Stretches, ...] = (
        ((0, 0.5),),
        ((0.5, 1),),
        ((0.3, 0.7),),
        ((0, 0.3), (0.7, 1)),
    )


SEARCH = CrossingSearch()

# It takes the states in equilibrium with the traffic.
Question = Callable[[Sequence[ForceStates], Effort], Answer]


class _Trial(NamedTuple):
    answer: Answer
    placement: Placement


class WorstTraffic(NamedTuple):
    answer: Answer
    placement: Placement = Placement()
    crossings: Sequence[Crossing] = ()


class _KnownMechanism(NamedTuple):
    """A mechanism that was found under some placement. It tells roughly the answer under any other."""

    value: float
    loss: float
    sinking: Stretches
    # Its downward displacement in the vehicle's cells, and the work of the traffic under which it was found
    down: Array
    work: float


class _Minimum(NamedTuple):
    """The answer has a minimum between two positions of the vehicle."""

    value: float
    direction: int
    low: float
    position: float
    high: float


class TrafficSearch:
    """The search for one question and one choice's traffic. If that `rises`, the answer is its multiple."""

    def __init__(self, question: Question, vehicle: Vehicle, factors: TrafficFactors, rises: bool) -> None:
        self._question = question
        self._vehicle = vehicle
        self._factors = factors
        self._rises = rises
        self._has_lane = bool(factors.lane and vehicle.track.traffic.lane)
        self._known: list[_KnownMechanism] = []
        self._near: Optimum | None = None

    def worst(self) -> WorstTraffic:
        trials = [self._solve(Placement(), SEARCH.fine), *self._lanes_alone()]
        without_vehicle = min(trials, key=lambda trial: trial.answer.value)
        if without_vehicle.answer.slides:
            trials.append(self._with_edges_moved(without_vehicle))
        directions = self._vehicle.directions if self._factors.axles else ()
        crossings = {direction: self._cross(direction) for direction in directions}
        minima = sorted(each for direction, scan in crossings.items() for each in _minima(direction, scan))
        for minimum in minima[: SEARCH.minima]:
            lowest = min(minima[0].value, *(trial.answer.value for trial in trials))
            if minimum.value <= lowest + SEARCH.margin * abs(lowest) or minimum.value == lowest:
                position, trial = self._refine(minimum)
                crossings[minimum.direction][position] = trial.answer.value
                trials.append(trial)

        least = min(trial.answer.value for trial in trials)
        equals = [each for each in trials if math.isclose(each.answer.value, least, rel_tol=SEARCH.equal)]
        worst = min(equals, key=lambda trial: trial.placement.order())
        curves = [
            Crossing(direction, *np.array(sorted(scan.items())).T) for direction, scan in crossings.items()
        ]
        return self._exactly(worst)._replace(crossings=curves)

    def worst_near(self, placement: Placement) -> WorstTraffic:
        """Return the worst placement within a few steps of this one."""
        trials = [self._solve(placement, SEARCH.fine)]
        if self._has_lane:
            trials.append(self._descend(placement, SEARCH.fine))
        if placement.axle_x:
            direction, position = self._vehicle.standing_at(placement)
            reach = SEARCH.near * self._vehicle.track.span
            around = _Minimum(
                trials[-1].answer.value, direction, position - reach, position, position + reach
            )
            _, trial = self._refine(around)
            trials.append(trial)
        return self._exactly(min(trials, key=lambda trial: trial.answer.value))

    def _exactly(self, trial: _Trial) -> WorstTraffic:
        states = self._vehicle.states(trial.placement, self._factors)
        return WorstTraffic(self._question(states, Effort(near=trial.answer.optimum)), trial.placement)

    def _lanes_alone(self) -> Iterator[_Trial]:
        if not self._has_lane:
            return
        track = self._vehicle.track

        def lane(shares: Stretches) -> Placement:
            edges = track.share(track.ends[0] + track.span * np.array(shares))
            return Placement(lane=tuple(map(tuple, edges.tolist())))

        for shares in SEARCH.first_lanes:
            yield self._descend(lane(shares), SEARCH.fine)
        if self._vehicle.ring.masonry.friction:
            for edge in np.linspace(0, 1, SEARCH.lane_steps + 1)[1:-1]:
                for shares in ((0, edge),), ((edge, 1),):
                    trial = self._solve(lane(shares), SEARCH.rough)
                    if trial.answer.slides:
                        self._remember(trial)
                        yield trial

    def _with_edges_moved(self, trial: _Trial) -> _Trial:
        """Move each edge of the lane load to where it is worst.

        A sliding joint follows an edge, so the mechanism cannot show where that is.
        """
        track = self._vehicle.track
        reach = (track.last - track.first) / SEARCH.lane_steps
        edges = np.ravel(trial.placement.lane)
        for index, edge in enumerate(edges.tolist()):
            if edge in (track.first, track.last):
                continue
            before, after = np.array([track.first, *edges, track.last])[[index, index + 2]]

            def moved_to(t: float, index: int = index, vehicle: Placement = trial.placement) -> _Trial:
                wanted = np.where(np.arange(len(edges)) == index, t, edges).reshape(-1, 2)
                lane = self._vehicle.lane_on(tuple(map(tuple, wanted.tolist())), vehicle)
                return self._solve(vehicle._replace(lane=lane), SEARCH.fine)

            around = (max(before, edge - reach), min(after, edge + reach))
            edges[index], trial = _least_between(moved_to, edge, around, SEARCH.position)
        return trial

    def _cross(self, direction: int) -> dict[float, float]:
        """Return the rough answer by the vehicle's position."""
        scan = {}
        across = self._vehicle.positions(direction).tolist()
        for start in range(0, len(across), SCAN.batch):
            positions = across[start : start + SCAN.batch]
            placements = [self._vehicle.at(direction, position) for position in positions]
            self._vehicle.prepare(placements)
            for position, placement in zip(positions, placements, strict=True):
                self._learn_from(placement)
                scan[position] = self._with_lane(placement, SEARCH.rough).answer.value
        return scan

    def _learn_from(self, vehicle: Placement) -> None:
        """Find the vehicle's own mechanism, which a lane load that was laid on another one could hide."""
        if self._has_lane and vehicle.axle_x:
            alone = self._solve(vehicle, SEARCH.rough)
            if alone.answer.has_mechanism:
                self._remember(alone)

    def _refine(self, minimum: _Minimum) -> tuple[float, _Trial]:
        def at(position: float) -> _Trial:
            return self._with_lane(self._vehicle.at(minimum.direction, position), SEARCH.fine)

        tolerance = SEARCH.position * self._vehicle.track.span
        position, trial = _least_between(at, minimum.position, (minimum.low, minimum.high), tolerance)
        if trial.answer.slides and trial.placement.lane:
            self._remember(self._with_edges_moved(trial))
            return _least_between(at, position, (minimum.low, minimum.high), tolerance)
        return position, trial

    def _solve(self, placement: Placement, accuracy: float) -> _Trial:
        answer = self._question(
            self._vehicle.trial_states(placement, self._factors), Effort(accuracy, self._near)
        )
        if answer.has_mechanism:
            self._near = answer.optimum
        return _Trial(answer, placement)

    def _with_lane(self, vehicle: Placement, accuracy: float) -> _Trial:
        """Return the worst answer with the vehicle here. The lane starts on the worst known mechanism."""
        if not self._has_lane:
            return self._solve(vehicle, accuracy)
        lane: Stretches = ()
        if self._known:
            worst = self._known[int(self._estimates(vehicle).argmin())]
            lane = self._vehicle.lane_on(worst.sinking, vehicle)
        return self._descend(vehicle._replace(lane=lane), accuracy)

    def _estimates(self, vehicle: Placement) -> Array:
        """Return the answer that each known mechanism gives, with the lane load wherever that sinks."""
        values, losses, _, down, own_work = map(list, zip(*self._known, strict=True))
        lane = self._vehicle.lane_in_cells(self._vehicle.free_for_the_lane(vehicle))
        work = self._factors.axles * (np.array(down) @ self._vehicle.axles_in_cells(vehicle))
        work += self._factors.lane * (np.maximum(down, 0) @ lane)
        if self._rises:
            # The dual solution is scaled so that the rising load does a unit of work.
            return np.divide(values, work, out=np.full(len(work), np.inf), where=work > 0)
        return np.asarray(values - np.array(losses) * (work - own_work))

    def _descend(self, placement: Placement, accuracy: float) -> _Trial:
        """Lay the lane load on each mechanism in turn, until it stays where it is."""
        best = self._solve(placement, accuracy)
        for _ in range(SEARCH.lane_rounds):
            if not best.answer.has_mechanism:
                break
            lane = self._vehicle.lane_on(self._remember(best).sinking, placement)
            # The answer is stationary in the lane's edges.
            if _distance(lane, best.placement.lane) < math.sqrt(accuracy):
                break
            trial = self._solve(placement._replace(lane=lane), accuracy)
            if trial.answer.value >= best.answer.value:
                break
            best = trial
        return best

    def _remember(self, trial: _Trial) -> _KnownMechanism:
        answer, placement = trial
        assert answer.optimum is not None
        vehicle = self._vehicle
        uy = displacement(answer.optimum)[1]
        down = -uy(vehicle.cell_middles)
        weights = self._factors.axles * vehicle.axles_in_cells(placement)
        weights += self._factors.lane * vehicle.lane_in_cells(placement.lane)
        known = _KnownMechanism(answer.value, answer.loss, sinking_stretches(uy), down, float(down @ weights))
        self._known.append(known)
        return known


def _least_between(
    trial_at: Callable[[float], _Trial], start: float, bounds: tuple[float, float], tolerance: float
) -> tuple[float, _Trial]:
    """Return the least of the trial at `start` and those that Brent's method makes, and where it is."""
    from scipy.optimize import minimize_scalar  # slow to import, and only masonry needs it

    first = trial_at(start)
    trials = {start: first}

    def bounded_answer(place: float) -> float:
        trials[place] = trial_at(place)
        return math.atan2(trials[place].answer.value, abs(first.answer.value))

    if first.answer.has_mechanism:
        minimize_scalar(bounded_answer, bounds=bounds, method="bounded", options={"xatol": tolerance})
    place = min(trials, key=lambda place: trials[place].answer.value)
    return float(place), trials[place]


def _minima(direction: int, scan: dict[float, float]) -> Iterator[_Minimum]:
    positions = list(scan)
    values = [math.inf, *scan.values(), math.inf]
    for index, position in enumerate(positions):
        before, value, after = values[index : index + 3]
        if before > value <= after:
            low = positions[max(index - 1, 0)]
            high = positions[min(index + 1, len(positions) - 1)]
            yield _Minimum(value, direction, low, position, high)


def _distance(first: Stretches, second: Stretches) -> float:
    """Return the share of the arc that only one of two lane loads covers."""
    edges = np.sort(np.ravel([*first, *second]))
    return float((edges[1::2] - edges[::2]).sum())
