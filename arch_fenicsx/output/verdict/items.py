"""The section that each item has in the report. An item that is not listed here has only its heading."""

from collections.abc import Callable
from functools import partial

from ...results.verdict import BUCKLING, COLLAPSE, DEFLECTION, LATERAL_BUCKLING, STRENGTH, Item, VerdictRecord
from ..diagrams.catalogue import DiagramName, Drawers, case_diagrams, survey_diagrams
from ..diagrams.structure.loads import model_diagram
from ..display import Display, display_for
from .collapse import collapse_section
from .deflection import deflection_section
from .section import ItemSection
from .stability import stability_section
from .strength import strength_section

SECTIONS: dict[str, Callable[[Item, VerdictRecord, Display], ItemSection]] = {
    STRENGTH: strength_section,
    COLLAPSE: collapse_section,
    BUCKLING: stability_section,
    LATERAL_BUCKLING: stability_section,
    DEFLECTION: deflection_section,
}
MODEL = DiagramName("model")


def verdict_display(record: VerdictRecord) -> Display:
    """Return the units that suit the states that govern."""
    return display_for(record.structure, [item.state.case for item in record.items.values() if item.state])


def section_of(item: Item, record: VerdictRecord, display: Display) -> ItemSection:
    if item.name not in SECTIONS:
        return ItemSection([], [], {})
    return SECTIONS[item.name](item, record, display)


def model_pictures(record: VerdictRecord, display: Display) -> Drawers:
    drawers: Drawers = {MODEL: partial(model_diagram, record.structure, display)}
    return drawers | survey_diagrams(record.structure, display)


def verdict_diagrams(record: VerdictRecord, display: Display) -> Drawers:
    """Return the report's pictures, and the other diagrams of the state that governs the strength."""
    drawers: Drawers = {}
    for item in record.items.values():
        drawers |= section_of(item, record, display).pictures
    drawers |= model_pictures(record, display)
    strength = record.items.get(STRENGTH)
    if strength and strength.state:
        for name, draw in case_diagrams(strength.state.case, display).items():
            drawers.setdefault(name, draw)
    return drawers
