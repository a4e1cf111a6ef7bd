"""What the limit analysis of a masonry arch finds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..model.combinations import TrafficFactors
from ..model.elements import ElementId
from ..numerics.piecewise import Array
from .values import Cause, Extreme, Location, TrafficPosition


class ThrustState(NamedTuple):
    """A state in equilibrium: its section forces at some rising t, and `left.fx`."""

    t: Array
    N: Array
    V: Array
    M: Array
    thrust: float


class Hinge(NamedTuple):
    """A joint that moves at collapse, with its forces and its part in the mechanism.

    The movements are those of the right side against the left: anticlockwise, along the tangent, and against
    the normal. So they do work on M, N and V.
    """

    t: float
    location: Location
    # It is "crushing" if half of the joint or more is at the strength.
    kind: Literal["hinge", "crushing", "sliding"]
    # The face that the line of thrust is nearer to
    face: Literal["outer", "inner"]
    depth: float
    # The depth of the stress block, which is 0 if the strength is unlimited
    block: float
    N: float
    V: float
    M: float
    rotation: float
    opening: float
    slip: float

    @property
    def eccentricity(self) -> float:
        """How far the line of thrust passes outside the axis."""
        return -self.M / self.N if self.N else 0.0

    @property
    def greatest_eccentricity(self) -> float:
        return (self.depth - self.block) / 2


class YieldingTie(NamedTuple):
    id: ElementId
    force: float
    elongation: float


class WorkBalance(NamedTuple):
    """The work in the mechanism. That of the loads adds up to what is `dissipated`."""

    # That of the rising load, before it is multiplied by the collapse factor
    rising: float
    # That of all the other loads
    permanent: float
    # That of the passive pressure beyond the fill's own
    passive: float
    # By crushing, and by ties that yield
    dissipated: float

    @property
    def factor(self) -> float:
        return (self.dissipated - self.permanent - self.passive) / self.rising


class TrafficWork(NamedTuple):
    """An axle or a stretch of the lane load. Its factored weight lies evenly between two x."""

    name: str
    start: float
    end: float
    weight: float
    work: float


@dataclass(frozen=True, eq=False)
class Mechanism:
    """How the arch collapses. The movements are scaled so that the largest displacement of the axis is 1."""

    hinges: Sequence[Hinge]
    ties: Sequence[YieldingTie]
    work: WorkBalance
    # The forces at collapse
    state: ThrustState
    # The displacement ux + i·uy and the rotation, at some rising t that lie on both sides of each hinge
    t: Array
    moved: Array
    rotation: Array
    # The displacements of the dual solution were multiplied by this.
    scale: float
    # If a joint slides and the factor is at least 1: a friction at which none would, if one was found
    enough_friction: float | None = None

    @property
    def slides(self) -> bool:
        return any(hinge.kind == "sliding" for hinge in self.hinges)


class LimitingThrust(NamedTuple):
    # It is None if the thrust is unlimited.
    state: ThrustState | None
    cause: Cause

    @property
    def value(self) -> float | None:
        return self.state.thrust if self.state else None


class ThrustRange(NamedTuple):
    """The least and the greatest `left.fx` that suit every choice. Each may be another choice's."""

    min: LimitingThrust
    max: LimitingThrust
    # The greatest that any choice can stand with, if that is more than `max`
    greatest: LimitingThrust | None = None

    @property
    def ends(self) -> dict[str, float | None]:
        return {"min": self.min.value, "max": self.max.value}

    @property
    def is_of_one_choice(self) -> bool:
        return self.greatest is None and self.min.cause.label == self.max.cause.label


class TieUse(NamedTuple):
    """The least force in a tie with which the arch can stand, and that at which the tie yields."""

    id: ElementId
    needed: float
    capacity: float

    @property
    def utilisation(self) -> float:
        return self.needed / self.capacity


@dataclass(frozen=True, eq=False)
class Standing:
    """Whether, and how, the arch stands under loads that do not rise."""

    # The multiple of every depth within which a line of thrust just fits. It is infinite if none does.
    least_depth: float
    # The choice, and the placement of any traffic, that need this depth
    cause: Cause
    # The factor on each case in that choice
    factors: Mapping[str, float]
    # How an arch of that depth would collapse. There is none if the depth is 0 or infinite.
    mechanism: Mechanism | None
    # It is None if the arch cannot stand.
    thrust: ThrustRange | None
    # The ties that have a strength. If the arch cannot stand, only those whose strength could save it.
    ties: Sequence[TieUse] = ()

    @property
    def stands(self) -> bool:
        return self.thrust is not None

    @property
    def geometric_factor(self) -> float:
        return 1 / self.least_depth if self.least_depth else float("inf")


class Crossing(NamedTuple):
    """The collapse factor as the vehicle crosses in one direction, with any lane load where it is worst."""

    # 1 if it travels to the right, and −1 to the left
    direction: int
    # The x of the first axle, rising, and the factor there, which may be infinite
    x: Array
    factor: Array


@dataclass(frozen=True, eq=False)
class Collapse:
    """The least factor on the rising load at which the arch collapses."""

    # It is infinite if the arch never does, and 0 if it cannot stand without that load. Neither has a
    # mechanism.
    factor: float
    # What rises: a case, or the traffic
    rising: str
    cause: Cause
    # The factor on each case in the choice that governs
    factors: Mapping[str, float]
    mechanism: Mechanism | None
    # The arch without the rising load
    permanent: Standing
    traffic_factors: TrafficFactors = field(default_factory=TrafficFactors)
    crossings: Sequence[Crossing] = ()
    traffic_work: Sequence[TrafficWork] = ()
    # If the model has several load models: the least factor with each that the combination has, by its name
    by_load_model: Mapping[str, Extreme] = field(default_factory=dict)

    @property
    def traffic(self) -> TrafficPosition:
        return self.cause.traffic

    @property
    def note(self) -> str | None:
        if self.permanent.stands:
            return None
        return "The arch cannot stand without the rising load."


# A combination has a collapse if any of its loads rises.
Assessment = Collapse | Standing


def standing_of(assessment: Assessment) -> Standing:
    """Return how the arch stands under the loads that do not rise."""
    return assessment.permanent if isinstance(assessment, Collapse) else assessment


def safety_of(assessment: Assessment) -> float:
    """Return the collapse factor, or else the geometric factor. The arch fails below 1."""
    return assessment.factor if isinstance(assessment, Collapse) else assessment.geometric_factor


def name_of_factor(assessment: Assessment) -> str:
    return "collapse factor" if isinstance(assessment, Collapse) else "geometric factor"


def governing_assessment(assessments: Iterable[Assessment]) -> Assessment:
    """Return the worst that fails, or else the least collapse factor, or else the least geometric factor."""
    every = list(assessments)
    failing = [each for each in every if safety_of(each) < 1]
    rising = [each for each in every if isinstance(each, Collapse)]
    return min(failing or rising or every, key=safety_of)
