"""The search for the placement with the least buckling factor, for one choice of a combination.

Place the traffic on the influence line of a mode's work, find the mode under that placement, and repeat.
Where effects add up, the factor falls at every round.
"""

import math
from collections.abc import Callable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...errors import AccuracyError
from ...model.combinations import Choice
from ...numerics.equals import first_highest
from ..stability.preload import SolvedPreload
from ..traffic.moves import beyond, mirrored, neighbours, passage
from ..traffic.placement import Placement
from ..traffic.unit_load import UnitLoad
from .planes import CriticalMode, ModeFinder
from .work import influence_line


class DescentTuning(NamedTuple):
    # A descent ends when a round lowers the factor by less than this share, or after so many rounds.
    least_gain: float = 5e-4
    max_rounds: int = 25
    # After so many rounds a descent crawls along a valley, and tries these multiples of each move.
    crawling: int = 4
    strides: tuple[float, ...] = (3.0, 9.0, 27.0)
    # A descent is given up where its factor is so many times that to be beaten.
    hopeless: float = 3.0
    # A mode of a bound is passed over unless it lies below the best factor by this share.
    margin: float = 3e-3
    # So many modes of a bound are found at first, and so many at most.
    first_modes: int = 3
    max_modes: int = 48
    # If the first modes lead to no placement that has any factor, further ones count only up to this.
    remote: float = 1000.0
    # Placements that differ by less than this share of the track are one.
    same_place: float = 2e-4
    # A descent ends when it comes this near to where another has ended.
    same_minimum: float = 1e-2
    # Small moves start from so many minima, if they are within this ratio of the best.
    rivals: int = 3
    rival_ratio: float = 1.3
    # They end at this share of the track.
    last_step: float = 1e-3
    # Factors that differ by less than this share are equal, and the order of the placements decides.
    equal: float = 1e-3


TUNING = DescentTuning()


class Trial(NamedTuple):
    """A solved placement. It has no `critical` factor if that is hopelessly high."""

    placement: Placement
    preload: SolvedPreload
    critical: CriticalMode | None

    @property
    def factor(self) -> float:
        return self.critical.factor if self.critical else math.inf


class ModesTried(NamedTuple):
    """What became of a preload's modes."""

    least: float  # its least factor, or infinity if that is out of reach
    all_used: bool  # false if more were within reach than are ever found


class Descents:
    """The search for factors below a `target`. If it had to give up anywhere, `trouble` says why."""

    def __init__(
        self,
        plane: ModeFinder,
        unit: UnitLoad,
        choice: Choice,
        preload_under: Callable[[Placement], SolvedPreload],
        target: float,
    ) -> None:
        assert choice.placing is not None
        self._plane = plane
        self._unit = unit
        self._placing = choice.placing
        self._track = choice.placing.track
        self._factors = choice.traffic
        self._preload_under = preload_under
        self._target = target
        self._trials: list[Trial] = []
        # Where each descent ended
        self.minima: list[Trial] = []
        self.trouble = ""

    @property
    def to_beat(self) -> float:
        """The least factor so far, or the target if that is lower."""
        return min([self._target, *(trial.factor for trial in self._trials)])

    @property
    def is_close(self) -> bool:
        """Whether any placement so far has a factor that is not hopelessly high."""
        return bool(self.minima)

    @property
    def worst(self) -> Trial | None:
        """The trial with the least factor, or the first of equal ones by the order of the placements."""
        if not self.minima:
            return None
        ordered = sorted(self.minima, key=lambda trial: trial.placement.order())
        factors = np.array([trial.factor for trial in ordered])
        return ordered[first_highest(-factors, TUNING.equal * factors.min())]

    def from_modes(self, preload: SolvedPreload, reach: float) -> ModesTried:
        """Descend from each mode of a preload whose factor is below `reach` times the best one found."""
        least = math.inf
        count = TUNING.first_modes
        used = 0
        while count <= TUNING.max_modes:
            limit = reach * self.to_beat
            if used and limit == math.inf:
                limit = TUNING.remote
            modes = self._modes(preload, count, limit)
            for mode in modes[used:]:
                least = min(least, mode.factor)
                if mode.factor > reach * self.to_beat * (1 - TUNING.margin):
                    return ModesTried(least, all_used=True)
                self.descend(self._placed_for(mode, preload))
            if len(modes) < count:
                return ModesTried(least, all_used=True)
            used = count
            count *= 2
        return ModesTried(least, all_used=False)

    def from_a_passage(self, steps: int) -> None:
        """Let the traffic cross in so many steps, and descend from those that are worse than both beside."""
        trials = [trial for each in passage(self._track, steps) if (trial := self._solve(each))]
        factors = np.array([math.inf, *(trial.factor for trial in trials), math.inf])
        is_lowest = (factors[1:-1] <= factors[:-2]) & (factors[1:-1] <= factors[2:])
        for trial in compress(trials, is_lowest):
            self._descend_from(trial)

    def by_small_moves(self, first_step: float) -> None:
        """Improve the worst few placements without any line, by steps that are halved when none helps."""
        rivals = [trial for trial in self.minima if trial.factor < TUNING.rival_ratio * self.to_beat]
        for best in sorted(rivals, key=lambda trial: trial.factor)[: TUNING.rivals]:
            step = first_step
            while step > TUNING.last_step:
                if better := self._better_neighbour(best, step):
                    best = better
                else:
                    step /= 2
            self.minima.append(best)

    def _better_neighbour(self, start: Trial, step: float) -> Trial | None:
        for placement in neighbours(start.placement, self._track, step):
            trial = self._solve(placement)
            if trial and trial.factor < start.factor * (1 - TUNING.least_gain):
                return trial
        return None

    def from_the_mirror_image(self) -> None:
        """Descend from the worst placement's image, which may be as bad and come before it among equals."""
        worst = self.worst
        if worst is None:
            return
        image = mirrored(worst.placement, self._track)
        if image is not None and image.order() < worst.placement.order():
            self.descend(image)

    def descend(self, placement: Placement) -> None:
        """Descend from a placement, unless it has been solved already."""
        if trial := self._solve(placement):
            self._descend_from(trial)

    def _descend_from(self, best: Trial) -> None:
        for rounds in range(TUNING.max_rounds):
            if best.critical is None:
                return
            placement = self._placed_for(best.critical, best.preload).only(self._factors)
            lower = [trial for trial in self.minima if trial.factor <= best.factor]
            if self._is_among(placement, lower, TUNING.same_minimum):
                return
            trial = self._solve(placement)
            if trial is None:
                break
            if rounds >= TUNING.crawling and trial.factor < best.factor:
                trial = self._further(best, trial)
            gain = 1 - trial.factor / best.factor
            if gain > 0:
                best = trial
            if gain < TUNING.least_gain:
                break
        else:
            self.trouble = f"The factor still fell after {TUNING.max_rounds} rounds."
        self.minima.append(best)

    def _further(self, start: Trial, end: Trial) -> Trial:
        """Go on in the direction of a move for as long as the factor falls."""
        best = end
        for multiple in TUNING.strides:
            placement = beyond(start.placement, end.placement, multiple, self._track)
            trial = self._solve(placement) if placement else None
            if trial is None or trial.factor >= best.factor:
                break
            best = trial
        return best

    def _modes(self, preload: SolvedPreload, count: int, limit: float) -> list[CriticalMode]:
        try:
            return self._plane(preload, count, limit)
        except AccuracyError as error:
            self.trouble = error.args[0]
            return []

    def _placed_for(self, mode: CriticalMode, preload: SolvedPreload) -> Placement:
        return influence_line(mode.work(), preload, self._unit).worst(self._placing)

    def _solve(self, placement: Placement) -> Trial | None:
        """Return the trial of a placement, or None if it has been solved already."""
        placement = placement.only(self._factors)
        if self._is_among(placement, self._trials, TUNING.same_place):
            return None
        preload = self._preload_under(placement)
        found = self._modes(preload, 1, TUNING.hopeless * self.to_beat)
        trial = Trial(placement, preload, next(iter(found), None))
        self._trials.append(trial)
        return trial

    def _is_among(self, placement: Placement, trials: Sequence[Trial], share: float) -> bool:
        """Return whether a placement differs from one of these trials by less than a share of the track."""
        gap = share * (self._track.last - self._track.first)

        def near(own: Sequence, other: Sequence) -> bool:
            return len(own) == len(other) and np.allclose(own, other, rtol=0, atol=gap)

        others = (trial.placement for trial in trials)
        return any(near(placement.axle_t, each.axle_t) and near(placement.lane, each.lane) for each in others)
