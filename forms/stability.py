"""Buckling and vibration. Both add only terms without derivatives, so they are written as loads.

Each eigenproblem is one step of an iteration. From a mode it gives the load that the mode drives, and from
the fields under that load, the next mode. That is the first one over the eigenvalue.
"""

from typing import NamedTuple

from ufl.core.expr import Expr

from .arch import Coefficients, Load
from .compliance import compliance
from .joints import jump
from .supports import End


class Preload(NamedTuple):
    """What the arch carries before it buckles or vibrates."""

    n: Expr  # the axial force
    pressure: Expr  # outward, and normal to the axis as it moves


class Tangent(NamedTuple):
    """How a mode changes the axis's tangent."""

    slope: Expr  # φ = w′ − λu
    stretch: Expr  # e = u′ + λw


def geometric_load(tangent: Tangent, arch: Coefficients, preload: Preload) -> Load:
    """The classical energy ∫ n φ², and the pressure's turning. q is the whole transverse force."""
    sideways = preload.n * tangent.slope
    return Load(
        f_u=-preload.pressure * tangent.slope,
        f_w=preload.pressure * tangent.stretch,
        shear=-compliance(arch).shear * sideways,
        moment=-sideways,
    )


def tangent_of(fields: End, load: Load, arch: Coefficients, preload: Preload) -> Tangent:
    """From the first two equations, when the preload's `geometric_load` acts besides this load."""
    axial, shear, _ = compliance(arch)
    slope = (fields.theta + shear * fields.q + load.shear) / (1 + shear * preload.n)
    return Tangent(slope, axial * fields.n + load.strain)


def buckling(fields: End, mode: Tangent, arch: Coefficients, scaled: Preload, fixed: Preload) -> list[Expr]:
    """The eigenvalue is the factor on the preload that is `scaled`."""
    load = geometric_load(mode, arch, scaled)
    return [*load, *tangent_of(fields, load, arch, fixed)]


class Motion(NamedTuple):
    u: Expr
    w: Expr
    theta: Expr


class Inertia(NamedTuple):
    mass: Expr
    rotary: Expr


def inertial_load(motion: Motion, inertia: Inertia) -> Load:
    """For ω² = 1."""
    return Load(
        f_u=inertia.mass * motion.u, f_w=inertia.mass * motion.w, moment=inertia.rotary * motion.theta
    )


def vibration(fields: End, mode: Motion, inertia: Inertia) -> list[Expr]:
    """The eigenvalue is ω²."""
    return [*inertial_load(mode, inertia), fields.u, fields.w, fields.theta]


def point_mass(before: End, after: End, inertia: Inertia) -> list[Expr]:
    """A joint, for ω² = 1."""
    step = jump(before, after)
    return [
        step.u,
        step.w,
        step.theta,
        step.n + inertia.mass * after.u,
        step.q + inertia.mass * after.w,
        step.m,
    ]


class Fixed(NamedTuple):
    """A preload and an inertia that the eigenvalue does not scale. With them it counts from a shift."""

    n: Expr
    pressure: Expr
    mass: Expr = 0
    rotary: Expr = 0


def preloaded(fields: End, load: Load, arch: Coefficients, fixed: Fixed) -> Load:
    """What they add to the equations."""
    preload = Preload(fixed.n, fixed.pressure)
    geometric = geometric_load(tangent_of(fields, load, arch, preload), arch, preload)
    inertial = inertial_load(Motion(fields.u, fields.w, fields.theta), Inertia(fixed.mass, fixed.rotary))
    return Load(*(first + second for first, second in zip(geometric, inertial, strict=True)))
