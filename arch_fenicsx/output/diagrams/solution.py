"""The fields of a `Solution` along x, each on ordinary axes of its own."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ...errors import InputError, quote, suggest
from ...paper.solution import Solution
from ...piecewise import Array, spread
from .sheet import BLUE, DPI, GREY, PLAIN

# In inches
PANEL_WIDTH, PANEL_HEIGHT, TITLE_HEIGHT = 4.4, 1.7, 0.7
# The curves have about so many points in all. The nodes are marked if there are no more than the second.
POINTS, MARKED_NODES = 2000, 200


def solution_diagram(solution: Solution, name: str | None) -> Figure:
    """Draw the field of this name, or else all of them."""
    fields = solution._scale.fields
    if name is not None and name not in fields:
        raise InputError(f"diagram: there is no field {quote(name)} here.{suggest(str(name), fields)}")
    names: Sequence[str] = fields if name is None else [name]
    columns = 1 if len(names) <= 2 else 2
    rows = math.ceil(len(names) / columns)
    size = (PANEL_WIDTH * max(columns, 1.4), PANEL_HEIGHT * max(rows, 1.6) + TITLE_HEIGHT)
    figure = Figure(figsize=size, dpi=DPI, layout="constrained")
    panels = figure.subplots(rows, columns, sharex=True, squeeze=False)
    x, curves = _curves(solution)
    for axes, field in zip(panels.T.flat, names, strict=True):
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.plot(x, curves[fields.index(field)], color=BLUE, label=field)
        if field in solution.traces and len(solution.nodes) <= MARKED_NODES:
            axes.plot(solution.nodes, solution.traces[field], ".", color=BLUE, markersize=4)
        axes.set_ylabel(field, **PLAIN)
    for axes in panels[-1]:
        axes.set_xlabel("x")
    kind = (
        "Solution" if solution.eigenvalue is None else f"Mode with the eigenvalue {solution.eigenvalue:.6g},"
    )
    figure.suptitle(f"{kind} on {len(solution.nodes) - 1:,} element(s) of degree {solution.degree}")
    return figure


def _curves(solution: Solution) -> tuple[Array, Array]:
    """Return x and the fields there. Every element has its own points, so that layers and jumps show."""
    fields = solution._fields
    points = np.linspace(0, 1, max(POINTS // (len(fields.nodes) - 1), 2))
    x = spread(fields.nodes, points).ravel()
    return x, fields.sample(points).reshape(-1, len(x))
