"""The table of a load path."""

import numpy as np

from ...results.records import PathRecord
from ..display import Display
from ..phrases import CRITICAL_POINTS
from ..rounding import Rounding
from .table import TextTable, numbers, words

EVEN_ROWS = 21


def path_table(path: PathRecord, display: Display) -> TextTable:
    """Return some states, with the critical one and those where the load turns or the stability changes."""
    curves = [path.factor, path.ux / display.unit("ux").size, path.uy / display.unit("uy").size]
    roundings = [Rounding(np.abs(curve).max()) for curve in curves]
    rows = []
    for state, remark in sorted(_remarks_by_state(path).items()):
        cells = [rounded(curve[state]) for rounded, curve in zip(roundings, curves, strict=True)]
        rows.append([*cells, remark])
    title = f"The factor on the loads, and the displacement ({len(rows)} of {len(path.factor)} states)"
    return TextTable(title, numbers("factor", display.head("ux"), display.head("uy")) + words(""), rows)


def _remarks_by_state(path: PathRecord) -> dict[int, str]:
    """Return the indices of the states that are shown, and what is to be said of each."""
    even = np.linspace(0, len(path.factor) - 1, EVEN_ROWS).round().astype(int)
    turns = np.flatnonzero(np.diff(np.sign(np.diff(path.factor)))) + 1
    changes = np.flatnonzero(np.diff(path.stable))
    remarks = {state: "stable" if path.stable[state] else "unstable" for state in {*even, *turns, *changes}}
    if path.critical:
        remarks[path.critical_state] = CRITICAL_POINTS[path.critical.kind]
    return remarks
