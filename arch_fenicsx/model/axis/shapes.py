"""Make the axis that the table [arch] describes, or refuse it by key."""

import cmath
import math

import numpy as np

from ..faults import Fault
from ..schema import Arch, Section
from .arcs import Chain, Circle, Piece
from .base import COINCIDENT, PARALLEL, SQUARE, Axis
from .crossing import ends_meet, first_crossing
from .hyperbolic import Catenary, Hanging, Parabola
from .polygon import REPEATED
from .surveyed import through_points
from .traced import Ellipse

# A rise below this share of the span is round-off, and the arch is a straight beam.
FLAT = 1e-13
# A radius on a drawing may be off by this share.
ROUNDED = 0.05


def make_axis(arch: Arch, unit: str = "", section: Section | None = None) -> Axis:
    """`unit` follows a length in a message. Only points on a face need the section."""
    if arch.shape in ("arcs", "polygon", "spline"):
        axis = _arcs(arch) if arch.shape == "arcs" else _through_points(arch, section, unit)
        if not arch.closed or ends_meet(axis):  # or the gap is the first thing to say
            _check_simple(axis, unit)
        axis.hangs = not arch.closed and axis.sags()
    elif arch.shape == "pointed":
        axis = _pointed(arch, unit)
    elif arch.shape == "elliptical":
        assert arch.span is not None and arch.rise is not None
        axis = Ellipse(float(arch.span), float(arch.rise))
    elif arch.radius is not None:
        axis = _by_radius(arch, unit)
    else:
        axis = _by_rise(arch)
    if arch.closed:
        _close(axis, arch, unit)
    return axis


def _by_rise(arch: Arch) -> Axis:
    assert arch.span is not None and arch.rise is not None
    span = float(arch.span)
    level = float(arch.level)
    rise = float(arch.rise) if abs(arch.rise) > FLAT * span else 0.0
    if rise and arch.shape != "circular":
        curve = Parabola if arch.shape == "parabolic" else Catenary
        return curve(span, rise, level) if rise > 0 else Hanging(curve(span, -rise, -level))
    # Half the turn is the angle between the chords to and from the point above the middle.
    return _over_chord(span, level, math.atan2(span * rise, (span**2 + level**2) / 4 - rise**2))


def _over_chord(span: float, level: float, half_turn: float) -> Circle:
    length = math.hypot(span, level) * (half_turn / math.sin(half_turn) if half_turn else 1)
    return Circle(length, math.atan2(level, span) + half_turn, 2 * half_turn)


def _by_radius(arch: Arch, unit: str) -> Circle:
    assert arch.radius is not None
    if arch.angle is not None:
        start = arch.angle / 2 if arch.start_slope is None else arch.start_slope
        return Circle(arch.radius * math.radians(arch.angle), math.radians(start), math.radians(arch.angle))
    assert arch.span is not None
    least = math.hypot(arch.span, arch.level) / 2
    if arch.radius < least * (1 - COINCIDENT):
        raise Fault(
            f"{arch.radius!r} is too small to reach the right end: the least is {least:.10g}{unit}.",
            "arch",
            "radius",
        )
    sine = least / arch.radius
    return _over_chord(arch.span, arch.level, math.asin(sine) if sine < 1 - COINCIDENT else math.pi / 2)


def _pointed(arch: Arch, unit: str) -> Chain:
    assert arch.span is not None and arch.rise is not None
    half_span = arch.span / 2
    rise = float(arch.rise)
    chord = math.hypot(half_span, rise)
    chord_slope = math.atan2(rise, half_span)
    # With a smaller radius, each arc would pass its top and dip to the middle.
    least = chord**2 / (2 * rise)
    if arch.radius is None:
        radius = chord**2 / (2 * half_span)
        half_turn = math.pi / 2 - chord_slope
        if radius < least * (1 - PARALLEL):
            raise Fault(
                f"{arch.rise!r} is less than half the span, so arcs with their centres on the springing line "
                f"make no point. Give a radius above {least:.10g}{unit}.",
                "arch",
                "rise",
            )
    else:
        radius = float(arch.radius)
        half_turn = math.asin(min(chord / (2 * arch.radius), 1))
        if radius < least * (1 - PARALLEL):
            raise Fault(
                f"{arch.radius!r} is too small for the arcs to meet in a point: "
                f"the least is {least:.10g}{unit}.",
                "arch",
                "radius",
            )
    length = 2 * half_turn * radius
    turn = 2 * half_turn
    left = Piece(0, 0, chord_slope + half_turn, length, turn)
    return Chain([left, Piece(half_span, rise, half_turn - chord_slope, length, turn)])


def _arcs(arch: Arch) -> Chain:
    angles = [angle for _, angle in arch.arcs]
    degrees = math.fsum(angles) / 2 if arch.start_slope is None else arch.start_slope
    whole = sum(radius * math.radians(abs(angle)) for radius, angle in arch.arcs)
    pieces = []
    place = 0j
    for i, (radius, angle) in enumerate(arch.arcs):
        slope = math.radians(degrees)
        turn = math.radians(angle)
        if radius * abs(turn) <= REPEATED * whole:
            raise Fault("this arc has no length, against that of the others.", "arch", "arcs", i)
        pieces.append(Piece(place.real, place.imag, slope, radius * abs(turn), turn))
        place += cmath.rect(2 * radius * math.sin(abs(turn) / 2), slope - turn / 2)
        degrees -= angle
    return Chain(pieces)


def _through_points(arch: Arch, section: Section | None, unit: str) -> Axis:
    surveyed = through_points(arch, section, unit)
    axis = surveyed.axis
    axis.surveyed = surveyed
    return axis


def _check_simple(axis: Axis, unit: str) -> None:
    if (crossing := first_crossing(axis)) is None:
        return
    if axis.surveyed is None:
        x, y, _, _ = axis.at(np.array(crossing[0]))
        where = f"near x = {x:z.3g}{unit}, y = {y:z.3g}{unit}"
        raise Fault(f"the axis crosses or touches itself {where}.", "arch", "arcs")
    first, second = np.searchsorted(axis.marks, crossing).tolist()
    survey = axis.surveyed.survey
    raise Fault(
        f"the axis crosses or touches itself: the part from {survey.stretch(first - 1)} meets "
        f"that from {survey.stretch(second - 1)}.",
        "arch",
        "points",
    )


def _close(axis: Axis, arch: Arch, unit: str) -> None:
    if not ends_meet(axis):
        x, y = (value if abs(value) > COINCIDENT * axis.length else 0 for value in axis.end)
        raise Fault(
            f"the ring does not close: its end misses its start by {math.hypot(x, y):.4g}{unit}, "
            f"at x = {x:.6g}{unit}, y = {y:.6g}{unit}.{_closing_radius(axis, arch, unit)}",
            "arch",
            "closed",
        )
    axis.closed = True
    if abs(axis.seam) > math.pi - SQUARE:
        raise Fault("the axis doubles back on itself where its ends meet.", "arch", "closed")


def _closing_radius(axis: Axis, arch: Arch, unit: str) -> str:
    """Return advice, if one of the radii was only rounded. The end moves in proportion to each."""
    if arch.shape != "arcs":
        return ""
    radii, angles = np.transpose(arch.arcs)
    slopes = axis.slopes[0] - np.radians(np.cumsum(angles) - angles / 2)
    chords = 2 * np.sin(np.radians(np.abs(angles)) / 2) * np.exp(1j * slopes)
    gap = complex(*axis.end)
    advice = {}
    for radius in set(radii.tolist()):
        reach = chords[radii == radius].sum()
        change = -(gap / reach).real if reach else math.inf
        if abs(change) < ROUNDED * radius and abs(gap + change * reach) < COINCIDENT * axis.length:
            advice[abs(change) / radius] = f"{radius + change:.12g}{unit} in place of {radius:.10g}{unit}"
    return f" The radius {advice[min(advice)]} would close it." if advice else ""
