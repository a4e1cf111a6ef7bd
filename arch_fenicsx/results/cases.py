"""What `analyse` returns."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..analysis.lateral.result import LateralResult
from ..analysis.response import Response
from ..analysis.stability.verdict import Verdict
from ..analysis.utilisation import Utilisation, bar_place, greatest_of
from ..errors import InputError, quote, suggest
from ..model.combinations import Choice
from ..model.parts import Part
from ..model.structure import SIDES, Structure
from ..piecewise import Array
from .curves import Curves, Keyed, MemberResult, peak_places, plain
from .modes import Mode, Stability, by_member, mode_along, mode_records
from .positions import Where, find, points_on, without_noise
from .quantities import FORCES, REACTIONS

FORMAT = 1
# Beyond this many stations in all cases together, each case's are built anew whenever they are asked for.
KEPT_STATIONS = 100_000


def heading(structure: Structure) -> dict[str, Any]:
    """How every JSON document begins."""
    return {"format": FORMAT, "units": "SI" if structure.has_units else "consistent"}


def magnitude(ends: Mapping[str, Any]) -> float:
    """The larger size of a quantity's "min" and "max"."""
    return float(max(abs(end["value"]) for end in ends.values()))


@dataclass(frozen=True, eq=False)
class Result:
    """One load case or combination, in SI units or in the model's own. Its dicts are those of the JSON.

    Attributes:
        name: That of the case or combination.
        reactions: fx, fy and the moment, at the left and the right support.
        extremes: Each quantity's least and greatest value, with its x and s.
        error_estimate: Relative to each field's largest value.
        equilibrium: What loads and reactions leave over: fx, fy, the moment about the left end, and their
            relative size.
        ties: Each tie's force and stress.
        imperfection: With `order = 2`, its size with the sign that governs.
        amplification: With `order = 2`, the largest |M| over that of the linear analysis.
        supports: fx, fy and the moment at each inner support.
        hangers: As `ties`.
        lateral: Out of the plane: its `stations`, `extremes`, `braces` and `buckling`, with `at`, `along` and
            `mode`. None if the model asks for none of it.
        utilisation: With a strength, the greatest: its value, check, member, x, s and case.
        choice: Where a combination leaves choices, the factor on each case that was chosen.
    """

    name: str
    reactions: dict[str, dict[str, float]]
    extremes: dict[str, dict[str, dict[str, float]]] = field(repr=False)
    error_estimate: float
    equilibrium: dict[str, float] = field(repr=False)
    ties: list[dict[str, float]] = field(repr=False)
    _curves: Curves = field(repr=False)
    _stations: list[dict[str, Any]] | None = field(repr=False)
    _stability: Stability | None = field(repr=False, default=None)
    imperfection: float | None = field(repr=False, default=None)
    amplification: float | None = field(repr=False, default=None)
    supports: list[dict[str, float]] = field(repr=False, default_factory=list)
    hangers: list[dict[str, float]] = field(repr=False, default_factory=list)
    lateral: LateralResult | None = field(repr=False, default=None)
    utilisation: dict[str, Any] | None = field(repr=False, default=None)
    _choice: Choice | None = field(repr=False, default=None)
    # The mode that the imperfection multiplies
    _imperfect: Mode | None = field(repr=False, default=None)
    # Those of the deck and of each column
    _other_extremes: list[dict[str, Any]] = field(repr=False, default_factory=list)

    @property
    def _others(self) -> list[MemberResult]:
        parts = zip(self._structure.parts[1:], self._other_extremes, strict=True)
        return [MemberResult(self._curves.on(part), extremes) for part, extremes in parts]

    def _along_each(self, count: int = 201) -> dict[Part, dict[str, Array]]:
        """`along` of every member. A column's curves are nearly straight, and need fewer points."""
        return {
            part: self._curves.on(part).along(
                points_on(self._structure, part, count), peak_places(self._curves.on(part), extremes)
            )
            for part, extremes in self._extremes_of.items()
        }

    @property
    def _extremes_of(self) -> dict[Part, dict[str, Any]]:
        return dict(zip(self._structure.parts, (self.extremes, *self._other_extremes), strict=True))

    @property
    def deck(self) -> MemberResult | None:
        """Its `stations` and `extremes`, with `at` and `along` as the arch has them. None without a deck."""
        deck = self._structure.deck
        return MemberResult(self._curves.on(deck), self._other_extremes[0]) if deck else None

    @property
    def columns(self) -> list[MemberResult]:
        """The same for each column, whose stations are its ends: at the arch, and at the deck."""
        return self._others[1:]

    @property
    def _structure(self) -> Structure:
        return self._curves.structure

    @property
    def _factors(self) -> dict[str, float]:
        return self._choice.factors if self._choice else {self.name: 1.0}

    @property
    def choice(self) -> dict[str, float] | None:
        return (self._choice and self._choice.picks) or None

    @property
    def _serves(self) -> bool:
        """Whether it is a service combination."""
        return bool(self._choice and self._choice.combination.service)

    @property
    def _label(self) -> str:
        return self._choice.label if self._choice else self.name

    @property
    def stations(self) -> list[dict[str, Any]]:
        if self._stations is not None:
            return self._stations
        return self._curves[None].stations(np.array(self._structure.stations))[0]

    @property
    def buckling(self) -> list[dict[str, Any]] | None:
        """The factors and their modes, rising, or None if the model does not ask for them."""
        return mode_records("factor", self._stability.modes) if self._stability else None

    @property
    def buckling_note(self) -> str | None:
        return self._stability.note if self._stability else None

    @property
    def critical_force(self) -> dict[str, Any] | None:
        return self._stability.critical_force if self._stability else None

    def at(self, position: Where) -> dict[str, Any]:
        """The results at one place.

        Args:
            position: Such as "crown", "8 m", an x in the results' units, or {"arc": 0.25}.

        Returns:
            A station, as in the JSON.

        Raises:
            InputError: The position is not on the arch.
        """
        return self._curves[None].stations(np.array([find(self._structure, position)]))[0][0]

    def along(self, count: int = 201) -> dict[str, Array]:
        """The results as curves.

        Args:
            count: Of even points. The extremes and both sides of each jump are added.

        Returns:
            Arrays of x, y, s and every quantity.

        Raises:
            InputError: The count is no whole number.
        """
        return self._curves.along(count, peak_places(self._curves, self.extremes))

    def mode(self, number: int = 1, count: int = 201, on: str = "arch") -> dict[str, Array]:
        """The shape of a buckling mode.

        Args:
            number: The mode's, from 1.
            count: Of even points along the member.
            on: "arch", "deck", or such as "column[2]".

        Returns:
            Arrays of x, y, s, ux, uy and the rotation.

        Raises:
            InputError: There is no such mode.
        """
        return mode_along(
            self._stability.modes if self._stability else (), number, count, "analysis.buckling", on
        )

    def to_dict(self) -> dict[str, Any]:
        names = ["reactions", "stations", "extremes", "error_estimate", "equilibrium"]
        optional = [
            "buckling",
            "buckling_note",
            "critical_force",
            "imperfection",
            "amplification",
            "lateral",
            "utilisation",
            "choice",
        ]
        names += [name for name in ("ties", "hangers", "supports") if getattr(self, name)]
        members = {name: getattr(self, name) for name in names} | by_member(
            [dict(each) for each in self._others]
        )
        return members | {
            name: plain(value) for name in optional if (value := getattr(self, name)) is not None
        }


class _UnknownCase(InputError, KeyError):
    __str__ = Exception.__str__


@dataclass(frozen=True, eq=False)
class Results(Mapping[str, Result]):
    """The `Result` of each load case and then of each combination, by name.

    Attributes:
        warnings: Sentences on what may be wrong.
        notes: Sentences on what was done.
        utilisation: With a strength, the greatest under any combination for strength, or else any case.
    """

    _results: dict[str, Result]
    warnings: list[str]
    _structure: Structure = field(repr=False)
    notes: list[str] = field(default_factory=list)
    _vibration: Sequence[Mode] | None = field(repr=False, default=None)
    _verdict: Verdict = field(repr=False, default_factory=Verdict)
    # The cases that cannot stand alone, and why
    _left_out: Mapping[str, str] = field(repr=False, default_factory=dict)
    _lateral_vibration: Sequence[Mode] | None = field(repr=False, default=None)
    utilisation: dict[str, Any] | None = None
    # Each choice of each combination that was solved, or else the cases
    _candidates: Sequence[Result] = field(repr=False, default=())

    def __getitem__(self, name: str) -> Result:
        if name not in self._results:
            for known, result in self._results.items():
                if known.casefold() == str(name).casefold():
                    return result
            if name in self._left_out:
                raise _UnknownCase(self._left_out[name])
            raise _UnknownCase(f"{quote(name)} is no load case or combination.{suggest(str(name), self)}")
        return self._results[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    @property
    def frequencies(self) -> list[dict[str, Any]] | None:
        """The natural frequencies and their modes, rising, or None if the model does not ask for them."""
        return None if self._vibration is None else mode_records("frequency", self._vibration)

    def mode(self, number: int = 1, count: int = 201, on: str = "arch") -> dict[str, Array]:
        """The shape of a mode of vibration.

        Args:
            number: The mode's, from 1.
            count: Of even points along the member.
            on: "arch", "deck", or such as "column[2]".

        Returns:
            Arrays of x, y, s, ux, uy and the rotation.

        Raises:
            InputError: There is no such mode.
        """
        return mode_along(self._vibration or (), number, count, "analysis.frequencies", on)

    @property
    def lateral(self) -> Keyed | None:
        """The `frequencies` out of the plane, or None if the model does not ask for them."""
        modes = self._lateral_vibration
        return None if modes is None else Keyed(frequencies=mode_records("frequency", modes))

    def closing(self) -> dict[str, Any]:
        """The keys of the JSON that follow `results`."""
        optional = {
            name: plain(value)
            for name in ("frequencies", "lateral", "utilisation")
            if (value := getattr(self, name)) is not None
        }
        return optional | ({"notes": self.notes} if self.notes else {}) | {"warnings": self.warnings}

    def to_dict(self) -> dict[str, Any]:
        """What `arch-fenicsx solve --json` prints."""
        results = {name: result.to_dict() for name, result in self.items()}
        return heading(self._structure) | {"results": results} | self.closing()


def summarise(structure: Structure, names: list[str], response: Response) -> dict[str, Result]:
    """Reactions, stations, extremes and the equilibrium check of each row of a response."""
    noise, length = response.noise, structure.axis.length
    curves = Curves(structure, response.quantities, response.curves, noise)
    extremes = [curves.on(part).extremes() for part in structure.parts]
    few = (len(structure.cases) + len(structure.combinations)) * len(structure.stations) <= KEPT_STATIONS
    stations = curves.stations(np.array(structure.stations)) if few else None
    support_noise = reaction_noise(response)
    reactions = without_noise(response.reactions, support_noise[:, None])
    bars = [
        [
            {"force": force, "stress": force / bar.area}
            for force, bar in zip(forces, structure.bars, strict=True)
        ]
        for forces in without_noise(response.ties, tie_noise(response)).tolist()
    ]

    as_forces = np.array([1, 1, 1 / length])
    size = response.load_size + np.abs(reactions * as_forces).sum(axis=(1, 2))
    left_over = without_noise(
        response.left_over, np.maximum(support_noise, 1e-13 * size[:, None] / as_forces)
    )
    relative = np.abs(left_over * as_forces).max(axis=1) / np.where(size > 0, size, 1)
    return {
        name: Result(
            name=name,
            reactions={side: _named(REACTIONS, end) for side, end in zip(SIDES, reactions[i], strict=False)},
            extremes=extremes[0][i],
            error_estimate=float(response.error[i]),
            equilibrium=_named(REACTIONS, left_over[i]) | {"relative": float(relative[i])},
            ties=bars[i][: len(structure.ties)],
            hangers=bars[i][len(structure.ties) :],
            supports=[_named(REACTIONS, support) for support in reactions[i, len(SIDES) :]],
            _other_extremes=[each[i] for each in extremes[1:]],
            _curves=curves[i],
            _stations=stations[i] if stations else None,
        )
        for i, name in enumerate(names)
    }


def with_utilisation(result: Result) -> Result:
    structure, curves = result._structure, result._curves
    lateral = result.lateral.faces() if result.lateral and structure.checks.lateral else None
    along = Utilisation(structure, curves.series[: len(FORCES)], lateral)
    peaks = along.greatest()
    arch, *others = (
        own | ({"utilisation": {"max": peaks[part]}} if part in peaks else {})
        for part, own in result._extremes_of.items()
    )
    bars = [
        bar | ({"utilisation": abs(bar["force"]) / capacity} if capacity else {})
        for bar, capacity in zip(
            result.ties + result.hangers, structure.checks.capacities.tolist(), strict=True
        )
    ]
    candidates = [peak | {"member": part.name} for part, peak in peaks.items()]
    candidates += [
        {"value": bar["utilisation"]} | bar_place(structure, i)
        for i, bar in enumerate(bars)
        if "utilisation" in bar
    ]
    keys = result._choice.keys if result._choice else {"case": result.name}
    return replace(
        result,
        extremes=arch,
        _other_extremes=others,
        ties=bars[: len(result.ties)],
        hangers=bars[len(result.ties) :],
        _curves=replace(curves, utilisation=along if peaks else None),
        _stations=None,
        utilisation=greatest_of(structure, candidates) | keys,
    )


def _named(names: tuple[str, ...], values: Array) -> dict[str, float]:
    return dict(zip(names, values.tolist(), strict=True))


def reaction_noise(response: Response) -> Array:
    """The round-off in fx, fy and the moment: (cases, 3)."""
    shear, moment = (response.noise[:, FORCES.index(name)] for name in ("V", "M"))
    force = shear + 1e-14 * np.abs(response.reactions[..., :2]).max(axis=(1, 2))
    return np.column_stack([force, force, moment])


def tie_noise(response: Response) -> Array:
    """The round-off in the ties' forces: (cases, 1)."""
    return response.noise[:, [FORCES.index("N")]] + response.noise[:, [FORCES.index("V")]]
