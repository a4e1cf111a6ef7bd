"""Where the traffic stands for each extreme of an envelope."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....model.structure import Structure
from ....results.records import EnvelopeRecord
from ...display import Display
from ...placements import PlacedExtreme, on_span, placements
from ..drawing.chart import Chart
from ..drawing.style import BLUE, INK, RED
from .along_the_arc import short_name

LANE = {"color": "#a9c9e6", "linewidth": 7, "solid_capstyle": "butt"}


class _Heights(NamedTuple):
    """Heights in the chart, in rows."""

    gap: float = 1  # from the first row to the sketch of the structure
    sketch: float = 2
    mark: float = 0.84  # of the line at an extreme's place


HEIGHTS = _Heights()


def traffic_diagram(envelope: EnvelopeRecord, display: Display) -> Figure:
    """Draw a row for each extreme, under a sketch of the structure."""
    structure = envelope.structure
    unit = display.unit("x").size
    chart = Chart(structure, "Where the traffic stands for each extreme", display.head("x"))
    _draw_sketch(chart, structure, unit)
    extremes = placements(envelope)
    chart.name_rows([_name_of_row(placed, display) for placed in extremes])

    axles = []
    lanes = []
    marks = []
    for row, placed in enumerate(extremes):
        down = -1j * row
        axles += [x / unit + down for x in placed.traffic.axles if on_span(placed.traffic, x)]
        lanes += [np.array(stretch) / unit + down for stretch in placed.traffic.lane]
        assert placed.extreme.location
        marks.append(placed.extreme.location.x / unit + down + HEIGHTS.mark * np.array([-0.5j, 0.5j]))
    if axles:
        chart.dots(axles, BLUE, marker="v", size=6)
        chart.marker_key("axles", BLUE, "v")
    if lanes:
        chart.lines(lanes, **LANE)
        chart.key("lane load", **LANE)
    chart.lines(marks, color=RED, linewidth=1.5, zorder=8)
    chart.marker_key("the extreme's place", RED, "|", size=9)
    return chart.finish()


def _draw_sketch(chart: Chart, structure: Structure, unit: float) -> None:
    members = [structure.at(np.linspace(part.first, part.last, 101)) for part in structure.parts]
    y = np.concatenate([member.y for member in members])
    scale = HEIGHTS.sketch / (np.ptp(y) or 1)
    lines = [member.x / unit + 1j * (HEIGHTS.gap + scale * (member.y - y.min())) for member in members]
    chart.lines(lines, color=INK, linewidth=1.4)


def _name_of_row(placed: PlacedExtreme, display: Display) -> str:
    amount = display.amount(placed.quantity, placed.extreme.value)
    name = f"{placed.prefix}{short_name(placed.quantity)} {placed.end}: {amount}"
    if placed.traffic.name:
        name += f" ({placed.traffic.name})"
    return name
