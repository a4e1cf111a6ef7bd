"""Where the axles and the lane stand for each extreme of an envelope."""

import numpy as np
from matplotlib.figure import Figure

from ...results.envelope import Envelope
from ..display import Display
from ..governing import on_span, placements
from .charts import Chart
from .sheet import BLUE, INK, RED

LANE_COLOUR = "#a9c9e6"
# In rows: where the sketch of the arch starts above the first row, and how tall it is
SKETCH_BASE, SKETCH_HEIGHT = 1, 2


def traffic_diagram(envelope: Envelope, display: Display) -> Figure:
    """A row for each extreme, under a sketch of the arch."""
    structure, unit = envelope.results._structure, display.unit("x").size
    chart = Chart(structure, "Where the traffic stands for each extreme", display.head("x"))
    axis = structure.axis.at(np.linspace(0, 1, 101))
    height = (axis.y - axis.y.min()) / (np.ptp(axis.y) or 1)
    chart.line(axis.x / unit + 1j * (SKETCH_BASE + SKETCH_HEIGHT * height), color=INK, linewidth=1.4)

    names, lanes, axles, sections = [], [], [], []
    for row, (name, end, found) in enumerate(placements(envelope)):
        names.append(f"{name.removeprefix('stress_')} {end}: {display.amount(name, found['value'])}")
        lanes += [np.array(stretch) / unit - 1j * row for stretch in found.get("lane", [])]
        axles += [x / unit - 1j * row for x in found.get("axles", []) if on_span(structure, x)]
        sections.append(found["x"] / unit - 1j * row + np.array([-0.42j, 0.42j]))
    chart.name_rows(names)
    if axles:
        chart.dots(axles, BLUE, marker="v", size=6)
        chart.key("axles", color=BLUE, marker="v", linestyle="none", markevery=[1])
    if lanes:
        chart.lines(lanes, color=LANE_COLOUR, linewidth=7, solid_capstyle="butt")
        chart.key("lane load", color=LANE_COLOUR, linewidth=7, solid_capstyle="butt")
    chart.lines(sections, color=RED, linewidth=1.5, zorder=8)
    chart.key("the extreme's place", color=RED, marker="|", markersize=9, linestyle="none", markevery=[1])
    return chart.finish()
