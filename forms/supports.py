"""Supports. Each takes the traces at one end and returns three affine expressions that vanish."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ufl import as_ufl
from ufl.core.expr import Expr


class End(NamedTuple):
    """The traces at one end, on the support's side of any load there. Signs are the same at both ends."""

    u: Expr  # the displacement along the tangent
    w: Expr  # the displacement along the outward normal
    theta: Expr  # the rotation
    n: Expr  # the axial force, positive in tension
    q: Expr  # the shear force, which is −V of a real arch
    m: Expr  # the bending moment


Support = Callable[[End], Sequence[Expr]]
# One function of the left and the right end returns six expressions, and may couple them.
BothEnds = Callable[[End, End], Sequence[Expr]]


def clamped(end: End) -> list[Expr]:
    return [end.u, end.w, end.theta]


def pinned(end: End) -> list[Expr]:
    return [end.u, end.w, end.m]


def sliding(end: End) -> list[Expr]:
    return [end.w, end.theta, end.n]


def axially_fixed(end: End) -> list[Expr]:
    return [end.u, end.q, end.m]


def rotational_restraint(end: End) -> list[Expr]:
    return [end.theta, end.n, end.q]


def free(end: End) -> list[Expr]:
    return [end.n, end.q, end.m]


# The letters that `Problem(supports=...)` takes.
SUPPORTS: dict[str, Support] = {
    "c": clamped,
    "p": pinned,
    "s": sliding,
    "d": axially_fixed,
    "r": rotational_restraint,
    "f": free,
}


def elastic(end: End, stiffness: Sequence[float], cos: float, sin: float, outward: int) -> list[Expr]:
    """Call `joints.elastic` with the arguments of 0.1.0: three stiffnesses, of which infinity is rigid."""
    from . import joints  # which imports this module

    kx, ky, kr = (as_ufl(min(k, joints.RIGID)) for k in stiffness)
    bearing = joints.Bearing(kx, ky, kr, dx=0, dy=0, rotation=0)
    return joints.elastic(end, joints.Rotation(cos, sin), bearing, outward)
