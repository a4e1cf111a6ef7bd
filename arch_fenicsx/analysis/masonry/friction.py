"""Find a friction at which sliding no longer governs."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...model.masonry import ROUGHEST
from .choice import ChoiceOnRing
from .crossing import WorstTraffic
from .mechanism import state_of


class FrictionSearch(NamedTuple):
    # A friction is rounded up to so many decimals.
    decimals: int = 2
    # If another placement slides, it is raised by this factor. So many are tried.
    growth: float = 1.12
    trials: int = 4
    # A joint whose force is below this share of the largest carries none.
    unloaded: float = 1e-7


SEARCH = FrictionSearch()


def enough_friction(choice: ChoiceOnRing, ask: Callable[[ChoiceOnRing], WorstTraffic]) -> float | None:
    """Return a friction at which the choice's answer to `ask` does not slide, if one is soon found.

    The first guess is the greatest |V| / P at collapse where no joint can slide. That suits only the
    placement which is then worst, so it is tried with them all.
    """
    rough = ask(choice.with_friction(None)).answer
    if rough.optimum is None or not rough.has_mechanism:
        return None
    state = state_of(rough.optimum)
    is_loaded = np.hypot(state.N, state.V) > SEARCH.unloaded * np.abs(state.N).max()
    angle = np.arctan2(np.abs(state.V), -state.N)[is_loaded].max(initial=0)
    if angle > math.atan(ROUGHEST):
        return None
    friction = max(math.tan(angle), choice.ring.masonry.friction or 0)
    for _ in range(SEARCH.trials):
        friction = (math.floor(friction * 10**SEARCH.decimals) + 1) / 10**SEARCH.decimals
        if not ask(choice.with_friction(friction)).answer.slides:
            return friction
        friction *= SEARCH.growth
    return None
