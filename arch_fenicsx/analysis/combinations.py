"""Combinations with their traffic standing still, for the effects that do not add up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..model.combinations import Choice, TrafficFactors
from ..model.frame.loading import case_of, combined
from ..model.frame.scaled_arch import ScaledArch
from ..model.loads import LoadCase
from .choices import factor_rows
from .deformed.contact import trial_preload
from .first_order import Linear
from .stability.preload import SolvedPreload
from .traffic.placement import Placement


@dataclass(frozen=True, eq=False)
class Combinations:
    """Some choices of the combinations, each with its factors on the traffic."""

    arch: ScaledArch
    choices: Sequence[Choice]
    # The cases' solution, if they add up
    linear: Linear | None

    def times(self, multiple: float) -> "Combinations":
        """Return the choices for strength, with this multiple of their traffic."""
        scaled = [
            replace(choice, load_model=choice.load_model.times(multiple))
            for choice in self.choices
            if not choice.combination.service
        ]
        return replace(self, choices=scaled)

    def preloads(self, placement: Placement) -> tuple[dict[str, SolvedPreload], Linear | None]:
        """Return each choice's preload by its label, with its traffic standing there.

        Beside them stands the solution that they are all sums of, if there is one. Unless the traffic is off
        the span, all the choices must have the same load model.
        """
        if self.linear is None:
            return {choice.label: self.preload(choice, placement) for choice in self.choices}, None
        structure = self.arch.structure
        labels = [choice.label for choice in self.choices]
        factors = factor_rows(structure, [choice.factors for choice in self.choices])
        if placement == Placement():
            return self.linear.preloads(labels, factors), self.linear
        # Each part of the traffic is one more load case.
        (track,) = {choice.track for choice in self.choices if choice.track}
        parts = [placement.load_case(track, TrafficFactors(*unit)) for unit in ((1, 0), (0, 1))]
        linear = Linear.solve(self.arch, [*self.linear.cases, *parts])
        factors = np.column_stack([factors, [choice.traffic for choice in self.choices]])
        return linear.preloads(labels, factors), linear

    def preload(self, choice: Choice, placement: Placement) -> SolvedPreload:
        """Return the first-order forces of one choice, with its traffic standing there."""
        return trial_preload(self.arch, choice.label, self._loads_of(choice, placement))

    def loads(self, number: int, placement: Placement) -> LoadCase:
        """Return all the loads of the choice with this index, with its traffic standing there."""
        return self._loads_of(self.choices[number], placement)

    def _loads_of(self, choice: Choice, placement: Placement) -> LoadCase:
        structure = self.arch.structure
        permanent = case_of(structure, choice.factors)
        if choice.track is None or placement == Placement():
            return permanent
        return combined([(1.0, permanent), (1.0, placement.load_case(choice.track, choice.traffic))])
