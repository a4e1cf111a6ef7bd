"""The section on masonry: the joints that move, and the work by which a checker finds the same factor."""

from ...results.masonry import Collapse
from ...results.verdict import Item, VerdictRecord
from ..diagrams.catalogue import assessment_diagrams
from ..display import UTILISATION_DIGITS, Display, with_unit
from ..findings.masonry import factor_in_words, under, workings
from ..phrases import recipe, stretch
from ..rounding import Rounding
from ..tables.masonry import hinge_table
from ..tables.table import TextTable, filled, numbers, words
from .section import ItemSection

METHOD = (
    "The line of thrust is in equilibrium with the loads and keeps within every joint's limit, so the arch "
    "carries at least this. The joints at their limits make a mechanism, so it carries no more."
)
METHOD_WITH_SLIDING = (
    "The line of thrust is in equilibrium with the loads and keeps within every joint's limit. The joints at "
    "their limits make a mechanism, so the arch carries no more. It may carry less: a joint that slides is "
    "taken to open as it does so, and a real one need not."
)
ON_A_JOINT = "An axle on a joint that opens or slides sinks with the side that it loads, or between the two."
# The work of more axles and stretches of lane than this is not listed.
MOST_ROWS = 12


def collapse_section(item: Item, record: VerdictRecord, display: Display) -> ItemSection:
    assessment = item.masonry
    assert assessment is not None
    paragraphs = [f"The load cases are {recipe(assessment.factors)}.", *workings(assessment, display)]
    tables = [hinge_table(assessment, display)]
    if isinstance(assessment, Collapse) and assessment.mechanism:
        paragraphs.insert(1, METHOD_WITH_SLIDING if assessment.mechanism.slides else METHOD)
        tables.append(_work_of_the_traffic(assessment, not record.structure.rising.cases, display))
    tables.append(_load_models(item, display))
    pictures = assessment_diagrams(record.structure, assessment, display)
    return ItemSection(paragraphs, filled(tables), pictures, needed_pictures=len(pictures), leads=True)


def _load_models(item: Item, display: Display) -> TextTable:
    rows = [
        [name, factor_in_words(least.value), under(least.cause, display)]
        for name, least in item.by_load_model.items()
        if least.cause
    ]
    columns = [*words("load model"), *numbers("collapse factor"), *words("found")]
    return TextTable("The factor with each load model", columns, rows)


def _work_of_the_traffic(collapse: Collapse, rises: bool, display: Display) -> TextTable:
    force = display.unit("force")
    heads = [
        with_unit("factored weight", force.label),
        "sinks by [δ]",
        with_unit("work", f"{force.label} δ".strip()),
    ]
    columns = [*words("", f"lies over {display.head('x')}"), *numbers(*heads)]
    loads = [load for load in collapse.traffic_work if load.weight]
    if len(loads) > MOST_ROWS:
        loads = []
    weights = Rounding(max((load.weight for load in loads), default=0) / force.size)
    shares = Rounding(1, count=UTILISATION_DIGITS + 1)
    rows = []
    for load in loads:
        where = display.number("x", load.start)
        if load.end > load.start:
            where = stretch((load.start, load.end), display)
        sinks = shares(load.work / load.weight)
        rows.append(
            [load.name, where, weights(load.weight / force.size), sinks, weights(load.work / force.size)]
        )
    notes = []
    if not rises:
        notes.append("The traffic does not rise, so its work counts among that of the other loads.")
    if any(load.start == load.end for load in loads):
        notes.append(ON_A_JOINT)
    return TextTable("The work of the traffic", columns, rows, notes)
