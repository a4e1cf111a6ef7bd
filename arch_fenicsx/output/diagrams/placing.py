"""Find places for labels, so that none hides another and few cover a line.

Points and sizes are complex numbers x + iy, in typographic points.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...piecewise import Array

# The places that are tried: turned from the direction asked for, and at these distances from the point
TURNS = np.radians([0, 30, -30, 60, -60, 90, -90, 120, -120, 150, -150, 180])
DISTANCES = np.array([3, 7, 12, 18, 25, 34, 45, 60, 80])
# A turn of one radian, and covering any line, are as bad as this much more distance.
TURN_COST = 9
COVER_COST = 45
# A label further than this from its point is joined to it by a line.
LEADER_FROM = 15


class Wish(NamedTuple):
    anchor: complex
    away: complex  # the direction in which the label should lie
    size: complex
    leader: bool = False  # whether it wants a line to its point in any case


class Spot(NamedTuple):
    centre: complex
    leader: complex | None  # where a line from the anchor meets the label, if it is far enough to need one
    covers: bool  # whether a line runs under it


def place(wishes: Sequence[Wish], ink: Array, low: complex, high: complex) -> list[Spot]:
    """The first wishes choose first. `ink` holds close points on all that is drawn.

    Labels stay between the corners `low` and `high`. One that finds no room there goes above the others.
    """
    spots: list[Spot] = []
    centres, sizes = np.empty(0, complex), np.empty(0, complex)
    for wish in wishes:
        trials, cost = _trials(wish, low, high)
        reachable = ink[np.abs(ink - wish.anchor) < DISTANCES[-1] + abs(wish.size)]
        covers = _overlap(trials, wish.size, reachable, 0j)
        blocked = _overlap(trials, wish.size, centres, sizes)
        leaders = _leaders(wish, trials)
        crosses = _overlap(leaders.ravel(), 0j, centres, sizes).reshape(leaders.shape).any(axis=1)
        best = int(np.where(blocked, np.inf, cost + COVER_COST * (covers + 2 * crosses)).argmin())
        centre = complex(trials[best])
        if blocked[best]:
            centre = complex(centre.real, (centres + sizes / 2).imag.max() + wish.size.imag / 2)
        (leader,) = _leaders(wish, np.array([centre]))
        is_far = wish.leader or abs(leader[-1] - wish.anchor) > LEADER_FROM
        spots.append(Spot(centre, complex(leader[-1]) if is_far else None, bool(covers[best])))
        ink = np.append(ink, leader)
        centres, sizes = np.append(centres, centre), np.append(sizes, wish.size)
    return spots


def _trials(wish: Wish, low: complex, high: complex) -> tuple[Array, Array]:
    """The centres to try, and what each costs."""
    half = wish.size / 2
    directions = np.exp(1j * (np.angle(wish.away or 1j) + TURNS))[:, None]
    # From the point of the label's outline that faces the anchor, to its centre
    square = directions / np.maximum(np.abs(directions.real), np.abs(directions.imag))
    to_centre = half.real * square.real + 1j * half.imag * square.imag
    free = wish.anchor + directions * DISTANCES + to_centre
    x = np.clip(free.real, (low + half).real, (high - half).real)
    y = np.clip(free.imag, (low + half).imag, (high - half).imag)
    centres = x + 1j * y
    gap = np.abs(_nearest(wish, centres) - wish.anchor)
    hides_anchor = gap < DISTANCES[1 if wish.leader else 0] / (1.1 if wish.leader else 2)
    cost = gap + TURN_COST * np.abs(TURNS)[:, None] + 2 * COVER_COST * hides_anchor
    return centres.ravel(), cost.ravel()


def _nearest(wish: Wish, centres: Array) -> Array:
    """The point of the label at each centre that is nearest to the anchor."""
    low, high = centres - wish.size / 2, centres + wish.size / 2
    x, y = np.clip(wish.anchor.real, low.real, high.real), np.clip(wish.anchor.imag, low.imag, high.imag)
    return x + 1j * y


def _leaders(wish: Wish, centres: Array) -> Array:
    """Points on the way from the anchor to the label at each centre: shape (centres, points)."""
    return wish.anchor + (_nearest(wish, centres) - wish.anchor)[:, None] * np.linspace(0.1, 1, 10)


def _overlap(centres: Array, size: complex, others: Array, sizes: Array | complex) -> Array:
    """Whether a box at each centre meets any of the other boxes."""
    reach = (size + sizes) / 2
    near_x = np.abs(centres.real[:, None] - others.real) < reach.real
    near_y = np.abs(centres.imag[:, None] - others.imag) < reach.imag
    return np.any(near_x & near_y, axis=1)
