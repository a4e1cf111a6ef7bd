"""The tangents that say where the traffic is worst, each for the states that it predicts well."""

from collections.abc import Callable, Sequence

import numpy as np

from ...numerics.equals import GREATEST_SHARE
from ...numerics.piecewise import Array
from ..traffic.placement import Placement
from .between import NewSections
from .forecast import Forecast, Forecasts
from .states import Placed, distances
from .tally import Tally
from .tuning import GUIDANCE


class Guide:
    """A state's forecast, and the states of its family that it speaks for."""

    def __init__(self, number: int, placed: Placed, forecast: Forecast) -> None:
        self.placed = placed
        self.family = placed.family
        self.track = forecast.track
        self.forecast = forecast
        self.slack_bars = _slack_bars(placed)
        # The number of its own state, and those of all that it speaks for
        self.own_state = number
        self.states = [number]
        # The allowance at which it had nothing more to say of each effect
        self.closed_at = np.full(len(forecast.top), np.inf)


class Guides:
    """Solves placements, and sees to it that a guide speaks for every state that has traffic."""

    def __init__(self, tally: Tally, show: Callable[[int], None]) -> None:
        """`show` is told how many states there are, whenever one is solved."""
        self._tally = tally
        self._states = tally.states
        self._show = show
        self._forecasts = Forecasts()
        self.all: list[Guide] = []
        self._guide_each(list(range(len(self._states.all))))

    def add_sections(self, sections: NewSections) -> None:
        """Let the tally and all the guides look also at these sections."""
        if not len(sections.t):
            return
        known = self._tally.effects.count
        self._tally.add_sections(sections.t, sections.is_pursued)
        effects = self._tally.effects
        for forecast in self._forecasts.all:
            forecast.look_at(effects)
        for guide in self.all:
            guide.closed_at = np.append(guide.closed_at, np.full(effects.count - known, np.inf))

    def solve(self, guide: Guide, placements: Sequence[Placement]) -> None:
        """Solve some placements that a guide has proposed, in its family."""
        for placement in placements:
            self._states.solve(guide.family, placement)
            self._show(len(self._states.all))
        if placements:
            missed = self._adopt(guide, self._tally.read_new_states())
            self._guide_each([state for state in missed if not self._adopted_elsewhere(state, guide)])

    def speaking_for(self, state: int) -> Guide | None:
        """Return the first guide that speaks for a state."""
        return next((guide for guide in self.all if state in guide.states), None)

    def own_guide(self, state: int) -> Guide | None:
        """Return the guide with a state's own tangent. One is made if there is none, and it has traffic."""
        return next((guide for guide in self.all if guide.own_state == state), None) or self._new_guide(state)

    def _adopted_elsewhere(self, state: int, proposer: Guide) -> bool:
        """Offer a state whose slack bars are not its proposer's to the nearest guide that has them slack."""
        placed = self._states.all[state]
        slack_bars = _slack_bars(placed)
        kin = [each for each in self.all if each.family == placed.family and each.slack_bars == slack_bars]
        if not kin or slack_bars == proposer.slack_bars:
            return False
        nearest = kin[distances([guide.placed for guide in kin], placed.weight).argmin()]
        return not self._adopt(nearest, [state])

    def _guide_each(self, unguided: list[int]) -> None:
        """Give the first of some states a guide, which adopts what it can, and go on with the others."""
        while unguided:
            first, *unguided = unguided
            if guide := self._new_guide(first):
                unguided = self._adopt(guide, unguided)

    def _new_guide(self, state: int) -> Guide | None:
        placed = self._states.all[state]
        choice = self._states.combinations.choices[placed.family.combination]
        if choice.track is None:
            return None
        guide = Guide(state, placed, self._forecasts.of(placed, choice, self._tally.effects))
        self.all.append(guide)
        return guide

    def _adopt(self, guide: Guide, candidates: list[int]) -> list[int]:
        """Let a guide speak for those of some states that it predicts well, and return the others."""
        tally = self._tally
        kin = [state for state in candidates if self._states.all[state].family == guide.family]
        if not kin:
            return candidates
        adopted = np.array(kin)[self._predicts(guide, kin)].tolist()
        if adopted:
            is_higher = tally.values[adopted].max(axis=0) > tally.values[guide.states].max(axis=0)
            guide.closed_at[is_higher] = np.inf
            guide.states += adopted
        return [state for state in candidates if state not in adopted]

    def _predicts(self, guide: Guide, states: list[int]) -> Array:
        """Return whether a guide's lines give each of some states closely enough.

        No lines foresee that a mode drifts with the traffic. So what that may explain is not held against
        them: the state's own tangent would do no better.
        """
        tally = self._tally
        effects = np.flatnonzero(tally.pursued_in(guide.family))
        others = [self._states.all[state] for state in states]
        placements = [placed.placement for placed in [guide.placed, *others]]
        under_own, *under_others = guide.forecast.under(effects, placements).T
        predicted = tally.values[guide.own_state, effects] + np.array(under_others) - under_own
        solved = tally.values[np.ix_(states, effects)]
        missed = np.abs(tally.reported(predicted, effects) - tally.reported(solved, effects))
        drifts = _drifts(guide.placed, others, tally.effects.t)
        explained = drifts[:, None] * tally.between_the_signs(guide.family)[effects]
        return (missed <= GUIDANCE.trusted * tally.peaks[effects] + explained).all(axis=1)


def _slack_bars(placed: Placed) -> list[int]:
    forces = placed.response.ties.ravel()
    is_idle = forces <= GREATEST_SHARE * forces.max(initial=0)
    return np.flatnonzero(placed.deformed.arch.joints.tension_only & is_idle).tolist()


def _drifts(start: Placed, others: list[Placed], t: Array) -> Array:
    """Return by what share of its size the imperfection of each other state differs from the start's."""
    shape = start.deformed.offset(t)
    if not shape.any():
        return np.zeros(len(others))
    return (
        np.array([np.abs(other.deformed.offset(t) - shape).max() for other in others]) / np.abs(shape).max()
    )
