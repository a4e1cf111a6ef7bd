"""The sums of solved cases over which an envelope takes its extremes."""

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...model.axis import Side
from ...model.combinations import Choice
from ...numerics.piecewise import Array
from ...results.values import Cause
from ..choices import Chooser
from ..response import Response


@dataclass(frozen=True, eq=False)
class Superpositions:
    """Sums of solved cases, each of which may leave choices to be made and traffic to be placed.

    Where effects do not add up, each sum is one solved case with the factor 1.
    """

    responses: Sequence[Response]
    factors: Array  # (superpositions, the cases of all the responses)
    choices: Sequence[Choice]  # what each stands for
    # Each one's cause, with where its traffic stands and its imperfection. If None, the traffic still moves.
    placed: Sequence[Cause] | None = None
    # By number, for those whose options are still open
    choosers: Mapping[int, Chooser] = field(default_factory=dict)
    # What each case's lateral forces add to the faces on one side of some t, if there are any
    lateral: Callable[[Array, Side], Array] | None = None

    @cached_property
    def traffic(self) -> Array:
        """The factors (superpositions, 2) on the axles and the lane that still move."""
        return np.array([choice.traffic for choice in self.choices]) * (self.placed is None)

    def of_combinations(self, names: Container[str]) -> "Superpositions":
        """Return the sums that belong to the combinations with these names."""
        kept = [number for number, choice in enumerate(self.choices) if choice.combination.name in names]
        return replace(
            self,
            factors=self.factors[kept],
            choices=[self.choices[number] for number in kept],
            placed=self.placed and [self.placed[number] for number in kept],
            choosers={new: self.choosers[old] for new, old in enumerate(kept) if old in self.choosers},
        )


def has_a_say(choices: Sequence[Choice], is_motion: Array) -> Array:
    """Return whether each choice counts for each effect: (choices, effects).

    Any service combinations give the displacements, and the others give all else.
    """
    is_service = np.array([choice.combination.service for choice in choices])[:, None]
    return (is_service == is_motion) | ~is_service.any()
