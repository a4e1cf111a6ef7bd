"""Supports and joints out of the plane. Each returns four expressions that vanish for each of its ports."""

from typing import NamedTuple

from ufl import conditional, gt
from ufl.core.expr import Expr

from ..joints import RIGID, Rotation
from .equations import LateralFields as Fields


class Held(NamedTuple):
    """1 for each motion that a support holds."""

    v: Expr = 0
    phi: Expr = 0
    chi: Expr = 0
    p: Expr = 0


class LateralSpring(NamedTuple):
    """Two springs, each up to `RIGID`: one along z at a height above the axis, and one against the twist."""

    stiffness: Expr = 0
    height: Expr = 0
    twist: Expr = 0


def _jump(before: Fields, after: Fields) -> Fields:
    return Fields(*(right - left for left, right in zip(before, after, strict=True)))


def _motions(end: Fields) -> list[Expr]:
    return [end.v, end.phi, end.chi, end.p]


def _rotated(end: Fields, axes: Rotation) -> Fields:
    cos, sin = axes
    phi, chi = cos * end.phi + sin * end.chi, cos * end.chi - sin * end.phi
    return end._replace(phi=phi, chi=chi, T=cos * end.T + sin * end.M, M=cos * end.M - sin * end.T)


def free(end: Fields) -> list[Expr]:
    return [end.Q, end.T, end.M, end.B]


def support(before: Fields, after: Fields, held: Held) -> list[Expr]:
    """At an end, it stands just inside a free one."""
    step = _jump(before, after)
    each = zip(held, _motions(after), free(step), strict=True)
    return [*_motions(step), *(conditional(holds > 0, motion, force) for holds, motion, force in each)]


def brace(before: Fields, after: Fields, spring: LateralSpring) -> list[Expr]:
    """A hanger, a load on a face and a point mass act in the same way, with springs of either sign."""
    step, (stiffness, height, twist) = _jump(before, after), spring
    moved = after.v + height * after.phi
    along_z = conditional(stiffness < RIGID, step.Q - stiffness * moved, moved)
    turning = conditional(twist < RIGID, step.T - height * step.Q - twist * after.phi, after.phi)
    return [*_motions(step), along_z, turning, step.M, step.B]


def corner(before: Fields, after: Fields, axes: Rotation, warps_on: Expr) -> list[Expr]:
    """A rigid joint at which the tangent turns, a hinge in the plane, or a ring's seam.

    Unless `warps_on` is 1, both sides warp freely.
    """
    step = _jump(_rotated(before, axes), after)
    warping = [conditional(warps_on > 0, step.p, before.B), conditional(warps_on > 0, step.B, after.B)]
    return [step.v, step.phi, step.chi, step.Q, step.T, step.M, *warping]


def branch(before: Fields, after: Fields, start: Fields, axes: Rotation, pinned: Expr = 0) -> list[Expr]:
    """A member starts on another, and warps freely there. If `pinned` is 1, it turns about its normal too.

    `axes` rotates the other's axes into its own.
    """
    step, there = _jump(before, after), _rotated(after, axes)
    taken = _rotated(step, axes)
    turning = conditional(gt(pinned, 0), start.M, there.chi - start.chi)
    together = [there.v - start.v, there.phi - start.phi, turning]
    balance = [taken.Q + start.Q, taken.T + start.T, taken.M + start.M]
    return [*_motions(step), step.B, start.B, *together, *balance]


def tie(*ends: Fields, stiffness: Expr) -> list[Expr]:
    """Its force over its length resists the difference of its ends' displacements."""
    first, last = _jump(*ends[:2]), _jump(*ends[2:])
    unbroken = [part for step in (first, last) for part in (*_motions(step), step.T, step.M, step.B)]
    return [*unbroken, first.Q + last.Q, first.Q - stiffness * (ends[1].v - ends[3].v)]
