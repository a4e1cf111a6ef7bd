"""The supports and joints of real arches. Like the paper's supports, each returns expressions that vanish.

A joint takes the traces at its ports, such as just before and just after a point. It returns three
expressions for each port.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ufl import conditional, max_value
from ufl.core.expr import Expr

from .renamed import also_takes_turn
from .supports import End

# A spring this stiff, or stiffer, does not yield.
RIGID = 1e60


class Rotation(NamedTuple):
    """An anticlockwise angle, from the tangent to another axis."""

    cos: Expr
    sin: Expr


Turn = Rotation  # its name in 0.2.0


class Bearing(NamedTuple):
    """Three springs, each from 0 (free) to `RIGID`, and the movement of their base, in their own axes."""

    kx: Expr
    ky: Expr
    kr: Expr
    dx: Expr
    dy: Expr
    rotation: Expr


def rotated(end: End, axes: Rotation) -> End:
    """The same traces in other axes."""
    cos, sin = axes
    u, w = cos * end.u + sin * end.w, cos * end.w - sin * end.u
    n, q = cos * end.n + sin * end.q, cos * end.q - sin * end.n
    return End(u, w, end.theta, n, q, end.m)


def jump(before: End, after: End) -> End:
    return End(*(right - left for left, right in zip(before, after, strict=True)))


@also_takes_turn
def elastic(end: End, axes: Rotation, bearing: Bearing, outward: Expr) -> list[Expr]:
    """Every support of a model file. `outward` is −1 at the left end and 1 at the right."""
    end = rotated(end, axes)
    springs = [
        (bearing.kx, end.u - bearing.dx, end.n),
        (bearing.ky, end.w - bearing.dy, end.q),
        (bearing.kr, end.theta - bearing.rotation, end.m),
    ]
    return [conditional(k < RIGID, outward * force + k * moved, moved) for k, moved, force in springs]


def hinge(before: End, after: End) -> list[Expr]:
    step = jump(before, after)
    return [step.u, step.w, step.n, step.q, before.m, after.m]


@also_takes_turn
def corner(before: End, after: End, axes: Rotation) -> list[Expr]:
    """A rigid joint, at which the tangent turns."""
    return list(jump(rotated(before, axes), after))


def inner_support(before: End, after: End, axes: Rotation, bearing: Bearing) -> list[Expr]:
    """A support over which the member runs on. It takes the jump of the forces."""
    step = jump(before, after)
    supported = End(after.u, after.w, after.theta, step.n, step.q, step.m)
    return [step.u, step.w, step.theta, *elastic(supported, axes, bearing, -1)]


def link(*ends: End, first: Rotation, second: Rotation, rigid: Expr) -> list[Expr]:
    """Two members that meet, each of which runs on or ends there. Any more are linked in turn.

    `ends` are the traces before and after the point on the first, and then on the second. `first` and
    `second` rotate their tangents into common axes. If `rigid` is 0, a pin joins them.
    """
    a, b = rotated(ends[1], first), rotated(ends[3], second)
    step_a, step_b = rotated(jump(*ends[:2]), first), rotated(jump(*ends[2:]), second)
    unbroken = [part for step in (jump(*ends[:2]), jump(*ends[2:])) for part in (step.u, step.w, step.theta)]
    together = [a.u - b.u, a.w - b.w, conditional(rigid > 0, a.theta - b.theta, step_a.m)]
    return [*unbroken, *together, step_a.n + step_b.n, step_a.q + step_b.q, step_a.m + step_b.m]


@also_takes_turn
def ring(left: End, right: End, seam: Rotation, axes: Rotation, bearing: Bearing) -> list[Expr]:
    """The ends joined rigidly, with one support there. `seam` rotates the last tangent into the first."""
    return inner_support(rotated(right, seam), left, axes, bearing)


class Bar(NamedTuple):
    """A straight, pin-ended tie."""

    stiffness: Expr = 0  # EA / length
    length: Expr = 0
    prestress: Expr = 0
    preload: Expr = 0  # a force that it carries already, and that resists its rotation


BarForce = Callable[[Bar, Expr], Expr]


def tension(bar: Bar, elongation: Expr) -> Expr:
    return bar.prestress + bar.stiffness * elongation


def cable_tension(bar: Bar, elongation: Expr) -> Expr:
    return max_value(tension(bar, elongation), 0)


def tie(
    before_start: End,
    after_start: End,
    before_end: End,
    after_end: End,
    start: Rotation,
    end: Rotation,
    bar: Bar,
    force: BarForce = tension,
) -> list[Expr]:
    """A tie that barely rotates. `start` and `end` rotate the tangents at its ends into its chord."""
    ends = (before_start, after_start, before_end, after_end)
    along, across = chord_change(ends, start, end)
    return pulled(ends, start, end, force(bar, along), bar.preload / bar.length * across)


cable = partial(tie, force=cable_tension)


def chord_change(ends: Sequence[End], start: Rotation, end: Rotation) -> tuple[Expr, Expr]:
    """How far a tie's end moves from its start, along and across the chord."""
    _, at_start, _, at_end = ends
    change = jump(rotated(at_start, start), rotated(at_end, end))
    return change.u, change.w


def pulled(ends: Sequence[End], start: Rotation, end: Rotation, along: Expr, across: Expr) -> list[Expr]:
    """The jumps that a force on a tie's start, and the opposite one on its end, make."""
    before_start, after_start, before_end, after_end = ends
    first, last = rotated(jump(before_start, after_start), start), rotated(jump(before_end, after_end), end)
    unbroken = [part for step in (first, last) for part in (step.u, step.w, step.theta, step.m)]
    return [*unbroken, first.n + last.n, first.q + last.q, first.n + along, first.q + across]
