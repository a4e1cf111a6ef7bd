"""All that each analysis finds. The public classes wrap these records, and the output reads them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..model.combinations import Choice, Picks
from ..model.elements import ElementId
from ..model.parts import Part
from ..model.structure import Structure
from ..numerics.equals import equal_share, first_highest
from ..numerics.piecewise import FLANK, LOWER, Array
from .bows import Bow
from .deflection import Deflection
from .masonry import Assessment
from .messages import Level, Message, texts
from .modes import Buckling, Mode
from .planes import CasePlane, EnvelopePlane, ExtremesPlane
from .positions import coordinates
from .quantities import IN_PLANE, LATERAL, Plane
from .stability import StabilityCheck
from .values import Cause, Extreme, Location, Rating
from .widest import widest


class Equilibrium(NamedTuple):
    """What the loads and the reactions leave over, with the moment about the left end."""

    fx: float
    fy: float
    moment: float
    relative: float


@dataclass(frozen=True, eq=False)
class CaseRecord:
    """One load case, or one choice of a combination."""

    name: str
    structure: Structure
    planes: Mapping[Plane, CasePlane]
    equilibrium: Equilibrium
    error_estimate: float
    choice: Choice | None = None
    utilisation: Extreme | None = None
    # To second order: the largest |M| over the linear one, and the mode that the imperfection multiplies
    amplification: float | None = None
    imperfect_mode: Mode | None = None
    # The limit analysis of its combination, over all the choices
    masonry: Assessment | None = None

    @property
    def in_plane(self) -> CasePlane:
        return self.planes[IN_PLANE]

    @property
    def lateral(self) -> CasePlane | None:
        return self.planes.get(LATERAL)

    @property
    def factors(self) -> Mapping[str, float]:
        """The factor on each load case that it is made of."""
        return self.choice.factors if self.choice else {self.name: 1.0}

    @property
    def picks(self) -> Picks | None:
        """The factors that were chosen, where its combination leaves choices."""
        if self.choice is None:
            return None
        return self.choice.picks or None

    @property
    def label(self) -> str:
        return self.choice.label if self.choice else self.name

    @property
    def cause(self) -> Cause:
        return Cause.of(self.choice) if self.choice else Cause(self.name)

    @property
    def is_for_service(self) -> bool:
        return bool(self.choice and self.choice.combination.service)

    def buckling(self, plane: Plane) -> Buckling | None:
        """Return its factors in a plane, if the model asks for them."""
        if plane not in self.planes:
            return None
        return self.planes[plane].buckling.get(self.name)

    def with_plane(self, results: CasePlane) -> "CaseRecord":
        """Return the same with these results in their plane."""
        return replace(self, planes={**self.planes, results.plane: results})

    def with_buckling(self, plane: Plane, found: Buckling | None) -> "CaseRecord":
        """Return the same with these factors in a plane, or with none."""
        by_name = {self.name: found} if found else {}
        return self.with_plane(replace(self.planes[plane], buckling=by_name))

    def with_imperfection(self, size: float | None, bow: Bow) -> "CaseRecord":
        """Return the same with the size and the shape of its imperfection in the plane."""
        return self.with_plane(replace(self.in_plane, imperfection=size, bow=bow))


@dataclass(frozen=True, eq=False)
class Record:
    """What every command's result has."""

    structure: Structure
    messages: Sequence[Message]

    # These lists are kept, so that a sentence which a user adds to one is saved with the rest.

    @cached_property
    def warnings(self) -> list[str]:
        return texts(self.messages, Level.WARNING)

    @cached_property
    def notes(self) -> list[str]:
        return texts(self.messages, Level.NOTE)


@dataclass(frozen=True, eq=False)
class DesignRecord(Record):
    """What `solve` and `envelope` both find of the structure as a whole."""

    stability: StabilityCheck
    utilisation: Extreme | None
    # The greatest beside its limit, if the model has [limits]
    deflection: Deflection | None = field(default=None, kw_only=True)

    @property
    def solve(self) -> "SolveRecord":
        """The cases and the combinations, without traffic."""
        raise NotImplementedError

    @property
    def extremes(self) -> Mapping[Plane, ExtremesPlane]:
        """The ranges over the combinations, or over the cases if there are none."""
        raise NotImplementedError

    @property
    def masonry(self) -> Mapping[str, Assessment]:
        """The limit analysis, by case or combination."""
        raise NotImplementedError

    def buckling(self, plane: Plane) -> Mapping[str, Buckling]:
        """Return the factors that the model asks for, by case or combination."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class SolveRecord(DesignRecord):
    """Each load case, and then the choice that governs each combination, by name."""

    cases: Mapping[str, CaseRecord]
    # Each choice of each combination that was solved, under each of its imperfections, or else the cases
    candidates: Sequence[CaseRecord]
    # Why a case cannot stand alone
    left_out: Mapping[str, str] = field(default_factory=dict)
    # The modes of vibration, in each plane in which the model asks for them
    frequencies: Mapping[Plane, Sequence[Mode]] = field(default_factory=dict)
    # The greatest of each combination that has a limit
    deflections: Mapping[str, Deflection] = field(default_factory=dict)

    @property
    def solve(self) -> "SolveRecord":
        return self

    @property
    def leaves_out_traffic(self) -> bool:
        """Whether the model has traffic, which only an envelope places."""
        return self.structure.model.traffic is not None

    @property
    def error_estimate(self) -> float:
        return max(case.error_estimate for case in self.cases.values())

    @cached_property
    def extremes(self) -> Mapping[Plane, ExtremesPlane]:
        return widest(self.structure, self.candidates)

    @property
    def masonry(self) -> Mapping[str, Assessment]:
        return {name: case.masonry for name, case in self.cases.items() if case.masonry}

    def buckling(self, plane: Plane) -> Mapping[str, Buckling]:
        return {name: found for name, case in self.cases.items() if (found := case.buckling(plane))}


@dataclass(frozen=True, eq=False)
class EnvelopeRecord(DesignRecord):
    """The ranges over all combinations, with the traffic where it is worst."""

    without_traffic: SolveRecord
    planes: Mapping[Plane, EnvelopePlane]
    error_estimate: float
    rating: Rating | None = None
    assessments: Mapping[str, Assessment] = field(default_factory=dict)

    @property
    def solve(self) -> SolveRecord:
        return self.without_traffic

    @property
    def masonry(self) -> Mapping[str, Assessment]:
        return self.assessments

    @property
    def leaves_out_traffic(self) -> bool:
        return False

    @property
    def extremes(self) -> Mapping[Plane, ExtremesPlane]:
        return self.planes

    @property
    def in_plane(self) -> EnvelopePlane:
        return self.planes[IN_PLANE]

    @property
    def lateral(self) -> EnvelopePlane | None:
        return self.planes.get(LATERAL)

    def buckling(self, plane: Plane) -> Mapping[str, Buckling]:
        return self.planes[plane].buckling if plane in self.planes else {}


SolveOrEnvelope = SolveRecord | EnvelopeRecord


class LineEffect(NamedTuple):
    """What an influence line is of: a section's quantity, a support's reaction or a bar's force."""

    quantity: str
    # The support or the bar
    element: ElementId | None = None

    def __str__(self) -> str:
        if self.element is None:
            return self.quantity
        if self.element.is_bar:
            return str(self.element)
        return f"{self.element}.{self.quantity}"


@dataclass(frozen=True, eq=False)
class LineRecord(Record):
    """An effect under a unit downward force at each x. At a jump, a place stands twice."""

    effect: LineEffect
    section: Location | None
    x: Array
    s: Array
    value: Array
    error_estimate: float

    @property
    def extreme_points(self) -> list[int]:
        """The indices of the least and the greatest value. Of equal peaks, the first counts."""
        heights = np.array([-self.value, self.value])
        margin = equal_share(self.structure.model.analysis.tolerance) * heights.max()
        # A point just before a peak may be as high to the tolerance, but it is no peak of its own.
        rises = np.diff(heights, append=-np.inf) > LOWER * heights.max()
        on_flank = rises & (np.diff(self.s, append=np.inf) < FLANK * self.s[-1])
        return list(first_highest(np.where(on_flank, -np.inf, heights), margin, axis=1).tolist())


class CriticalPoint(NamedTuple):
    factor: float
    kind: str  # "limit" or "bifurcation"


@dataclass(frozen=True, eq=False)
class PathRecord(Record):
    """The states of a structure as one load rises from 0. The arrays have an entry for each state."""

    # The case or the combination's choice, with the size and the sign of its imperfection
    cause: Cause
    critical: CriticalPoint | None
    factor: Array
    stable: Array
    # The point that is watched, and its displacements
    point: Location
    ux: Array
    uy: Array
    # The t of some points of all members, and their displacements ux + i·uy in each state
    t: Array
    moved: Array
    error_estimate: float
    strength_reached: Rating | None
    solve_state: Callable[[], CaseRecord]

    @cached_property
    def state(self) -> CaseRecord:
        """The forces at the critical point, or else in the last state."""
        return self.solve_state()

    @property
    def critical_state(self) -> int | None:
        """The index of the critical point among the states."""
        if self.critical is None:
            return None
        return int(np.argmax(self.factor == self.critical.factor))

    def shape(self, state: int, part: Part) -> dict[str, Array]:
        """Return x, y, s, ux and uy along one member in one state."""
        own = part.holds(self.t)
        moved = self.moved[state][own]
        return coordinates(self.structure, self.t[own]) | {"ux": moved.real, "uy": moved.imag}

    def __getstate__(self) -> dict[str, Any]:
        """A copy takes the state as it is solved, since compiled forms cannot be copied."""
        return vars(self) | {"state": self.state, "solve_state": None}
