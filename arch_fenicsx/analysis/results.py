"""What `analyse` returns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError, quote, suggest
from ..model.structure import SIDES, Structure
from ..piecewise import Array, Piecewise
from ..scaled.system import merged
from .positions import Where, coordinates, find, records, without_noise
from .response import REACTIONS, Response

FORMAT = 1


def heading(structure: Structure) -> dict[str, Any]:
    """How every JSON document begins."""
    return {"format": FORMAT, "units": "SI" if structure.has_units else "consistent"}


@dataclass(frozen=True, eq=False)
class Result:
    """One load case or combination, in SI units or in the model's own. Its dicts are those of the JSON."""

    name: str
    reactions: dict[str, dict[str, float]]
    stations: list[dict[str, Any]] = field(repr=False)
    extremes: dict[str, dict[str, dict[str, float]]] = field(repr=False)
    error_estimate: float
    # What loads and reactions leave over: fx, fy, the moment about the left end, and their relative size
    equilibrium: dict[str, float] = field(repr=False)
    _structure: Structure = field(repr=False)
    _curves: Piecewise = field(repr=False)
    _noise: Array = field(repr=False)

    def at(self, position: Where) -> dict[str, Any]:
        """The station at any position: "crown", "8 m", an x in the results' units, or {"arc": 0.25}."""
        t = np.array([find(self._structure, position)])
        cases = _stations(self._structure, tuple(self.extremes), self._curves[None], self._noise[None], t)
        return cases[0][0]

    def along(self, count: int = 201) -> dict[str, Array]:
        """x, y, s and every quantity at `count` even points, the extremes, and both sides of each jump."""
        length = self._structure.axis.length
        peaks = [end["s"] / length for extreme in self.extremes.values() for end in extreme.values()]
        t = sample_points(self._structure, count, np.array(peaks))
        before, after, jumps = both_sides(self._structure, self._curves, self._noise, t)
        index, right = twice_at(jumps)
        values = np.where(right, after[:, index], before[:, index])
        return coordinates(self._structure, t[index]) | dict(zip(self.extremes, values, strict=True))

    def to_dict(self) -> dict[str, Any]:
        names = ("reactions", "stations", "extremes", "error_estimate", "equilibrium")
        return {name: getattr(self, name) for name in names}


class _UnknownCase(InputError, KeyError):
    __str__ = Exception.__str__


@dataclass(frozen=True, eq=False)
class Results(Mapping[str, Result]):
    """The result of each load case and then of each combination, by name."""

    _results: dict[str, Result]
    warnings: list[str]
    _structure: Structure = field(repr=False)

    def __getitem__(self, name: str) -> Result:
        if name not in self._results:
            for known, result in self._results.items():
                if known.casefold() == str(name).casefold():
                    return result
            raise _UnknownCase(f"{quote(name)} is no load case or combination.{suggest(str(name), self)}")
        return self._results[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def to_dict(self) -> dict[str, Any]:
        """What `arch-fenicsx solve --json` prints."""
        results = {name: result.to_dict() for name, result in self.items()}
        return heading(self._structure) | {"results": results, "warnings": self.warnings}


def summarise(structure: Structure, names: list[str], response: Response) -> dict[str, Result]:
    """Reactions, stations, extremes and the equilibrium check of each row of a response."""
    noise, length = response.noise, structure.axis.length
    values, t = response.curves.extremes()
    where = coordinates(structure, np.where(values[1] - values[0] > 2 * noise, t, 0))
    peaks = np.stack([without_noise(values, noise), where["x"], where["s"]], axis=-1).transpose(1, 2, 0, 3)
    stations = _stations(structure, response.quantities, response.curves, noise, np.array(structure.stations))
    support_noise = reaction_noise(response)
    reactions = without_noise(response.reactions, support_noise[:, None])

    span, level = structure.axis.end
    left_over = response.applied + response.reactions.sum(axis=1)
    left_over[:, 2] += span * response.reactions[:, 1, 1] - level * response.reactions[:, 1, 0]
    size = response.load_size + np.abs(reactions / [1, 1, length]).sum(axis=(1, 2))
    left_over = without_noise(left_over, np.maximum(support_noise, 1e-13 * size[:, None] * [1, 1, length]))
    relative = np.abs(left_over / [1, 1, length]).max(axis=1) / np.where(size > 0, size, 1)
    return {
        name: Result(
            name,
            {side: _named(REACTIONS, end) for side, end in zip(SIDES, reactions[i], strict=True)},
            stations[i],
            {
                quantity: {"min": _named(_PEAK, low), "max": _named(_PEAK, high)}
                for quantity, (low, high) in zip(response.quantities, peaks[i], strict=True)
            },
            float(response.error[i]),
            _named(REACTIONS, left_over[i]) | {"relative": float(relative[i])},
            structure,
            response.curves[i],
            noise[i],
        )
        for i, name in enumerate(names)
    }


_PEAK = ("value", "x", "s")


def _named(names: tuple[str, ...], values: Array) -> dict[str, float]:
    return dict(zip(names, values.tolist(), strict=True))


def reaction_noise(response: Response) -> Array:
    """The round-off in fx, fy and the moment: (cases, 3)."""
    force = response.noise[:, 1] + 1e-14 * np.abs(response.reactions[..., :2]).max(axis=(1, 2))
    return np.column_stack([force, force, response.noise[:, 2]])


def sample_points(structure: Structure, count: int, more: Array) -> Array:
    """Even shares of the arc, those of the model's own points, and more: each exactly, and none twice."""
    points = np.unique([0.0, 1.0, *_joints(structure), *structure.stations])
    for extra in (np.unique(np.round(more, 12)), np.linspace(0, 1, count)):
        points = merged(points, extra, 1e-9)
    return points


def _joints(structure: Structure) -> list[float]:
    """Where a result may jump."""
    forces = [force.t for case in structure.cases.values() for force in case.points]
    return [*structure.hinges, *structure.section.kinks, *forces]


def both_sides(structure: Structure, curves: Piecewise, noise: Array, t: Array) -> tuple[Array, Array, Array]:
    """The values (..., quantities, points) just left and just right of each t, and whether any jumps."""
    before, after = (without_noise(curves(t, side), noise[..., None]) for side in ("left", "right"))
    size = np.abs(curves.coefficients[..., :2]).max(axis=(-2, -1))
    differs = np.abs(after - before) > (4 * noise + 1e-9 * size)[..., None]
    return before, after, differs.any(axis=-2) & np.isin(t, _joints(structure))


def twice_at(jumps: Array) -> tuple[Array, Array]:
    """Each point's index, twice where it jumps, and whether that entry is the right side."""
    index, side = np.nonzero(np.column_stack([jumps, np.ones_like(jumps)]))
    return index, side == 1


def _stations(
    structure: Structure, names: tuple[str, ...], curves: Piecewise, noise: Array, t: Array
) -> list[list[dict[str, Any]]]:
    before, after, jumps = both_sides(structure, curves, noise, t)
    where = coordinates(structure, t)
    cases: list[list[dict[str, Any]]] = [
        list(records(where | dict(zip(names, values, strict=True)))) for values in after
    ]
    for case, station in zip(*np.nonzero(jumps), strict=True):
        cases[case][station]["before"] = _named(names, before[case, :, station])
    return cases
