"""The outer face of the arch, on which fill lies. Places on it are complex numbers x + iy."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...numerics.points import distinct
from ..axis import Points, Side
from ..axis.base import COINCIDENT
from ..parts import Part


class RootSearch(NamedTuple):
    """A function along the face is fitted by polynomials between its kinks, to find where it is 0."""

    least_pieces: int = 32
    points: int = 12  # on each piece
    noise: float = 1e-12  # as a share of the function's greatest size


ROOT_SEARCH = RootSearch()


class Gap(NamedTuple):
    """This straight part of the face belongs to a single t: half of a corner's mitre, or a step of depth."""

    t: float
    side: Side  # of t
    start: complex
    end: complex
    overlaps: bool  # In a valley the two faces run past each other, and this part is to be taken off.


class OuterFace:
    def __init__(self, part: Part) -> None:
        """The member's section must have a depth."""
        self._part = part
        self._axis = part.axis
        self._section = part.section

    def at(self, t: Array, side: Side = "right") -> Array:
        return self.above(self._axis.at(t, side), self._section.depth(t, side))

    @staticmethod
    def above(points: Points, depth: Array) -> Array:
        """Return the face over points of the axis that are already known."""
        return points.x + 1j * points.y + 0.5j * depth * np.exp(1j * points.slope)

    def rate(self, t: Array, points: Points) -> Array:
        """Return how the place on the face changes per length of the axis. `points` are those at t."""
        along = 1 + points.curvature * self._section.depth(t) / 2
        outward = self._section.depth_rate(t) / 2
        return (along + 1j * outward) * np.exp(1j * points.slope)

    @cached_property
    def crown_level(self) -> float:
        """Return the height of the face at the crown, from which a cover counts."""
        crown = self._axis.crown
        mitre = [gap for gap in self.gaps if gap.t == crown]
        if mitre:
            tips = [gap.end if gap.side == "left" else gap.start for gap in (mitre[0], mitre[-1])]
            return max(tip.imag for tip in tips)
        return float(self.at(np.array(crown)).imag)

    def crossings(self, level: float) -> Array:
        """Return the t at which the face passes this height."""
        return self._roots(lambda t: self.at(t).imag - level)

    def turning_points(self) -> Array:
        """Return the t at which the face begins or ceases to look down."""
        return self._roots(lambda t: self.rate(t, self._axis.at(t)).real)

    def _roots(self, function: Callable[[Array], Array]) -> Array:
        even = np.linspace(0, 1, ROOT_SEARCH.least_pieces + 1)
        kinks = [self._axis.kinks, self._section.kinks]
        nodes = distinct(np.concatenate([*kinks, self._axis.stages(), even]))
        points, _ = gauss(ROOT_SEARCH.points)
        values = function(spread(nodes, points))
        return Piecewise.through(nodes, values).roots(ROOT_SEARCH.noise * np.abs(values).max())

    @cached_property
    def gaps(self) -> list[Gap]:
        """Return, in order, the straight parts that join the face across corners and steps."""
        inner = sorted({*self._axis.corners.tolist(), *self._section.kinks} - {0.0, 1.0})
        joints = [(t, t) for t in inner]
        if self._axis.closed:
            joints.append((1.0, 0.0))
        gaps = [gap for before, after in joints for gap in self._across(before, after)]
        return [gap for gap in gaps if abs(gap.end - gap.start) > COINCIDENT * self._axis.length]

    def _across(self, before: float, after: float) -> list[Gap]:
        """Return the mitre's two halves, and the step between them. The two t differ at a ring's seam."""
        arriving = float(self._axis.at(np.array(before), "left").slope)
        leaving = float(self._axis.at(np.array(after), "right").slope)
        turn = math.remainder(arriving - leaving, math.tau)
        depth_before = float(self._section.depth(np.array(before), "left"))
        depth_after = float(self._section.depth(np.array(after), "right"))
        first = complex(self.at(np.array(before), "left"))
        last = complex(self.at(np.array(after), "right"))
        reach = math.tan(turn / 2) / 2
        first_tip = first + reach * depth_before * np.exp(1j * arriving)
        last_tip = last - reach * depth_after * np.exp(1j * leaving)
        if depth_before > depth_after:
            step = Gap(before, "left", first_tip, last_tip, overlaps=False)
        else:
            step = Gap(after, "right", first_tip, last_tip, overlaps=False)
        return [
            Gap(before, "left", first, first_tip, overlaps=turn < 0),
            step,
            Gap(after, "right", last_tip, last, overlaps=turn < 0),
        ]
