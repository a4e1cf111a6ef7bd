"""Charts of one or two quantities of one kind along a member: its stresses and its deflections."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....model.elements import ARCH
from ....results.quantities import QUANTITIES, STRESSES
from ...display import Display, with_unit
from ..drawing.chart import Chart
from ..drawing.style import BLUE, ORANGE
from .curves import Member, Subject, curve_of, of_the_member, s_of, title_of


class ChartContent(NamedTuple):
    title: str
    signs: str  # what a positive value means
    quantities: tuple[str, ...]


# The radial stress is far smaller than the others, and would be a flat line beside them.
STRESS_CHARTS = {
    "stress": ChartContent("stresses", "tension positive", STRESSES),
    "stress_radial": ChartContent(QUANTITIES["stress_radial"].title, "tension positive", ("stress_radial",)),
}
DEFLECTIONS = ChartContent("deflections", "positive up and to the right", ("uy", "ux"))
# In a key or beside a row, the unit already says that these are stresses.
SHORT_NAMES = {"stress_outer": "outer", "stress_inner": "inner", "stress_radial": "radial"}


def short_name(quantity: str) -> str:
    return SHORT_NAMES.get(quantity, quantity)


def chart_along_the_arc(content: ChartContent, subject: Subject, member: Member, display: Display) -> Figure:
    what = of_the_member(content.title, subject.structure, member.part)
    title = title_of(f"{what}, {content.signs}", subject)
    return titled_chart(title, content.quantities, subject, member, display)


def titled_chart(
    title: str, quantities: tuple[str, ...], subject: Subject, member: Member, display: Display
) -> Figure:
    """Draw quantities against the arc length of the arch, or against the x of the deck."""
    structure = subject.structure
    if member.part.id == ARCH:
        start = 0.0
        x_title = f"arc length {display.head('s')}"
    else:
        start = float(structure.at(np.array(member.part.first)).x)
        x_title = display.head("x")
    length_unit = display.unit("s").size
    first = quantities[0]
    unit = display.unit(first)
    chart = Chart(structure, title, x_title, with_unit(QUANTITIES[first].kind, unit.label))

    curves = {name: curve_of(member, name) for name in quantities}
    ends = (start + curves[first].s[[0, -1]]) / length_unit
    chart.zero_line(*ends)
    for (name, curve), colour in zip(curves.items(), (BLUE, ORANGE), strict=False):
        x = (start + curve.s) / length_unit
        lower = x + 1j * curve.lower / unit.size
        upper = x + 1j * curve.upper / unit.size
        chart.area(np.concatenate([lower, upper[::-1]]), color=colour, alpha=0.18, linewidth=0)
        chart.lines([x + 1j * line / unit.size for line in curve.lines], color=colour)
        least, greatest = curve.extremes.ends.values()
        peaks = [
            complex((start + s_of(end)) / length_unit, end.value / unit.size) for end in (least, greatest)
        ]
        chart.dots(peaks, colour)
        span = f"{display.number(name, least.value)} to {display.amount(name, greatest.value)}"
        chart.key(f"{short_name(name)}: {span}", color=colour)
    return chart.finish()
