"""The table of an influence line."""

import numpy as np

from ...numerics.piecewise import Array
from ...results.records import LineRecord
from ..display import Display
from ..phrases import influence_unit
from ..rounding import Rounding
from .table import TextTable, numbers, places, words

EVEN_ROWS = 21


def influence_table(line: LineRecord, display: Display) -> TextTable:
    """Return evenly spaced points, both sides of a jump, and the least and the greatest of all points."""
    position = display.position_on(line.structure.carrier.id)
    along = line.x if position == "x" else line.s
    unit = influence_unit(line, display)
    values = line.value / unit.size
    rounded = Rounding(np.abs(values).max())
    rows = [
        [display.number(position, along[point]), rounded(values[point]), ", ".join(remarks)]
        for point, remarks in sorted(_remarks_by_point(line, along).items())
    ]
    where = " on the deck" if line.structure.deck else ""
    title = f"A unit downward force{where} at {position} ({len(rows)} of {len(values)} points)"
    return TextTable(title, places(display.head(position)) + numbers(unit.label) + words(""), rows)


def _remarks_by_point(line: LineRecord, along: Array) -> dict[int, list[str]]:
    """Return the indices of the points that are shown, and what is to be said of each."""
    even = np.linspace(along[0], along[-1], EVEN_ROWS)
    nearest = np.abs(along[:, None] - even).argmin(axis=0)
    remarks: dict[int, list[str]] = {point: [] for point in nearest.tolist()}
    for point in np.flatnonzero(np.diff(line.s) == 0).tolist():
        remarks[point] = ["just left"]
        remarks[point + 1] = ["just right"]
    for point, word in zip(line.extreme_points, ("least", "greatest"), strict=True):
        remarks.setdefault(point, []).append(word)
    return remarks
