"""Supports. Each takes the traces at one end and returns three affine expressions that vanish."""

from collections.abc import Callable, Sequence
from math import isinf
from typing import NamedTuple

from ufl.core.expr import Expr


class End(NamedTuple):
    """The traces at one end, on the support's side of any load there. Signs are the same at both ends."""

    u: Expr
    w: Expr
    theta: Expr
    n: Expr
    q: Expr
    m: Expr


Support = Callable[[End], Sequence[Expr]]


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
    """Three springs, each from 0 (free) to infinity (rigid): every support of a model file.

    Their axes are the tangent and the normal, turned anticlockwise by the angle with this cosine and
    sine. `outward` is −1 at the left end and 1 at the right.
    """
    motion = [cos * end.u + sin * end.w, cos * end.w - sin * end.u, end.theta]
    force = [cos * end.n + sin * end.q, cos * end.q - sin * end.n, end.m]
    return [d if isinf(k) else outward * f + k * d for k, d, f in zip(stiffness, motion, force, strict=True)]
