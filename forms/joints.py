"""The supports and joints of real arches. Like the paper's supports, each returns expressions that vanish.

A joint takes the traces just before and just after each of its points, and returns six expressions a point.
"""

from typing import NamedTuple

from ufl import conditional, max_value
from ufl.core.expr import Expr

from .supports import End

# A spring this stiff, or stiffer, does not yield.
RIGID = 1e60


class Turn(NamedTuple):
    """An anticlockwise angle, from the tangent to another axis."""

    cos: Expr
    sin: Expr


class Bearing(NamedTuple):
    """Three springs, each from 0 (free) to `RIGID`, and the movement of their base, in their own axes."""

    kx: Expr
    ky: Expr
    kr: Expr
    dx: Expr
    dy: Expr
    rotation: Expr


def turned(end: End, turn: Turn) -> End:
    """The same traces in other axes."""
    cos, sin = turn
    u, w = cos * end.u + sin * end.w, cos * end.w - sin * end.u
    n, q = cos * end.n + sin * end.q, cos * end.q - sin * end.n
    return End(u, w, end.theta, n, q, end.m)


def jump(before: End, after: End) -> End:
    return End(*(right - left for left, right in zip(before, after, strict=True)))


def elastic(end: End, turn: Turn, bearing: Bearing, outward: int) -> list[Expr]:
    """Every support of a model file. `outward` is −1 at the left end and 1 at the right."""
    end = turned(end, turn)
    springs = [
        (bearing.kx, end.u - bearing.dx, end.n),
        (bearing.ky, end.w - bearing.dy, end.q),
        (bearing.kr, end.theta - bearing.rotation, end.m),
    ]
    return [conditional(k < RIGID, outward * force + k * moved, moved) for k, moved, force in springs]


def bearings(
    left: End, right: End, left_turn: Turn, left_bearing: Bearing, right_turn: Turn, right_bearing: Bearing
) -> list[Expr]:
    return [*elastic(left, left_turn, left_bearing, -1), *elastic(right, right_turn, right_bearing, 1)]


def hinge(before: End, after: End) -> list[Expr]:
    step = jump(before, after)
    return [step.u, step.w, step.n, step.q, before.m, after.m]


def corner(before: End, after: End, turn: Turn) -> list[Expr]:
    """A rigid joint, at which the tangent turns."""
    return list(jump(turned(before, turn), after))


def ring(left: End, right: End, seam: Turn, turn: Turn, bearing: Bearing) -> list[Expr]:
    """The ends joined rigidly, with one support there. `seam` turns the last tangent into the first."""
    step = jump(turned(right, seam), left)
    supported = End(left.u, left.w, left.theta, step.n, step.q, step.m)
    return [step.u, step.w, step.theta, *elastic(supported, turn, bearing, -1)]


class Bar(NamedTuple):
    """A straight, pin-ended tie."""

    stiffness: Expr  # EA / length
    length: Expr
    prestress: Expr
    preload: Expr  # a force that it carries already, and that resists its turning
    least: Expr  # force: 0 if it goes slack, and otherwise −RIGID


def tension(bar: Bar, elongation: Expr) -> Expr:
    return max_value(bar.prestress + bar.stiffness * elongation, bar.least)


def tie(
    before_start: End, after_start: End, before_end: End, after_end: End, start: Turn, end: Turn, bar: Bar
) -> list[Expr]:
    """A tie that barely turns. `start` and `end` turn the tangents there into its chord."""
    along, across = chord_change(after_start, after_end, start, end)
    pull = tension(bar, along), bar.preload / bar.length * across
    return pulled(
        pull, turned(jump(before_start, after_start), start), turned(jump(before_end, after_end), end)
    )


def chord_change(at_start: End, at_end: End, start: Turn, end: Turn) -> tuple[Expr, Expr]:
    """How far a tie's end moves from its start, along and across the chord."""
    change = jump(turned(at_start, start), turned(at_end, end))
    return change.u, change.w


def pulled(pull: tuple[Expr, Expr], at_start: End, at_end: End) -> list[Expr]:
    """The jumps, in a chord's axes, that a force on its start and the opposite one on its end make."""
    along, across = pull
    unbroken = [part for step in (at_start, at_end) for part in (step.u, step.w, step.theta, step.m)]
    return [*unbroken, at_start.n + at_end.n, at_start.q + at_end.q, at_start.n + along, at_start.q + across]
