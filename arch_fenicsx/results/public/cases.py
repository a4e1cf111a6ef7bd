"""What `analyse` returns."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from ...errors import InputError, quote, suggest
from ...numerics.piecewise import Array
from .. import json
from ..modes import mode_along
from ..positions import Where
from ..quantities import IN_PLANE, LATERAL
from ..records import CaseRecord, SolveRecord
from .members import JsonView, LateralView, MemberView
from .view import View, ViewWithMessages


class Result(View[CaseRecord]):
    """One load case or combination, in SI units or in the model's own. Its dicts are those of the JSON.

    Attributes:
        name: The name of the case or combination.
        reactions: fx, fy and the moment, at the left and the right support.
        extremes: Each quantity's least and greatest value, with its x and s.
        error_estimate: Relative to each field's largest value.
        equilibrium: What loads and reactions leave over: fx, fy, the moment about the left end, and their
            relative size.
        ties: Each tie's force and stress.
        imperfection: With `order = 2`, its size with the sign that governs.
        imperfection_waves: If the model gives waves, the number of half waves that governs.
        amplification: With `order = 2`, the largest |M| over the linear analysis's.
        supports: fx, fy and the moment at each inner support.
        hangers: Each hanger's force and stress.
        lateral: Out of the plane: its `stations`, `extremes`, `braces` and `buckling`, with `at`, `along` and
            `mode`. None if the model asks for none of it.
        utilisation: With a strength, the greatest: its value, check, member, x, s and case.
        choice: Where a combination leaves choices, the factor on each case that was chosen.
        masonry: With `[masonry]`, its `collapse`, or else its `least_depth` and `thrust`.
    """

    _shown = ("name", "reactions", "error_estimate")

    @property
    def name(self) -> str:
        return self.record.name

    @cached_property
    def reactions(self) -> json.Json:
        return json.reactions(self.record.in_plane)

    @cached_property
    def extremes(self) -> json.Json:
        return json.ranges(self.record.in_plane.arch.extremes)

    @property
    def stations(self) -> list[json.Json]:
        if self.record.in_plane.arch.kept_stations is None:
            return self._new_stations()
        return self._kept_stations

    @cached_property
    def _kept_stations(self) -> list[json.Json]:
        return self._new_stations()

    def _new_stations(self) -> list[json.Json]:
        return [json.station(each) for each in self.record.in_plane.arch.stations]

    @property
    def error_estimate(self) -> float:
        return self.record.error_estimate

    @cached_property
    def equilibrium(self) -> dict[str, float]:
        return self.record.equilibrium._asdict()

    @cached_property
    def ties(self) -> list[json.Json]:
        return json.elements(self.record.in_plane.bars, "tie")

    @cached_property
    def hangers(self) -> list[json.Json]:
        return json.elements(self.record.in_plane.bars, "hanger")

    @cached_property
    def supports(self) -> list[json.Json]:
        return json.elements(self.record.in_plane.supports, "support")

    @property
    def deck(self) -> MemberView | None:
        """Its `stations` and `extremes`, with `at` and `along` as the arch has them. None without a deck."""
        deck = self.record.in_plane.deck
        return MemberView(deck) if deck else None

    @property
    def columns(self) -> list[MemberView]:
        """The results of each column, as those of the deck. Its stations are its ends, from the arch."""
        return [MemberView(column) for column in self.record.in_plane.columns]

    @cached_property
    def lateral(self) -> LateralView | None:
        plane = self.record.lateral
        return LateralView(plane, self.record.buckling(LATERAL)) if plane else None

    @property
    def imperfection(self) -> float | None:
        return self.record.in_plane.imperfection

    @property
    def imperfection_waves(self) -> int | None:
        return self.record.in_plane.bow.waves

    @property
    def amplification(self) -> float | None:
        return self.record.amplification

    @cached_property
    def utilisation(self) -> json.Json | None:
        return json.utilisation(self.record.utilisation)

    @property
    def choice(self) -> dict[str, float] | None:
        return self.record.picks

    @cached_property
    def masonry(self) -> json.Json | None:
        return json.masonry(self.record.masonry) if self.record.masonry else None

    @property
    def buckling(self) -> list[json.Json] | None:
        """The factors and their modes, rising, or None if the model does not ask for them."""
        found = self.record.buckling(IN_PLANE)
        return json.buckling(found, IN_PLANE) if found else None

    @property
    def buckling_note(self) -> str | None:
        found = self.record.buckling(IN_PLANE)
        return found.note if found else None

    @cached_property
    def critical_force(self) -> json.Json | None:
        found = self.record.buckling(IN_PLANE)
        return json.critical_force(found.critical_force, self.record.structure) if found else None

    def at(self, position: Where) -> dict[str, Any]:
        """Return the results at one place.

        Args:
            position: Such as "crown", "8 m", an x in the results' units, or {"arc": 0.25}.

        Returns:
            A station, as in the JSON.

        Raises:
            InputError: The position is not on the arch.
        """
        return json.station(self.record.in_plane.arch.at(position))

    def along(self, count: int = 201) -> dict[str, Array]:
        """Return the results as curves.

        Args:
            count: The number of even points. The extremes and both sides of each jump are added.

        Returns:
            Arrays of x, y, s and every quantity.

        Raises:
            InputError: The count is no whole number.
        """
        return self.record.in_plane.arch.along(count)

    def mode(self, number: int = 1, count: int = 201, on: str = "arch") -> dict[str, Array]:
        """Return the shape of a buckling mode.

        Args:
            number: The mode's number, from 1.
            count: The number of even points along the member.
            on: "arch", "deck", or such as "column[2]".

        Returns:
            Arrays of x, y, s, ux, uy and the rotation.

        Raises:
            InputError: There is no such mode.
        """
        found = self.record.buckling(IN_PLANE)
        return mode_along(found.modes if found else (), number, count, "analysis.buckling", on)

    def to_dict(self) -> json.Json:
        """Return its part of what `arch-fenicsx solve --json` prints."""
        return json.case(self.record)


class _UnknownCase(InputError, KeyError):
    __str__ = Exception.__str__


class Results(ViewWithMessages[SolveRecord], Mapping[str, Result]):
    """The `Result` of each load case and then of each combination, by name.

    Attributes:
        warnings: Sentences on what may be wrong.
        notes: Sentences on what was done.
        utilisation: With a strength, the greatest under any combination for strength, or else any case.
        deflection: With `limits`, the greatest |uy| over its limit, with its `uy`, `limit`, place and case.
    """

    _shown = ("_results", "warnings", "notes", "utilisation")

    @cached_property
    def _results(self) -> dict[str, Result]:
        return {name: Result(case) for name, case in self.record.cases.items()}

    def __getitem__(self, name: str) -> Result:
        if name in self._results:
            return self._results[name]
        for known, result in self._results.items():
            if known.casefold() == str(name).casefold():
                return result
        if name in self.record.left_out:
            raise _UnknownCase(self.record.left_out[name])
        raise _UnknownCase(f"{quote(name)} is no load case or combination.{suggest(str(name), self)}")

    def __iter__(self) -> Iterator[str]:
        return iter(self.record.cases)

    def __len__(self) -> int:
        return len(self.record.cases)

    @cached_property
    def utilisation(self) -> json.Json | None:
        return json.utilisation(self.record.utilisation)

    @cached_property
    def deflection(self) -> json.Json | None:
        return json.deflection(self.record.deflection)

    @property
    def frequencies(self) -> list[json.Json] | None:
        """The natural frequencies and their modes, rising, or None if the model does not ask for them."""
        return json.frequencies(self.record, IN_PLANE)

    @property
    def lateral(self) -> JsonView | None:
        """The `frequencies` out of the plane, or None if the model does not ask for them."""
        frequencies = json.frequencies(self.record, LATERAL)
        return None if frequencies is None else JsonView(frequencies=frequencies)

    def mode(self, number: int = 1, count: int = 201, on: str = "arch") -> dict[str, Array]:
        """Return the shape of a mode of vibration.

        Args:
            number: The mode's number, from 1.
            count: The number of even points along the member.
            on: "arch", "deck", or such as "column[2]".

        Returns:
            Arrays of x, y, s, ux, uy and the rotation.

        Raises:
            InputError: There is no such mode.
        """
        return mode_along(
            self.record.frequencies.get(IN_PLANE, ()), number, count, "analysis.frequencies", on
        )

    def closing(self) -> json.Json:
        """Return the keys of the JSON that follow `results`."""
        document = json.solve(self.record, write_case=lambda case: case)
        before = {*json.heading(self.record.structure), "results"}
        return {key: value for key, value in document.items() if key not in before}

    def to_dict(self) -> json.Json:
        """Return what `arch-fenicsx solve --json` prints."""
        return json.solve(self.record)
