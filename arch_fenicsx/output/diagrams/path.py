"""The load against the displacement, above the structure's shape in a few states."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ...numerics.piecewise import Array
from ...results.records import PathRecord
from ..display import Display, with_unit
from ..phrases import CRITICAL_POINTS, path_title, signed_imperfection
from ..rounding import digits
from .drawing.chart import TALL, Chart
from .drawing.style import BLUE, GREEN, GREY, INK, ORANGE, PAGE, RED
from .drawing.text import round_factor


class _Extent(NamedTuple):
    """Once the load has reversed, the chart ends at these multiples of the values at the critical point."""

    factor: float = 1.05
    displacement: float = 6


class _Shapes(NamedTuple):
    """The small shapes under the chart."""

    most: int = 4
    height: float = 70  # at most, in typographic points
    # A height below the first fraction of the width is stretched to the second.
    flat: float = 0.1
    stretched: float = 0.35
    # Displacements below the first fraction of the size are magnified to the second.
    unseen: float = 0.03
    magnified: float = 0.08


class _Displacement(NamedTuple):
    """One displacement in each state, and its words in the key where it is drawn as it is, or negated."""

    values: Array
    positive: str
    negative: str

    @property
    def size(self) -> float:
        return float(np.abs(self.values).max())


EXTENT = _Extent()
SHAPES = _Shapes()
# A displacement is drawn if it reaches this fraction of the other one.
NOTICEABLE = 0.02


def path_diagram(path: PathRecord) -> Figure:
    display = Display(path.structure, [])
    path = _around_the_peak(path)
    unit = display.unit("uy")
    x_title = with_unit("displacement", unit.label)
    chart = Chart(path.structure, path_title(path, display), x_title, "factor on the loads", height=TALL)
    curves = _curves(path, unit.size)
    _draw_curves(chart, curves, path.stable)
    if path.cause.imperfection:
        chart.note(f"imperfection {signed_imperfection(path.cause.imperfection, path.cause.bow, display)}")

    states = _states_to_show(path)
    _mark_states(chart, path, next(iter(curves.values())), states)
    _draw_shapes(chart, path, states)
    return chart.finish()


def _around_the_peak(path: PathRecord) -> PathRecord:
    """Return the path without the states that would dwarf the critical point."""
    critical = path.critical_state
    if critical is None:
        return path
    moved = np.abs(path.moved).max(axis=1)
    is_far_down = path.factor < -EXTENT.factor * path.factor[critical]
    is_far_out = moved > EXTENT.displacement * moved[critical]
    is_beyond = (is_far_down | is_far_out) & (path.factor < 0)
    if not is_beyond.any():
        return path
    kept = slice(int(is_beyond.argmax()) + 1)
    return replace(
        path,
        factor=path.factor[kept],
        ux=path.ux[kept],
        uy=path.uy[kept],
        stable=path.stable[kept],
        moved=path.moved[kept],
    )


def _curves(path: PathRecord, unit: float) -> dict[str, Array]:
    """Return the points of each displacement by its words, the larger first. Each mostly runs right."""
    displacements = [
        _Displacement(path.uy / unit, "up, uy", "down, −uy"),
        _Displacement(path.ux / unit, "to the right, ux", "to the left, −ux"),
    ]
    largest = max(each.size for each in displacements)
    curves = {}
    for displacement in sorted(displacements, key=lambda each: each.size, reverse=True):
        values = displacement.values
        if displacement.size < NOTICEABLE * largest:
            continue
        if -values.min() > values.max():
            curves[displacement.negative] = -values + 1j * path.factor
        else:
            curves[displacement.positive] = values + 1j * path.factor
    return curves


def _draw_curves(chart: Chart, curves: dict[str, Array], is_stable: Array) -> None:
    is_stable_step = is_stable[:-1] & is_stable[1:]
    for (words, curve), colour in zip(curves.items(), (BLUE, ORANGE), strict=False):
        chart.line(_steps_of(curve, is_stable_step), color=colour, linestyle="-", zorder=5)
        chart.line(_steps_of(curve, ~is_stable_step), color=colour, linestyle="--", zorder=5)
        chart.dots(curve, colour, size=2)
        chart.key(words, color=colour)
    reached = np.concatenate(list(curves.values())).real
    chart.zero_line(reached.min(), reached.max())
    if not is_stable.all():
        chart.key("unstable", color=INK, linestyle="--", linewidth=1.2)


def _steps_of(curve: Array, is_chosen: Array) -> list[complex]:
    """Return the chosen steps as one line. A NaN interrupts it only between runs, so that dashes run on."""
    points: list[complex] = []
    for step in np.flatnonzero(is_chosen):
        if step == 0 or not is_chosen[step - 1]:
            points += [np.nan, curve[step]]
        points.append(curve[step + 1])
    return points


def _states_to_show(path: PathRecord) -> list[int]:
    """Return states that are about equally far apart in shape. The critical one is among them."""
    steps = np.abs(np.diff(path.moved, axis=0)).max(axis=1)
    travelled = np.append(0, np.cumsum(steps))
    goals = np.linspace(0, travelled[-1], SHAPES.most + 1)[1:]
    states = np.abs(travelled[:, None] - goals).argmin(axis=0)
    critical = path.critical_state
    if critical is not None:
        nearest = np.abs(goals[:-1] - travelled[critical]).argmin()
        states[nearest] = critical
    last = len(travelled) - 1
    return sorted(set(states.tolist()) - {0}) or [last]


def _mark_states(chart: Chart, path: PathRecord, curve: Array, states: list[int]) -> None:
    """Mark the critical point, the factor at which the strength is reached, and the states that are shown."""
    chart.dots(curve[states], INK)
    if path.critical:
        point = curve[path.critical_state].item()
        chart.dots([point], RED, size=7)
        chart.label(point, 1j, f"{CRITICAL_POINTS[path.critical.kind]}: {digits(path.critical.factor)}", RED)
    if strength := path.strength_reached:
        chart.line(np.array([0, curve.real.max()]) + 1j * strength.factor, color=GREEN, linewidth=1)
        words = f"utilisation 1 at {digits(strength.factor, 4)}"
        assert strength.reached.cause
        if strength.reached.cause.choice != path.cause.choice:
            words += ", under another choice"
        chart.key(words, color=GREEN)
    for number, state in enumerate(states, 1):
        chart.label(curve[state], 1 - 1j, str(number))


class _Exaggerated(NamedTuple):
    """The unloaded structure and its shapes (states, points), with the two factors that make them visible."""

    unloaded: Array
    shapes: Array
    on_heights: float
    on_displacements: float

    @property
    def caption(self) -> str:
        factors = {"heights": self.on_heights, "displacements": self.on_displacements}
        changes = [f"{what} drawn {digits(by)} times as large" for what, by in factors.items() if by != 1]
        return f"Shapes: {', '.join(changes) or 'to scale'}"


def _exaggerated(path: PathRecord, states: list[int]) -> _Exaggerated:
    axis = path.structure.at(path.t)
    unloaded = axis.x + 1j * axis.y
    moved = path.moved[states]
    everything = np.append(unloaded, unloaded + moved)
    width = np.ptp(everything.real)
    height = np.ptp(everything.imag)

    stretch = 1.0
    if 0 < height < SHAPES.flat * width:
        stretch = round_factor(SHAPES.stretched * width / height)
    unloaded = unloaded.real + 1j * stretch * unloaded.imag
    moved = moved.real + 1j * stretch * moved.imag

    magnification = 1.0
    seen = np.abs(moved).max() / max(width, stretch * height)
    if 0 < seen < SHAPES.unseen:
        magnification = round_factor(SHAPES.magnified / seen)
    return _Exaggerated(unloaded, unloaded + magnification * moved, stretch, magnification)


def _draw_shapes(chart: Chart, path: PathRecord, states: list[int]) -> None:
    """Draw the shapes side by side under the chart, each over the unloaded structure."""
    structure = path.structure
    drawn = _exaggerated(path, states)
    everything = np.append(drawn.unloaded, drawn.shapes)
    room = (PAGE.width - 2 * PAGE.margin) / len(states)
    scale = 1 / max(
        np.ptp(everything.real) / (room - 3 * PAGE.margin), np.ptp(everything.imag) / SHAPES.height
    )
    origin = complex((everything.real.min() + everything.real.max()) / 2, everything.imag.min())
    bars = [np.searchsorted(path.t, [bar.start, bar.end]) for bar in structure.bars]
    breaks = np.searchsorted(path.t, [part.first for part in structure.parts if part is not structure.arch])

    for index, (state, shape) in enumerate(zip(states, drawn.shapes, strict=True)):
        middle = PAGE.margin + room * (index + 0.5)
        base = complex(middle, 2.5 * PAGE.line)
        before = base + scale * (drawn.unloaded - origin)
        after = base + scale * (shape - origin)
        linestyle = "-" if path.stable[state] else "--"
        chart.foot_line(np.insert(before, breaks, np.nan), color=GREY, linewidth=0.7)
        chart.foot_line(np.insert(after, breaks, np.nan), color=BLUE, linewidth=1.4, linestyle=linestyle)
        for ends in bars:
            chart.foot_line(after[ends], color=BLUE, linewidth=0.6)
        chart.foot_text(
            complex(middle, 1.7 * PAGE.line), f"{index + 1}: factor {digits(path.factor[state], 3)}"
        )
    chart.foot_text(complex(PAGE.width / 2, 0.7 * PAGE.line), drawn.caption, color=GREY)
