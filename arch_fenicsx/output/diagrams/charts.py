"""Diagrams with two axes: stresses, the envelope of the deflections, and influence lines."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...analysis.envelope import Envelope
from ...analysis.influence import InfluenceLine
from ...model.parts import Part
from ...model.structure import Structure
from ...piecewise import Array
from ...results.cases import Result
from ...results.quantities import STRESSES
from .. import tables
from ..display import KINDS, Display, Rounding, with_unit
from .forces import Curve, curves_of, title_of
from .sheet import BLUE, EDGE, FONT, INK, LINE, ORANGE, RED, WIDTH, Sheet, text_width

# In points: the height of the axes, and the room under them for the ticks and the title of x
HEIGHT = 120
BELOW = 30
# The room for labels above and below the curves, as a share of their range
HEADROOM = 0.2


class Stresses(NamedTuple):
    title: str
    names: tuple[str, ...]


# The radial stress is far smaller than the others, and would be a flat line beside them.
STRESS_CHARTS = {
    "stress": Stresses("stresses", STRESSES),
    "stress_radial": Stresses("radial stress", ("stress_radial",)),
}


class Chart(Sheet):
    """A sheet whose axes fit the lines that are drawn, with these titles."""

    def __init__(
        self, structure: Structure, title: str, x_title: str, y_title: str = "", height: float = HEIGHT
    ) -> None:
        super().__init__(structure, title)
        self._x_title, self._y_title = x_title, y_title
        self._height = height
        # Whether x numbers things
        self.counts = False
        self._rows: list[str] = []
        self._foot_lines: list[tuple[Array, dict[str, Any]]] = []
        self._foot_texts: list[tuple[complex, str, dict[str, Any]]] = []

    def foot_line(self, points: Array, **style: Any) -> None:
        """A line in a strip under the chart, in typographic points from the strip's lower left corner."""
        self._foot_lines.append((points, style))

    def foot_text(self, centre: complex, text: str, **style: Any) -> None:
        self._foot_texts.append((centre, text, style))

    def name_rows(self, names: list[str]) -> None:
        """Make y a list: the names stand at y = 0, −1, −2 and so on."""
        self._rows = names

    def finish(self) -> Figure:
        ink = self._ink()
        ink = ink[np.isfinite(ink)]
        x_limits = _widened(ink.real, 0.03)
        if self._rows:
            y_limits = ink.imag.min() - 0.5, ink.imag.max() + 0.5
            y_ticks = {-float(row): name for row, name in enumerate(self._rows)}
            height = (y_limits[1] - y_limits[0]) * (LINE - 1)
        else:
            y_limits = _widened(ink.imag, HEADROOM)
            y_ticks, height = _ticks(*y_limits), self._height
        left = 2 * EDGE + max(map(text_width, y_ticks.values())) + (LINE + 2 if self._y_title else 0)
        x_ticks = _ticks(*x_limits, whole=self.counts)
        right = WIDTH - max(3 * EDGE, EDGE + max(map(text_width, x_ticks.values())) / 2)
        scale = complex((right - left) / np.ptp(x_limits), height / np.ptp(y_limits))
        low, high = (complex(x * scale.real, y * scale.imag) for x, y in zip(x_limits, y_limits, strict=True))
        self._place_labels(scale, low, high)
        self.axes.set(xlim=x_limits, ylim=y_limits)
        strip = max((np.nanmax(points.imag) + EDGE for points, _ in self._foot_lines), default=0)
        foot = self._lay_out(left, right, height, strip + BELOW)
        for points, style in self._foot_lines:
            self._page_line(points.real, foot + points.imag, **style)
        for centre, text, style in self._foot_texts:
            self._page_text(centre.real, foot + centre.imag, text, ha="center", **style)

        # Matplotlib's own ticks would double the time of a diagram.
        bottom, grid = foot + strip + BELOW, []
        for value, text in x_ticks.items():
            x = left + (value - x_limits[0]) * scale.real
            self._page_text(x, bottom - 2 - LINE / 2, text, ha="center")
            grid += [complex(value, y) for y in (*y_limits, np.nan)]
        for value, text in y_ticks.items():
            self._page_text(left - EDGE, bottom + (value - y_limits[0]) * scale.imag, text, ha="right")
            grid += [complex(x, value) for x in (*x_limits, np.nan)]
        self.line(grid, color="#e4e4e4", linewidth=0.6, zorder=0)
        self._page_text((left + right) / 2, bottom - 2 - 1.5 * LINE, self._x_title, ha="center")
        if self._y_title:
            self._page_text(EDGE + FONT / 2, bottom + height / 2, self._y_title, ha="center", rotation=90)
        self.axes.xaxis.set_visible(False)
        self.axes.yaxis.set_visible(False)
        return self.figure


def _widened(values: Array, share: float) -> tuple[float, float]:
    room = share * np.ptp(values) or 1.0
    return float(values.min() - room), float(values.max() + room)


def _ticks(low: float, high: float, whole: bool = False) -> dict[float, str]:
    values = MaxNLocator(7, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1).tick_values(low, high)
    rounded = Rounding(max(-low, high))
    return {float(value): rounded(value) for value in values if low <= value <= high}


def stress_diagram(chart: str, member: int, subject: Result | Envelope, display: Display) -> Figure:
    """Of the arch (0) or the deck (1)."""
    part, stresses = subject._structure.parts[member], STRESS_CHARTS[chart]
    title = f"{stresses.title}{_whose(subject._structure, part)}, tension positive"
    title = title_of(title, subject)
    return along_the_arc(
        subject._structure,
        part,
        title,
        display,
        {name: curves_of(subject, name)[part] for name in stresses.names},
    )


def deflection_envelope(member: int, envelope: Envelope, display: Display) -> Figure:
    part = envelope._structure.parts[member]
    title = f"Envelope: deflections{_whose(envelope._structure, part)}, positive up and to the right"
    return along_the_arc(
        envelope._structure,
        part,
        title,
        display,
        {name: curves_of(envelope, name)[part] for name in ("uy", "ux")},
    )


def _whose(structure: Structure, part: Part) -> str:
    return f" of the {part.name}" if structure.deck else ""


def along_the_arc(
    structure: Structure, part: Part, title: str, display: Display, quantities: dict[str, Curve]
) -> Figure:
    """Quantities of one kind on one member. The deck's are drawn against x."""
    first, is_arch = next(iter(quantities)), part is structure.arch
    length, unit = display.unit("s").size, display.unit(first)
    start = 0.0 if is_arch else float(structure.at(np.array(part.first)).x)
    x_title = "arc length " + display.head("s") if is_arch else display.head("x")
    chart = Chart(structure, title, x_title, with_unit(KINDS[first], unit.label))
    chart.line((start + quantities[first].s[[0, -1]]) / length, color=INK, linewidth=0.8)
    for (name, (s, curves, extremes)), colour in zip(quantities.items(), (BLUE, ORANGE), strict=False):
        lines = [(start + s) / length + 1j * curve / unit.size for curve in curves]
        chart.area(np.concatenate([lines[0], lines[-1][::-1]]), color=colour, alpha=0.18, linewidth=0)
        chart.lines(lines, color=colour)
        ends = extremes.values()
        chart.dots([complex((start + end["s"]) / length, end["value"] / unit.size) for end in ends], colour)
        low, high = (end["value"] for end in ends)
        span = f"{display.number(name, low)} to {display.amount(name, high)}"
        chart.key(f"{name.removeprefix('stress_')}: {span}", color=colour)
    return chart.finish()


def influence_diagram(line: InfluenceLine) -> Figure:
    structure = line._structure
    display = Display(structure, [])
    unit, along = tables.influence_unit(line, display), display.position_on(structure.track.part.name)
    on = " on the deck" if structure.deck else ""
    x_title = f"position of the unit downward force{on}, {display.head(along)}"
    chart = Chart(structure, tables.influence_title(line, display), x_title, unit.label)
    x, value = getattr(line, along) / display.unit(along).size, line.value / unit.size
    for colour, part in ((BLUE, np.maximum(value, 0)), (RED, np.minimum(value, 0))):
        chart.area(np.array([x[0], *(x + 1j * part), x[-1]]), color=colour, alpha=0.22, linewidth=0)
    chart.line(x + 1j * value, color=INK, linewidth=1.2)
    chart.line(x[[0, -1]], color=INK, linewidth=0.8)
    rounded = Rounding(np.abs(value).max())
    for i in sorted(set(line._extreme_points)):
        if rounded(value[i]) != "0":
            point, colour = complex(x[i], value[i]), RED if value[i] < 0 else BLUE
            chart.dots([point], colour)
            chart.label(point, 1j * value[i], rounded(value[i]), colour)
    return chart.finish()
