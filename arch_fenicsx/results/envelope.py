"""`envelope`: the least and greatest effects over all combinations, with the traffic where it is worst."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.cases import Combination
from ..model.frame.scaled_arch import ScaledArch
from ..model.model import Model, structure_of
from ..model.parts import Part
from ..model.structure import SIDES, Structure
from ..piecewise import Array
from . import limits
from .cases import Results, heading
from .combinations import Combinations
from .curves import Keyed
from .first_order import Linear, added_up, factor_matrix
from .modes import Stability, by_member, mode_records
from .nonlinear_envelope.search import Search
from .nonlinear_envelope.states import States
from .positions import coordinates, joints_of, records, sample_points, twice_at
from .quantities import FORCES, quantities_of
from .stability.verdict import Verdict
from .static import CaseAnalysis, verdict_on
from .traffic.peaks import Sampled, extremes, solved_extremes
from .traffic.placing import Placement
from .traffic.ranges import Found, Outcomes, Ranges, enveloped
from .traffic.unit_load import UnitLoad

# Of the arch and of the deck, and of a column
POINTS, COLUMN_POINTS = 101, 3
TOGETHER = "all loads"
SEARCHED = (
    "Effects do not add up here, so the traffic's placements were searched. Each value is that of a solved "
    "placement, and the search stopped when no other promised 1 % of the quantity's peak more."
)
UNSETTLED = (
    "The search for the worst placements of the traffic did not settle, so another placement may be worse "
    "by more than 1 %. Try some as load cases."
)
# The two sides of a point differ if by more than this share of the quantity's largest value.
JUMP = 1e-8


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
        """Each combination's factors and modes, with the traffic that most compresses the crown."""
        return {
            name: mode_records("factor", found.modes) for name, found in self._stabilities.items()
        } or None

    @property
    def buckling_note(self) -> dict[str, str] | None:
        return {name: found.note for name, found in self._stabilities.items() if found.note} or None

    def to_dict(self) -> dict[str, Any]:
        """What `arch-fenicsx envelope --json` prints."""
        members = {name: getattr(self, name) for name in ("reactions", "stations", "extremes", "along")}
        optional = {name: getattr(self, name) for name in ("ties", "hangers", "supports")}
        optional |= by_member([dict(each) for each in (self.deck, *self.columns) if each])
        optional |= {name: getattr(self, name) for name in ("buckling", "buckling_note", "notes")}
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
    design = _Design(ScaledArch(structure))
    results = design.analysis.results(checked=structure.cases)
    stabilities, verdict = design.stability()
    ranges, error, notes, outcomes = design.linear_ranges, design.linear_error, list(results.notes), None
    if model.analysis.order == 2 or design.arch.has_contact:
        outcomes = design.solved_outcomes()
        ranges = Ranges(design.arch, outcomes)
        error = max(float(response.error.max()) for response in outcomes.responses)
        notes += [SEARCHED] if design.unit and design.settled else []
    arch, *others = _plain(_members(structure, ranges, design.arch.tolerance, outcomes))
    ties, supports = _plain(ranges.ties()), _plain(ranges.reactions())
    least = [tie["force"]["min"] for tie in ties]
    pushed = limits.pushed_ties(results)
    pushed += [(i, force["case"]) for i, force in enumerate(least) if force["value"] < 0]
    warnings = [
        *(warning for warning in results.warnings if not isinstance(warning, limits.TieWarning)),
        *design.warnings(),
        *verdict.warnings(),
        *limits.tie_warnings(structure, pushed),
        *limits.round_off_warnings(error, design.arch.tolerance),
    ]
    warnings = list(dict.fromkeys(warnings))
    limits.announce(warnings)
    return Envelope(
        reactions=dict(zip(SIDES, supports, strict=False)),
        **arch,
        error_estimate=float(error),
        warnings=warnings,
        results=results,
        ties=ties[: len(structure.ties)],
        hangers=ties[len(structure.ties) :],
        supports=supports[len(SIDES) :],
        deck=Keyed(others[0]) if others else None,
        columns=[Keyed(stations=column["stations"], extremes=column["extremes"]) for column in others[1:]],
        _alongs=[member["along"] for member in (arch, *others)],
        notes=notes,
        _stabilities=stabilities,
        _verdict=results._verdict | verdict,
    )


def _sections(structure: Structure) -> tuple[Array, Array]:
    """The t of each section, twice where something may jump, and whether it is the right side."""
    t = np.concatenate(
        [
            sample_points(
                structure, COLUMN_POINTS if part in structure.columns else POINTS, np.empty(0), part
            )
            for part in structure.parts
        ]
    )
    ends = [end for part in structure.parts for end in (part.first, part.last)]
    index, right = twice_at(np.isin(t, np.setdiff1d(joints_of(structure), ends)))
    return t[index], right


def _members(
    structure: Structure, ranges: Ranges, tolerance: float, solved: Outcomes | None = None
) -> list[dict[str, Any]]:
    """For each member, the ranges at its stations, along it, and over all of it.

    `solved` ones need no search.
    """
    t, right = _sections(structure)
    rows = list(ranges.at_points(t, right))
    members = [_sampled(structure, part, t, right, rows) for part in structure.parts]
    overall = (
        solved_extremes(ranges, members, solved, tolerance)
        if solved
        else extremes(ranges, members, tolerance)
    )
    found = []
    for part, (own, along, names), peaks in zip(structure.parts, members, overall, strict=True):
        stations = []
        for station in part.stations:
            *before, after = (along[i] for i in np.flatnonzero(own == station))
            stations.append(after | ({"before": {name: before[0][name] for name in names}} if before else {}))
        places = iter(
            records(
                coordinates(structure, np.array([t for ends in peaks.values() for _, t in ends.values()]))
            )
        )
        placed = {
            name: {
                end: Found(peak | {key: value for key, value in next(places).items() if key != "y"})
                for end, (peak, _) in ends.items()
            }
            for name, ends in peaks.items()
        }
        found.append({"stations": stations, "along": along, "extremes": placed})
    return found


def _sampled(structure: Structure, part: Part, t: Array, right: Array, rows: list[dict[str, Any]]) -> Sampled:
    """One member's rows, without the left side of a point where nothing jumps."""
    own, names = np.flatnonzero(part.holds(t)), list(enveloped(quantities_of(structure, part)))
    values = np.array([[end["value"] for name in names for end in rows[i][name].values()] for i in own])
    size = np.abs(values).reshape(len(own), -1, 2).max(axis=(0, 2)).repeat(2)
    jumps = (np.abs(values - np.roll(values, -1, axis=0)) > JUMP * size).any(axis=1)
    own = own[right[own] | jumps | np.isin(t[own], part.hinges)]
    places = records(coordinates(structure, t[own]))
    return Sampled(
        t[own],
        [where | {name: rows[i][name] for name in names} for where, i in zip(places, own, strict=True)],
        names,
    )


def _plain(tree: Any) -> Any:
    """Nothing but dicts and lists, as in the JSON."""
    if isinstance(tree, Found):
        return dict(tree)
    if isinstance(tree, dict):
        return {key: _plain(value) for key, value in tree.items()}
    return [_plain(value) for value in tree] if isinstance(tree, list) else tree


class _Design:
    """The combinations, and the linear analysis that places their traffic."""

    def __init__(self, arch: ScaledArch) -> None:
        self.arch, self.analysis = arch, CaseAnalysis(arch, only_combinations_count=True)
        structure = self._structure = arch.structure
        combinations = structure.combinations or {
            TOGETHER: Combination(dict.fromkeys(structure.cases, 1.0), 1.0)
        }
        self._names, self._cases = list(combinations), list(structure.cases.values())
        self._factors = factor_matrix(structure, list(combinations.values()))
        self._traffic = np.array(
            [c.traffic if structure.model.traffic else 0.0 for c in combinations.values()]
        )
        self._combinations = Combinations(
            arch, self._names, self._factors, self._traffic, self.analysis.linear
        )
        self.unit = UnitLoad(arch) if self._traffic.any() else None
        self._response = self.analysis.response or Linear.solve(arch, self._cases).response()
        labels = [{"case": name} for name in self._names]
        self.linear_ranges = Ranges(
            arch, Outcomes([self._response], self._factors, self._traffic, labels), self.unit
        )
        # False if a search for the worst placements had to give up
        self.settled = True
        used = np.abs(self._factors).any(axis=0)
        self.linear_error = max(
            self._response.error[used].max(initial=0), self.unit.error if self.unit else 0
        )

    def warnings(self) -> list[str]:
        structure = self._structure
        found: list[str] = []
        linear = structure.model.analysis.order == 1 and not self.arch.has_contact
        if linear and not structure.combinations and len(structure.cases) > 1:
            together = added_up(structure, self._names, self._factors, self._response)
            found += limits.displacement_warnings(structure, together.values())
        if not self.settled:
            found.append(UNSETTLED)
        if structure.model.traffic and not self.unit:
            found.append("No combination has a factor for traffic, so the envelope leaves it out.")
        return found

    def stability(self) -> tuple[dict[str, Stability], Verdict]:
        """The combinations' buckling, with the traffic placed for the greatest compression at the crown."""
        structure, analysis = self._structure, self._structure.model.analysis
        one_case = not structure.combinations and not self.unit and len(structure.cases) == 1
        if not analysis.buckling and (analysis.order == 2 or one_case):
            return {}, Verdict()
        stabilities: dict[str, Stability] = {}
        verdict = Verdict()
        for placement in self._compressing_placements():
            preloads, linear = self._combinations.preloads(placement)
            found = self.analysis.stabilities(preloads)
            stabilities |= {
                name: each for name, each in found.items() if each.is_below(stabilities.get(name))
            }
            if analysis.order == 1:
                verdict |= verdict_on(preloads, found, linear)
        return stabilities, verdict

    def _compressing_placements(self) -> list[Placement]:
        """Those that most compress the crown, and the column that comes nearest to its own Euler load."""
        structure, columns = self._structure, self._structure.columns if self.unit else []
        t = np.array([structure.axis.crown, *((column.first + column.last) / 2 for column in columns)])
        crown, *others = self.linear_ranges.sections(
            t, t > 0, np.full(len(t), FORCES.index("N")), -np.ones(len(t))
        )
        if not others:
            return [crown.placement]
        flexibility = (
            self.arch.frame.equations.coefficients(t[1:]).bending
            * np.array([column.extent for column in columns]) ** 2
        )
        weakest = others[int(np.argmin(flexibility * [each["value"] for each in others]))]
        return list({each.placement.key(): each.placement for each in (crown, weakest)}.values())

    def solved_outcomes(self) -> Outcomes:
        """Each combination solved by itself, with each placement that a search finds worth solving."""
        states = States(self._combinations)
        if self.unit:
            search = Search(states, *_sections(self._structure))
            search.run()
            self.settled = search.settled
        return states.outcomes()
