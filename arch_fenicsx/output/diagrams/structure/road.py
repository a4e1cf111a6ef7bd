"""One placement of the traffic on an arch, with the axles spreading down from the road."""

from typing import NamedTuple

import numpy as np

from ....model.track import Track
from ....numerics.piecewise import Array
from ....results.values import TrafficPosition
from ...rounding import DIGITS
from ..drawing.canvas import MOST_LABELS, Canvas
from ..drawing.style import GREEN


class _Sketch(NamedTuple):
    """The sizes in the sketch, as fractions of the structure's size."""

    axle: float = 0.075
    lane: float = 0.018
    # Axles further than this beyond the span are left out.
    beyond: float = 0.3


SKETCH = _Sketch()


def draw_traffic_on_the_road(canvas: Canvas, position: TrafficPosition) -> None:
    track = position.track
    if track is None:
        return
    top = canvas.points_on_face(canvas.t, 1).imag.max()
    road = top if track.level is None else max(top, track.level / canvas.unit)
    display = canvas.display
    notes = []
    if position.axles:
        _draw_axles(canvas, track, np.array(position.axles), road)
        weights = [display.amount("force", weight, DIGITS) for _, weight in track.traffic.axles]
        notes.append(f"axles of {', '.join(weights)}" if len(weights) <= MOST_LABELS // 2 else "axles")
    for stretch in position.lane:
        start, end = np.array(stretch) / canvas.unit + 1j * road
        up = 1j * SKETCH.lane * canvas.size
        outline = np.array([start, end, end + up, start + up])
        canvas.area(outline, color=GREEN, alpha=0.4, linewidth=0)
        canvas.keep_clear(outline)
    if position.lane:
        notes.append(f"a lane load of {display.amount('load', track.traffic.lane, DIGITS)}")
    canvas.key(f"{track.name}, unfactored: {' and '.join(notes)}", color=GREEN)


def _draw_axles(canvas: Canvas, track: Track, x: Array, road: float) -> None:
    x = x[track.reaches(x, SKETCH.beyond * canvas.size * canvas.unit)]
    wheels = x / canvas.unit + 1j * road
    up = 1j * SKETCH.axle * canvas.size
    canvas.arrows([np.array([wheel + up, wheel]) for wheel in wheels], GREEN, 1.4)
    is_carried = track.carries(x, 0.0)
    (starts, ends), _ = track.covered(x[is_carried])
    half_contact = track.traffic.contact / canvas.unit / 2
    for wheel, start, end in zip(wheels[is_carried], starts, ends, strict=True):
        footprint = canvas.points(np.linspace(start, end, 20))
        outline = np.concatenate([[wheel + half_contact, wheel - half_contact], footprint])
        canvas.area(outline, color=GREEN, alpha=0.2, linewidth=0.5, zorder=0)
