"""The axis that lies beside a surveyed face."""

from itertools import pairwise

import numpy as np

from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...numerics.points import distinct, merged
from .base import SQUARE, Axis
from .mitre import Leg, Mitred, NoMitre
from .sloped import RESOLUTION, Sloped, resolved


class Folded(Exception):
    """An offset reaches the centre of curvature at this share of the arc."""

    def __init__(self, t: float) -> None:
        self.t = t


class Offset:
    """The axis lies at a distance along the normal of a curve.

    The distance is given at stations, which are shares of that curve's arc. Between them it is linear along
    the axis, as a section's depth is. So the axis has a slight corner where the depth has a kink. At a corner
    of the curve, the two sides of the axis go on until they meet.
    """

    def __init__(self, curve: Axis, stations: Array, distances: Array) -> None:
        points, _ = gauss(RESOLUTION.points)
        inner = stations[(stations > 0) & (stations < 1)]
        kinks = merged(np.array([0, *curve.kinks, 1]), inner, RESOLUTION.shortest)
        nodes = merged(kinks, curve.stages(), RESOLUTION.shortest)
        nodes = resolved(nodes, curve.at(spread(nodes, points)).slope)
        stations = nodes[np.abs(nodes - stations[:, None]).argmin(axis=1)]
        t = spread(nodes, points)
        along = curve.at(t)

        # The axis's arc length depends on the distance, which depends on the arc length.
        self._arc = Piecewise.through(nodes, np.full(t.shape, curve.length)).integral()
        for _ in range(RESOLUTION.rounds):
            arcs = self._arc.sample(points)
            distance = np.interp(arcs, self._arc(stations), distances)
            rise = (distance[:, -1:] - distance[:, :1]) / (arcs[:, -1:] - arcs[:, :1])
            stretch = 1 + distance * along.curvature
            if stretch.min() <= 0:
                raise Folded(float(t.flat[stretch.argmin()]))
            if np.abs(rise).max() >= 1:
                raise Folded(float(t[np.abs(rise).argmax(), 0]))
            speed = curve.length * stretch / np.sqrt(1 - rise**2)
            self._arc = Piecewise.through(nodes, speed).integral()
        self._length = float(self._arc(np.array(1.0)))

        tilts = np.arcsin(rise[:, 0])
        is_corner = np.abs(np.diff(tilts)) > SQUARE
        own_nodes = self._unmitred_share(nodes)
        sources = self._sources(t, spread(own_nodes, points))
        slope = Piecewise.through(own_nodes, curve.at(sources).slope + tilts[:, None])
        corners = own_nodes[1:-1][is_corner | np.isin(nodes[1:-1], curve.corners)]
        own_kinks = distinct(np.append(own_nodes[np.isin(nodes, kinks)], corners))[1:-1]
        self.axis = Sloped(self._length, slope, own_kinks, corners.tolist())
        # Where the axis starts, from the start of the curve
        self.start = complex(distances[0] * 1j * np.exp(1j * curve.slopes[0]))
        self._corners = curve.corners
        self._mitred: Mitred | None = None
        if len(curve.corners):
            at_corners = np.interp(self._arc(curve.corners), self._arc(stations), distances)
            self._mitred = self._mitre(curve, at_corners, own_nodes[np.isin(nodes, curve.corners)])
            self.axis = self._mitred.axis

    def share(self, t: Array) -> Array:
        """Return the share of the axis's arc that lies beside each share of the curve's."""
        shares = self._unmitred_share(t)
        if self._mitred is None:
            return shares
        legs = self._corners.searchsorted(t)
        for leg in range(len(self._corners) + 1):
            shares = np.where(legs == leg, self._mitred.share(leg, shares), shares)
        for corner, joint in zip(self._corners, self._mitred.joints, strict=True):
            shares = np.where(np.abs(t - corner) < RESOLUTION.shortest, joint, shares)
        return shares

    def _mitre(self, curve: Axis, distances: Array, cuts: Array) -> Mitred:
        """The normal turns at each corner, and so moves all that follows. `cuts` are their t on the axis."""
        before = 1j * np.exp(1j * curve.at(curve.corners, "left").slope)
        after = 1j * np.exp(1j * curve.at(curve.corners, "right").slope)
        origins = np.append(0, np.cumsum(distances * (after - before)))
        edges = pairwise([0, *cuts, 1])
        try:
            return Mitred(
                [Leg(self.axis, origin, *ends) for origin, ends in zip(origins, edges, strict=True)]
            )
        except NoMitre as fault:
            raise Folded(float(curve.corners[fault.corner])) from None

    def _unmitred_share(self, t: Array) -> Array:
        return np.where(np.isin(t, (0, 1)), t, self._arc(t) / self._length)

    def _sources(self, guess: Array, shares: Array) -> Array:
        """Invert `_unmitred_share` by Newton's method, with one row for each piece."""
        both = self._arc.with_derivative()
        low = self._arc.nodes[:-1, None]
        high = self._arc.nodes[1:, None]
        t = guess
        for _ in range(RESOLUTION.rounds):
            arc, speed = both(t)
            t = np.clip(t - (arc - shares * self._length) / speed, low, high)
        return t
