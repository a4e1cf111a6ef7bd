"""The line of thrust within the outline of the arch."""

from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....model.structure import Structure
from ....numerics.equals import GREATEST_SHARE, first_highest
from ....numerics.piecewise import Array
from ....results.records import CaseRecord
from ...display import Display
from ..drawing.canvas import Canvas
from ..drawing.style import BLUE, GREEN, INK, ORANGE, PALE, RED
from ..structure.reactions import draw_reactions
from .curves import sampled, title_of

# The line is left out where it is further from the axis than this fraction of the structure's size.
FURTHEST = 0.2
# A line right on the edge of the kern is within it, whatever the round-off.
ON_THE_EDGE = 1e-9


class _ThrustLine(NamedTuple):
    """The line at some points of the arch. Its values are NaN where there is no compression."""

    t: Array
    offset: Array  # from the axis, outward, in the displayed unit
    eccentricity: Array  # the size of that, over the depth
    points: Array  # these are NaN also where the line is too far out to draw
    jumps: Array  # the indices at which it starts anew, after a point load or a corner


def thrust_diagram(case: CaseRecord, display: Display) -> Figure:
    """Draw the line that lies −M/N outside the axis. With order = 2 it is drawn in the deformed arch."""
    structure = case.structure
    arch = case.in_plane.arch
    if structure.model.analysis.order == 2:
        canvas = Canvas(
            structure, display, title_of("line of thrust in the deformed arch", case), arch.curves
        )
    else:
        canvas = Canvas(structure, display, title_of("line of thrust", case))
    canvas.depth_of_arch(facecolor="#f0f0f0", edgecolor=INK, linewidth=0.7)
    canvas.depth_of_arch(partial(_kern, structure), color=PALE, linewidth=0)
    canvas.members("none")

    line = _thrust_line(canvas, sampled(arch))
    _draw_line(canvas, line)
    _draw_gaps(canvas, line)
    if np.isfinite(line.points).all():
        _label_largest(canvas, line)
    draw_reactions(canvas, case.in_plane)
    return canvas.finish()


def _kern(structure: Structure, t: Array) -> Array:
    """Return the fraction of the depth within which a thrust stretches neither face."""
    section = structure.section.at(t, structure.axis.at(t).slope)
    assert section.depth is not None
    return np.minimum(4 / (section.area * section.per_inertia * section.depth**2), 1)


def _name_of_kern(structure: Structure) -> str:
    section = structure.section
    is_altered = section.table.secant or section.table.given("area", "inertia")
    if section.is_rectangle and not is_altered:
        return "middle third"
    return "kern"


def _thrust_line(canvas: Canvas, along: dict[str, Array]) -> _ThrustLine:
    t = canvas.t_at(along["s"], canvas.structure.arch)
    offset = np.divide(
        along["M"], -along["N"] * canvas.unit, out=np.full(len(t), np.nan), where=along["N"] < 0
    )
    drawn_offset = np.where(np.abs(offset) < FURTHEST * canvas.size, offset, np.nan)
    return _ThrustLine(
        t=t,
        offset=offset,
        eccentricity=np.abs(offset) / canvas.depths(t).min(axis=1),
        points=canvas.points(t) + canvas.normals(t) * drawn_offset,
        jumps=np.flatnonzero(np.diff(along["s"]) == 0) + 1,
    )


def _draw_line(canvas: Canvas, line: _ThrustLine) -> None:
    """Draw the line in a colour for each zone of the section."""
    kern = _name_of_kern(canvas.structure)
    edge = _kern(canvas.structure, line.t) / 2 + ON_THE_EDGE
    zones = (
        (f"within the {kern}", line.eccentricity <= edge, GREEN),
        (f"outside the {kern}", (line.eccentricity > edge) & (line.eccentricity <= 1 / 2), ORANGE),
        ("outside the section", line.eccentricity > 1 / 2, RED),
    )
    for words, in_zone, colour in zones:
        # Each stretch runs on by one point, to meet the next.
        is_drawn = in_zone | np.append(False, in_zone[:-1])
        points = np.insert(np.where(is_drawn, line.points, np.nan), line.jumps, np.nan)
        canvas.line(points, color=colour, linewidth=1.5, label=words, zorder=5)
        if in_zone.any():
            canvas.key(words, color=colour)


def _draw_gaps(canvas: Canvas, line: _ThrustLine) -> None:
    """Dot the axis where the line is not drawn."""
    is_compressed = ~np.isnan(line.offset)
    gaps = (
        ("not in compression", ~is_compressed, BLUE),
        ("too far out to draw", is_compressed & np.isnan(line.points), RED),
    )
    for words, in_gap, colour in gaps:
        if in_gap.any():
            points = np.where(in_gap, canvas.points(line.t), np.nan)
            canvas.line(points, color=colour, linestyle=":", label=words)
            canvas.key(words, color=colour, linestyle=":")


def _label_largest(canvas: Canvas, line: _ThrustLine) -> None:
    largest = int(first_highest(line.eccentricity, GREATEST_SHARE * line.eccentricity.max()))
    point = line.points[largest]
    away = complex(canvas.normals(line.t[largest])) * (line.offset[largest] or 1)
    canvas.dots([point], INK, size=3)
    canvas.label(point, away, f"|M/N| = {line.eccentricity[largest]:.3g} × depth")
