"""What a tangent's influence lines foresee of each effect, under the traffic of one choice."""

import numpy as np

from ...model.combinations import Choice
from ...numerics.piecewise import Array
from ..traffic.placement import Placement
from ..traffic.placing import Placer
from .effects import SearchedEffects
from .nearby import state_on
from .states import Placed
from .tangent import TangentLines


class Forecast:
    """The lines of one state's tangent, and the placement that is worst by each, once it is asked for."""

    def __init__(self, placed: Placed, choice: Choice, effects: SearchedEffects) -> None:
        assert choice.placing is not None
        self._placed = placed
        self._placing = choice.placing
        self._factors = choice.traffic
        self._tangent = TangentLines(placed)
        self.track = choice.placing.track
        self.resolved = self._tangent.resolved
        # The worst placement by the number of the effect, and the traffic's effect there
        self.worst: dict[int, Placement] = {}
        self.top = np.empty(0)
        self.look_at(effects)

    def look_at(self, effects: SearchedEffects) -> None:
        """Take the lines of some effects, which begin with those that it knows already."""
        self._lines = effects.lines(self._placed, self._tangent)
        self.top = np.append(self.top, np.full(effects.count - len(self.top), np.nan))

    def place(self, effects: Array) -> None:
        """Make sure that `worst` and `top` are known for these effects."""
        new = effects[np.isnan(self.top[effects])]
        if not len(new):
            return
        worst = Placer(self._tangent, self._placing).worst(self._lines.of(new)[:, None])
        self.top[new] = worst.values[:, 0] @ self._factors
        for effect, placement in zip(new.tolist(), worst.placements, strict=True):
            self.worst[effect] = placement.only(self._factors)

    def under(self, effects: Array, placements: list[Placement]) -> Array:
        """Return what the lines give to some effects under each placement: (effects, placements)."""
        lines = self._lines.only(effects)
        return lines.sums(self._tangent.under(lines.basic, placements, self.track, self._factors))


class Forecasts:
    """Makes the forecasts of states. To first order, all with the same slack bars have the same tangent."""

    def __init__(self) -> None:
        self.all: list[Forecast] = []
        self._by_slack_bars: dict[tuple, Forecast] = {}

    def of(self, placed: Placed, choice: Choice, effects: SearchedEffects) -> Forecast:
        deformed = placed.deformed
        if deformed.problem.terms:
            return self._new(placed, choice, effects)
        branches = state_on(deformed, placed.solution, placed.solution.mesh).branches
        # A combination may have strengths of its own, which enter the lines of the checks.
        key = (branches.tobytes(), choice.combination.name, choice.track, choice.traffic)
        if key not in self._by_slack_bars:
            self._by_slack_bars[key] = self._new(placed, choice, effects)
        return self._by_slack_bars[key]

    def _new(self, placed: Placed, choice: Choice, effects: SearchedEffects) -> Forecast:
        self.all.append(Forecast(placed, choice, effects))
        return self.all[-1]
