"""The braces that hold the arch out of its plane."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ....model.schema.lateral import FACES
from ....model.structure import Structure
from ....numerics.piecewise import Array
from ..drawing.sheet import Sheet
from ..drawing.style import GREEN


class _BraceSymbol(NamedTuple):
    marker: str
    where: str


SYMBOLS = {
    FACES["axis"]: _BraceSymbol("s", "the axis"),
    FACES["outer"]: _BraceSymbol("^", "the outer face"),
    FACES["inner"]: _BraceSymbol("v", "the inner face"),
}
CONTINUOUS: dict[str, Any] = {"color": GREEN, "linewidth": 3, "alpha": 0.45, "solid_capstyle": "butt"}
# Beyond this many braces, their markers are small.
MANY_BRACES = 40


def draw_braces(sheet: Sheet, structure: Structure, points_on_face: Callable[[Array, int], Array]) -> None:
    """Draw any braces. `points_on_face` gives the points of the drawing at some t on a face."""
    bracing = structure.bracing
    if not bracing:
        return
    size = 2 if len(bracing.braces) > MANY_BRACES else 5
    for face, symbol in SYMBOLS.items():
        t = np.array([brace.t for brace in bracing.braces if brace.face == face])
        if len(t):
            sheet.dots(points_on_face(t, face), GREEN, symbol.marker, size)
            sheet.marker_key(f"braces on {symbol.where}", GREEN, symbol.marker, size=5)
    if bracing.sheeting:
        lines = [
            points_on_face(np.linspace(each.start, each.end, 101), each.face) for each in bracing.sheeting
        ]
        sheet.lines(lines, **CONTINUOUS)
        sheet.key("continuous brace", **CONTINUOUS)
