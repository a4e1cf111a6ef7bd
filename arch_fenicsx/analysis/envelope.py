"""`envelope`: the least and greatest effects over all combinations, with the traffic where it is worst."""

from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from ..model.frame.scaled_arch import ScaledArch
from ..model.model import Model, structure_of
from ..model.parts import Part
from ..model.structure import SIDES, Structure
from ..results.cases import Results, heading
from ..results.curves import Keyed, plain
from ..results.modes import Stability, by_member
from . import limits
from .design import Design
from .lateral.envelope import LateralStates
from .rating import greatest_utilisation, rate
from .stability.verdict import Verdict
from .traffic.members import MemberRanges, member_ranges
from .traffic.ranges import Ranges
from .utilisation import NOT_STABILITY, utilisation_warnings

WITH_ANY_MN = (
    "The utilisation takes the worst lateral forces of those placements with every other, so it may be a "
    "little above that of the placement which it names."
)
SEARCHED = (
    "Effects do not add up here, so the traffic's placements were searched. Each value is that of a solved "
    "placement, and the search stopped when no other promised 1 % of the quantity's peak more."
)
OF_STRENGTH = "The rating is of strength alone. Buckling was checked under the traffic as it is given."


@dataclass(frozen=True, eq=False)
class Envelope:
    """The ranges of all effects. Its dicts are those of the JSON, which docs/results.md describes.

    Attributes:
        reactions: At the left and the right support.
        stations: At the model's output positions.
        along: The same at 101 points or more, and on both sides of each jump.
        extremes: Over the whole arch.
        error_estimate: Relative to each field's largest value.
        warnings: Sentences on what may be wrong.
        results: The cases and combinations without traffic.
        ties: Each tie's force and stress.
        notes: Sentences on what was done.
        supports: The reactions of each inner support.
        hangers: As `ties`.
        deck: Its `stations`, `along` and `extremes`, or None.
        columns: The `stations` at the two ends of each, and its `extremes`.
        lateral: Out of the plane: `stations`, `along`, `extremes`, `braces`, and `buckling` by combination.
        utilisation: With a strength, the greatest: its value, check, member, x, s, case and traffic.
        rating: The least multiple of the traffic at which a utilisation reaches 1, with the same places.
    """

    reactions: dict[str, dict[str, Any]]
    stations: list[dict[str, Any]] = field(repr=False)
    along: list[dict[str, Any]] = field(repr=False)
    extremes: dict[str, dict[str, Any]] = field(repr=False)
    error_estimate: float
    warnings: list[str]
    results: Results = field(repr=False)
    ties: list[dict[str, Any]] = field(repr=False, default_factory=list)
    notes: list[str] = field(default_factory=list)
    # By combination, with its traffic, if the model asks for buckling
    _stabilities: dict[str, Stability] = field(repr=False, default_factory=dict)
    _verdict: Verdict = field(repr=False, default_factory=Verdict)
    supports: list[dict[str, Any]] = field(repr=False, default_factory=list)
    hangers: list[dict[str, Any]] = field(repr=False, default_factory=list)
    deck: Keyed | None = field(repr=False, default=None)
    columns: list[Keyed] = field(repr=False, default_factory=list)
    lateral: Keyed | None = field(repr=False, default=None)
    utilisation: dict[str, Any] | None = None
    rating: dict[str, Any] | None = None
    _lateral_stabilities: dict[str, Stability] = field(repr=False, default_factory=dict)
    # Each member's ranges along it
    _alongs: list[list[dict[str, Any]]] = field(repr=False, default_factory=list)

    @property
    def _structure(self) -> Structure:
        return self.results._structure

    @property
    def _extremes_of(self) -> dict[Part, dict[str, Any]]:
        others = (member["extremes"] for member in (self.deck, *self.columns) if member)
        return dict(zip(self._structure.parts, (self.extremes, *others), strict=True))

    @property
    def buckling(self) -> dict[str, list[dict[str, Any]]] | None:
        """Each combination's factors and modes under its worst traffic, which the first of them gives."""
        return {name: found.records() for name, found in self._stabilities.items()} or None

    @property
    def buckling_note(self) -> dict[str, str] | None:
        return {name: found.note for name, found in self._stabilities.items() if found.note} or None

    def to_dict(self) -> dict[str, Any]:
        """What `arch-fenicsx envelope --json` prints."""
        members = {name: getattr(self, name) for name in ("reactions", "stations", "extremes", "along")}
        optional = {name: getattr(self, name) for name in ("ties", "hangers", "supports")}
        optional |= by_member([dict(each) for each in (self.deck, *self.columns) if each])
        optional |= {
            name: getattr(self, name)
            for name in ("buckling", "buckling_note", "utilisation", "rating", "notes")
        }
        optional["lateral"] = dict(self.lateral or {})
        members |= {name: value for name, value in optional.items() if value}
        return (
            heading(self.results._structure)
            | members
            | {"error_estimate": self.error_estimate, "warnings": self.warnings}
        )


def envelope(model: Model) -> Envelope:
    """The least and the greatest effects over the combinations, with the traffic where it is worst.

    Args:
        model: A `Model`. Without combinations, all its loads act together.

    Returns:
        The ranges of the forces, stresses, deflections, reactions and ties.

    Raises:
        InputError: It is no `Model`, or its traffic has no one place on it.
        MechanismError: The structure is free to move.
        AccuracyError: The model's tolerance cannot be reached.
        StabilityError: With `order = 2`, a load lies past a critical point.
    """
    structure = structure_of(model)
    if model.traffic and structure.track.axis.overhangs:
        raise InputError(
            "traffic: the arch overhangs and passes some x twice, so traffic has no one place on it."
        )
    arch = ScaledArch(structure)
    design = Design(arch)
    results = design.analysis.results(checked=structure.cases)
    stabilities, verdict, buckling_notes = design.buckling()
    sideways = design.sideways(design.combinations)
    if design.lateral and sideways:
        verdict |= design.lateral.verdict(sideways)
        buckling_notes += design.lateral.notes()
    ranges, error, notes, solved = design.linear_ranges, design.linear_error, list(results.notes), None
    if not design.analysis.adds_up:
        solved = design.solved_outcomes(design.combinations, sideways)
        ranges = Ranges(arch, solved)
        error = max(float(response.error.max()) for response in solved.responses)
        notes += [SEARCHED] if design.unit and design.settled else []
    members, bars, supports = (
        member_ranges(structure, ranges, structure.parts, solved),
        plain(ranges.ties()),
        plain(ranges.reactions()),
    )
    utilisation = greatest_utilisation(structure, members, bars) if structure.checks else None
    rating = rate(design, members, utilisation) if utilisation else None
    notes += buckling_notes
    notes += [WITH_ANY_MN] if sideways and solved and design.unit and structure.checks.lateral else []
    notes += [OF_STRENGTH] if rating and model.analysis.order == 1 else []

    least = [bar["force"]["min"] for bar in bars]
    pushed = limits.pushed_ties(results)
    pushed += [(i, force["case"]) for i, force in enumerate(least) if force["value"] < 0]
    is_unstable = model.analysis.order == 1 and (results._verdict | verdict).is_low
    warnings = [
        *utilisation_warnings(utilisation),
        *(
            warning
            for warning in results.warnings
            if not isinstance(warning, limits.TieWarning) and warning != NOT_STABILITY
        ),
        *design.warnings(),
        *verdict.warnings(structure),
        *(design.lateral_warnings(sideways) if sideways else []),
        *([NOT_STABILITY] if utilisation and is_unstable else []),
        *limits.tie_warnings(structure, pushed),
        *limits.round_off_warnings(error, arch.tolerance),
    ]
    warnings = list(dict.fromkeys(warnings))
    limits.announce(warnings)
    own, *others = map(_keyed, members.values())
    return Envelope(
        reactions=dict(zip(SIDES, supports, strict=False)),
        **own,
        error_estimate=float(error),
        warnings=warnings,
        results=results,
        ties=bars[: len(structure.ties)],
        hangers=bars[len(structure.ties) :],
        supports=supports[len(SIDES) :],
        deck=others[0] if others else None,
        columns=[_without_along(column) for column in others[1:]],
        lateral=_lateral(design, sideways) if sideways else None,
        utilisation=utilisation,
        rating=rating,
        notes=notes,
        _alongs=[member["along"] for member in (own, *others)],
        _stabilities=stabilities,
        _lateral_stabilities=sideways.stabilities if sideways else {},
        _verdict=results._verdict | verdict,
    )


def _keyed(member: MemberRanges) -> Keyed:
    return Keyed(plain({"stations": member.stations, "along": member.along, "extremes": member.extremes}))


def _without_along(member: Keyed) -> Keyed:
    return Keyed(stations=member["stations"], extremes=member["extremes"])


def _lateral(design: Design, sideways: LateralStates) -> Keyed:
    structure = design.arch.structure
    outcomes = design.lateral_outcomes(sideways)
    ranges = Ranges(design.arch, outcomes)
    members = member_ranges(
        structure, ranges, [structure.arch, *structure.columns], outcomes if outcomes.placed else None
    )
    found, *columns = map(_keyed, members.values())
    optional = {
        "columns": [dict(_without_along(column)) for column in columns],
        "buckling": {name: each.records() for name, each in sideways.stabilities.items()},
        "buckling_note": {name: each.note for name, each in sideways.stabilities.items() if each.note},
    }
    found.update(
        {"braces": plain(ranges.braces())} | {key: value for key, value in optional.items() if value}
    )
    return found
