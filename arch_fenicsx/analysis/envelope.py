"""`envelope`: the least and greatest forces over all combinations, with the traffic where it is worst."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.model import Model, structure_of
from ..model.structure import SIDES, Combination, Structure
from ..piecewise import Array
from . import limits
from .positions import coordinates, records, without_noise
from .response import FORCES, REACTIONS, STRESSES, stress_weights
from .results import Results, both_sides, heading, reaction_noise, sample_points, summarise, twice_at
from .scaling import Scaling
from .static import collect, factor_matrix, solve_cases
from .traffic import Train, worst_lane
from .unit_load import UnitLoad

POINTS = 101
TOGETHER = "all loads"
ENDS = {"min": -1.0, "max": 1.0}


@dataclass(frozen=True, eq=False)
class Envelope:
    """Its dicts are those of the JSON. `along` is like `stations`, at 101 points or more and on both
    sides of each jump. `extremes` is over the whole arch. `results` holds the cases without traffic."""

    reactions: dict[str, dict[str, Any]]
    stations: list[dict[str, Any]] = field(repr=False)
    along: list[dict[str, Any]] = field(repr=False)
    extremes: dict[str, dict[str, Any]] = field(repr=False)
    error_estimate: float
    warnings: list[str]
    results: Results = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `arch-fenicsx envelope --json` prints."""
        names = ("reactions", "stations", "extremes", "along", "error_estimate", "warnings")
        return heading(self.results._structure) | {name: getattr(self, name) for name in names}


def envelope(model: Model) -> Envelope:
    """The envelope of N, V, M, the stresses and the reactions.

    Without combinations, all loads act together.
    """
    structure = structure_of(model)
    search = _Search(structure)
    t = sample_points(structure, POINTS, np.empty(0))
    jumps = both_sides(structure, search.combined.curves, search.combined.noise, t)[2].any(axis=0)
    index, right = twice_at(jumps | search.section_steps(t))
    t = t[index]
    along = search.stations(t, right)

    stations = []
    for station in structure.stations:
        *before, after = (along[i] for i in np.flatnonzero(t == station))
        stations.append(dict(after))
        if before:
            stations[-1]["before"] = {name: before[0][name] for name in search.quantities}
    result = Envelope(
        search.reactions(),
        stations,
        along,
        search.extremes(t, along),
        search.error,
        search.warnings,
        search.results,
    )
    limits.announce(result.warnings)
    return result


class _Search:
    """Finds the combination and the place of the traffic that govern an effect."""

    def __init__(self, structure: Structure) -> None:
        self._structure, self._traffic = structure, structure.model.traffic
        if self._traffic and structure.axis.overhangs:
            raise InputError(
                "traffic: the arch overhangs and passes some x twice, so traffic has no one place on it."
            )
        scaling = Scaling(structure)
        response = solve_cases(scaling)
        self.results = collect(structure, response)
        self.warnings = list(self.results.warnings)
        combinations = structure.combinations or {
            TOGETHER: Combination(dict.fromkeys(structure.cases, 1.0), 1.0)
        }
        self._names = list(combinations)
        self._factors = np.array([combination.traffic for combination in combinations.values()])
        self.combined = response.combine(factor_matrix(structure, list(combinations.values())))
        self.quantities = FORCES + STRESSES * structure.section.has_depth
        self.error = float(self.combined.error.max())
        if not structure.combinations and len(structure.cases) > 1:
            self.warnings += limits.displacement_warnings(
                structure, summarise(structure, self._names, self.combined).values()
            )
        self.warnings += [
            f"The load case '{case}' is in no combination, so the envelope leaves it out."
            for case, loads in structure.cases.items()
            if (loads.points or loads.spreads or loads.movement.any())
            and not any(case in factors for factors, _ in combinations.values())
        ]
        if self._traffic and not self._factors.any():
            self.warnings.append("No combination has a factor for traffic, so the envelope leaves it out.")

        self._unit, self._hinges = None, np.array(structure.hinges)
        if self._traffic and self._factors.any():
            self._unit = UnitLoad(scaling)
            self.error = max(self.error, self._unit.error)
            axles = self._traffic.axles
            self._trains = [Train(self._unit, axles, way, self._hinges) for way in (1, -1) if axles]

    def reactions(self) -> dict[str, dict[str, Any]]:
        side, component, end = np.indices((2, 3, 2)).reshape(3, -1)
        weights = np.eye(3)[component] * (2 * end - 1)[:, None]
        rows = self._unit.reaction_weights()[side] if self._unit else None
        static, noise = self.combined.reactions[:, side], reaction_noise(self.combined)
        found = iter(
            self._govern(
                static,
                noise,
                weights,
                rows,
                np.ones(12),
                np.ones(12, bool),
                REACTIONS,
                component,
                2 * end - 1,
            )
        )
        return {side: {name: {end: next(found) for end in ENDS} for name in REACTIONS} for side in SIDES}

    def stations(self, t: Array, right: Array) -> list[dict[str, Any]]:
        point, quantity, end = np.indices((len(t), len(self.quantities), 2)).reshape(3, -1)
        found = iter(self._sections(t[point], right[point], quantity, 2 * end - 1))
        return [
            where | {name: {end: next(found) for end in ENDS} for name in self.quantities}
            for where in records(coordinates(self._structure, t))
        ]

    def extremes(self, t: Array, along: list[dict[str, Any]]) -> dict[str, dict[str, Any]]:
        """Close in on the three highest peaks of each envelope curve."""
        targets = [(name, end) for name in self.quantities for end in ENDS]
        value = np.array([[ENDS[end] * row[name][end]["value"] for row in along] for name, end in targets])
        best = [
            along[i][name][end] | {"t": t[i]}
            for (name, end), i in zip(targets, value.argmax(axis=1), strict=True)
        ]
        around = np.pad(value, ((0, 0), (1, 1)), constant_values=-np.inf)
        apart = np.concatenate([[True], np.diff(t) > 0, [True]])
        peak = ((value >= around[:, :-2]) | ~apart[:-1]) & ((value >= around[:, 2:]) | ~apart[1:])
        index = np.argsort(np.where(peak, -value, np.inf), axis=1, kind="stable")[:, :3].ravel()
        low, high = t[np.maximum(index - 1, 0)], t[np.minimum(index + 1, len(t) - 1)]
        target = np.repeat(np.arange(len(targets)), 3 * 7)
        signs = 2 * (target % 2) - 1
        for _ in range(6):
            step = (high - low) / 8
            trial = (low[:, None] + step[:, None] * np.arange(1, 8)).ravel()
            found = self._sections(trial, np.ones(len(trial), bool), target // 2, signs)
            value = (signs * [item["value"] for item in found]).reshape(-1, 7)
            chosen = value.argmax(axis=1) + 7 * np.arange(len(value))
            low, high = trial[chosen] - step, trial[chosen] + step
            for i in chosen:
                known = best[target[i]]["value"]
                if signs[i] * (found[i]["value"] - known) > 1e-12 * abs(known):
                    best[target[i]] = found[i] | {"t": trial[i]}
        extremes: dict[str, dict[str, Any]] = {name: {} for name in self.quantities}
        for (name, end), item in zip(targets, best, strict=True):
            where = coordinates(self._structure, np.array(item.pop("t")))
            extremes[name][end] = item | {"x": float(where["x"]), "s": float(where["s"])}
        return extremes

    def section_steps(self, t: Array) -> Array:
        """Where the section steps, so that the traffic's stresses jump."""
        left, right = (self._quantity_weights(t, np.full(len(t), side)) for side in (False, True))
        return ~np.isclose(left, right, rtol=1e-9, atol=0).all(axis=(1, 2))

    def _quantity_weights(self, t: Array, right: Array) -> Array:
        """Each quantity in terms of N, V and M: (points, quantities, 3)."""
        weights = np.tile(np.eye(3)[..., None], len(t))
        if self._structure.section.has_depth:
            slope = self._structure.axis.at(t).slope
            before, after = (
                stress_weights(self._structure.section.at(t, slope, side)) for side in ("left", "right")
            )
            weights = np.concatenate([weights, np.where(right, after, before)])
        return np.moveaxis(weights, -1, 0)

    def _sections(self, t: Array, right: Array, quantity: Array, sign: Array) -> list[dict[str, Any]]:
        """The greatest sign × quantity just right, or else just left, of each t."""
        right = right & (t < 1)
        points, which = np.unique(t, return_inverse=True)
        curves = self.combined.curves[:, :3]
        static = np.where(right, curves(points)[..., which], curves(points, "left")[..., which]).swapaxes(
            1, 2
        )
        weights = self._quantity_weights(t, right)[np.arange(len(t)), quantity] * sign[:, None]
        rows = self._unit.section_weights(t) if self._unit else None
        return self._govern(
            static, self.combined.noise[:, :3], weights, rows, t, right, FORCES, quantity, sign
        )

    def _govern(
        self,
        static: Array,
        noise: Array,
        weights: Array,
        rows: Array | None,
        t: Array,
        right: Array,
        names: tuple[str, ...],
        own: Array,
        sign: Array,
    ) -> list[dict[str, Any]]:
        """Maximise `weights` (effects, 3) on three forces, which are `static` (combinations, effects, 3)
        plus the traffic's `rows` (effects, 3, 5) on the state. `own` is the force to leave out of `with`."""
        moving = moving_noise = np.zeros((len(t), 3))
        axles: list[list[float]] = [[] for _ in t]
        if rows is not None:
            moving, moving_noise, axles = self._place(rows, np.einsum("ki,kij->kj", weights, rows), t, right)
        forces = static + self._factors[:, None, None] * moving
        case = np.einsum("cki,ki->ck", forces, weights).argmax(axis=0)
        forces = without_noise(
            forces[case, np.arange(len(t))], noise[case] + self._factors[case, None] * moving_noise
        )
        values = sign * np.einsum("ki,ki->k", forces, weights) + 0.0
        found = []
        for k, (value, acting) in enumerate(zip(values.tolist(), forces.tolist(), strict=True)):
            others = {
                name: force for i, (name, force) in enumerate(zip(names, acting, strict=True)) if i != own[k]
            }
            found.append({"value": value, "case": self._names[case[k]], "with": others})
            if axles[k] and self._factors[case[k]]:
                found[-1]["axles"] = axles[k]
        return found

    def _place(
        self, rows: Array, effects: Array, t: Array, right: Array
    ) -> tuple[Array, Array, list[list[float]]]:
        """The three forces under the worst traffic, their round-off, and where the axles stand."""
        assert self._unit and self._traffic
        unit, axles = self._unit, self._traffic.axles
        weight = sum(axle[1] for axle in axles)
        state, places = np.zeros((len(t), 5)), np.full((len(t), len(axles)), np.nan)
        x, size = unit.axis.at(t).x, max(10, 2000 // (len(axles) + 1))
        for part in (slice(start, start + size) for start in range(0, len(t), size)):
            best = weight * unit.noise(effects[part])  # to beat: no vehicle on the span
            for train in self._trains:
                trial, first = train.worst(effects[part], x[part], right[part])
                value = np.einsum("kj,kj->k", trial, effects[part])
                better = value > best * (1 + 1e-12)
                best = np.where(better, value, best)
                state[part][better], places[part][better] = trial[better], first[better, None] + train.offsets
            if self._traffic.lane:
                state[part] += self._traffic.lane * worst_lane(unit, effects[part], t[part], self._hinges)
        noise = unit.noise(rows) * (weight + self._traffic.lane * unit.axis.length)
        off_span = np.isnan(places).all(axis=1)
        found = without_noise(places, 1e-11 * unit.axis.length).tolist()
        axle_places: list[list[float]] = [
            [] if off else row for row, off in zip(found, off_span, strict=True)
        ]
        return np.einsum("kij,kj->ki", rows, state), noise, axle_places
