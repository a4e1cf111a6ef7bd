"""Find places for labels, so that none hides another and few cover a line.

Points and sizes are complex numbers x + iy, in typographic points. Matplotlib has no such search.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....numerics.piecewise import Array


class _Search(NamedTuple):
    """The places that are tried for a label, and what is bad about one, as so much more distance."""

    turns: tuple[int, ...] = (0, 30, -30, 60, -60, 90, -90, 120, -120, 150, -150, 180)  # in degrees
    distances: tuple[int, ...] = (3, 7, 12, 18, 25, 34, 45, 60, 80)
    cost_of_a_radian: float = 9
    cost_of_covering: float = 45  # any line
    cost_of_crossing: float = 90  # another label, with the leader
    cost_of_crowding: float = 90  # the point itself, by a gap that is less than the next two
    least_gap: float = 1.5
    least_gap_for_a_leader: float = 7 / 1.1
    leader_from: float = 15  # a label further than this from its point is joined to it by a line


class _Sampling(NamedTuple):
    """Lines are sampled so closely that no label fits between two samples."""

    spacing: float = 4
    most_points: int = 200_000


SEARCH = _Search()
SAMPLING = _Sampling()


class Box(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def around(cls, points: Array) -> "Box":
        return cls(points.real.min(), points.real.max(), points.imag.min(), points.imag.max())

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def middle(self) -> float:
        """The x halfway between its sides."""
        return (self.left + self.right) / 2


class Wish(NamedTuple):
    """A label that needs a place."""

    anchor: complex
    away: complex  # the direction in which it should lie
    size: complex
    leader: bool = False  # whether it wants a line to its anchor in any case


class Spot(NamedTuple):
    """The place of a label."""

    centre: complex
    leader: complex | None  # where a line from the anchor meets the label, if it needs one
    covers: bool  # whether a line runs under it


def place(wishes: Sequence[Wish], ink: Array, room: Box) -> list[Spot]:
    """Return a spot for each label. The first choose first. `ink` holds close points on all that is drawn.

    Labels stay within the room. One that finds no place there goes above the others.
    """
    spots: list[Spot] = []
    centres = np.empty(0, complex)
    sizes = np.empty(0, complex)
    for wish in wishes:
        centre, covers = _best_centre(wish, ink, room, centres, sizes)
        (leader,) = _leaders(wish, np.array([centre]))
        meeting = complex(leader[-1])
        needs_leader = wish.leader or abs(meeting - wish.anchor) > SEARCH.leader_from
        spots.append(Spot(centre, meeting if needs_leader else None, covers))
        ink = np.append(ink, leader)
        centres = np.append(centres, centre)
        sizes = np.append(sizes, wish.size)
    return spots


def close_points(line: Array) -> Array:
    """Return close points along a line that NaNs interrupt, with no two in one small square."""
    steps = np.nan_to_num(np.diff(line))
    most = max(1, SAMPLING.most_points // len(steps))
    counts = np.ceil(np.abs(steps) / SAMPLING.spacing).astype(int).clip(1, most)
    step = np.repeat(np.arange(len(steps)), counts)
    within_step = np.arange(len(step)) - np.repeat(np.cumsum(counts) - counts, counts)
    samples = line[step] + within_step / counts[step] * steps[step]
    square = SAMPLING.spacing / 2
    return np.unique(np.round(samples[np.isfinite(samples)] / square)) * square


def _best_centre(wish: Wish, ink: Array, room: Box, centres: Array, sizes: Array) -> tuple[complex, bool]:
    """Return where a label goes among those of these centres and sizes, and whether it covers a line."""
    trials, costs = _trials(wish, room)
    within_reach = ink[np.abs(ink - wish.anchor) < max(SEARCH.distances) + abs(wish.size)]
    covers = _overlap(trials, wish.size, within_reach, 0j)
    leaders = _leaders(wish, trials)
    crosses = _overlap(leaders.ravel(), 0j, centres, sizes).reshape(leaders.shape).any(axis=1)
    costs = costs + (SEARCH.cost_of_covering * covers + SEARCH.cost_of_crossing * crosses)
    is_blocked = _overlap(trials, wish.size, centres, sizes)

    best = int(np.where(is_blocked, np.inf, costs).argmin())
    centre = complex(trials[best])
    if is_blocked[best]:
        top_of_the_others = (centres + sizes / 2).imag.max()
        centre = complex(centre.real, top_of_the_others + wish.size.imag / 2)
    return centre, bool(covers[best])


def _trials(wish: Wish, room: Box) -> tuple[Array, Array]:
    """Return the centres to try, and what each costs by its distance and direction."""
    half = wish.size / 2
    turns = np.radians(SEARCH.turns)[:, None]
    directions = np.exp(1j * (np.angle(wish.away or 1j) + turns))
    # This leads from the point of the label's outline that faces the anchor to its centre.
    on_a_square = directions / np.maximum(np.abs(directions.real), np.abs(directions.imag))
    to_centre = half.real * on_a_square.real + 1j * half.imag * on_a_square.imag
    free = wish.anchor + directions * SEARCH.distances + to_centre
    x = np.clip(free.real, room.left + half.real, room.right - half.real)
    y = np.clip(free.imag, room.bottom + half.imag, room.top - half.imag)
    centres = x + 1j * y

    gaps = np.abs(_nearest(wish, centres) - wish.anchor)
    least_gap = SEARCH.least_gap_for_a_leader if wish.leader else SEARCH.least_gap
    costs = gaps + SEARCH.cost_of_a_radian * np.abs(turns) + SEARCH.cost_of_crowding * (gaps < least_gap)
    return centres.ravel(), costs.ravel()


def _nearest(wish: Wish, centres: Array) -> Array:
    """Return the point that is nearest to the anchor, of the label at each centre."""
    lower_left = centres - wish.size / 2
    upper_right = centres + wish.size / 2
    x = np.clip(wish.anchor.real, lower_left.real, upper_right.real)
    y = np.clip(wish.anchor.imag, lower_left.imag, upper_right.imag)
    return x + 1j * y


def _leaders(wish: Wish, centres: Array) -> Array:
    """Return points (centres, points) on the way from the anchor to the label at each centre."""
    return wish.anchor + (_nearest(wish, centres) - wish.anchor)[:, None] * np.linspace(0.1, 1, 10)


def _overlap(centres: Array, size: complex, others: Array, sizes: Array | complex) -> Array:
    """Return whether a box at each centre meets any of the other boxes."""
    reach = (size + sizes) / 2
    near_x = np.abs(centres.real[:, None] - others.real) < reach.real
    near_y = np.abs(centres.imag[:, None] - others.imag) < reach.imag
    return np.any(near_x & near_y, axis=1)
