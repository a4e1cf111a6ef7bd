"""What `check` finds: some items, each of which passes, fails or is open."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple

from ..errors import AccuracyError, StabilityError
from .deflection import Deflection
from .masonry import Assessment
from .modes import Buckling
from .records import Record
from .state import GoverningState
from .values import Cause, Extreme, Rating

# The names of the items
STRENGTH = "strength"
BUCKLING = "buckling"
LATERAL_BUCKLING = "lateral"
DEFLECTION = "deflection"
COLLAPSE = "collapse"


class Status(Enum):
    """The worst comes last."""

    PASS = "pass"
    OPEN = "open"
    FAIL = "fail"


def worst(statuses: Iterable[Status]) -> Status:
    return max(statuses, key=list(Status).index, default=Status.PASS)


class Reason(NamedTuple):
    """Why an item is not a pass. The text of an open one names the `keys` that would settle it."""

    status: Status
    text: str
    keys: tuple[str, ...] = ()


def fails(text: str) -> Reason:
    return Reason(Status.FAIL, text)


def is_open(text: str, *keys: str) -> Reason:
    return Reason(Status.OPEN, text, keys)


@dataclass(frozen=True, eq=False)
class Item:
    """One thing that is checked. It passes if there is no reason against it."""

    name: str
    # The value that governs, with its place and its cause. None if there is none, or it is unknown.
    governing: Extreme | None
    reasons: Sequence[Reason] = ()
    # Whether the value is only a lower bound of a factor
    is_bound: bool = False
    # The mode of a buckling factor
    buckling: Buckling | None = None
    # The uy and the limit whose ratio is the value
    deflection: Deflection | None = None
    # The greatest utilisation of each member and bar that has a strength
    by_element: Sequence[Extreme] = ()
    find_by_check: Callable[[], Sequence[Extreme]] | None = None
    # The limit analysis that governs
    masonry: Assessment | None = None
    # The least collapse factor with each of several load models, by its name
    by_load_model: Mapping[str, Extreme] = field(default_factory=dict)
    solve_state: Callable[[], GoverningState] | None = None

    @cached_property
    def state(self) -> GoverningState | None:
        """The state in which it has its value, which is solved when it is first asked for.

        The search came to it from a placement nearby. If it cannot be reached from no load, there is none,
        and the verdict still stands.
        """
        try:
            return self.solve_state() if self.solve_state else None
        except (AccuracyError, StabilityError):
            return None

    @cached_property
    def by_check(self) -> Sequence[Extreme]:
        """The greatest utilisation of each check on each member. It is found when it is first asked for."""
        return self.find_by_check() if self.find_by_check else ()

    def __getstate__(self) -> dict[str, Any]:
        """A copy takes the state as it is solved, since compiled forms cannot be copied."""
        found = {"state": self.state, "by_check": self.by_check}
        return vars(self) | found | {"solve_state": None, "find_by_check": None}

    @property
    def status(self) -> Status:
        return worst(reason.status for reason in self.reasons)

    @property
    def value(self) -> float | None:
        return self.governing.value if self.governing else None

    @property
    def cause(self) -> Cause | None:
        return self.governing.cause if self.governing else None

    @property
    def reason(self) -> str:
        return " ".join(reason.text for reason in self.reasons)


@dataclass(frozen=True, eq=False)
class VerdictRecord(Record):
    """The items by name, and the limits of what they show."""

    items: Mapping[str, Item]
    rating: Rating | None
    # Whether stability is shown under as much traffic as the rating allows
    rating_covers_stability: bool
    # The members' own weight, if the model gives all that it takes
    weight: float | None
    # Whole sentences
    assumed: Sequence[str]
    # Short phrases
    not_checked: Sequence[str]

    @property
    def status(self) -> Status:
        return worst(item.status for item in self.items.values())
