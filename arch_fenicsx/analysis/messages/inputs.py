"""Messages on input that may be a slip, or that has no effect."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from ...model.faults import dotted
from ...model.loads import to_local
from ...model.structure import Structure
from ...results.messages import Code, Message, note, warning

# A support feels none of a movement if it holds less than this share of it.
UNFELT = 1e-12


def from_the_model(sentences: Iterable[str]) -> list[Message]:
    """Return the model's own warnings as messages."""
    return [warning(Code.DOUBTFUL_INPUT, text) for text in sentences]


def idle_movements(structure: Structure) -> Iterator[Message]:
    """Warn of each table that moves a support in a direction in which it is free."""
    by_table = {support.table_path: support for support in structure.all_supports}
    for path, support in by_table.items():
        key = dotted(path)
        table = support.table
        stiffnesses, angle = support.springs
        *holds_movement, holds_rotation = (stiffness > 0 for stiffness in stiffnesses)
        felt = np.hypot(*np.array(to_local(table.dx, table.dy, angle)) * holds_movement)
        if felt < UNFELT * math.hypot(table.dx, table.dy):
            text = f"{key}: dx and dy have no effect, since the support is free in that direction."
            yield warning(Code.IDLE_SUPPORT_MOVEMENT, text, key)
        if table.rotation and not holds_rotation:
            text = f"{key}: rotation has no effect, since the support is free to turn."
            yield warning(Code.IDLE_SUPPORT_MOVEMENT, text, key)


def no_loads(structure: Structure) -> Iterator[Message]:
    model = structure.model
    is_moved = any(support.table.moves for support in structure.all_supports)
    is_prestressed = any(case.prestress for case in structure.cases.values())
    if not (model.load or model.traffic or is_moved or is_prestressed or model.vibrates):
        yield warning(Code.NO_LOADS, "The model has no loads.")


def of_the_loads(structure: Structure) -> list[Message]:
    """Return the loads' own notes as messages."""
    return [note(Code.SCOPE_OF_LOAD, text) for text in structure.load_notes]
