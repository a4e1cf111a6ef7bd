"""The utilisation on the structure, and the forces that govern inside their interaction diagram."""

import numpy as np
from matplotlib.figure import Figure
from scipy.spatial import HalfspaceIntersection

from ...analysis.envelope import Envelope
from ...equals import GREATEST_SHARE, first_greatest, first_highest
from ...model.strength import FORCES_CHECKED, PLANE_FORCES, Faces
from ...piecewise import Array
from ...results.cases import Result, magnitude
from ..display import Display, digits
from .canvas import SAMPLES, Canvas
from .charts import Chart
from .forces import curves_of, reach_of, title_of
from .sheet import BLUE, GREEN, GREY, INK, ORANGE, RED

# From these utilisations on, each colour is used.
BANDS = ((0.0, GREEN, "up to 0.8"), (0.8, ORANGE, "0.8 to 1"), (1.0, RED, "above 1"))
CHART_HEIGHT = 170


def _colour(value: float) -> str:
    return next((colour for least, colour, _ in reversed(BANDS) if value > least), GREEN)


def utilisation_diagram(subject: Result | Envelope, display: Display) -> Figure:
    structure, curves = subject._structure, curves_of(subject, "utilisation")
    canvas = Canvas(structure, display, title_of("utilisation", subject))
    scale = reach_of(canvas) / max([1, *(magnitude(curve.extremes) for curve in curves.values())])
    canvas.arch()
    worst_column = max(
        (part for part in curves if part in structure.columns),
        key=lambda part: round(magnitude(curves[part].extremes), 6),
        default=None,
    )
    for part, (s, (values,), extremes) in curves.items():
        t = canvas.shares(s, part)
        is_column = part in structure.columns
        # A deck under the arch has its diagram below it.
        side = -1 if part is structure.deck and canvas.points(t[0]).imag < canvas.outline.imag.max() else 1
        points, outward = canvas.points(t), side * scale * canvas.normals(t) * (0.5 if is_column else 1)
        for least, colour, _ in BANDS:
            lobe = np.concatenate(
                [points + outward * np.maximum(values, least), (points + outward * least)[::-1]]
            )
            canvas.area(lobe, color=colour, alpha=0.3 + 0.4 * least, linewidth=0)
        canvas.line(points + outward * values, color=INK, linewidth=0.7)
        if not is_column:
            canvas.line(points + outward, color=GREY, linewidth=0.6, linestyle="--")
        if not is_column or part is worst_column:
            peak = extremes["max"]
            at = canvas.shares(np.array([peak["s"]]), part)
            away = side * complex(canvas.normals(at)[0])
            tip = complex(canvas.points(at)[0]) + scale * peak["value"] * away * (0.5 if is_column else 1)
            canvas.dots([tip], _colour(peak["value"]))
            whose = f"{part.name} " if structure.deck else ""
            canvas.label(
                tip,
                away,
                f"{whose}{digits(peak['value'], 3)} ({peak['check']})",
                RED if peak["value"] > 1 else INK,
            )
    _draw_bars(canvas, subject)
    for _, colour, text in BANDS:
        canvas.key(text, color=colour, linewidth=5, alpha=0.5, solid_capstyle="butt")
    canvas.key("1", color=GREY, linewidth=0.8, linestyle="--")
    if worst_column:
        canvas.key("columns at half the scale", color="none")
    return canvas.finish()


def _draw_bars(canvas: Canvas, subject: Result | Envelope) -> None:
    """In their colours, with a label on the worst tie and the worst hanger."""
    found = {
        i: bar["utilisation"] for i, bar in enumerate(subject.ties + subject.hangers) if "utilisation" in bar
    }
    values = {i: each["max"]["value"] if isinstance(each, dict) else each for i, each in found.items()}
    ends = canvas.tie_ends()
    for _, colour, _ in BANDS:
        if own := [ends[i] for i, value in values.items() if _colour(value) == colour]:
            canvas.lines(own, color=colour, linewidth=1.3, zorder=2.6)
    for is_tie in (True, False):
        if own_values := {i: value for i, value in values.items() if (i < len(subject.ties)) == is_tie}:
            i = first_greatest(own_values, GREATEST_SHARE)
            canvas.label_ties([f"{canvas.structure.bar_names[i]} {digits(values[i], 3)}"], first=i)


def interaction_diagram(member: int, subject: Result | Envelope, display: Display) -> Figure:
    """Of the arch (0) or the deck (1).

    With stresses for strengths, the forces are shares of the section's.
    """
    structure = subject._structure
    part, (s, axial, moment) = structure.parts[member], _governing_forces(member, subject)
    faces = structure.checks.faces[part]
    weights = faces.weights(np.minimum(part.first + s / structure.axis.length, part.last))
    own = weights[[check in ("stress", "interaction") for check in faces.checks]]
    on_axial = own[:, FORCES_CHECKED.index("N")]
    on_moment = own[:, FORCES_CHECKED.index("M")]
    used = (on_axial * axial + on_moment * moment).max(axis=0)
    table = faces.table
    units = np.array([display.unit("N").size, display.unit("M").size])
    if table.interaction:
        corners = np.array(table.interaction, float) / units @ np.array([1, 1j])
        points = axial / units[0] + 1j * moment / units[1]
        titles = display.head("N"), display.head("M")
    elif table.compression and table.tension and not table.bending:
        # Each face of the section has its own limit. The first row is that of compression.
        ratio = table.tension / table.compression
        top = complex(ratio - 1, ratio + 1) / 2
        corners = np.array([ratio, top, -1, top.conjugate()])
        points = -axial * on_axial[0] + 1j * moment * on_moment[0]
        titles = "N / (A · compression)", "M / (W · compression)"
    else:
        corners = np.array([1, 1j, -1, -1j])
        points = np.sign(axial) * (on_axial * axial).max(axis=0) + 1j * moment * on_moment.max(axis=0)
        titles = "N over the section's resistance", "M over the resistance"
    whose = f" of the {part.name}" if structure.deck else ""
    chart = Chart(
        structure, title_of(f"the forces that govern each section{whose}", subject), *titles, CHART_HEIGHT
    )
    chart.area(corners, color=GREEN, alpha=0.12, linewidth=0)
    chart.line(np.append(corners, corners[0]), color=GREEN, linewidth=1.3)
    chart.key("resistance", color=GREEN)
    if faces.dent:
        inner = _within_every_edge(faces, units)
        chart.line(np.append(inner, inner[0]), color=GREEN, linewidth=0.9, linestyle="--")
        chart.key("as checked, within every edge's line", color=GREEN, linestyle="--")
    for chosen, colour in ((used <= 1, BLUE), (used > 1, RED)):
        if chosen.any():
            chart.dots(points[chosen], colour, size=2.5)
    worst = int(first_highest(used, GREATEST_SHARE * used.max()))
    chart.line([0, points[worst]], color=INK, linewidth=0.7)
    chart.dots([points[worst]], INK, size=5)
    text = f"N = {display.amount('N', axial[worst])}, M = {display.amount('M', moment[worst])}"
    value = digits(used[worst], 3)
    if own[:, len(PLANE_FORCES) :].any():
        value += " in the plane alone"
        whole = subject._extremes_of[part]["utilisation"]["max"]["value"]
        key = f"with the forces out of the plane, the utilisation is {digits(whole, 3)}"
        chart.key(key, color=_colour(whole), linewidth=5, alpha=0.5, solid_capstyle="butt")
    chart.label(points[worst], 1j * (points[worst].imag or 1), f"{value}: {text}")
    return chart.finish()


def _within_every_edge(faces: Faces, units: Array) -> Array:
    """Return the complex corners, in order, of the part of a polygon that lies within every edge's line."""
    size = np.abs(np.array(faces.table.interaction, float)).max(axis=0)
    rows = faces.table.sides() * size
    halfspaces = np.column_stack([rows, -np.ones(len(rows))])
    found = HalfspaceIntersection(halfspaces, np.zeros(2)).intersections
    corners: Array = found * size / units @ np.array([1, 1j])
    return corners[np.angle(corners).argsort()]


def _governing_forces(member: int, subject: Result | Envelope) -> Array:
    """s, N and M: along a case, or wherever an envelope has its greatest utilisation or an end of N or M."""
    part = subject._structure.parts[member]
    if isinstance(subject, Result):
        along = subject._along_each(SAMPLES // 4)[part]
        return np.array([along["s"], along["N"], along["M"]])
    ends = [
        (row["s"], {name: found["value"]} | found["with"])
        for row in subject._alongs[member]
        for name in ("utilisation", "N", "M")
        for found in row[name].values()
    ]
    peak = subject._extremes_of[part]["utilisation"]["max"]
    return np.array([[s, forces["N"], forces["M"]] for s, forces in [(peak["s"], peak["with"]), *ends]]).T
