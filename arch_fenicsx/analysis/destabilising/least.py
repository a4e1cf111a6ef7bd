"""The least buckling factor in one plane, over all choices for strength and all placements of the traffic."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...errors import AccuracyError
from ...model.combinations import Choice, Option
from ...numerics.equals import GREATEST_SHARE
from ...results.modes import Buckling
from ...results.stability import SAFE
from ..combinations import Combinations
from ..stability.preload import SolvedPreload
from ..traffic.placement import Placement
from .choices import PROVEN_ABOVE, Destabiliser, Searched
from .planes import ModeFinder, OutOfPlane, in_plane


class WeakestState(NamedTuple):
    """A choice with its traffic standing still, and its least factor."""

    factor: float
    choice: Choice
    placement: Placement
    preload: SolvedPreload


@dataclass
class LeastFactor:
    """What a search for factors below the `target` has found."""

    target: float
    weakest: WeakestState | None = None
    # Why the search had to give up, by the label of a choice
    unsettled: dict[str, str] = field(default_factory=dict)

    @property
    def to_beat(self) -> float:
        if self.weakest is None:
            return self.target
        return min(self.target, self.weakest.factor * (1 - GREATEST_SHARE))

    def offer(self, state: WeakestState) -> bool:
        """Keep a state if it is the weakest so far, and tell whether it is."""
        is_weakest = state.factor < self.to_beat
        if is_weakest:
            self.weakest = state
        return is_weakest

    def factor_of(self, buckling: Buckling) -> float:
        """Return the factor that was found again, to the model's tolerance."""
        assert self.weakest is not None
        return buckling.governing or self.weakest.factor


@dataclass(frozen=True, eq=False)
class FactorSearch:
    """Searches out of the plane if it has a `lateral` finder of modes, and else in it."""

    # Those for strength
    combinations: Combinations
    # None if there is no traffic
    destabiliser: Destabiliser | None
    # The ways that are among those choices, for each combination that has too many to write out
    some_ways: Mapping[str, Sequence[Sequence[Option]]]
    lateral: OutOfPlane | None = None

    def out_of_plane(self, lateral: OutOfPlane) -> "FactorSearch":
        return replace(self, lateral=lateral)

    def least(self) -> LeastFactor:
        """Return the least factor. One that is too high to be found need only be shown to be safe."""
        found = self.below(math.inf)
        if found.unsettled and found.to_beat > SAFE:
            return self.below(PROVEN_ABOVE)
        return found

    def below(self, target: float) -> LeastFactor:
        found = LeastFactor(target)
        self._try(self.combinations.choices, found)
        for name in self.some_ways:
            self._try_other_ways(name, found)
        return found

    def _try(self, choices: Sequence[Choice], found: LeastFactor) -> None:
        still = [choice for choice in choices if not any(choice.traffic)]
        preloads, _ = replace(self.combinations, choices=still).preloads(Placement())
        for choice in still:
            self._try_state(choice, Placement(), preloads[choice.label], found)
        moving = [choice for choice in choices if any(choice.traffic)]
        if not moving:
            return
        searched = self._place_traffic(moving, found.to_beat)
        found.unsettled |= searched.unsettled
        if searched.weakest:
            choice, trial, _ = searched.weakest
            found.offer(WeakestState(trial.factor, choice, trial.placement, trial.preload))

    def _place_traffic(self, choices: Sequence[Choice], target: float) -> Searched:
        destabiliser = self.destabiliser
        assert destabiliser is not None
        if self.lateral:
            return destabiliser.out_of_plane(self.lateral, choices, target)
        return destabiliser.in_plane(choices, target)

    def _try_state(
        self, choice: Choice, placement: Placement, preload: SolvedPreload, found: LeastFactor
    ) -> bool:
        """Tell whether a state is the weakest so far."""
        plane: ModeFinder = in_plane
        if self.lateral:
            plane = replace(self.lateral, track=choice.track)
        try:
            modes = plane(preload, 1, found.to_beat)
        except AccuracyError as error:
            found.unsettled[choice.label] = error.args[0]
            return False
        return bool(modes) and found.offer(WeakestState(modes[0].factor, choice, placement, preload))

    def _try_other_ways(self, name: str, found: LeastFactor) -> None:
        """Descend among the ways of a combination that has too many to write out.

        One term changes at a time, and then the traffic is placed again, until neither lowers the factor.
        """
        own = LeastFactor(found.target)
        self._try([each for each in self.combinations.choices if each.combination.name == name], own)
        if own.weakest is None:
            return
        options = self._options_of(own.weakest.choice)
        while self._change_terms(options, own):
            self._try([own.weakest.choice], own)
        found.unsettled |= own.unsettled
        found.offer(own.weakest)

    def _options_of(self, choice: Choice) -> list[Option]:
        combination = choice.combination
        ways = self.some_ways[combination.name]
        return next(
            list(way) for way in ways if combination.chosen(way, choice.load_model).picks == choice.picks
        )

    def _change_terms(self, options: list[Option], found: LeastFactor) -> bool:
        """Put in each other option that lowers the factor, and tell whether any did."""
        start = found.weakest
        assert start is not None
        combination = start.choice.combination
        for index, term in enumerate(combination.terms):
            for option in term:
                if option == options[index]:
                    continue
                changed = [*options[:index], option, *options[index + 1 :]]
                choice = combination.chosen(changed, start.choice.load_model)
                preload = self.combinations.preload(choice, start.placement)
                if self._try_state(choice, start.placement, preload, found):
                    options[index] = option
        return found.weakest is not start
