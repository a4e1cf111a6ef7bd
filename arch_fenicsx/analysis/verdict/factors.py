"""What the items of buckling in the two planes have in common."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...results.modes import Buckling
from ...results.stability import SAFE
from ...results.values import Cause, Extreme
from ...results.verdict import Item, Reason, is_open
from ..destabilising.least import LeastFactor
from ..traffic.placement import describe


def factor_item(name: str, least: LeastFactor, buckling: Buckling | None, reasons: Sequence[Reason]) -> Item:
    """Return the item whose value is a least factor. `buckling` has the weakest state's mode."""
    if least.unsettled:
        reasons = [*reasons, _unsettled(least)]
    weakest = least.weakest
    if weakest is None or buckling is None:
        if least.target == math.inf or least.unsettled:
            return Item(name, None, reasons)
        return Item(name, Extreme(SAFE), reasons, is_bound=True)
    (position,) = describe([weakest.placement], [weakest.choice.track])
    governing = Extreme(least.factor_of(buckling), cause=Cause.of(weakest.choice, position))
    return Item(name, governing, reasons, buckling=replace(buckling, traffic=position))


def _unsettled(least: LeastFactor) -> Reason:
    label, why = next(iter(least.unsettled.items()))
    return is_open(
        f"The factor of '{label}' could not be found. {why} Try a looser analysis.tolerance, or any traffic "
        "as loads that stand still.",
        "analysis.tolerance",
    )
