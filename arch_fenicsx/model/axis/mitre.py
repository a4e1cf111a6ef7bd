"""Close the gap at a corner, by lengthening or shortening the curve on each side until they meet."""

from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array, Piecewise, gauss, spread
from .sloped import RESOLUTION, Sloped

NEWTON_STEPS = 8
# As a share of a curve, a piece this short would only burden the mesh.
SLIVER = 1e-3


class NoMitre(Exception):
    """The two sides of the corner with this index do not meet near it."""

    def __init__(self, corner: int) -> None:
        self.corner = corner


class Leg(NamedTuple):
    """This is the part of a curve between two t, and where the start of that whole curve lies."""

    curve: Sloped
    origin: complex
    first: float = 0
    last: float = 1

    def at(self, t: Array) -> tuple[Array, Array]:
        """Return the places and the slopes. Beyond its ends, the leg goes on as a circle."""
        within = np.clip(t, self.first, np.nextafter(self.last, 0))
        x, y, slope, curvature = self.curve.at(within)
        beyond = (t - within) * self.curve.length
        turn = curvature * beyond
        chord = beyond * np.sinc(turn / (2 * np.pi)) * np.exp(1j * (slope - turn / 2))
        return self.origin + x + 1j * y + chord, slope - turn


class Mitred:
    """`axis` runs along the legs, and has a corner where each meets the next."""

    def __init__(self, legs: list[Leg]) -> None:
        self._legs = legs
        # The t at which each leg now starts and ends
        self._reach = np.array([[leg.first, leg.last] for leg in legs], float)
        for index in range(len(legs) - 1):
            self._reach[index, 1], self._reach[index + 1, 0] = self._meeting(index)
        lengths = np.diff(self._reach)[:, 0] * [leg.curve.length for leg in legs]
        if lengths.min() <= 0:
            raise NoMitre(min(int(lengths.argmin()), len(legs) - 2))
        self._edges = np.append(0, np.cumsum(lengths)) / np.cumsum(lengths)[-1]
        self.joints = self._edges[1:-1]
        self.axis = self._joined(float(lengths.sum()))

    def share(self, leg: int, t: Array) -> Array:
        """Return the share of the whole arc at each t of one leg."""
        return np.asarray(np.interp(t, self._reach[leg], self._edges[leg : leg + 2]))

    def _meeting(self, corner: int) -> tuple[float, float]:
        """Return the t of the legs before and after a corner at which they cross."""
        before, after = self._legs[corner : corner + 2]
        start = np.array([before.last, after.first], float)
        t = start
        for _ in range(NEWTON_STEPS):
            place, slope = before.at(t[0])
            other_place, other_slope = after.at(t[1])
            gap = other_place - place
            rates = np.array(
                [before.curve.length * np.exp(1j * slope), -after.curve.length * np.exp(1j * other_slope)]
            )
            t = t + np.linalg.lstsq(np.array([rates.real, rates.imag]), np.array([gap.real, gap.imag]))[0]
        is_near = np.abs(t - start) < [before.last - before.first, after.last - after.first]
        if abs(gap) > RESOLUTION.shortest * before.curve.length or not is_near.all():
            raise NoMitre(corner)
        return float(t[0]), float(t[1])

    def _joined(self, length: float) -> Sloped:
        points, _ = gauss(RESOLUTION.points)
        nodes = [np.zeros(1)]
        slopes: list[Array] = []
        kinks = [self.joints]
        corners = [self.joints]
        for index, (leg, (first, last)) in enumerate(zip(self._legs, self._reach, strict=True)):
            # An extension needs a piece of its own, unless it is too short to matter.
            inner = np.union1d(np.append(leg.curve.kinks, leg.curve.stages()), [leg.first, leg.last])
            inner = inner[(inner >= leg.first) & (inner <= leg.last)]
            inner = inner[(inner > first + SLIVER) & (inner < last - SLIVER)]
            own = np.array([first, *inner, last])
            _, along = leg.at(spread(own, points))
            if slopes:
                along += 2 * np.pi * np.round((slopes[-1][-1, -1] - along[0, 0]) / (2 * np.pi))
            slopes.append(along)
            nodes.append(self.share(index, own[1:]))
            kinks.append(self.share(index, np.setdiff1d(inner, leg.curve.stages())))
            slight = np.setdiff1d(np.intersect1d(inner, leg.curve.corners), [leg.first, leg.last])
            corners.append(self.share(index, slight))
        slope = Piecewise.through(np.concatenate(nodes), np.vstack(slopes))
        return Sloped(
            length, slope, np.unique(np.concatenate(kinks)), np.unique(np.concatenate(corners)).tolist()
        )
