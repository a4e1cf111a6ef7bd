"""The section on deflection: the ratio that governs, worked by hand."""

from functools import partial

from ...model.schema.limits import ShareOfSpan
from ...model.structure import Structure
from ...results.verdict import Item, VerdictRecord
from ..diagrams.catalogue import DiagramName, Drawers
from ..diagrams.response.deflection import deflection_diagram
from ..display import UTILISATION_DIGITS, Display
from ..rounding import digits
from ..tables.table import TextTable, numbers, words
from .section import ItemSection, has_new_loads, loads_in_words, state_diagrams


def deflection_section(item: Item, record: VerdictRecord, display: Display) -> ItemSection:
    deflection = item.deflection
    if deflection is None or item.state is None or item.cause is None:
        return ItemSection([], [], {})
    structure = record.structure
    size = display.amount("uy", deflection.size, UTILISATION_DIGITS)
    limit = display.amount("uy", deflection.limit, UTILISATION_DIGITS)
    direction = "upward" if deflection.uy.value > 0 else "downward"
    paragraph = (
        f"The loads are {loads_in_words(item.state.case)}. The largest deflection is {direction}. It counts "
        "from the unloaded shape, with any movement of the supports."
    )
    rows = [
        ["limit", *_limit(structure, item.cause.case, display), limit],
        ["ratio", "|uy| / limit", f"{size} / {limit}", digits(deflection.value, UTILISATION_DIGITS)],
    ]
    table = TextTable("The deflection, by hand", words("", "formula", "in numbers") + numbers("result"), rows)
    case = item.state.case
    shape = partial(deflection_diagram, case, display.rounded_for(case), deflection.uy)
    pictures: Drawers = {DiagramName("service_deflection"): shape}
    if has_new_loads(item, record):
        pictures |= state_diagrams(item, display, "loads", prefix="service_")
    return ItemSection([paragraph], [table], pictures, needed_pictures=0)


def _limit(structure: Structure, combination: str, display: Display) -> list[str]:
    """Return a combination's limit as a formula and in numbers."""
    assert structure.model.limits is not None
    limit = structure.model.limits.deflection
    if isinstance(limit, dict):
        limit = {name.casefold(): each for name, each in limit.items()}[combination.casefold()]
    if isinstance(limit, ShareOfSpan):
        return [repr(limit), f"{display.amount('x', structure.axis.span)} / {limit.divisor:g}"]
    return ["limits.deflection", ""]
