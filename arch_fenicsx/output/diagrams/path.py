"""The load against the displacement, above the arch's shape at a few states."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from ...analysis.path import LoadPath
from ...piecewise import Array
from ..display import Display, digits, with_unit
from ..paths import KINDS, critical_index, path_title
from ..stability import signed_imperfection
from .charts import Chart
from .sheet import BLUE, EDGE, GREEN, GREY, INK, LINE, ORANGE, RED, WIDTH

# The name of each displacement where it is positive, and where it is negative
DIRECTIONS = {"uy": ("up, uy", "down, −uy"), "ux": ("to the right, ux", "to the left, −ux")}
# A displacement is drawn if it reaches this share of the other one.
NOTICEABLE = 0.02
SHAPES = 4
# Once the load has reversed, the picture ends at these multiples of the critical factor or displacement.
REVERSED, FAR = 1.05, 6
# In points: the height of the chart, and the most that a shape may have
CHART_HEIGHT, SHAPE_HEIGHT = 170, 70
# As shares of the shapes' width: shapes flatter than the first are stretched to the second.
FLAT, STRETCHED = 0.1, 0.35
# Displacements below the first share of the shapes' size are magnified to the second.
UNSEEN, MAGNIFIED = 0.03, 0.08


def path_diagram(path: LoadPath) -> Figure:
    display, path = Display(path._structure, []), _around_the_peak(path)
    unit, states, critical = display.unit("uy"), _states(path), critical_index(path)
    x_title = with_unit("displacement", unit.label)
    chart = Chart(path._structure, path_title(path, display), x_title, "factor on the loads", CHART_HEIGHT)
    curves, stable_steps = _curves(path, unit.size), path.stable[:-1] & path.stable[1:]
    for (name, curve), colour in zip(curves.items(), (BLUE, ORANGE), strict=False):
        steps = np.column_stack([curve[:-1], curve[1:]])
        for stable, style in ((True, "-"), (False, "--")):
            chart.line(_joined(steps, stable_steps == stable), color=colour, linestyle=style, zorder=5)
        chart.dots(curve, colour, size=2)
        chart.key(name, color=colour)
    main = next(iter(curves.values()))
    reached = np.concatenate(list(curves.values())).real
    chart.line([reached.min(), reached.max()], color=INK, linewidth=0.8)
    if not path.stable.all():
        chart.key("unstable", color=INK, linestyle="--", linewidth=1.2)
    if path.imperfection:
        chart.key(f"imperfection {signed_imperfection(path.imperfection, display)}", color="none")

    chart.dots(main[states], INK)
    if path.critical and critical is not None:
        chart.dots([main[critical]], RED, size=7)
        text = f"{KINDS[path.critical['kind']]}: {digits(path.critical['factor'])}"
        chart.label(main[critical], 1j, text, RED)
    if fails := path.utilisation:
        chart.line(np.array([0, main.real.max()]) + 1j * fails["factor"], color=GREEN, linewidth=1)
        whose = "" if fails.get("choice") == path.choice else ", under another choice"
        chart.key(f"utilisation 1 at {digits(fails['factor'], 4)}{whose}", color=GREEN)
    for number, state in enumerate(states, 1):
        chart.label(main[state], 1 - 1j, str(number))
    _draw_shapes(chart, path, states)
    return chart.finish()


def _around_the_peak(path: LoadPath) -> LoadPath:
    """Without the states that would dwarf the critical point."""
    if (critical := critical_index(path)) is None:
        return path
    moved = np.abs(path._moved).max(axis=1)
    is_far = (path.factor < -REVERSED * path.factor[critical]) | (moved > FAR * moved[critical])
    beyond = is_far & (path.factor < 0)
    kept = slice(int(beyond.argmax()) + 1 if beyond.any() else None)
    return replace(
        path, **{name: getattr(path, name)[kept] for name in ("factor", "ux", "uy", "stable", "_moved")}
    )


def _curves(path: LoadPath, unit: float) -> dict[str, Array]:
    """The points of each displacement, the larger first. Each is turned so that it mostly runs right."""
    sizes = {name: np.abs(getattr(path, name)).max() for name in DIRECTIONS}
    curves = {}
    for name in sorted(sizes, key=sizes.__getitem__, reverse=True):
        if sizes[name] >= NOTICEABLE * max(sizes.values()):
            values = getattr(path, name) / unit
            negative = bool(-values.min() > values.max())
            curves[DIRECTIONS[name][negative]] = (-values if negative else values) + 1j * path.factor
    return curves


def _joined(steps: Array, chosen: Array) -> list[complex]:
    """The chosen steps as one line, which a NaN interrupts only between runs, so that dashes run on."""
    points: list[complex] = []
    for i in np.flatnonzero(chosen):
        if i == 0 or not chosen[i - 1]:
            points += [np.nan, steps[i, 0]]
        points.append(steps[i, 1])
    return points


def _states(path: LoadPath) -> list[int]:
    """States that are about equally far apart in shape. The critical one is among them."""
    travelled = np.append(0, np.cumsum(np.abs(np.diff(path._moved, axis=0)).max(axis=1)))
    goals = np.linspace(0, travelled[-1], SHAPES + 1)[1:]
    states = np.abs(travelled[:, None] - goals).argmin(axis=0)
    if (critical := critical_index(path)) is not None:
        states[np.abs(goals[:-1] - travelled[critical]).argmin()] = critical
    return sorted({*states.tolist()} - {0}) or [len(travelled) - 1]


def _draw_shapes(chart: Chart, path: LoadPath, states: list[int]) -> None:
    """Side by side under the chart, each over the unloaded arch."""
    axis = path._structure.at(path._t)
    unloaded, moved = axis.x + 1j * axis.y, path._moved[states]
    every = np.append(unloaded, unloaded + moved)
    width, height = np.ptp(every.real), np.ptp(every.imag)
    stretch = _round(STRETCHED * width / height) if 0 < height < FLAT * width else 1
    unloaded, moved = (points.real + 1j * stretch * points.imag for points in (unloaded, moved))
    seen = np.abs(moved).max() / max(width, stretch * height)
    magnify = _round(MAGNIFIED / seen) if 0 < seen < UNSEEN else 1
    shapes = unloaded + magnify * moved

    every, column = np.append(unloaded, shapes), (WIDTH - 2 * EDGE) / len(states)
    scale = 1 / max(np.ptp(every.real) / (column - 3 * EDGE), np.ptp(every.imag) / SHAPE_HEIGHT)
    origin = complex((every.real.min() + every.real.max()) / 2, every.imag.min())
    ties = [np.searchsorted(path._t, [tie.start, tie.end]) for tie in path._structure.bars]
    breaks = np.searchsorted(path._t, [part.first for part in path._structure.parts[1:]])
    for number, (state, shape) in enumerate(zip(states, shapes, strict=True)):
        middle = EDGE + column * (number + 0.5)
        before, after = (complex(middle, 2.5 * LINE) + scale * (line - origin) for line in (unloaded, shape))
        chart.foot_line(np.insert(before, breaks, np.nan), color=GREY, linewidth=0.7)
        chart.foot_line(
            np.insert(after, breaks, np.nan),
            color=BLUE,
            linewidth=1.4,
            linestyle="-" if path.stable[state] else "--",
        )
        for ends in ties:
            chart.foot_line(after[ends], color=BLUE, linewidth=0.6)
        chart.foot_text(complex(middle, 1.7 * LINE), f"{number + 1}: factor {digits(path.factor[state], 3)}")
    changes = {"heights": stretch, "displacements": magnify}
    drawn = [f"{name} drawn {digits(times)} times as large" for name, times in changes.items() if times != 1]
    chart.foot_text(complex(WIDTH / 2, 0.7 * LINE), f"Shapes: {', '.join(drawn) or 'to scale'}", color=GREY)


def _round(factor: float) -> float:
    return float(f"{factor:.1g}")
