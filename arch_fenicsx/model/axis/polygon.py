"""Straight pieces between points, with sharp or rounded corners."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array
from ..faults import Fault
from .arcs import Chain, Piece
from .base import PARALLEL, SQUARE

# Points that are closer than this share of the whole length are taken for one point, given twice.
REPEATED = 1e-9
# A piece shorter than this share of the whole length is round-off, left where roundings just fit.
VANISHED = 1e-12


class PolygonSides(NamedTuple):
    lengths: Array
    slopes: Array
    turns: Array  # clockwise, at each point


def sides(points: Array) -> PolygonSides:
    """Return the sides between these complex points. Refuse a repeated point, and a side that runs back."""
    steps = np.diff(points)
    lengths = np.abs(steps)
    directions = np.angle(steps)
    for i in np.flatnonzero(lengths <= REPEATED * lengths.sum()):
        raise Fault("this repeats the point before it.", "arch", "points", int(i) + 1)
    # Whole turns are added to each direction by itself, so that round-off does not accumulate.
    slopes = directions + math.tau * np.round((np.unwrap(directions) - directions) / math.tau)
    turns = np.concatenate([[0], -np.diff(slopes), [0]])
    for i in np.flatnonzero(np.abs(turns) > math.pi - SQUARE):
        raise Fault("the axis doubles back on itself at this point.", "arch", "points", int(i))
    return PolygonSides(lengths, slopes, np.where(np.abs(turns) > PARALLEL, turns, 0))


def polygon(points: Array, radii: Sequence[float], unit: str) -> Chain:
    """`points` are complex. A radius of 0 leaves its corner sharp. `unit` follows a length in a message."""
    lengths, slopes, turns = sides(points)
    shortest = VANISHED * lengths.sum()
    # How far along each of its two sides a rounding reaches
    setbacks = np.array(radii) * np.tan(np.abs(turns) / 2)
    left_over = lengths - setbacks[:-1] - setbacks[1:]
    for i in np.flatnonzero(left_over < -shortest).tolist():
        larger = i if setbacks[i] > setbacks[i + 1] else i + 1
        taken = "the roundings of both take" if setbacks[i] and setbacks[i + 1] else "it takes"
        raise Fault(
            f"the rounding does not fit: points {i + 1} and {i + 2} are {lengths[i]:.6g}{unit} apart, and "
            f"{taken} {lengths[i] - left_over[i]:.6g}{unit} of that, {-left_over[i]:.3g}{unit} too much.",
            "arch",
            "points",
            larger,
        )

    pieces = []
    marks = [0.0]
    reached = 0.0
    for i, slope in enumerate(slopes.tolist()):
        direction = cmath.rect(1, slope)
        if left_over[i] > shortest:
            start = points[i] + setbacks[i] * direction
            pieces.append(Piece(start.real, start.imag, slope, left_over[i], 0.0))
            reached += left_over[i]
        rounding = radii[i + 1] * abs(turns[i + 1])
        if rounding > shortest:
            start = points[i + 1] - setbacks[i + 1] * direction
            pieces.append(Piece(start.real, start.imag, slope, rounding, turns[i + 1]))
            marks.append(reached + rounding / 2)
            reached += rounding
        else:
            marks.append(reached)
    return Chain(pieces, marks)
