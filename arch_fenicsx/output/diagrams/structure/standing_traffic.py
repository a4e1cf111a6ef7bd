"""A load model where it stands in one state, drawn above the other loads."""

import numpy as np

from ....model.combinations import TrafficFactors
from ....results.values import TrafficPosition
from ...rounding import DIGITS
from ..drawing.canvas import Canvas
from ..drawing.style import GREEN
from .distributed import longest_arrow
from .vehicle import SKETCH

# An axle within this share of the span from an end still stands on it.
END_MARGIN = 1e-9
# The key gives the weights of so many different axles, and otherwise only their sum.
MOST_WEIGHTS = 3


def lane_load(position: TrafficPosition, factors: TrafficFactors) -> float:
    """Return the factored load per length, or 0 if no lane is loaded."""
    if position.track is None or not position.lane:
        return 0.0
    return factors.lane * position.track.traffic.lane


def draw_standing_traffic(
    canvas: Canvas, position: TrafficPosition, factors: TrafficFactors, largest: float
) -> None:
    """Draw the factored axles, and the lane load to the scale of the picture's largest distributed load."""
    track = position.track
    if track is None:
        return
    road = 1j * (canvas.top() + SKETCH.gap * canvas.size)
    canvas.line(np.array(track.ends) / canvas.unit + road, color=GREEN, linewidth=0.8)
    notes = []
    if position.axles:
        x = np.array(position.axles)
        is_on = track.carries(x, END_MARGIN * track.span)
        up = 1j * SKETCH.axle * canvas.size
        wheels = x[is_on] / canvas.unit + road
        canvas.arrows([np.array([wheel + up, wheel]) for wheel in wheels], GREEN, 1.2)
        weights = factors.axles * np.array([weight for _, weight in track.traffic.axles])
        notes.append(_axles(canvas, weights[is_on].tolist()))
    if load := lane_load(position, factors):
        up = 1j * longest_arrow(canvas) * load / largest
        for left, right in np.array(position.lane) / canvas.unit + road:
            outline = np.array([left, right, right + up, left + up])
            canvas.area(outline, color=GREEN, alpha=0.3, linewidth=0)
            canvas.keep_clear(outline)
        notes.append(f"lane load {canvas.display.amount('load', load, DIGITS)}")
    canvas.key(f"{track.name}: {', '.join(notes)}", color=GREEN)


def _axles(canvas: Canvas, weights: list[float]) -> str:
    distinct = dict.fromkeys(weights)
    if len(distinct) > MOST_WEIGHTS:
        return f"{len(weights)} axles of {canvas.display.amount('N', sum(weights), DIGITS)} in all"
    groups = [f"{weights.count(each)} × {canvas.display.amount('N', each, DIGITS)}" for each in distinct]
    return f"axles {' + '.join(groups)}"
