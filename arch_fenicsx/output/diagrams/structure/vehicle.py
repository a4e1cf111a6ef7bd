"""A sketch of each load model, above the picture of a model."""

from typing import NamedTuple

import numpy as np

from ....model.track import Track
from ...rounding import DIGITS
from ..drawing.canvas import Canvas
from ..drawing.style import GREEN
from .distributed import longest_arrow


class _Sketch(NamedTuple):
    """The heights in the sketch, as fractions of the structure's size."""

    gap: float = 0.07  # above the rest of the drawing
    axle: float = 0.06


SKETCH = _Sketch()
# Only so many load models are drawn.
MOST_SKETCHES = 4


def draw_vehicles(canvas: Canvas, largest: float) -> None:
    """Draw the load models one below the other, to the scale of the picture's largest distributed load."""
    tracks = canvas.structure.tracks
    keys = [_draw_vehicle(canvas, track, largest) for track in reversed(tracks[:MOST_SKETCHES])]
    if len(tracks) > MOST_SKETCHES:
        keys.insert(0, f"load models not drawn: {len(tracks) - MOST_SKETCHES}")
    for key in reversed(keys):
        canvas.key(key, color=GREEN)


def _draw_vehicle(canvas: Canvas, track: Track, largest: float) -> str:
    """Draw any axles and any lane load, and return the text for the key."""
    display = canvas.display
    traffic = track.traffic
    height = canvas.top() + SKETCH.gap * canvas.size
    start, end = np.array(track.ends) / canvas.unit + 1j * height
    canvas.line([start, end], color=GREEN, linewidth=0.8)

    notes = []
    lanes = [(start, end)]
    if traffic.axles:
        behind, weights = np.array(traffic.axles, float).T
        wheels = (start + end) / 2 + (behind.mean() - behind) / canvas.unit
        if track.keeps_clear:
            gap = track.gap(wheels.real * canvas.unit).clip(*track.ends)
            gap_start, gap_end = gap / canvas.unit + 1j * height
            lanes = [(start, gap_start), (gap_end, end)]
        wheels = wheels[(start.real <= wheels.real) & (wheels.real <= end.real)]
        up = 1j * SKETCH.axle * canvas.size
        canvas.arrows([np.array([wheel + up, wheel]) for wheel in wheels], GREEN, 1.2)
        count = "1 axle" if len(weights) == 1 else f"{len(weights)} axles"
        notes.append(f"{count} of {display.amount('N', weights.sum(), DIGITS)} in all")
    if traffic.lane:
        up = 1j * longest_arrow(canvas) * traffic.lane / largest
        for left, right in lanes:
            canvas.area(np.array([left, right, right + up, left + up]), color=GREEN, alpha=0.3, linewidth=0)
        notes.append(f"lane load {display.amount('load', traffic.lane, DIGITS)}")
    if track.keeps_clear:
        notes.append(f"{display.amount('x', traffic.clear or 0, DIGITS)} clear")
    return f"{track.name}, wherever it is worst: {', '.join(notes)}"
