"""Combinations with their traffic standing still, for the effects that do not add up."""

from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np

from ..model.loads import LoadCase
from ..piecewise import Array
from ..progress import progress
from .deformed.contact import first_order
from .deformed.second_order import Outcome, second_order
from .first_order import Linear
from .loading import combined
from .response import Response
from .scaled_arch import ScaledArch
from .stability.preload import Preload
from .traffic.placing import Placement, describe
from .traffic.ranges import Found, Outcomes, Ranges

# Of extremes that differ by less than this share, the leftmost is reported.
EQUAL = 1e-10

Labelled = tuple[Response, dict[str, Any]]


@dataclass(frozen=True, eq=False)
class Combinations:
    arch: ScaledArch
    names: list[str]
    factors: Array  # (combinations, cases)
    traffic: Array  # the factor on it in each
    # The cases' solution, if they add up
    linear: Linear | None

    def preloads(self, placement: Placement) -> tuple[dict[str, Preload], Linear | None]:
        """Each combination with its traffic standing there, to first order."""
        if self.linear is None:
            return {
                name: first_order(self.arch, name, self._loads(i, placement))[1]
                for i, name in enumerate(self.names)
            }, None
        if not self.traffic.any():
            return self.linear.preloads(self.names, self.factors), self.linear
        linear = Linear.solve(self.arch, [*self.linear.cases, self._traffic_case(placement)])
        return linear.preloads(self.names, np.column_stack([self.factors, self.traffic])), linear

    def outcomes(self, placements: list[Placement]) -> Outcomes:
        """Those with traffic solved for each placement, and the others once."""
        described = describe(placements, self.arch.structure.axis) if placements else []
        loaded, others = np.flatnonzero(self.traffic), np.flatnonzero(self.traffic == 0)
        jobs = [(loaded, *placed) for placed in zip(placements, described, strict=True)]
        if len(others):
            jobs.append((others, Placement(), {}))
        found: dict[int, list[Labelled]] = {i: [] for i in range(len(self.names))}
        done = 0
        with progress("combinations and placements", len(loaded) * len(placements) + len(others)) as show:
            for chosen, placement, label in jobs:
                shared = self.preloads(placement)[0] if self.linear else {}
                for i in chosen.tolist():
                    for outcome in self._solve(i, placement, shared.get(self.names[i])):
                        sign = {"imperfection": outcome.imperfection} if outcome.imperfection else {}
                        found[i].append((outcome.response, {"case": self.names[i]} | label | sign))
                    show(done := done + 1)
        responses, labels = zip(*(pair for some in found.values() for pair in some), strict=True)
        return Outcomes(responses, np.eye(len(labels)), np.zeros(len(labels)), labels)

    def _solve(self, combination: int, placement: Placement, preload: Preload | None) -> list[Outcome]:
        name = self.names[combination]
        if preload is None:
            response, preload = first_order(self.arch, name, self._loads(combination, placement))
            if self.arch.structure.model.analysis.order == 1:
                return [Outcome(response, None)]
        return second_order(
            preload, f"'{name}' with its traffic" if self.traffic[combination] else f"'{name}'"
        )

    def _loads(self, combination: int, placement: Placement) -> LoadCase:
        parts = list(zip(self.factors[combination].tolist(), self.arch.structure.cases.values(), strict=True))
        if self.traffic[combination]:
            parts.append((float(self.traffic[combination]), self._traffic_case(placement)))
        return combined(parts)

    def _traffic_case(self, placement: Placement) -> LoadCase:
        return placement.load_case(self.arch.structure.model.traffic)


def solved_extremes(ranges: Ranges, solved: Outcomes) -> dict[str, dict[str, tuple[Found, float]]]:
    """Each quantity's least and greatest value over these `outcomes`, with its t."""
    columns = [solved.responses[0].quantities.index(name) for name in ranges.quantities]
    each = np.array([response.curves[0, columns].extremes() for response in solved.responses])
    signs = np.array([[-1.0], [1.0]])
    heights, places = signs * each[:, 0], each[:, 1]  # (outcomes, 2, quantities)
    highest = heights >= heights.max(axis=0) - EQUAL * np.abs(heights).max(axis=(0, 1))
    t = np.where(highest, places, np.inf).min(axis=0)
    # Both sides of each place, since an extreme may lie at a jump
    end, quantity, after = np.indices((*t.shape, 2)).reshape(3, -1)
    at = t[end, quantity]
    found = iter(ranges.sections(at, np.where(after, at < 1, at == 0), quantity, signs[end, 0]))
    extremes: dict[str, dict[str, tuple[Found, float]]] = {name: {} for name in ranges.quantities}
    for (key, better), row in zip({"min": min, "max": max}.items(), t, strict=True):
        for name, place in zip(ranges.quantities, row, strict=True):
            left, right = next(found), next(found)
            extremes[name][key] = better(right, left, key=itemgetter("value")), place
    return extremes
