"""Buckling and vibration. Both add only terms without derivatives, so they are written as loads.

`in_plane.py` joins them into the effects of a preload and of inertia.
"""

from typing import NamedTuple

from ufl import sqrt
from ufl.core.expr import Expr

from .arch import Coefficients, Load
from .compliance import compliance
from .joints import jump
from .supports import End


class Preload(NamedTuple):
    """What the arch carries before it buckles or vibrates."""

    n: Expr = 0  # the axial force
    pressure: Expr = 0  # outward, and normal to the axis as it moves


class Tangent(NamedTuple):
    """How a mode changes the axis's tangent."""

    slope: Expr  # φ = w′ − λu
    stretch: Expr  # e = u′ + λw


def geometric_load(tangent: Tangent, arch: Coefficients, preload: Preload) -> Load:
    """The classical energy ∫ n φ², and the pressure's rotation. q is the whole transverse force."""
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


def buckling_waves(arch: Coefficients, preload: Preload) -> Expr:
    return -preload.n * arch.bending


def share_of_shear_stiffness(arch: Coefficients, preload: Preload) -> Expr:
    return -preload.n * compliance(arch).shear


class Motion(NamedTuple):
    u: Expr
    w: Expr
    theta: Expr


class Inertia(NamedTuple):
    mass: Expr = 0
    rotary: Expr = 0


def inertial_load(motion: Motion, arch: Coefficients, inertia: Inertia) -> Load:
    """For ω² = 1."""
    return Load(
        f_u=inertia.mass * motion.u, f_w=inertia.mass * motion.w, moment=inertia.rotary * motion.theta
    )


def motion_of(fields: End, load: Load, arch: Coefficients, inertia: Inertia) -> Motion:
    return Motion(fields.u, fields.w, fields.theta)


def vibration_waves(arch: Coefficients, inertia: Inertia) -> Expr:
    return sqrt(inertia.mass * arch.bending)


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


# Programs written for 0.2.0 call these two. The solver does not: it takes the same steps with `Effect.step`.


def buckling(fields: End, mode: Tangent, arch: Coefficients, scaled: Preload, fixed: Preload) -> list[Expr]:
    """Return the load that a buckling mode drives, and then the next mode."""
    load = geometric_load(mode, arch, scaled)
    return [*load, *tangent_of(fields, load, arch, fixed)]


def vibration(fields: End, mode: Motion, inertia: Inertia) -> list[Expr]:
    """Return the load that a mode of vibration drives, and then the next mode."""
    any_arch = Coefficients(epsilon=0, mu=0, lam=0, bending=1, delta=1)
    load = inertial_load(mode, any_arch, inertia)
    return [*load, *motion_of(fields, load, any_arch, inertia)]
