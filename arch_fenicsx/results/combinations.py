"""Combinations with their traffic standing still, for the effects that do not add up."""

from dataclasses import dataclass

import numpy as np

from ..model.frame.loading import combined
from ..model.frame.scaled_arch import ScaledArch
from ..model.loads import LoadCase
from ..piecewise import Array
from .deformed.contact import first_order
from .first_order import Linear
from .stability.preload import Carried
from .traffic.placing import Placement


@dataclass(frozen=True, eq=False)
class Combinations:
    arch: ScaledArch
    names: list[str]
    factors: Array  # (combinations, cases)
    traffic: Array  # the factor on it in each
    # The cases' solution, if they add up
    linear: Linear | None

    def preloads(self, placement: Placement) -> tuple[dict[str, Carried], Linear | None]:
        """Each combination with its traffic standing there, to first order."""
        if self.linear is None:
            return {
                name: first_order(self.arch, name, self.loads(i, placement))[1]
                for i, name in enumerate(self.names)
            }, None
        if not self.traffic.any():
            return self.linear.preloads(self.names, self.factors), self.linear
        linear = Linear.solve(self.arch, [*self.linear.cases, self._traffic_case(placement)])
        return linear.preloads(self.names, np.column_stack([self.factors, self.traffic])), linear

    def loads(self, combination: int, placement: Placement) -> LoadCase:
        parts = list(zip(self.factors[combination].tolist(), self.arch.structure.cases.values(), strict=True))
        if self.traffic[combination]:
            parts.append((float(self.traffic[combination]), self._traffic_case(placement)))
        return combined(parts)

    def _traffic_case(self, placement: Placement) -> LoadCase:
        return placement.load_case(self.arch.structure.model.traffic)
