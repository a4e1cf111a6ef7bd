"""Combinations with their traffic standing still, for the effects that do not add up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..model.combinations import Choice, TrafficFactors
from ..model.frame.loading import case_of, combined
from ..model.frame.scaled_arch import ScaledArch
from ..model.loads import LoadCase
from .choices import factor_rows
from .deformed.contact import first_order
from .first_order import Linear
from .stability.preload import Carried
from .traffic.placement import Placement


@dataclass(frozen=True, eq=False)
class Combinations:
    arch: ScaledArch
    choices: Sequence[Choice]
    # The cases' solution, if they add up
    linear: Linear | None

    def times(self, multiple: float) -> "Combinations":
        """Those for strength, with this multiple of their traffic."""
        scaled = [
            replace(choice, traffic=TrafficFactors(*(multiple * factor for factor in choice.traffic)))
            for choice in self.choices
            if not choice.combination.service
        ]
        return replace(self, choices=scaled)

    def preloads(self, placement: Placement) -> tuple[dict[str, Carried], Linear | None]:
        """Each with its traffic standing there, to first order, by its label."""
        labels, structure = [choice.label for choice in self.choices], self.arch.structure
        if self.linear is None:
            return {
                label: first_order(self.arch, label, self.loads(i, placement))[1]
                for i, label in enumerate(labels)
            }, None
        factors = factor_rows(structure, [choice.factors for choice in self.choices])
        if placement == Placement():
            return self.linear.preloads(labels, factors), self.linear
        parts = [placement.load_case(structure.track, TrafficFactors(*unit)) for unit in ((1, 0), (0, 1))]
        linear = Linear.solve(self.arch, [*self.linear.cases, *parts])
        return linear.preloads(
            labels, np.column_stack([factors, [choice.traffic for choice in self.choices]])
        ), linear

    def preload(self, choice: Choice, placement: Placement) -> Carried:
        """Return the first-order forces of one choice, with its traffic standing there."""
        loads = self._loads_of(choice, placement)
        if self.linear is None:
            return first_order(self.arch, choice.label, loads)[1]
        return Carried.sums(self.arch, [loads], self.arch.solve([loads]), np.ones((1, 1)))[0]

    def loads(self, number: int, placement: Placement) -> LoadCase:
        return self._loads_of(self.choices[number], placement)

    def _loads_of(self, choice: Choice, placement: Placement) -> LoadCase:
        structure = self.arch.structure
        permanent = case_of(structure, choice.factors)
        if placement == Placement():
            return permanent
        return combined([(1.0, permanent), (1.0, placement.load_case(structure.track, choice.traffic))])
