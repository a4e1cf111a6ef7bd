"""The fields of a `Solution` along x, each on ordinary axes of its own."""

import math
from typing import NamedTuple

from matplotlib.figure import Figure

from ...errors import InputError, quote, suggest
from ...paper.solution import Solution, sampled_fields
from .drawing.style import BLUE, DPI, GREY
from .drawing.text import PLAIN


class _Sizes(NamedTuple):
    """The parts of the figure, in inches."""

    panel_width: float = 4.4
    panel_height: float = 1.7
    title_height: float = 0.7
    # A figure with few panels is as large as for this many.
    least_columns: float = 1.4
    least_rows: float = 1.6


SIZES = _Sizes()
# Each curve has about so many points.
POINTS = 2000
# The nodes are marked if there are no more than these.
MOST_MARKED_NODES = 200


def solution_diagram(solution: Solution, name: str | None) -> Figure:
    """Draw the field of this name, or else all of them."""
    x, curves = sampled_fields(solution, POINTS)
    if name is not None:
        if name not in list(curves):
            raise InputError(f"diagram: there is no field {quote(name)} here.{suggest(str(name), curves)}")
        curves = {name: curves[name]}

    columns = 1 if len(curves) <= 2 else 2
    rows = math.ceil(len(curves) / columns)
    width = SIZES.panel_width * max(columns, SIZES.least_columns)
    height = SIZES.panel_height * max(rows, SIZES.least_rows) + SIZES.title_height
    figure = Figure(figsize=(width, height), dpi=DPI, layout="constrained")
    panels = figure.subplots(rows, columns, sharex=True, squeeze=False)
    for axes, (field, curve) in zip(panels.T.flat, curves.items(), strict=True):
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.plot(x, curve, color=BLUE, label=field)
        if field in solution.traces and len(solution.nodes) <= MOST_MARKED_NODES:
            axes.plot(solution.nodes, solution.traces[field], ".", color=BLUE, markersize=4)
        axes.set_ylabel(field, **PLAIN)
    for axes in panels[-1]:
        axes.set_xlabel("x")
    figure.suptitle(_title(solution))
    return figure


def _title(solution: Solution) -> str:
    mesh = f"on {len(solution.nodes) - 1:,} element(s) of degree {solution.degree}"
    if solution.eigenvalue is None:
        return f"Solution {mesh}"
    return f"Mode with the eigenvalue {solution.eigenvalue:.6g}, {mesh}"
