"""The state of a structure in which an item of a verdict has its value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..model.strength.working import Working
from .records import CaseRecord


@dataclass(frozen=True, eq=False)
class GoverningState:
    """One choice of a combination, with its traffic standing still. A factor's state is of first order."""

    case: CaseRecord
    # For the strength: the forces in the section or the bar that governs, by name
    forces: Mapping[str, float] = field(default_factory=dict)
    # Each check of that section or bar. The one that governs comes first.
    workings: Sequence[Working] = ()
    # Whether the forces out of the plane are those of another placement, which is on the safe side
    mixes_placements: bool = False
