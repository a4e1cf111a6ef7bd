"""What one item adds to the report."""

from collections.abc import Sequence
from functools import partial
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from ...results.records import CaseRecord
from ...results.values import Cause
from ...results.verdict import Item, VerdictRecord
from ..diagrams.catalogue import DiagramName, Drawers, case_diagrams
from ..diagrams.structure.loads import load_diagram
from ..display import Display
from ..phrases import factored_loads
from ..tables.table import TextTable

# Traffic whose places agree to so many decimals is drawn once.
DECIMALS = 3
# A sum of load cases names so many of them.
MOST_CASES = 12


class ItemSection(NamedTuple):
    """The report itself gives the item's status, its value, where that is found, and its reasons."""

    paragraphs: Sequence[str]
    tables: Sequence[TextTable]
    # These are printed two abreast. Their names are those of their files, and the ones that `plot` takes.
    pictures: Drawers
    # If the pages are too full, only so many of the pictures are printed.
    needed_pictures: int = 2
    # Whether it comes before the tables of the model
    leads: bool = False


def loads_in_words(case: CaseRecord) -> str:
    return factored_loads(case, MOST_CASES)


def state_diagrams(item: Item, display: Display, *kinds: str, prefix: str = "") -> Drawers:
    """Return those of these diagrams that an item's state has, with a prefix on their names."""
    if item.state is None or item.cause is None:
        return {}
    case = item.state.case
    drawers = case_diagrams(case, display)
    drawers[DiagramName("loads")] = partial(load_diagram, case, display.rounded_for(case), item.cause.traffic)
    names = [name for name in map(DiagramName, kinds) if name in drawers]
    return {DiagramName(prefix + name.kind): drawers[name] for name in names}


def has_new_loads(item: Item, record: VerdictRecord) -> bool:
    """Tell whether no earlier item is under the same loads, and so has drawn them."""
    if item.cause is None:
        return False
    earlier = takewhile(lambda other: other is not item, record.items.values())
    return _loads_of(item.cause) not in [_loads_of(other.cause) for other in earlier if other.cause]


def _loads_of(cause: Cause) -> tuple[str, list[list[float]], list[list[float]]]:
    """Return what tells two pictures of loads apart. A symmetric vehicle looks the same from either end."""
    position = cause.traffic
    weights = [weight for _, weight in position.track.traffic.axles] if position.track else []
    axles = sorted(zip(position.axles, weights, strict=False))
    return cause.label, np.round(axles, DECIMALS).tolist(), np.round(position.lane, DECIMALS).tolist()
