"""The least and the greatest of each effect over some outcomes, with moving traffic where it is worst."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...equals import equal_share, first_highest
from ...model.frame.scaled_arch import ScaledArch
from ...paper.names import COUNT
from ...piecewise import Array
from ..cases import reaction_noise, tie_noise
from ..positions import without_noise
from ..quantities import DISPLACEMENTS, FORCES, REACTIONS, weights
from ..response import Response
from .placing import Placement, Placer, describe
from .unit_load import Lines, UnitLoad

ENDS = {"min": -1.0, "max": 1.0}
# Numbers in one batch of effects, over all outcomes
BATCH = 2_000_000


def enveloped(solved: tuple[str, ...]) -> tuple[str, ...]:
    """The quantities that have a range. Deflections come last, so that the others keep their columns."""
    return (*(name for name in solved if name not in DISPLACEMENTS), "ux", "uy")


class Found(dict[str, Any]):
    """One end of a RANGE of the JSON. It also knows where the moving traffic stands."""

    placement = Placement()


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Sums of solved cases, each with a factor for the traffic that is still to be placed."""

    responses: Sequence[Response]
    factors: Array  # (outcomes, the cases of all the responses)
    traffic: Array  # (outcomes,)
    labels: Sequence[dict[str, Any]]  # the keys that tell which outcome it is


class Ranges:
    """Finds the outcome and the place of the traffic that govern each effect."""

    def __init__(self, arch: ScaledArch, outcomes: Outcomes, unit: UnitLoad | None = None) -> None:
        self._arch, self._outcomes, self._unit = arch, outcomes, unit
        traffic = arch.structure.model.traffic
        self._placer = Placer(unit, traffic) if unit and traffic else None
        solved = outcomes.responses[0].quantities
        self.quantities = enveloped(solved)
        self._columns = [solved.index(name) for name in self.quantities]
        self._noise = np.concatenate([response.noise[:, self._columns] for response in outcomes.responses])
        means = np.concatenate(
            [np.abs(response.curves.coefficients[..., 0]).max(axis=-1) for response in outcomes.responses]
        )
        # Roughly each quantity's largest value, without the moving traffic
        self._peaks = (np.abs(outcomes.factors) @ means[:, self._columns]).max(axis=0)

    def reactions(self) -> list[dict[str, dict[str, Found]]]:
        """For each support."""
        responses = self._outcomes.responses
        support, component, end = np.indices((*responses[0].reactions.shape[1:], 2)).reshape(3, -1)
        rows = np.column_stack([component, np.tile(np.arange(len(REACTIONS)), (len(support), 1))])
        static = np.concatenate([response.reactions for response in responses])[:, support[:, None], rows]
        noise = np.concatenate([reaction_noise(response) for response in responses])[:, rows]
        lines = self._unit.reactions()[support[:, None], rows] if self._unit else None
        found = iter(self._govern(static, noise, lines, 2 * end - 1, rows, REACTIONS))
        return [
            {name: {end: next(found) for end in ENDS} for name in REACTIONS}
            for _ in self._arch.structure.all_supports
        ]

    def ties(self) -> list[dict[str, dict[str, Any]]]:
        ties, responses = self._arch.structure.bars, self._outcomes.responses
        if not ties:
            return []
        tie, end = np.indices((len(ties), 2)).reshape(2, -1)
        rows = tie[:, None]
        static = np.concatenate([response.ties for response in responses])[:, rows]
        noise = np.concatenate([tie_noise(response) for response in responses])[:, 0 * rows]
        lines = self._unit.ties()[rows] if self._unit else None
        found = iter(self._govern(static, noise, lines, 2 * end - 1, rows, ()))
        forces = [{end: next(found) for end in ENDS} for _ in ties]
        return [
            {
                "force": force,
                "stress": {end: item | {"value": item["value"] / tie.area} for end, item in force.items()},
            }
            for force, tie in zip(forces, ties, strict=True)
        ]

    def at_points(self, t: Array, right: Array) -> Iterator[dict[str, dict[str, Found]]]:
        """The RANGE of every quantity just right, or else just left, of each t."""
        point, quantity, end = np.indices((len(t), len(self.quantities), 2)).reshape(3, -1)
        found = iter(self.sections(t[point], right[point], quantity, 2 * end - 1))
        return ({name: {end: next(found) for end in ENDS} for name in self.quantities} for _ in t)

    def sections(self, t: Array, right: Array, quantity: Array, sign: Array) -> list[Found]:
        """The greatest sign × quantity just right, or else just left, of each t."""
        line_size = COUNT * len(self._unit.starts) if self._unit else 0
        step = max(1, BATCH // (4 * max(line_size, *self._outcomes.factors.shape)))
        parts = (slice(start, start + step) for start in range(0, len(t), step))
        return [
            item
            for part in parts
            for item in self._sections(t[part], right[part], quantity[part], sign[part])
        ]

    def _sections(self, t: Array, right: Array, quantity: Array, sign: Array) -> list[Found]:
        places, which = np.unique(
            np.column_stack([t, self._arch.structure.inward(t, right)]), axis=0, return_inverse=True
        )
        t, right, which = places[:, 0], places[:, 1] == 1, which.reshape(-1, 1)
        rows = np.column_stack([quantity, np.tile(np.arange(len(FORCES)), (len(quantity), 1))])
        curves = (response.curves[:, self._columns] for response in self._outcomes.responses)
        static = np.concatenate([np.where(right, curve(t), curve(t, "left")) for curve in curves])[
            :, rows, which
        ]
        lines = None
        if self._unit:
            before, after = (
                weights(self._arch.scaling, self.quantities, t, side) for side in ("left", "right")
            )
            lines = self._unit.at_sections(t, right, np.where(right[:, None, None], after, before))[
                which, rows
            ]
        return self._govern(static, self._noise[:, rows], lines, sign, rows, FORCES, self._peaks[quantity])

    def _govern(
        self,
        static: Array,
        noise: Array,
        lines: Lines | None,
        sign: Array,
        rows: Array,
        names: tuple[str, ...],
        peak: Array | float = 0.0,
    ) -> list[Found]:
        """Each effect is a row of values: its own, and then those of `names`, which act with it.

        `static` and its `noise` are (cases, effects, row). `rows` numbers each value's quantity. Of outcomes
        that are equal beside the effect's own size, or beside its quantity's `peak`, the first governs.
        """
        outcomes, placements = self._outcomes, [Placement()] * len(sign)
        moving = moving_noise = np.zeros(rows.shape)
        if lines and self._placer:
            moving, moving_noise, placements = self._placer.worst(lines.times(sign[:, None]))
            moving = moving * sign[:, None]
        own = outcomes.factors @ static[..., 0] + outcomes.traffic[:, None] * moving[:, 0]
        own_noise = np.abs(outcomes.factors) @ noise[..., 0] + outcomes.traffic[:, None] * moving_noise[:, 0]
        slack = equal_share(self._arch.tolerance) * np.maximum(np.abs(own).max(axis=0), peak)
        best = first_highest(sign * own, slack + own_noise.max(axis=0))
        factors, traffic = outcomes.factors[best], outcomes.traffic[best, None]
        values = without_noise(
            np.einsum("kc,ckr->kr", factors, static) + traffic * moving,
            np.einsum("kc,ckr->kr", np.abs(factors), noise) + traffic * moving_noise,
        )
        described = describe(placements, self._arch.structure.track.axis)
        found = []
        for k, (outcome, (value, *acting)) in enumerate(zip(best.tolist(), values.tolist(), strict=True)):
            others = {
                name: force
                for i, (name, force) in enumerate(zip(names, acting, strict=True))
                if i != rows[k, 0]
            }
            item = Found({"value": value, "case": None, "with": others} | outcomes.labels[outcome])
            if outcomes.traffic[outcome]:
                item.update(described[k])
            item.placement = placements[k]
            found.append(item)
        return found
