"""The chart of an influence line."""

import numpy as np
from matplotlib.figure import Figure

from ...results.records import LineRecord
from ..display import Display
from ..phrases import influence_title, influence_unit
from ..rounding import Rounding
from .drawing.chart import Chart
from .drawing.style import BLUE, INK, RED, colour_of_sign


def influence_diagram(line: LineRecord) -> Figure:
    structure = line.structure
    display = Display(structure, [])
    unit = influence_unit(line, display)
    coordinate = display.position_on(structure.carrier.id)
    force = "the unit downward force"
    if structure.deck:
        force += " on the deck"
    x_title = f"position of {force}, {display.head(coordinate)}"
    chart = Chart(structure, influence_title(line, display), x_title, unit.label)

    x = {"x": line.x, "s": line.s}[coordinate] / display.unit(coordinate).size
    values = line.value / unit.size
    for colour, lobe in ((BLUE, np.maximum(values, 0)), (RED, np.minimum(values, 0))):
        outline = np.array([x[0], *(x + 1j * lobe), x[-1]])
        chart.area(outline, color=colour, alpha=0.22, linewidth=0)
    chart.line(x + 1j * values, color=INK, linewidth=1.2)
    chart.zero_line(x[0], x[-1])

    rounded = Rounding(np.abs(values).max())
    for index in sorted(set(line.extreme_points)):
        value = values[index]
        if rounded(value) != "0":
            point = complex(x[index], value)
            chart.dots([point], colour_of_sign(value))
            chart.label(point, 1j * value, rounded(value), colour_of_sign(value))
    return chart.finish()
