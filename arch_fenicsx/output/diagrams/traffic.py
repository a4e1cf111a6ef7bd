"""The traffic, and where it stands for each extreme of an envelope."""

import numpy as np
from matplotlib.figure import Figure

from ...analysis.envelope import Envelope
from ..display import DIGITS, Display
from ..governing import on_span, placements
from .canvas import Canvas
from .charts import Chart
from .sheet import BLUE, GREEN, INK, RED

LANE_COLOUR = "#a9c9e6"
# In rows: where the sketch of the arch starts above the first row, and how tall it is
SKETCH_BASE, SKETCH_HEIGHT = 1, 2
# As shares of the structure's size: the gap above the drawing, an axle's arrow, and the lane load's height
GAP, AXLE_ARROW, LANE_HEIGHT = 0.07, 0.06, 0.012


def draw_vehicle(canvas: Canvas) -> None:
    """Above all else: the lane load over the stretch that it can reach, and the axles to scale."""
    structure, display = canvas.structure, canvas.display
    if not (traffic := structure.model.traffic):
        return
    start, end = np.array(structure.track.ends) / canvas.unit + 1j * (canvas.top() + GAP * canvas.size)
    canvas.line([start, end], color=GREEN, linewidth=0.8)
    notes = []
    if traffic.lane:
        canvas.area(
            np.array([start, end, end, start]) + 1j * LANE_HEIGHT * canvas.size * np.array([0, 0, 1, 1]),
            color=GREEN,
            alpha=0.3,
            linewidth=0,
        )
        notes.append(f"lane load {display.amount('load', traffic.lane, DIGITS)}")
    if traffic.axles:
        behind, weights = np.array(traffic.axles, float).T
        wheels = (start + end) / 2 + (behind.mean() - behind) / canvas.unit
        wheels = wheels[(start.real <= wheels.real) & (wheels.real <= end.real)]
        canvas.arrows(
            [np.array([wheel + 1j * AXLE_ARROW * canvas.size, wheel]) for wheel in wheels], GREEN, 1.2
        )
        count = "1 axle" if len(weights) == 1 else f"{len(weights)} axles"
        notes.insert(0, f"{count} of {display.amount('N', weights.sum(), DIGITS)} in all")
    canvas.key(f"traffic, wherever it is worst: {', '.join(notes)}", color=GREEN)


def traffic_diagram(envelope: Envelope, display: Display) -> Figure:
    """A row for each extreme, under a sketch of the arch."""
    structure, unit = envelope._structure, display.unit("x").size
    chart = Chart(structure, "Where the traffic stands for each extreme", display.head("x"))
    members = [structure.at(np.linspace(part.first, part.last, 101)) for part in structure.parts]
    heights = np.concatenate([member.y for member in members])
    scale = SKETCH_HEIGHT / (np.ptp(heights) or 1)
    sketch = [member.x / unit + 1j * (SKETCH_BASE + scale * (member.y - heights.min())) for member in members]
    chart.lines(sketch, color=INK, linewidth=1.4)

    names, lanes, axles, sections = [], [], [], []
    for row, (member, name, end, found) in enumerate(placements(envelope)):
        names.append(f"{member}{name.removeprefix('stress_')} {end}: {display.amount(name, found['value'])}")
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
