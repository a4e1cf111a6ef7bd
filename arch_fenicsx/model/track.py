"""A load model, and where it runs."""

from functools import cached_property

import numpy as np

from ..numerics.piecewise import Array
from .elements import ARCH
from .faults import Fault, KeyPath, dotted
from .loads import extent
from .parts import SAME, Part
from .schema import FACES, Traffic
from .schema.combinations import TRAFFIC
from .sections.outer_face import OuterFace

# An axle that spreads does so over at least this share of the span.
SHORTEST_FOOTPRINT = 1e-6


class Track:
    """One load model on the deck, or else the arch, which it can reach from the t `first` to `last`."""

    def __init__(self, part: Part, traffic: Traffic, path: KeyPath) -> None:
        self.part = part
        self.axis = part.axis
        self.traffic = traffic
        self.path = path
        # What combinations call it
        self.name = traffic.name or TRAFFIC
        self.first, self.last = extent(traffic, part.locate, *path)
        # Whether an axle acts over a length, and not at a point
        self.spreads = bool(traffic.axles and (traffic.spread or traffic.contact))
        # Whether the lane load stays away from the vehicle
        self.keeps_clear = bool(traffic.clear is not None and traffic.axles and traffic.lane)
        # The height of the road, and the face that the axles spread down to, if not to the axis
        self.level = traffic.level
        self._outer_face = None
        if traffic.cover is not None:
            self._outer_face = self._face_under_cover()
            self.level = self._outer_face.crown_level + traffic.cover
        if self.level is not None:
            self._check_level(self.level)

    def key(self, name: str) -> str:
        """Return how a message names one of its keys, such as traffic[2].face."""
        return dotted((*self.path, name))

    def _face_under_cover(self) -> OuterFace:
        if self.part.id != ARCH:
            raise Fault(
                "a cover counts from the arch's crown, but the traffic runs on the deck. Give a level.",
                *self.path,
                "cover",
            )
        if not self.part.section.has_depth:
            why = f"{self.key('cover')} needs to know where the outer face is"
            raise Fault(f"this is missing: {why}.", "section", "depth")
        return OuterFace(self.part)

    def _check_level(self, level: float) -> None:
        candidates = [self.first, self.last]
        if self.part.id == ARCH:
            candidates += [t for t in self.axis.turning_points(1) if self.first < t < self.last]
        top = self.axis.at(np.array(candidates)).y.max()
        if level >= top - SAME * self.axis.length:
            return
        below = f"below the {self.part.name}'s axis, which reaches y = {top:.6g}"
        if self._outer_face:
            raise Fault(f"it puts the road at y = {level:.6g}, {below}.", *self.path, "cover")
        raise Fault(f"{level!r} is {below}.", *self.path, "level")

    @property
    def face(self) -> int:
        """Return the face on which the traffic acts, as in `FACES`. Only the arch has faces."""
        if self.part.id != ARCH:
            return 0
        return FACES[self.traffic.face]

    @cached_property
    def ends(self) -> tuple[float, float]:
        """Return the x at which it starts and ends."""
        start, end = self.axis.at(np.array([self.first, self.last])).x.tolist()
        return start, end

    @property
    def span(self) -> float:
        start, end = self.ends
        return end - start

    def reaches(self, x: Array | float, margin: float) -> Array:
        """Tell whether each x is on the track, or within this margin of it."""
        start, end = self.ends
        return np.asarray((x >= start - margin) & (x <= end + margin))

    def share(self, x: Array) -> Array:
        """Return the t at each x, or at the nearer end."""
        return np.clip(self.axis.share(np.clip(x, *self.ends)), self.first, self.last)

    def footprints(self, x: Array) -> Array:
        """Return the horizontal length over which an axle at each x spreads."""
        traffic = self.traffic
        depth = 0 * x
        if traffic.spread:
            depth = np.maximum((self.level or 0) - self._heights(self.share(x)), 0)
        return np.maximum(traffic.contact + 2 * traffic.spread * depth, SHORTEST_FOOTPRINT * self.span)

    def _heights(self, t: Array) -> Array:
        """Return the y that an axle spreads down to, at each t."""
        if self._outer_face:
            return self._outer_face.at(t).imag
        return self.axis.at(t).y

    def gap(self, axles: Array) -> Array:
        """Return the x (2, ...) between which a lane that keeps clear leaves room for axles (..., axles)."""
        clear = self.traffic.clear or 0.0
        return np.array([axles.min(axis=-1) - clear, axles.max(axis=-1) + clear])

    def carries(self, x: Array, margin: float) -> Array:
        """Tell whether any of an axle at each x falls on the member.

        One that spreads may stand beyond the member's end, but not beyond an end of the track inside it.
        """
        if not self.spreads:
            return self.reaches(x, margin)
        start, end = self.ends
        overlap = self.footprints(x) / 2 - margin
        before = overlap if self.first == self.part.first else margin
        after = overlap if self.last == self.part.last else margin
        return np.asarray((x > start - before) & (x < end + after))

    def covered(self, x: Array) -> tuple[Array, Array]:
        """Return the t between which an axle at each x lies, and its load per length for a unit weight.

        The t have the shape (2, *x.shape). The fill carries the load past the track's ends, as far as the
        member goes.
        """
        lengths = self.footprints(x)
        edges = np.array([x - lengths / 2, x + lengths / 2]).clip(*self._member_ends)
        return np.clip(self.axis.share(edges), self.part.first, self.part.last), 1 / lengths

    @cached_property
    def _member_ends(self) -> Array:
        return self.axis.at(np.array([self.part.first, self.part.last])).x
