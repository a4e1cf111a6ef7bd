"""A few sentences on the structure, with which a summary and the report begin."""

import math
from collections import Counter
from collections.abc import Iterator

from ...model.schema import LOCAL_SUPPORTS
from ...model.structure import SIDES, Structure
from ...model.supports import PlacedSupport
from ...results.positions import location_of
from ..display import Display
from ..rounding import digits
from .criteria import criteria_sentences
from .survey import survey_sentences
from .written import as_written, listed

# A shape that is not here goes by its own name.
SHAPES = {"arcs": "many-centred", "polygon": "polygonal"}
# By the side on which the ground lies
BEDDING = {
    0: "springs that push and pull",
    1: "ground on the outer face that only pushes",
    -1: "ground on the inner face that only pushes",
}


def overview(structure: Structure) -> list[str]:
    """Return a sentence on the arch, and one on each support, on the bedding and on the lateral bracing."""
    sentences = [_arch(structure), *survey_sentences(structure)]
    for support in end_supports(structure):
        side = support.id.kind.capitalize()
        sentences.append(f"{side} support, {support.table.type}: {_restraints(support)}.")
    if beds := dict.fromkeys(BEDDING[bed.side] for bed in structure.beds):
        sentences.append(f"Bedding: {'; '.join(beds)}.")
    if structure.bracing or structure.is_held_laterally:
        sentences.append(lateral_sentence(structure))
    sentences += criteria_sentences(structure)
    return sentences


def lateral_sentence(structure: Structure) -> str:
    return f"Out of the plane: {', '.join(_lateral_restraints(structure))}."


def essentials(structure: Structure) -> dict[str, str]:
    """Return the keys that say most about the arch, as they were written."""
    model = structure.model
    keys = {
        "Axis": as_written(model.arch, "shape", "hinges"),
        "Section": as_written(model.section),
        "Material": as_written(model.material),
    }
    if model.strength and not model.strength.interaction:
        keys["Strength"] = as_written(model.strength)
    return keys


def end_supports(structure: Structure) -> list[PlacedSupport]:
    """Return the left and the right support. A ring has only the left one."""
    sides = ["left"] if structure.axis.closed else SIDES
    return [support for support in structure.all_supports if support.id.kind in sides]


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


def _arch(structure: Structure) -> str:
    counts = {
        "hinge": len(structure.hinges),
        "tie": len(structure.ties),
        "deck": int(structure.deck is not None),
        "hanger": len(structure.hangers),
        "column": len(structure.columns),
        "inner support": len(structure.inner_supports),
    }
    elements = [_counted(count, noun) for noun, count in counts.items() if count]
    text = ", ".join([_shape(structure), *elements])
    text += f"; {structure.model.analysis.theory} theory"
    if structure.model.analysis.order == 2:
        text += ", second order"
    if not structure.has_units:
        text += "; the file's own units"
    return f"{text}."


def _shape(structure: Structure) -> str:
    axis = structure.axis
    shape = structure.model.arch.shape
    adjective = SHAPES.get(shape, shape)
    display = Display(structure)
    if axis.closed:
        return f"Closed {adjective} ring, {display.amount('s', axis.length)} around"
    if not axis.turn:
        name = "straight beam"
    elif shape == "polygon":
        name = f"{adjective} frame"
    else:
        name = f"{adjective} arch"
    if axis.hangs:
        name = f"hanging {name}"
    span = location_of(structure, 1.0).x
    return f"{name.capitalize()}, span {display.amount('x', span)}"


def _restraints(support: PlacedSupport) -> str:
    """Say what a support holds. That goes by the stiffnesses in the analysis, since a type can mislead."""
    held = []
    sprung = []
    free = []
    for movement, stiffness in zip(_movements(support), support.springs.stiffness, strict=True):
        if math.isinf(stiffness):
            held.append(movement)
        elif stiffness:
            sprung.append(movement)
        else:
            free.append(movement)
    phrases = {"holds {}": held, "has a spring against {}": sprung, "leaves {} free": free}
    return "; ".join(phrase.format(listed(movements)) for phrase, movements in phrases.items() if movements)


def _movements(support: PlacedSupport) -> list[str]:
    """Name the directions of a support's three stiffnesses."""
    table = support.table
    if table.type in LOCAL_SUPPORTS:
        return ["movement along the axis", "movement across the axis", "rotation"]
    if table.angle:
        return [*(f"movement at {digits(table.angle + turn)}° to x" for turn in (0, 90)), "rotation"]
    return ["x", "y", "rotation"]


def _lateral_restraints(structure: Structure) -> Iterator[str]:
    if structure.is_held_laterally:
        yield "the arch held sideways and against twist all along"
    else:
        yield from _lateral_supports(structure)
    if structure.bracing is None:
        return
    feet = Counter("pinned" if column.pinned_sideways else "rigid" for column in structure.columns)
    for kind, count in feet.items():
        yield f"{_counted(count, 'column')} {kind} at the arch"
    if structure.bracing.braces:
        yield _counted(len(structure.bracing.braces), "brace")
    if structure.bracing.sheeting:
        yield _counted(len(structure.bracing.sheeting), "continuous brace")
    if structure.deck:
        yield "a rigid deck"
        return
    for track in structure.tracks:
        face = track.traffic.face
        yield f"{track.name} on the axis" if face == "axis" else f"{track.name} on the {face} face"


def _lateral_supports(structure: Structure) -> Iterator[str]:
    for support in end_supports(structure):
        yield f"{support.id} end {support.table.lateral_type}"
    on_the_arch = [support for support in structure.inner_supports if support.t <= structure.arch.last]
    for kind, count in Counter(support.table.lateral_type for support in on_the_arch).items():
        yield f"{_counted(count, 'inner support')} {kind}"
