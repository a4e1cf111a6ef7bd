"""The tangents that say where the traffic is worst, each for the states that it predicts well."""

from collections.abc import Callable, Sequence

import numpy as np

from ...model.combinations import Choice
from ...numerics.piecewise import Array
from ..traffic.placement import Placement
from ..traffic.placing import Placer
from .effects import SearchedEffects
from .states import Placed
from .tally import Tally
from .tangent import TangentLines
from .tuning import GUIDANCE


class Guide:
    """A state's tangent, the states of its family that it speaks for, and what it says of each effect."""

    def __init__(self, number: int, placed: Placed, choice: Choice, effects: SearchedEffects) -> None:
        assert choice.placing is not None
        self.placed = placed
        self.family = placed.family
        self.tangent = TangentLines(placed)
        self._placing = choice.placing
        self.track = choice.placing.track
        self._factors = choice.traffic
        # The number of its own state, and those of all that it speaks for
        self.own_state = number
        self.states = [number]
        # The placement that is worst by each line, once it is asked for, and the traffic's effect there
        self.worst: list[Placement] = []
        self.top = np.empty(0)
        # The allowance at which it had nothing more to say of each effect
        self.closed_at = np.empty(0)
        self.look_at(effects)

    def look_at(self, effects: SearchedEffects) -> None:
        """Take the lines of some effects, which begin with those that it knows already."""
        self._lines = effects.lines(self.placed, self.tangent)
        added = effects.count - len(self.worst)
        self.worst += [Placement()] * added
        self.top = np.append(self.top, np.full(added, np.nan))
        self.closed_at = np.append(self.closed_at, np.full(added, np.inf))

    def place(self, effects: Array) -> None:
        """Make sure that `worst` and `top` are known for these effects."""
        new = effects[np.isnan(self.top[effects])]
        if not len(new):
            return
        worst = Placer(self.tangent, self._placing).worst(self._lines[new, None])
        self.top[new] = worst.values[:, 0] @ self._factors
        for effect, placement in zip(new, worst.placements, strict=True):
            self.worst[effect] = placement.only(self._factors)

    def under(self, effects: Array | slice, placements: list[Placement]) -> Array:
        """Return what the lines give to some effects under each placement: (effects, placements)."""
        return self.tangent.under(self._lines[effects], placements, self.track, self._factors)


class Guides:
    """Solves placements, and sees to it that a guide speaks for every state that has traffic."""

    def __init__(self, tally: Tally, show: Callable[[int], None]) -> None:
        """`show` is told how many states there are, whenever one is solved."""
        self._tally = tally
        self._states = tally.states
        self._show = show
        self.all: list[Guide] = []
        self._guide_each(list(range(len(self._states.all))))

    def add_sections(self, t: Array) -> None:
        """Let the tally and all the guides look also at these sections."""
        self._tally.add_sections(t)
        for guide in self.all:
            guide.look_at(self._tally.effects)

    def solve(self, guide: Guide, placements: Sequence[Placement]) -> None:
        """Solve some placements that a guide has proposed, in its family."""
        for placement in placements:
            self._states.solve(guide.family, placement)
            self._show(len(self._states.all))
        if placements:
            self._guide_each(self._adopt(guide, self._tally.read_new_states()))

    def speaking_for(self, state: int) -> Guide | None:
        """Return the first guide that speaks for a state."""
        return next((guide for guide in self.all if state in guide.states), None)

    def own_guides(self, state: int) -> list[Guide]:
        """Return the guides with a state's own tangent. One is made if there is none, and it has traffic."""
        if not any(guide.own_state == state for guide in self.all):
            self._guide_each([state])
        return [guide for guide in self.all if guide.own_state == state]

    def _guide_each(self, unguided: list[int]) -> None:
        """Give the first of some states a guide, which adopts what it can, and go on with the others."""
        while unguided:
            first, *unguided = unguided
            placed = self._states.all[first]
            choice = self._states.combinations.choices[placed.family.combination]
            if choice.track:
                guide = Guide(first, placed, choice, self._tally.effects)
                self.all.append(guide)
                unguided = self._adopt(guide, unguided)

    def _adopt(self, guide: Guide, candidates: list[int]) -> list[int]:
        """Let a guide speak for those of some states that it predicts well, and return the others."""
        tally = self._tally
        states = self._states.all
        kin = [state for state in candidates if states[state].family == guide.family]
        if not kin:
            return candidates
        placements = [states[state].placement for state in [guide.own_state, *kin]]
        under_own, *under_kin = guide.under(slice(None), placements).T
        predicted = tally.values[guide.own_state] + np.array(under_kin) - under_own
        missed = np.abs(tally.reported(predicted) - tally.reported(tally.values[kin]))
        is_close = missed <= GUIDANCE.trusted * tally.peaks
        is_predicted = is_close[:, tally.counts[guide.family.combination]].all(axis=1)
        adopted = np.array(kin)[is_predicted].tolist()
        if adopted:
            is_higher = tally.values[adopted].max(axis=0) > tally.values[guide.states].max(axis=0)
            guide.closed_at[is_higher] = np.inf
            guide.states += adopted
        return [state for state in candidates if state not in adopted]
