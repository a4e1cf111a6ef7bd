"""The line of thrust within the outline of the arch."""

import numpy as np
from matplotlib.figure import Figure

from ...equals import GREATEST_SHARE, first_highest
from ...piecewise import Array
from ...results.cases import Result
from ..display import Display
from .canvas import SAMPLES, Canvas
from .reactions import draw_reactions
from .sheet import BLUE, GREEN, INK, ORANGE, PALE, RED

# The line is left out where it is further from the axis than this share of the arch's size.
FURTHEST = 0.2
# A line right on the edge of the kern is within it, whatever the round-off.
ON_THE_EDGE = 1e-9


def thrust_diagram(result: Result, display: Display) -> Figure:
    """The line of thrust lies −M/N outside the axis. Where the arch is not in compression there is none.

    With order = 2 the forces act on the deformed arch, which is then the one drawn.
    """
    moved = result._curves if result._structure.model.analysis.order == 2 else None
    title = "Line of thrust in the deformed arch" if moved else "Line of thrust"
    canvas = Canvas(result._structure, display, f"{title}: {result.name}", moved)
    section = result._structure.section
    is_plain_rectangle = section.is_rectangle and not (
        section.table.secant or section.table.given("area", "inertia")
    )
    core = "middle third" if is_plain_rectangle else "kern"

    def kern(t: Array) -> Array:
        """The share of the depth within which a thrust stretches neither face."""
        area, per_inertia, _, depth = section.at(t, result._structure.axis.at(t).slope)
        assert depth is not None
        return np.minimum(4 / (area * per_inertia * depth**2), 1)

    canvas.band(facecolor="#f0f0f0", edgecolor=INK, linewidth=0.7)
    canvas.band(kern, color=PALE, linewidth=0)
    canvas.arch("none")

    curves = result.along(SAMPLES)
    t, pressed = canvas.shares(curves["s"]), curves["N"] < 0
    points, normals = canvas.points(t), canvas.normals(t)
    offset = np.divide(curves["M"], -curves["N"] * canvas.unit, out=np.full(len(t), np.nan), where=pressed)
    share = np.abs(offset) / canvas.depths(t).min(axis=1)
    line = points + normals * np.where(np.abs(offset) < FURTHEST * canvas.size, offset, np.nan)

    # The line does not join across a point load or a corner.
    jumps = np.flatnonzero(np.diff(curves["s"]) == 0) + 1
    edge = kern(t) / 2 + ON_THE_EDGE
    stretches = (
        (f"within the {core}", share <= edge, GREEN),
        (f"outside the {core}", (share > edge) & (share <= 1 / 2), ORANGE),
        ("outside the section", share > 1 / 2, RED),
    )
    for label, inside, colour in stretches:
        joined = inside | np.append(False, inside[:-1])
        stretch = np.insert(np.where(joined, line, np.nan), jumps, np.nan)
        canvas.line(stretch, color=colour, linewidth=1.5, label=label, zorder=5)
        if inside.any():
            canvas.key(label, color=colour)
    gaps = ("not in compression", ~pressed, BLUE), ("too far out to draw", pressed & np.isnan(line), RED)
    for label, where, colour in gaps:
        if where.any():
            canvas.line(np.where(where, points, np.nan), color=colour, linestyle=":", label=label)
            canvas.key(label, color=colour, linestyle=":")

    if np.isfinite(line).all():
        worst = int(first_highest(share, GREATEST_SHARE * share.max()))
        canvas.dots([line[worst]], INK, size=3)
        canvas.label(
            line[worst], normals[worst] * (offset[worst] or 1), f"|M/N| = {share[worst]:.3g} × depth"
        )
    draw_reactions(canvas, result)
    return canvas.finish()
