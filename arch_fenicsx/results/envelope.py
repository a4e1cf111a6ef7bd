"""`envelope`: the least and greatest effects over all combinations, with the traffic where it is worst."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.frame.scaled_arch import ScaledArch
from ..model.model import Model, structure_of
from ..model.structure import Combination, Structure
from ..piecewise import Array
from . import limits
from .cases import Results, Stability, heading, mode_records
from .combinations import Combinations
from .first_order import Linear, added_up, factor_matrix
from .nonlinear_envelope.search import Search
from .nonlinear_envelope.states import States
from .positions import coordinates, joints_of, records, sample_points, twice_at
from .quantities import FORCES
from .stability.verdict import Verdict
from .static import CaseAnalysis, verdict_on
from .traffic.peaks import extremes, solved_extremes
from .traffic.ranges import Found, Outcomes, Ranges
from .traffic.unit_load import UnitLoad

POINTS = 101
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
        optional = {name: getattr(self, name) for name in ("ties", "buckling", "buckling_note", "notes")}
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
    if model.traffic and structure.axis.overhangs:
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
    stations, along, peaks = _along(structure, ranges, design.arch.tolerance, outcomes)
    ties = ranges.ties()
    least = [tie["force"]["min"] for tie in ties]
    pushed = limits.pushed_ties(results)
    pushed += [(i, force["case"]) for i, force in enumerate(least) if force["value"] < 0]
    warnings = [
        *(warning for warning in results.warnings if not isinstance(warning, limits.TieWarning)),
        *design.warnings(),
        *verdict.warnings(),
        *limits.tie_warnings(pushed),
        *limits.round_off_warnings(error, design.arch.tolerance),
    ]
    warnings = list(dict.fromkeys(warnings))
    limits.announce(warnings)
    return Envelope(
        reactions=_plain(ranges.reactions()),
        stations=_plain(stations),
        along=_plain(along),
        extremes=_plain(peaks),
        error_estimate=float(error),
        warnings=warnings,
        results=results,
        ties=_plain(ties),
        notes=notes,
        _stabilities=stabilities,
        _verdict=results._verdict | verdict,
    )


def _sections(structure: Structure) -> tuple[Array, Array]:
    """The t of each section, twice where something may jump, and whether it is the right side."""
    t = sample_points(structure, POINTS, np.empty(0))
    index, right = twice_at(np.isin(t, joints_of(structure)[1:-1]))
    return t[index], right


def _along(
    structure: Structure, ranges: Ranges, tolerance: float, solved: Outcomes | None = None
) -> tuple[list, list, dict]:
    """The ranges at the stations, along the arch, and over all of it. `solved` ones need no search."""
    t, right = _sections(structure)
    rows = list(ranges.at_points(t, right))
    values = np.array([[end["value"] for ends in row.values() for end in ends.values()] for row in rows])
    size = np.abs(values).reshape(len(t), -1, 2).max(axis=(0, 2)).repeat(2)
    jumps = (np.abs(values - np.roll(values, -1, axis=0)) > JUMP * size).any(axis=1)
    keep = right | jumps | np.isin(t, structure.hinges)
    t = t[keep]
    along = [
        where | rows[i]
        for where, i in zip(records(coordinates(structure, t)), np.flatnonzero(keep), strict=True)
    ]

    stations = []
    for station in structure.stations:
        *before, after = (along[i] for i in np.flatnonzero(t == station))
        stations.append(
            after | ({"before": {name: before[0][name] for name in ranges.quantities}} if before else {})
        )
    peaks: dict[str, dict[str, Found]] = {}
    overall = solved_extremes(ranges, solved, tolerance) if solved else extremes(ranges, t, along, tolerance)
    for name, ends in overall.items():
        for end, (found, place) in ends.items():
            where = records(coordinates(structure, np.array([place])))[0]
            peaks.setdefault(name, {})[end] = peak = Found(found | {"x": where["x"], "s": where["s"]})
            peak.placement = found.placement
    return stations, along, peaks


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
        crown, axial = np.array([structure.axis.crown]), np.array([FORCES.index("N")])
        (found,) = self.linear_ranges.sections(crown, crown < 1, axial, -np.ones(1))
        preloads, linear = self._combinations.preloads(found.placement)
        stabilities = self.analysis.stabilities(preloads)
        return stabilities, verdict_on(preloads, stabilities, linear) if analysis.order == 1 else Verdict()

    def solved_outcomes(self) -> Outcomes:
        """Each combination solved by itself, with each placement that a search finds worth solving."""
        states = States(self._combinations)
        if self.unit:
            search = Search(states, *_sections(self._structure))
            search.run()
            self.settled = search.settled
        return states.outcomes()
