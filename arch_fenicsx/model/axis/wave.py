"""A sine wave along the normal of an axis, which design codes take as an arch's imperfection."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...numerics.points import distinct, split
from ..faults import Fault
from .base import Axis

MAX_HALF_WAVES = 100
# With fewer half waves a ring only shifts, and with an odd number it has a kink where its ends meet.
RING_HALF_WAVES = range(4, MAX_HALF_WAVES + 1, 2)
# A wave that stretches or shortens the axis by this share is near to folding it over.
FOLDING = 0.5
# A series of this degree on each quarter wave is exact but for round-off.
DEGREE = 14


class WaveTangent(NamedTuple):
    """A wave of size 1 turns the axis's unit tangent into (1 + stretch, slope)."""

    slope: Array
    stretch: Array


@dataclass(frozen=True, eq=False)
class Wave:
    """The displacement w = sin(k π t) along the normal, for k half waves.

    At a corner, the two displaced sides are shortened or prolonged until they meet. So the wave also has a
    displacement u along the axis, which is linear from one corner to the next.
    """

    axis: Axis
    half_waves: int

    @property
    def rate(self) -> float:
        """The phase over the whole arc."""
        return self.half_waves * math.pi

    @cached_property
    def _along(self) -> Piecewise:
        corners = self.axis.corners
        turns = self.axis.at(corners).slope - self.axis.at(corners, "left").slope
        after_corners = np.sin(self.rate * corners) * np.tan(turns / 2)
        at_starts = np.append(0, after_corners)
        at_ends = np.append(-after_corners, 0)
        series = np.column_stack([at_ends + at_starts, at_ends - at_starts]) / 2
        return Piecewise(np.array([0, *corners, 1]), series)

    @cached_property
    def nodes(self) -> Array:
        """The t between which a series of the `DEGREE` follows both the wave and the axis."""
        smooth = distinct(np.concatenate([self.axis.kinks, self.axis.stages()]))
        return split(smooth, np.ceil(2 * self.half_waves * np.diff(smooth)).astype(int))

    def displacement(self, t: Array) -> Array:
        """Return u + iw, along the tangent and the outward normal."""
        return self._along(t) + 1j * np.sin(self.rate * t)

    def tangent(self, t: Array) -> WaveTangent:
        curvature = self.axis.at(t).curvature
        moved = self.displacement(t)
        return WaveTangent(
            slope=self.rate * np.cos(self.rate * t) / self.axis.length - curvature * moved.real,
            stretch=self._along.derivative()(t) / self.axis.length + curvature * moved.imag,
        )

    def check(self, size: float, *path: str | int) -> None:
        """Refuse a wave of this size that has no meaning on its axis."""
        if self.half_waves not in half_waves_of(self.axis):
            raise Fault(
                f"a ring needs an even number of half waves, from 4. With {self.half_waves} it would "
                f"{'have a kink where its ends meet' if self.half_waves % 2 else 'only shift'}.",
                *path,
            )
        t = spread(self.nodes, gauss(DEGREE)[0]).ravel()
        stretch = size * np.abs(self.tangent(t).stretch)
        if stretch.max() > FOLDING:
            x = self.axis.at(t[stretch.argmax()]).x
            raise Fault(
                f"near x = {x:.4g} the axis bends too sharply to be moved along its normal by the "
                "imperfection. Leave this key out, and the first buckling mode serves.",
                *path,
            )


def half_waves_of(axis: Axis) -> range:
    """Return the numbers of half waves that an axis can have."""
    if axis.closed:
        return RING_HALF_WAVES
    return range(1, MAX_HALF_WAVES + 1)
